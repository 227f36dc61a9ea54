import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { describeInBrowsers } from '../support/browser.js';
import { ROOT } from '../support/processes.js';
import { enter, useWorkbench } from '../support/workbench.js';
import { energyYear, yearCsv } from '../support/year.js';

describeInBrowsers("the workbench, on planners' histories", (browser) => {
  const { folder, openPage, expectCommandGivesDownload } = useWorkbench(browser);
  const put = (name, text) => (writeFileSync(join(folder, name), text), join(folder, name));
  const copy = (path, name) => (copyFileSync(join(ROOT, path), join(folder, name)), join(folder, name));
  const setReading = async (page, fields) => {
    for (const [name, value] of Object.entries(fields)) {
      await page.locator('#read-box').evaluate((box) => (box.open = true));
      await enter(page.locator(`#read-form [name=${name}]`), value);
    }
  };

  it('joins, resamples and groups, then reads NetCDF, then simulates from today', async () => {
    const { page, trouble, shows } = await openPage();
    const table = yearCsv(energyYear({ days: 70 }));
    const files = [
      put('load.csv', table.replace(/(,[^,\n]*){2}$/gm, '')),
      put('weather.csv', table.replace(/^([^,\n]*),[^,]*/gm, '$1')),
    ];
    await page.locator('#file').setInputFiles(files);
    await page.getByLabel('Several files are').selectOption('components');
    await setReading(page, { period: 'day', step: '3h', by: 'solar=sum', groupBy: 'season, weekend' });
    await shows('70 scenarios × 8 periods × 3 components', '#read-summary');
    await page.locator('#task-form [name=scale]').selectOption('range');
    await page.getByText('Typical days', { exact: true }).click();
    await page.getByLabel('Keep in each group').fill('spring weekend=3');
    await shows('--group-counts', '#outcome:not(.stale) #command');
    await page.locator('#format').selectOption('json');
    const { groups } = JSON.parse(await expectCommandGivesDownload(page));
    expect(groups.filter((group) => group === 'spring weekend')).toHaveLength(3);

    await page.locator('#file').setInputFiles(copy('test/fixtures/netcdf/network.nc', 'network.nc'));
    await shows('from netcdf', '#read-summary');
    await setReading(page, { period: '12', stride: '6' });
    await shows('7 of 7');
    await expectCommandGivesDownload(page);

    await page.locator('#file').setInputFiles(copy('examples/inflows.csv', 'inflows.csv'));
    await shows('10 of 60');
    await page.getByLabel('Build a lattice').check();
    await page.getByText('More options').click();
    await page.getByLabel('First simulate paths').fill('500');
    await page.getByLabel('Periods to simulate').fill('15');
    await page.getByLabel('Simulate from').fill('31, 40');
    await shows('--start 31,40', '#outcome:not(.stale) #command');
    const { lattice } = JSON.parse(await expectCommandGivesDownload(page));
    expect([lattice.periods, ...lattice.values.slice(0, 2)]).toEqual([15, 31, 40]);
    expect(trouble).toEqual([]);
  });
});
