import { estimateGap, readSmps } from 'fantree/program';
import { expect, it } from 'vitest';
import { expectClose, expectFault, expectRejection, range } from '../support/helpers.js';
import { scenariosIn, SHOP, TWO_STAGES, withStoch } from '../support/smps.js';

const twoStage = (body, core = SHOP.core) => withStoch(body, { core, time: TWO_STAGES });
const drawn = (problem, name) => scenariosIn(problem).map(([, values]) => values[name]);
const sorted = (values) => values.toSorted((a, b) => a - b);

it('draws a Latin hypercube: each entry once from each slice, in an order of its own', () => {
  const files = twoStage(
    'INDEP UNIFORM\n RHS DEMAND 0 1000\nINDEP NORMAL\n RHS LATE 5 4\nINDEP DISCRETE\n Y COST -3 0.25\n Y COST -4 0.75',
  );
  const problem = readSmps(files, { samples: 1000, sampling: 'latin' });
  expect(problem).toMatchObject({ sampling: 'latin', draws: undefined });
  expect(sorted(drawn(problem, 'DEMAND:RHS')).map(Math.floor)).toEqual(range(1000));
  expect(drawn(problem, 'COST:Y').filter((cost) => cost === -3)).toHaveLength(250);
  const normal = sorted(drawn(problem, 'LATE:RHS')).map((value) => (value - 5) / 2);
  for (const [below, quantile] of [
    [1, -3.090232],
    [25, -1.959964],
    [500, 0],
    [900, 1.281552],
    [999, 3.090232],
  ]) {
    expect([normal[below - 1] < quantile, normal[below] > quantile]).toEqual([true, true]);
  }
  const bothHigh = scenariosIn(problem).filter(([, own]) => own['DEMAND:RHS'] > 500 && own['LATE:RHS'] > 5);
  expect(Math.abs(bothHigh.length - 250)).toBeLessThan(30);
});

it('draws listed scenarios by their exact shares', () => {
  const files = twoStage('SCENARIOS\n SC A ROOT 0.9 TWO\n SC B ROOT 0.1 TWO\n RHS DEMAND 30');
  expectClose(readSmps(files, { samples: 20, sampling: 'latin' }).tree.probability, [1, 0.9, 0.1]);
  expectFault(() => readSmps(files, { sampling: 'latin' }), 'conflicting-options', /without `samples`/);
});

/** With no late sales, ordering X for a demand between 0 and 30 costs X²/20 − 2X. That is least at 20. */
const VENDOR = twoStage('INDEP UNIFORM\n RHS DEMAND 0 30', SHOP.core.replace('LATE 4', 'LATE 0'));

it('has intervals that hold the true gap and the true optimum', async () => {
  const problem = readSmps(VENDOR);
  const held = { gap: 0, optimum: 0 };
  for (const seed of range(30)) {
    const { gapInterval, optimumInterval } = await estimateGap(
      problem,
      { X: 14 },
      { samples: 20, replications: 4, seed },
    );
    held.gap += gapInterval[1] >= 1.8;
    held.optimum += optimumInterval[0] <= -20 && -20 <= optimumInterval[1];
  }
  expect(Math.min(held.gap, held.optimum)).toBeGreaterThanOrEqual(27);
  const latin = await estimateGap(problem, { X: 14 }, { samples: 100, replications: 5, sampling: 'latin' });
  expectClose([...latin.gapInterval, ...latin.optimumInterval], [0, 1.8, -20, -18.2], 0.01);
});

it('estimates the gap of a maximisation', async () => {
  const core = VENDOR.core
    .replace('ROWS', 'OBJSENSE MAX\nROWS')
    .replace('X COST 1', 'X COST -1')
    .replace('COST -3', 'COST 3');
  const result = await estimateGap(
    readSmps({ ...VENDOR, core }),
    { X: 14 },
    { samples: 100, replications: 3, sampling: 'latin' },
  );
  expectClose([...result.gapInterval, ...result.optimumInterval], [0, 1.8, 18.2, 20], 0.02);
});

it('has no finite gap for a decision that is infeasible on a sample, and refuses what it cannot estimate', async () => {
  const options = { samples: 10, replications: 2 };
  const strict = readSmps({ ...VENDOR, core: VENDOR.core.replace(' L DEMAND', ' E DEMAND') });
  expect((await estimateGap(strict, { X: 5 }, options)).gapInterval).toEqual([0, Infinity]);
  await expectRejection(estimateGap(strict, { X: -1 }, options), 'invalid-data', /below its least/);
  await expectRejection(estimateGap(strict, { X: 5 }, { ...options, replications: 1 }), 'invalid-option');
  await expectRejection(estimateGap(readSmps(SHOP), { X: 5 }, options), 'conflicting-options', /two stages/);
});
