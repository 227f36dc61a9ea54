import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { reduceForModel } from 'fantree';
import {
  buildProgram,
  estimateGap,
  evaluateDecision,
  readSmps,
  reduceProblem,
  solveProgram,
  trainPolicy,
  writeProgram,
} from 'fantree/program';
import { randomWalk } from 'fantree/samplers';
import { describe, expect, it } from 'vitest';
import { range } from '../support/helpers.js';
import { fantree, scratchFolder } from '../support/processes.js';
import { CAPACITY, filesAt } from '../support/smps.js';
import { randomProgram, SEEDS } from '../support/two-stage.js';

const cwd = scratchFolder();

async function solveFiles({ core, time, stoch }, flags) {
  Object.entries({ cor: core, tim: time, sto: stoch }).forEach(([end, text]) =>
    writeFileSync(join(cwd, `p.${end}`), text),
  );
  const { stdout, stderr } = await fantree(['solve', 'p.cor', 'p.tim', 'p.sto', ...flags.split(' ')], { cwd });
  return stdout + stderr;
}

/** x + y = d with 0 ≤ y ≤ 3, which no x can meet for both d = 1 and d = 100. */
const rarelyInfeasible = (rare) => ({
  core: 'NAME R\nROWS\n N COST\n L CAP\n E MEET\nCOLUMNS\n X COST 1 CAP 1\n X MEET 1\n Y COST 2 MEET 1\nRHS\n RHS CAP 500 MEET 1\nBOUNDS\n UP B Y 3\nENDATA\n',
  time: 'TIME R\nPERIODS\n X CAP ONE\n Y MEET TWO\nENDATA\n',
  stoch: `STOCH R\nINDEP DISCRETE\n RHS MEET 1 0.4\n RHS MEET 1.5 0.3\n RHS MEET 2 ${0.3 - rare}\n RHS MEET 100 ${rare}\nENDATA\n`,
});

describe('the proven loss', () => {
  it('is against the optimum, and agrees with the status, also where a constant cancels the cost', async () => {
    let compared = 0;
    for (const seed of SEEDS) {
      const { program, sign, money, integerRecourse } = randomProgram(seed);
      const whole = await solveProgram(program, { relativeGap: 1e-9 });
      if (whole.status !== 'optimal' || integerRecourse) continue;
      const slack = 1e-7 * (Math.abs(whole.value) + money);
      for (const optimum of [whole.value, 0, 1e-7 * money]) {
        const shifted = { ...program, constant: -whole.value + optimum };
        for (const goal of [{ maxLoss: 0.045 }, { maxLoss: 3 }, { maxGap: 0.5 * money }]) {
          const { status, realisedValue, provenBound, provenLoss, provenGap } = await solveProgram(shifted, goal);
          const trueGap = sign * (realisedValue - optimum);
          const name = `seed ${seed} at ${optimum}`;
          expect(status, name).toBe('optimal');
          expect(provenLoss <= goal.maxLoss || provenGap <= goal.maxGap, name).toBe(true);
          expect(provenGap, name).toBe(Math.abs(realisedValue - provenBound));
          expect(trueGap, name).toBeLessThanOrEqual(provenGap + slack);
          if (provenLoss < Infinity) expect(trueGap, name).toBeLessThanOrEqual(provenLoss * Math.abs(optimum) + slack);
          compared++;
        }
      }
    }
    expect(compared).toBeGreaterThan(200);
  });

  it('may be far above 100%', async () => {
    const model = ({ period, values: [demand] }) =>
      period === 0
        ? { variables: { stock: { cost: 1, min: 1 } } }
        : {
            variables: { short: { cost: 1e9 } },
            constraints: [{ terms: { short: 1 }, previous: { stock: 1 }, min: demand }],
          };
    const program = buildProgram([1, 2, 3], model, { root: 0 });
    const { realisedValue, provenLoss } = await reduceProblem(program, { count: 1, rounds: 1 });
    expect(realisedValue).toBeGreaterThan(1e8);
    expect(provenLoss).toBeGreaterThanOrEqual((realisedValue - 3) / 3 - 1);
  });

  it('stops a policy on the gap too', async () => {
    const model = ({ period, values: [demand] }) => ({
      variables: { stock: { cost: 1 }, buy: { cost: 2 + period } },
      constraints: [{ terms: { stock: -1, buy: 1 }, previous: period > 0 ? { stock: 1 } : {}, equals: demand }],
    });
    const program = buildProgram(
      [
        [1, 1, 2],
        [1, 3, 1],
      ],
      model,
    );
    const { value } = await solveProgram(program);
    const policy = await trainPolicy({ ...program, constant: -value }, { maxGap: 1e-6 });
    expect(policy).toMatchObject({
      status: 'optimal',
      realisedValue: expect.closeTo(0, 6),
      provenGap: expect.closeTo(0, 6),
    });
  });
});

describe('a problem without an optimum', () => {
  it('has no finite true gap, however rare the infeasible outcome is', async () => {
    const problem = readSmps(rarelyInfeasible(1e-6));
    const { gapInterval, optimumInterval } = await estimateGap(problem, { X: 1 }, { samples: 20, replications: 3 });
    expect([gapInterval[1], optimumInterval[1]]).toEqual([Infinity, Infinity]);
    expect(await solveFiles(rarelyInfeasible(1e-6), '--samples 20 --replications 3')).toContain('True gap: unknown');
  });

  it('is called infeasible once the rounds have proven that', async () => {
    expect((await reduceProblem(readSmps(rarelyInfeasible(0.001)), { count: 1, rounds: 5 })).status).toBe('infeasible');
    const said = await solveFiles(rarelyInfeasible(0.001), '--count 1 --rounds 5');
    expect(said).toContain('Status: infeasible');
    expect(said).not.toMatch(/optimal|Keep more/);
  });

  it('is not called unbounded because the smaller problem is', async () => {
    const model = ({ period, values: [rare] }) =>
      period === 0
        ? { variables: { hold: { cost: -1 } } }
        : {
            variables: { loss: { cost: 1000 * rare } },
            constraints: [{ terms: { loss: 1 }, previous: { hold: -1 }, min: -5 }],
          };
    const files = writeProgram(
      buildProgram(
        range(50).map((at) => Number(at === 3)),
        model,
        { root: 0 },
      ),
      'smps',
    );
    const said = await solveFiles(files, '--count 1 --method forward');
    expect(said).toMatch(/Status: unbounded \(on the smaller problem only\)[^]*The whole problem need not be/);
    expect(await solveFiles(files, '--count 1 --method forward --rounds 5')).toMatch(/Realised value: -5\n/);
  });
});

describe('stopping', () => {
  const soon = () => AbortSignal.timeout(1);

  it('hears a signal while each step is short', async () => {
    const problem = readSmps(filesAt(CAPACITY));
    const { firstStage } = await solveProgram(problem, { maxLoss: 0.1 });
    const slowly = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60);
    const options = () => ({ signal: soon(), threads: 1, onProgress: slowly });
    let decision = 0;
    const calls = [
      () => solveProgram(problem, { maxLoss: 0, ...options() }),
      () => reduceProblem(problem, { count: 3, ...options() }),
      () => evaluateDecision(problem, firstStage, options()),
      () =>
        reduceForModel([1, 2, 3], {
          count: 1,
          signal: soon(),
          onRound: slowly,
          solve: () => [decision++],
          price: () => ({ costs: [1, 2, 3] }),
        }),
    ];
    for (const call of calls) await expect(call()).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  it('gives up a first reduction that passes the time limit', async () => {
    const model = ({ period, values: [demand] }) =>
      period === 0
        ? { variables: { stock: { cost: 1 } } }
        : {
            variables: { short: { cost: 3 } },
            constraints: [{ terms: { short: 1 }, previous: { stock: 1 }, min: demand }],
          };
    const program = buildProgram(randomWalk({ count: 40_000, periods: 1, seed: 1 }), model, { root: 0 });
    const { reduction, warnings } = await reduceProblem(program, { count: 5, maxLoss: 0, timeLimit: 0, backend: 'js' });
    expect([reduction.method, reduction.indices.length]).toEqual(['sample', 5]);
    expect(warnings.join()).toContain('did not end in time');
  });

  it('reports no tie for lack of time', async () => {
    const problem = readSmps(filesAt(CAPACITY));
    const wait = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3000);
    const found = await reduceProblem(problem, { count: 3, maxLoss: 0, timeLimit: 3, onRound: wait });
    expect(found.status).toBe('time-limit');
    expect(found.warnings.join()).not.toContain('several optimal');
    expect(found.problem.model.core).toEqual(problem.model.core);
  });
});

it('returns a given trial that no round has beaten', async () => {
  const price = ([stock]) => ({ costs: [1, 2, 9].map((demand) => Math.abs(demand - stock)) });
  const trials = [{ decision: [2], ...price([2]) }];
  const found = await reduceForModel([1, 2, 9], { count: 1, rounds: 1, trials, solve: () => [7], price });
  expect([...found.decision, found.realisedValue]).toEqual([2, expect.closeTo(8 / 3, 12)]);
  expect(found.warnings.join()).toContain('given trial 1');
});
