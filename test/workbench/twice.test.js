import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { range } from '../support/helpers.js';
import { ROOT } from '../support/processes.js';
import { describeWith } from '../support/tools.js';
import { useWorkbench } from '../support/workbench.js';

describeWith('chromium', 'the workbench, used twice in a row', () => {
  const { folder, openPage, downloadBy, runShown } = useWorkbench();
  const viewport = { width: 1280, height: 800 };
  const put = (name, lines) => (writeFileSync(join(folder, name), `${lines.join('\n')}\n`), join(folder, name));
  const days = (count) => [
    'scenario,t1,t2,t3',
    ...range(count).map((day) => `day${day},${(day * 7) % 11},${day % 5},${day % 3}`),
  ];
  const hours = (count) =>
    range(count).map((hour) => `${900 + 300 * Math.sin(hour / 4)},${1 + Math.cos(hour / 9)},${(hour % 24) / 24}`);
  const expectInSight = async (page, selector) => {
    const { y, height } = await page.locator(selector).boundingBox();
    expect(y + height, selector).toBeLessThanOrEqual(viewport.height);
  };

  it('takes the same file again, forgets hidden options, and tells a drop of new paths from new data', async () => {
    const { page, trouble, shows } = await openPage({ viewport });
    await page.locator('#file').setInputFiles(put('days.csv', days(30)));
    await shows('10 of 30');
    await expectInSight(page, '#download');
    expect(await page.locator('#file').inputValue()).toBe('');
    await page.getByText('Typical days', { exact: true }).click();
    await page.getByLabel('Keep by label').fill('day29');
    await shows('--keep-labels', '#command');
    await page.locator('#file').setInputFiles(put('days.csv', days(20)));
    await shows('10 of 20');

    await page.getByText('Try it on new paths').click();
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], 'new.csv'));
      return transfer;
    }, days(7).join('\n'));
    await page.locator('#new-file').dispatchEvent('drop', { dataTransfer });
    await shows(/7 new paths.*New probabilities: day\d+ \d/, '#new-result');
    await page.locator('#format').selectOption('npy');
    await shows('holds the values only', '#format-warning');
    await page.evaluate(() => ['race', 'cancel'].forEach((id) => document.getElementById(id).click()));
    expect(await page.locator('#figures').isVisible()).toBe(true);
    await shows('10 of 20');
    expect(trouble).toEqual([]);
  });

  it('asks about a year without dates and about one dated week, of which the command warns', async () => {
    const { page, shows } = await openPage({ viewport });
    await page.locator('#file').setInputFiles(put('year.csv', ['load,wind,sun', ...hours(8760)]));
    await page.getByRole('button', { name: 'into days of 24 rows' }).click();
    await shows('10 of 365');
    await shows('will hardly count', '#result-warnings');
    const stamp = (hour) => new Date(Date.UTC(2031, 0, 6, hour)).toJSON().slice(0, 16);
    await page
      .locator('#file')
      .setInputFiles(
        put('week.csv', ['time,load,wind,sun', ...hours(168).map((row, hour) => `${stamp(hour)},${row}`)]),
      );
    await page.getByRole('button', { name: /into days$/ }).click();
    await shows('7 of 7');
    for (const name of ['year', 'week']) {
      expect((await runShown(`fantree reduce ${name}.csv --count 3`)).stderr).toMatch(/Warning: .*To cut a history/);
    }
  });

  it('shows and saves the decision, and says where a figure rests on a sample', async () => {
    const { page, shows } = await openPage({ viewport });
    await page
      .locator('#file')
      .setInputFiles(['cor', 'tim', 'sto'].map((ending) => join(ROOT, `examples/capacity.${ending}`)));
    await page.locator('#solved').waitFor();
    await expectInSight(page, '#save-decision');
    await expectInSight(page, '#decision tr:nth-child(2)');
    const { bytes } = await downloadBy(page, () => page.locator('#save-decision').click());
    const saved = String(bytes)
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','));
    const shown = await page.locator('#decision td').allTextContents();
    expect(saved.flatMap(([name, value]) => [name, Number(Number(value).toPrecision(6))])).toEqual(
      shown.map((text, at) => (at % 2 ? Number(text) : text)),
    );
    await page.getByLabel('Scenarios to draw').fill('100');
    await page.keyboard.press('Tab');
    await shows("Only the sample's optimum", '#convergence');
    await shows('on that sample alone', '#by-reduction');
  });
});
