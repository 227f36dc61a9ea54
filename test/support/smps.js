// Small problems in SMPS, and what tests do with them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSmps, solveProgram } from 'fantree/program';
import { ROOT } from './processes.js';

/** Order X at 1, sell Y ≤ X and Y ≤ DEMAND at 3, and then sell what is left, Z ≤ LATE, at 2. */
export const SHOP = {
  core: `NAME SHOP
ROWS
 N COST
 L CAP
 L STOCK
 L DEMAND
 L REST
 L LATE
COLUMNS
 X COST 1 CAP 1
 X STOCK -1 REST -1
 Y COST -3 STOCK 1
 Y DEMAND 1 REST 1
 Z COST -2 REST 1
 Z LATE 1
RHS
 RHS CAP 100 DEMAND 10
 RHS LATE 4
BOUNDS
 UP BND Y 50
ENDATA
`,
  time: 'TIME SHOP\nPERIODS\n X CAP ONE\n Y STOCK TWO\n Z REST THREE\nENDATA\n',
  stoch: 'STOCH SHOP\nINDEP DISCRETE\n RHS DEMAND 10 TWO 0.5\n RHS DEMAND 20 TWO 0.5\nENDATA\n',
};
export const TWO_STAGES = 'TIME SHOP\nPERIODS\n X CAP ONE\n Y STOCK TWO\nENDATA\n';

export const withStoch = (body, files = SHOP) => ({ ...files, stoch: `STOCH SHOP\n${body}\nENDATA\n` });
export const optimumOf = async (files) => (await solveProgram(readSmps(files))).value;

export const filesAt = (stem, endings = ['.cor', '.tim', '.sto']) =>
  Object.fromEntries(['core', 'time', 'stoch'].map((role, at) => [role, readFileSync(`${stem}${endings[at]}`)]));
export const CAPACITY = join(ROOT, 'examples/capacity');

/** Each scenario as its probability, and its random values by name. */
export function scenariosIn({ tree, componentLabels }) {
  const leaves = [...tree.period.keys()].filter((node) => tree.period[node] === tree.periods - 1);
  return leaves.map((leaf) => {
    const values = componentLabels.map(() => 0);
    for (let node = leaf; node >= 0; node = tree.parent[node]) {
      componentLabels.forEach((_, c) => (values[c] += tree.values[node * tree.dimension + c]));
    }
    return [tree.probability[leaf], Object.fromEntries(componentLabels.map((name, c) => [name, values[c]]))];
  });
}

/** Seeded numbers in [0, 1), and a pick among choices. */
export function dice(seed) {
  let state = 7919 * seed + 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  return { random, pick: (choices) => choices[Math.floor(random() * choices.length)] };
}
