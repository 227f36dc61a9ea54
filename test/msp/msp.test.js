import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { scenarios } from 'fantree';
import { readMsp, readSmps, runPolicy, solveProgram, trainPolicy, writeMsp } from 'fantree/program';
import { expect, it } from 'vitest';
import { expectClose, expectFault } from '../support/helpers.js';
import { randomMultistage } from '../support/multistage.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { withStoch } from '../support/smps.js';

const variable = (name, stage, obj, more) => ({ name, stage, obj, lb: [0], ub: ['inf'], type: 'CONTINUOUS', ...more });
const term = (name, stage, coefficient) => ({ name, stage, coefficient });

/** Orders at 1 for two stages later, and sells at (price + 1) · 2 up to the demand. */
const orders = () => ({
  problem: {
    name: 'orders',
    maximize: true,
    variables: [
      variable('order', 0, [-1]),
      variable('open', 1, [0.5], { type: 'BINARY' }),
      variable('sell', 2, [{ ADD: [{ ADD: 'price' }, { ADD: [1] }] }, { MUL: 2 }], { ub: ['demand'] }),
    ],
    constraints: [
      {
        name: 'stock',
        type: 'LEQ',
        lhs: [term('sell', 2, [0.5]), term('sell', 2, [0.5]), term('order', 0, [-1])],
        rhs: ['nothing'],
      },
    ],
  },
  lattice: {
    low: { stage: 2, state: { demand: 4 }, successors: {} },
    start: { stage: 0, state: {}, successors: { wait: 1 } },
    wait: { stage: 1, state: {}, successors: { low: 0.5, high: 0.5 } },
    high: { stage: 2, state: { price: 1, demand: 10 }, successors: {} },
  },
});
const textsOf = ({ problem, lattice }) => ({ problem: JSON.stringify(problem), lattice: JSON.stringify(lattice) });
const ORDERS_GAIN = -10 + 0.5 + (2 * 4 + 4 * 10) / 2;

it('reads steps, missing names, repeated terms and a constraint that reaches back two stages', async () => {
  const problem = readMsp(textsOf(orders()));
  expect(problem).toMatchObject({
    name: 'orders',
    sense: 'maximize',
    periods: 3,
    notes: [expect.stringContaining('nothing')],
  });
  const policy = await trainPolicy(problem);
  expect(policy).toMatchObject({ status: 'optimal', firstStage: { order: 10 } });
  expectClose(policy.provenBound, ORDERS_GAIN);
  const path = scenarios(
    [
      [
        [0, 0],
        [0, 0],
        [2, 7],
      ],
    ],
    { componentLabels: ['price', 'demand'] },
  );
  expectClose((await runPolicy(problem, policy, path)).value, -10 + 0.5 + 6 * 7);
});

it('takes several nodes of stage 0 for equally likely, and says so where they differ', async () => {
  const files = orders();
  files.lattice.dear = { stage: 0, state: { fee: 4 }, successors: { wait: 1 } };
  files.problem.variables[0].obj = [{ ADD: 'fee' }, { ADD: 1 }, { MUL: -1 }];
  const { provenBound, warnings } = await trainPolicy(readMsp(textsOf(files)));
  expectClose(provenBound, (ORDERS_GAIN + 0.5) / 2);
  expect(warnings).toEqual([expect.stringContaining('2 different nodes')]);
});

it('reads gzip of several members, a byte-order mark and UTF-16', () => {
  const { problem, lattice } = textsOf(orders());
  const packed = Buffer.concat([gzipSync(lattice.slice(0, 50)), gzipSync(lattice.slice(50))]);
  for (const encoding of ['utf8', 'utf16le']) {
    expect(readMsp({ problem: Buffer.from(`\ufeff${problem}`, encoding), lattice: packed })).toEqual(
      readMsp({ problem, lattice }),
    );
  }
  expectFault(
    () => readMsp({ problem, lattice: { name: 'l.gz', content: packed.subarray(0, 40) } }),
    'invalid-file',
    /^l\.gz/,
  );
  expectFault(() => readMsp({ problem: lattice, lattice: problem }), 'invalid-file', /variables/);
});

it.each([
  [({ problem }) => (problem.variables[1].type = 'SEMI'), /variables\[1\]\.type: expected one of/],
  [({ problem }) => delete problem.variables[0].ub, /variables\[0\]\.ub/],
  [({ problem }) => (problem.variables[2].obj[1] = { DIV: 2 }), /variables\[2\]\.obj\[1\]: expected one of ADD, MUL/],
  [({ problem }) => (problem.variables[2].stage = 3), /variables\[2\].*lattice ends in stage 2/],
  [({ problem }) => problem.variables.push(problem.variables[0]), /variables\[3\].*already/],
  [
    ({ problem }) => (problem.constraints[0].lhs[2].stage = 1),
    /constraints\[0\]\.lhs\[2\]: stage 1 has no variable "order"/,
  ],
  [({ problem }) => (problem.maximize = 'yes'), /maximize/],
  [({ lattice }) => (lattice.wait.successors.low = 0.3), /node "wait".*sum to 0.8/],
  [({ lattice }) => (lattice.wait.successors = { lo: 1 }), /successor "lo": there is no such node/],
  [({ lattice }) => (lattice.start.successors = { low: 1 }), /node "start", successor "low".*must be in stage 1/],
  [({ lattice }) => (lattice.high.state.price = null), /node "high", state "price"/],
])('names the place of fault %#', (spoil, message) => {
  const files = orders();
  spoil(files);
  expectFault(() => readMsp(textsOf(files)), 'invalid-file', message);
});

it('writes what it has read, with a point in every probability', async () => {
  const files = writeMsp(readMsp(textsOf(orders())));
  expect(files.lattice).toContain('"successors":{"1":1.0}');
  expect(readMsp(files).componentLabels).toEqual(['demand', 'price']);
  expectClose((await trainPolicy(readMsp(files))).provenBound, ORDERS_GAIN);
});

it('still opens the files that it first wrote', async () => {
  const [problem, lattice] = ['problem', 'lattice'].map((role) =>
    readFileSync(new URL(`../fixtures/msp/orders.${role}.json`, import.meta.url)),
  );
  expectClose((await trainPolicy(readMsp({ problem, lattice }))).provenBound, ORDERS_GAIN);
});

it('writes models and SMPS with their optimum', async () => {
  const shop = readSmps(withStoch('INDEP\n RHS DEMAND 10 0.5\n RHS DEMAND 1e30 0.5\n RHS COST 2 0.5\n RHS COST 4 0.5'));
  expectClose((await trainPolicy(readMsp(writeMsp(shop)))).provenBound, (await solveProgram(shop)).value, 1e-6);
  for (let seed = 1; seed <= 20; seed++) {
    const { lattice, model, sense, money, hasIntegers } = randomMultistage(seed);
    if (hasIntegers) continue;
    const own = await trainPolicy({ lattice, model, sense }, { maxLoss: 1e-8 });
    const written = await trainPolicy(readMsp(writeMsp({ lattice, model, sense })), { maxLoss: 1e-8 });
    expect(written.status).toBe(own.status);
    if (own.status === 'optimal') expectClose(written.provenBound / money, own.provenBound / money, 1e-6);
  }
});

describeShared('on published problems', () => {
  const bytes = (name) => readFileSync(sharedPath(`data/multistage/${name}`));
  const msp = (name) => () =>
    readMsp({ problem: bytes(`${name}.problem.json`), lattice: bytes(`${name}.lattice.json.gz`) });
  const smps = (core, time, stoch) => () =>
    readSmps({ core: bytes(`${core}.cor`), time: bytes(`${time}.tim`), stoch: bytes(`${stoch}.sto`) });

  it.each([
    ['pltexpa-4-6', -19.599417, smps('pltexpa-4', 'pltexpa-4', 'pltexpa-4-6')],
    ['pltexpa-4-16', -18.851643, smps('pltexpa-4', 'pltexpa-4', 'pltexpa-4-16')],
    ['fxm-3-6', 18615.42901, smps('fxm', 'fxm-3', 'fxm-3-6')],
    ['msplib-06', 109678.3525, msp('msplib-06')],
    ['msplib-07', 1.514084643, msp('msplib-07')],
  ])('proves the optimum of %s', async (_, optimum, read) => {
    const { status, value, provenBound } = await solveProgram(read(), { maxLoss: 1e-7 });
    expect(status).toBe('optimal');
    expectClose([value, provenBound], [optimum, optimum], 2e-7);
  });

  it('needs no more iterations among the feasibility cuts of fxm-3-6 on another seed', async () => {
    const policy = await trainPolicy(smps('fxm', 'fxm-3', 'fxm-3-6')(), { maxLoss: 1e-4, seed: 4, iterations: 115 });
    expect(policy.status).toBe('optimal');
    expectClose(policy.provenBound, 18615.42901, 1e-4);
  });

  it('comes within 0.01% of the bound that SDDP.jl has for msplib-18', async () => {
    const { provenBound } = await trainPolicy(msp('msplib-18')(), { iterations: 15, simulations: 0 });
    expectClose(provenBound, 13570.58, 1e-4);
  });
});
