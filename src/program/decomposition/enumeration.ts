// Solves a small problem whose first stage is binary, and whose second has integers too.
//
// Branching on all those integers at once can take minutes. But the relaxed second stage is often nearly as costly as the
// true one. So take the best decision of that relaxation, price it exactly, rule it out, and repeat until the relaxation
// has nothing better than the best so far (Laporte and Louveaux, 1993).
import { formOf, type Given } from '../forms.js';
import type { Limits } from '../limits.js';
import { rowOwners, signOf, withRootFixed, type Program } from '../model.js';
import { extended } from '../solver/linear.js';
import { solveWhole, type Optimum, type Solution } from '../whole.js';

/** A relaxation that leaves more decisions open is too weak to help. */
const MOST_DECISIONS = 12;

function suitsEnumeration({ columns: { node, integer, min, max } }: Program): boolean {
  const isBinary = (column: number): boolean => integer[column] === 1 && min[column] >= 0 && max[column] <= 1;
  const hasLaterIntegers = node.some((own, column) => own > 0 && integer[column] === 1);
  return hasLaterIntegers && node.includes(0) && node.every((own, column) => own > 0 || isBinary(column));
}

/** Adds the row that at least one variable of the first stage must differ from this decision. */
function without(program: Program, decision: Record<string, number>): Program {
  const { columns, rows, entries } = program;
  const first = [...columns.node.keys()].filter((column) => columns.node[column] === 0);
  const factors = first.map((column) => (decision[columns.name[column]] === 1 ? -1 : 1));
  return {
    ...program,
    rows: {
      min: extended(rows.min, 1, 1 - factors.filter((factor) => factor < 0).length),
      max: extended(rows.max, 1, Infinity),
      start: extended(rows.start, 1, entries.column.length + first.length),
      node: extended(rowOwners(program), 1, 0),
    },
    entries: {
      column: Int32Array.from([...entries.column, ...first]),
      coefficient: Float64Array.from([...entries.coefficient, ...factors]),
    },
  };
}

/** Undefined where only solving it whole can tell. */
async function enumerate(program: Program, limits: Limits): Promise<Optimum | undefined> {
  const { columns } = program;
  const sign = signOf(program.sense);
  const integer = columns.integer.map((own, column) => (columns.node[column] === 0 ? own : 0));
  let relaxed: Program = { ...program, columns: { ...columns, integer } };
  let best: Optimum | undefined;
  for (let tried = 0; tried < MOST_DECISIONS; tried++) {
    const next = await solveWhole(relaxed, limits);
    if (next.status !== 'optimal') return next.status === 'infeasible' ? best : undefined;
    if (best && sign * (best.value - next.value) <= limits.relativeGap * Math.abs(best.value)) return best;
    const exact = await solveWhole(withRootFixed(program, next.firstStage), limits);
    if (exact.status !== 'optimal' && exact.status !== 'infeasible') return undefined;
    if (exact.status === 'optimal' && !(best && sign * best.value <= sign * exact.value)) best = exact;
    relaxed = without(relaxed, next.firstStage);
  }
  return undefined;
}

/** The same as `solveWhole`, which it is where the problem is of another kind, or each solve has a time limit of its own. */
export async function solveSmall(given: Given, limits: Limits): Promise<Solution> {
  const program = { ...formOf(given).equivalent(), risk: undefined };
  const mayRepeat = limits.seconds === Infinity || limits.deadline < Infinity;
  const found = mayRepeat && suitsEnumeration(program) ? await enumerate(program, limits) : undefined;
  return found ?? solveWhole(program, limits);
}
