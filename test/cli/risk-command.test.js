import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildProgram, readSmps, solveProgram, trainPolicy, writeProgram } from 'fantree/program';
import { expect, it } from 'vitest';
import { farmer } from '../support/farmer.js';
import { expectClose } from '../support/helpers.js';
import { inflows, reservoir, treeOfLattice } from '../support/multistage.js';
import { fantree, ROOT, scratchFolder } from '../support/processes.js';
import { filesAt } from '../support/smps.js';

const cwd = scratchFolder();
const call = (line) => fantree(line.split(' '), { cwd });
const text = (name) => readFileSync(join(cwd, name), 'utf8');
symlinkSync(join(ROOT, 'examples'), join(cwd, 'examples'));
symlinkSync(join(ROOT, 'test/fixtures/policy'), join(cwd, 'fixtures'));
const lake = buildProgram(treeOfLattice(inflows(4)), reservoir);
for (const [stem, program] of Object.entries({ farmer: farmer(), strict: farmer({ mayBuy: false }), lake })) {
  const { core, time, stoch } = writeProgram(program, 'smps');
  for (const [ending, content] of Object.entries({ cor: core, tim: time, sto: stoch })) {
    writeFileSync(join(cwd, `${stem}.${ending}`), content);
  }
}
const RISK = '--risk-level 0.6 --risk-weight 0.8';
const risk = { level: 0.6, weight: 0.8 };

async function json(line) {
  const { code, stdout, stderr } = await call(`${line} --json`);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

it.each(['', ' --max-loss 1e-9', ' --count 3', ' --count 3 --rounds 3'])('solves with a CVaR%s', async (flags) => {
  const { value, mean, valueAtRisk, cvar } = await solveProgram(farmer(), { risk });
  const outcome = await json(`solve farmer.cor ${RISK}${flags}`);
  expectClose([outcome.value, outcome.mean, outcome.valueAtRisk, outcome.cvar], [value, mean, valueAtRisk, cvar], 1e-6);
  expect(outcome.warnings.some((warning) => /without regard to the tail/.test(warning))).toBe(flags === ' --count 3');
});

it('prints the figures apart, and draws the costs and the trade-off', async () => {
  const { stdout, stderr } = await call(`solve farmer.cor ${RISK} --plot-costs costs.svg --plot-trade-off trade.svg`);
  expect(stdout).toMatch(/0.2 × the mean \+ 0.8 × the CVaR at 0.6[^]*Mean[^]*Value at risk at 0.6[^]*CVaR at 0.6/);
  expect(stderr).toMatch(/weight +mean +CVaR\n0 +-108,?390/);
  expect(text('costs.svg')).toContain('the worst 40%');
  expect(text('trade.svg')).toContain('CVaR at level 0.6');
});

it.each(['reduce farmer.cor --count 3', 'reduce farmer.cor --count 3 --rounds 2', 'tree lake.cor --tolerance 0'])(
  'writes the measure into the problem of %s',
  async (job) => {
    const { code, stderr } = await call(`${job} ${RISK} -o small.smps`);
    expect(code, stderr).toBe(0);
    const { value } = await solveProgram(job.includes('lake') ? lake : farmer(), { risk });
    expectClose((await solveProgram(readSmps(filesAt(join(cwd, 'small'))))).value, value, 1e-6);
  },
);

it('measures the total cost of many stages, and nests the measure only for a policy', async () => {
  const total = await solveProgram(lake, { risk });
  const nested = await trainPolicy(lake, { risk, maxLoss: 1e-9 });
  expect(nested.provenBound).toBeGreaterThan(total.value + 1);
  const proven = await json(`solve lake.cor ${RISK} --max-loss 1e-9`);
  expectClose(
    [proven.realisedValue, proven.provenBound, 0.2 * proven.mean + 0.8 * proven.cvar],
    [total.value, total.value, total.value],
    1e-6,
  );
  const trained = await json(
    `solve lake.cor ${RISK} --max-loss 1e-9 -o policy.json --plot-costs costs.svg --plot-trade-off trade.svg`,
  );
  expectClose([trained.provenBound, trained.cvar], [nested.provenBound, nested.cvar], 1e-6);
  expect(trained.notes).toContainEqual(expect.stringMatching(/risk is nested/));
  expect(JSON.parse(text('policy.json'))).toMatchObject({ version: 2, risk: [risk] });
});

it('opens a stored risk-averse policy, runs it, and goes on with its measure', async () => {
  const run = await call(
    'run fixtures/averse.json fixtures/model.csv --model fixtures/model.mjs --plot run.svg --plot-kind costs',
  );
  expect(run.stderr).toMatch(/CVaR at 0.75/);
  expect(text('run.svg')).toContain('the worst 25%');
  const stored = JSON.parse(text('fixtures/averse.json'));
  const more = await json(
    'solve fixtures/lattice.json --model fixtures/model.mjs --policy fixtures/averse.json --iterations 1',
  );
  expect(more.risk).toEqual(stored.risk);
  expectClose(more.provenBound, stored.provenBound, 1e-6);
});

it('gives the value of information', async () => {
  const outcome = await json('solve farmer.cor --value-of-information');
  expect(
    [outcome.perfectInformation, outcome.stochasticSolution, outcome.information.waitAndSee].map(Math.round),
  ).toEqual([7016, 1150, -115_406]);
  const { stdout } = await call('solve strict.cor --value-of-information --max-loss 1e-6');
  expect(stdout).toMatch(/stochastic solution: none[^]*infeasible in some scenarios/);
});

it('keeps a tail', async () => {
  const { warnings } = await json('reduce examples/prices.csv --count 12 --keep-tail 0@0.9');
  expect(warnings).toEqual([expect.stringMatching(/at level 0.9\. /)]);
});

it.each([
  ['solve farmer.cor --risk-weight 0.5', /--risk-weight has no use without --risk-level/],
  ['solve farmer.cor --risk-level 95', /--risk-level must be/],
  ['solve farmer.cor --plot-costs costs.svg', /needs --risk-level/],
  ['solve farmer.cor --count 2 --value-of-information', /needs the optimum of all scenarios/],
  ['solve lake.cor --iterations 2 --value-of-information', /no use with a policy/],
  ['reduce examples/prices.csv --count 3 --risk-level 0.9', /see --keep-tail/],
  ['reduce farmer.cor --count 2 --risk-level 0.9', /--risk-level has no use/],
  ['tree examples/prices.csv --max-nodes 90 --risk-level 0.9', /must be a problem in SMPS/],
])('refuses %s', async (line, message) => {
  expect(await call(line)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
});
