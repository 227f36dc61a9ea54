import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compareExpanded, createPool, expand, reduce, resample, scenarios, segment } from 'fantree';
import { read, write } from 'fantree/io';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, wideValue } from '../support/arbitraries.js';
import { expectClose, expectFault, expectRejection, range, sum } from '../support/helpers.js';
import { fantree, ROOT, scratchFolder } from '../support/processes.js';
import { energyYear, yearCsv } from '../support/year.js';

const year = energyYear({ days: 12 });
const NAIVE = {
  mean: (own) => sum(own) / own.length,
  sum,
  max: (own) => Math.max(...own),
  min: (own) => Math.min(...own),
};

describe('resample', () => {
  it('combines the periods of each step, component by component', () => {
    const ways = fc.array(fc.constantFrom(...Object.keys(NAIVE)), { minLength: 2, maxLength: 2 });
    check(
      fc.property(
        fc.array(wideValue, { minLength: 24, maxLength: 24 }),
        fc.constantFrom(1, 2, 3, 6),
        ways,
        (values, step, by) => {
          const coarse = resample({ count: 2, periods: 6, dimension: 2, values }, { step, by });
          coarse.values.forEach((value, at) => {
            const own = range(step).map((offset) => values[2 * ((at >> 1) * step + offset) + (at % 2)]);
            expect(Math.abs(value - NAIVE[by[at % 2]](own))).toBeLessThanOrEqual(1e-14 * sum(own.map(Math.abs)));
          });
          expect(coarse.periods).toBe(6 / step);
        },
      ),
    );
  });

  it('takes a duration from the labels, and components by name', () => {
    const coarse = resample(year, { step: '6h', by: { solar: 'sum' } });
    expect(coarse).toEqual(resample(year, { step: 6, by: ['mean', 'mean', 'sum'] }));
    expect([coarse.periodLabels, coarse.labels]).toEqual([['00:00', '06:00', '12:00', '18:00'], year.labels]);
    for (const periodLabels of [
      ['Mon', 'Tue'],
      ['02-28', '03-01'],
      ['2024-02-28', '2024-02-29'],
    ]) {
      expect([...resample(scenarios([[1, 2]], { periodLabels }), { step: '2d' }).values]).toEqual([1.5]);
    }
  });

  it('refuses steps that do not fit', () => {
    expectFault(() => resample(year, { step: 5 }), 'conflicting-options', /does not divide the 24/);
    expectFault(() => resample(year, { step: '90min' }), 'conflicting-options', /60 minutes/);
    expectFault(() => resample([[1, 2]], { step: '2h' }), 'conflicting-options', /number of periods/);
    expectFault(() => resample(year, { step: '3x' }), 'invalid-option', /such as 3h/);
    expectFault(() => resample(year, {}), 'invalid-option', /`step`/);
    expectFault(() => resample(year, { step: 2, by: { rain: 'sum' } }), 'invalid-option', /"load".*"rain"/);
  });

  it('runs on the pool', async () => {
    const pool = await createPool({ threads: 1 });
    expect(await pool.expand(await pool.resample(year, { step: 4 }))).toEqual(expand(resample(year, { step: 4 })));
    await pool.close();
  });
});

describe('expand after resampling', () => {
  const coarse = resample(year, { step: 3, by: { solar: 'sum' } });

  it('has the periods and the totals of the input, also after two steps', () => {
    const twice = resample(coarse, { step: 2, by: { solar: 'sum' } });
    for (const fine of [expand(coarse), expand(twice), expand(segment(coarse, { count: 3 }))]) {
      expect([fine.periodLabels, fine.resampled]).toEqual([year.periodLabels, undefined]);
      for (const c of range(3)) {
        expectClose(...[fine, year].map(({ values }) => sum(values.filter((_, at) => at % 3 === c))));
      }
    }
  });

  it("lays out a reduction, and a model's results in either step", async () => {
    const days = await read(write(reduce(coarse, { count: 2, segments: 4 }), 'json'));
    expect(expand(days)).toMatchObject({ count: 12, periods: 24, periodLabels: year.periodLabels });
    for (const periods of [4, 8, 24]) {
      const { values } = expand(
        days,
        [0, 1].map((kept) => range(periods).map(() => kept)),
      );
      expect([...values]).toEqual(
        [...days.assignment].flatMap((own) => range(24).map(() => days.indices.indexOf(own))),
      );
    }
    const [atSteps, atHours] = [coarse, year].map((input) => compareExpanded(input, days)[0].rmse);
    expect(atHours).toBeGreaterThan(atSteps);
  });

  it('opens a stored file', async () => {
    const { values } = expand(await read(readFileSync(`${ROOT}/test/fixtures/resampled.json`)));
    expect([...values]).toEqual([1.5, 1.5, 3.5, 3.5]);
  });
});

describe('step while reading', () => {
  it('gives the coarse times, also where the periods have no labels', async () => {
    const { scenarios: set, times } = await read(yearCsv(year), { period: 48, step: '12h' });
    expect([set.periods, times[1], times.length]).toEqual([4, '2025-01-01 12:00', 24]);
    await expectRejection(read(yearCsv(year), { period: 48, stride: 5, step: 2 }), 'conflicting-options', /multiple/);
    await expectRejection(read(yearCsv(year), { by: 'sum' }), 'conflicting-options', /without `step`/);
  });

  it.each(['day', '48'])('is undone in the expanded table of the command, by %s', async (period) => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'year.csv'), yearCsv(year));
    const count = period === 'day' ? 12 : 6;
    const line = `reduce year.csv --period ${period} --step 3h --by solar=sum,wind=max --count ${count} -o days.json --report`;
    expect((await fantree(line.split(' '), { cwd })).code).toBe(0);
    const { stdout } = await fantree(['expand', 'days.json'], { cwd });
    expect(stdout).toBe(yearCsv(expand(resample(year, { step: 3, by: ['mean', 'max', 'sum'] }))));
  });
});
