import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { pathWithFantree, run, scratchFolder } from '../support/processes.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { describeWithPython, PYTHON } from '../support/tools.js';
import { energyYear, yearCsv } from '../support/year.js';

/** What the example finds with --optimum on all hours of the shared year. */
const OPTIMUM = 494_773_644;

const folder = scratchFolder();

async function costsOn(path, ...flags) {
  const env = { PATH: pathWithFantree(folder) };
  const { stdout, stderr } = await run(PYTHON, ['examples/seasonal_storage.py', path, ...flags], { env });
  expect(stderr).toBe('');
  return Array.from(stdout.matchAll(/a cost of ([\d,]+)/g), ([, cost]) => Number(cost.replaceAll(',', '')));
}

describeWithPython('seasonal storage', () => {
  it('finds the optimum of all hours when every day is kept', async () => {
    writeFileSync(join(folder, 'days.csv'), yearCsv(energyYear({ days: 20 })));
    const [linked, unlinked, optimum] = await costsOn(
      join(folder, 'days.csv'),
      '--count=20',
      '--segments=24',
      '--optimum',
    );
    // The example links the days of the whole year too. This cost is from a program with one level through all hours.
    expect(optimum / 308_846_634).toBeCloseTo(1, 6);
    expect(linked / optimum).toBeCloseTo(1, 6);
    expect(unlinked / optimum).toBeGreaterThan(1.01);
  });

  describeShared('on a real year', () => {
    it('loses far less with linked days than with unlinked ones', async () => {
      const [linked, unlinked] = await costsOn(sharedPath('data/expansion-year.csv'));
      expect(linked / OPTIMUM).toBeGreaterThanOrEqual(1);
      expect(linked / OPTIMUM).toBeLessThan(1.06);
      expect(unlinked / OPTIMUM).toBeGreaterThan(1.2);
    });
  });
});
