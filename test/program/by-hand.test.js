// Programs that a user has changed after `buildProgram`, or written from nothing.
import { buildTree } from 'fantree';
import { buildProgram, evaluateDecision, readSmps, reduceProblem, solveProgram, writeProgram } from 'fantree/program';
import { randomWalk } from 'fantree/samplers';
import { expect, it } from 'vitest';
import { expectClose, expectRejection } from '../support/helpers.js';

const vendor = ({ period, values: [demand] }) =>
  period === 0
    ? { variables: { order: { cost: 1 } } }
    : {
        variables: { sell: { cost: -3, max: demand } },
        constraints: [{ terms: { sell: 1 }, previous: { order: -1 }, max: 0 }],
      };

/** Appends the row Σ coefficient · column ≤ max, and leaves `rows.node` as short as it was. */
function withRow(program, terms, max) {
  const { rows, entries } = program;
  const column = Int32Array.from([...entries.column, ...terms.map(([own]) => own)]);
  return {
    ...program,
    rows: {
      ...rows,
      min: Float64Array.from([...rows.min, -Infinity]),
      max: Float64Array.from([...rows.max, max]),
      start: Int32Array.from([...rows.start, column.length]),
    },
    entries: { column, coefficient: Float64Array.from([...entries.coefficient, ...terms.map(([, own]) => own)]) },
  };
}

async function expectAllAgree(program, value) {
  const { firstStage, value: whole } = await solveProgram(program);
  const others = [
    (await evaluateDecision(program, firstStage)).value,
    (await solveProgram(program, { maxLoss: 0 })).value,
    (await reduceProblem(program, { count: 2, maxLoss: 0 })).realisedValue,
    (await solveProgram(readSmps(writeProgram(program, 'smps')))).value,
  ];
  expectClose([whole, ...others], new Array(5).fill(value));
}

it('follows costs, bounds and a constant that were changed in place, also after a first use', async () => {
  const program = buildProgram([10, 20, 30, 40], vendor, { root: 0 });
  await expectAllAgree(program, 30 - (3 * (10 + 20 + 30 + 30)) / 4);
  program.columns.cost[4] = -2;
  program.columns.max[1] = 0;
  program.constant = 7;
  await expectAllAgree(program, 7 + 40 - (3 * (20 + 30)) / 4 - 2 * 40);
});

it('takes a program that has only the fields it needs, and names of its own at each node', async () => {
  const { sense, tree, columns, rows, entries } = buildProgram([10, 20, 30, 40], vendor, { root: 0 });
  const { unweightedCost: _, ...plain } = columns;
  const name = columns.name.map((own, column) => own + column);
  const program = {
    sense,
    tree,
    columns: { ...plain, name },
    rows: { min: rows.min, max: rows.max, start: rows.start },
    entries,
  };
  expectClose((await solveProgram(withRow(program, [[0, 1]], 25), { maxLoss: 0 })).value, 25 - (3 * 80) / 4);
});

it('prices a row that ties nodes of one branch together', async () => {
  const { tree } = buildTree(randomWalk({ count: 40, periods: 3 }), { branching: 2 });
  const built = buildProgram(tree, ({ node }) => ({ variables: { x: { cost: -node, max: 1 } } }));
  const siblings = [...tree.parent.keys()].filter((node) => tree.parent[node] === 1);
  const program = withRow(
    built,
    siblings.map((node) => [node, 1]),
    1.5,
  );
  const { value, firstStage } = await solveProgram(program);
  expect(value).toBeGreaterThan((await solveProgram(built)).value + 1e-3);
  expectClose((await evaluateDecision(program, firstStage)).value, value);
});

it('solves a row that ties scenarios together whole, and refuses to price it one scenario at a time', async () => {
  const program = withRow(
    buildProgram([10, 20], vendor, { root: 0 }),
    [
      [1, 1],
      [2, 1],
    ],
    10,
  );
  expectClose((await solveProgram(program)).value, 5 - 15);
  await expectRejection(evaluateDecision(program, { order: 5 }), 'invalid-model', /Row 2 ties together nodes 1 and 2/);
});
