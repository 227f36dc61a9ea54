import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describeInBrowsers } from '../support/browser.js';
import { ROOT } from '../support/processes.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { enter, LAPTOP, tabTo, useServer, useWorkbench } from '../support/workbench.js';
import { workbook } from '../support/workbook.js';

describe('the server', () => {
  const server = useServer();

  it('is served on loopback, and nothing else is', async () => {
    const { address } = server;
    const status = (path, headers) =>
      new Promise((resolve) => get(address, { path, headers }, (response) => resolve(response.resume().statusCode)));
    expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect([await status('/'), await status('/../cli.js'), await status('/', { host: 'other.invalid' })]).toEqual([
      200, 404, 403,
    ]);
  });
});

describeInBrowsers('the workbench', (browser) => {
  const { folder, openPage, runShown, downloadBy, expectCommandGivesDownload } = useWorkbench(browser);

  describeShared('with the SMARD prices', () => {
    it('reduces them to 12 days, and downloads what the command gives', async () => {
      const { page, trouble, shows } = await openPage();
      copyFileSync(sharedPath('data/smard-prices-2024.csv'), join(folder, 'my prices.csv'));
      await page.locator('#file').setInputFiles(join(folder, 'my prices.csv'));
      await page.getByLabel('Deutschland').check();
      await enter(page.getByLabel('Cut a history by'), 'day');
      await shows('366 scenarios × 24 periods × 1 component', '#read-summary');
      await page.getByRole('slider').focus();
      for (const key of ['ArrowRight', 'ArrowRight']) await page.keyboard.press(key);
      await shows(/12 of 366.*Distance94\.28\D/);
      await expectCommandGivesDownload(page);

      await page.getByLabel('Build a tree').check();
      await page.getByLabel('Branch every').fill('6');
      await page.getByRole('slider').fill('0.4');
      await shows(/40 of 366Nodes360Distance240\.6\D/);
      for (const format of ['paths', 'json', 'npy', 'pysp', 'gams']) {
        await page.getByLabel(/^Format/).selectOption(format);
        await expectCommandGivesDownload(page);
      }
      expect(trouble).toEqual([]);
    });

    it('asks for the columns first, and then has task and result in view together', async () => {
      const { page, trouble, shows } = await openPage();
      const lowerEdge = async (selector) => {
        const { y, height } = await page.locator(selector).boundingBox();
        return y + height;
      };
      await page.locator('#file').setInputFiles(sharedPath('data/smard-prices-2024.csv'));
      await shows('-135 to 936', '#columns');
      expect(await page.locator('#columns .sketch svg').count()).toBe(16);
      expect(await page.locator('#outcome').isVisible()).toBe(false);
      expect(await lowerEdge('#cut-days')).toBeLessThan(LAPTOP.height);

      await page.getByLabel('Deutschland').check();
      await page.getByRole('button', { name: 'Cut 1 column into days' }).click();
      await shows('10 of 366');
      expect(await page.evaluate(() => scrollY)).toBe(0);
      for (const part of ['#task', '#picture']) expect(await lowerEdge(part), part).toBeLessThanOrEqual(LAPTOP.height);
      expect(trouble).toEqual([]);
    });

    it('offers to cut them into days', async () => {
      const { page, shows } = await openPage();
      await page.locator('#file').setInputFiles(sharedPath('data/smard-prices-2024.csv'));
      await page.getByRole('button', { name: 'Cut all 16 columns into days' }).click();
      await shows('366 scenarios × 24 periods × 16 components', '#read-summary');
      expect(await page.locator('#choice').isVisible()).toBe(false);
    });
  });

  it('warns of foresight, tries other sizes and new paths, builds lattices, and says whom a mark stands for', async () => {
    const { page, trouble, shows } = await openPage();
    const pointAt = async (mark) => {
      await page.locator('#picture').scrollIntoViewIfNeeded();
      const place = await page
        .locator(mark)
        .first()
        .evaluate((shape) => {
          const { x, y } = shape.getPointAtLength(0).matrixTransform(shape.getScreenCTM());
          return [x, y];
        });
      await page.mouse.move(...place);
    };
    copyFileSync(join(ROOT, 'examples/prices.csv'), join(folder, 'prices.csv'));
    await page.locator('#file').setInputFiles(join(folder, 'prices.csv'));
    await shows('10 of 40');
    await pointAt('#picture path[stroke="#1f5fa8"]');
    await shows(/%\) stands for \d+ scenario/, '#members');
    await page.getByText('What was lost').click();
    await page.getByText('CVaR of highest 5%').scrollIntoViewIfNeeded();
    expect(await page.locator('#result').evaluate((panel) => panel.scrollHeight - panel.clientHeight)).toBe(0);

    await page.locator('[name=method]').selectOption('energy');
    expect(await page.locator('[name=refine]').isDisabled()).toBe(true);
    expect(await page.locator('[name=refine]').getAttribute('title')).toMatch(
      /energy “Method” cannot be used with “Refine”/,
    );
    expect(await page.locator('[name=norm]').isDisabled()).toBe(false);
    await page.locator('[name=method]').selectOption('');
    expect(await page.locator('[name=refine]').isDisabled()).toBe(false);

    await page.getByLabel('Build a tree').check();
    await page.getByRole('slider').fill('0.1');
    await shows(/foresight is \d+%.*“Method” to predictive/, '#result-warnings');
    await page.locator('[name=method]').selectOption('predictive');
    await page.getByLabel('Held-out check').selectOption('true');
    await shows('Held-out distance');
    await expectCommandGivesDownload(page);
    await page.getByText('How other sizes do').click();
    await shows('on held-out paths', '#sizes svg');
    await page.getByText('How other sizes do').click();
    await page.getByText('Try it on new paths').click();
    await page.locator('#new-file').setInputFiles(join(folder, 'prices.csv'));
    await shows(/The distance to 40 new paths in \S+ is/, '#new-result');

    await page.getByLabel('Build a lattice').check();
    await page.getByText('More options').click();
    await page.getByLabel('First simulate paths').fill('2000');
    await shows('fantree simulate', '#outcome:not(.stale) #command');
    await page.getByLabel(/^Format/).selectOption('mspformat');
    await expectCommandGivesDownload(page);
    await pointAt('#picture circle');
    await shows('Node 0 in period 0 (100%) stands for 2,000 scenarios', '#members');
    expect(trouble).toEqual([]);
  });

  it('has a line of help for each field of its forms', async () => {
    const { page, shows } = await openPage();
    await page.getByLabel('Or try synthetic data').selectOption('load-tree');
    await shows('10 of 729');
    const helps = await page.locator('form [name]:is(input, select)').evaluateAll((fields) =>
      fields.map((field) => {
        const box = field.closest('[data-help]') ?? field;
        // Firefox leaves the attribute unresolved.
        return [
          field.name,
          getComputedStyle(box, '::after').content.replace('attr(data-help)', `"${box.dataset.help}"`),
        ];
      }),
    );
    expect(helps.length).toBeGreaterThan(40);
    expect(helps.filter(([, help]) => !/^".{15,}\."/.test(help))).toEqual([]);
  });

  it('leads from a year to typical days and back, by keyboard alone', async () => {
    const { page, trouble, shows } = await openPage();
    const netLoad = 'load - 560 * wind - 1170 * solar';
    const press = async (selector, key) => {
      await tabTo(page, selector);
      await page.keyboard.press(key);
    };
    const type = async (selector, text) => {
      await tabTo(page, selector);
      await page.keyboard.type(text);
    };
    copyFileSync(join(ROOT, 'examples/year.csv'), join(folder, 'year.csv'));
    // Playwright needs a moment to begin catching file dialogs, so it is asked before the keys are pressed.
    const chooser = page.waitForEvent('filechooser');
    await press('#file', 'Space');
    await (await chooser).setFiles(join(folder, 'year.csv'));
    await shows('Tick the columns', '#read-summary');
    await press('#cut-days', 'Enter');
    await shows('10 of 365');
    await type('[name=amount]', '8');
    await type('[name=scale]', 'std');
    await press('#task summary', 'Enter');
    await type('[name=keepMax]', `${netLoad}, total(${netLoad})`);
    await type('[name=segments]', '6');
    await shows('8 of 365Segments6');

    await press('#picture', 'ArrowRight');
    await shows(/2025-\d\d-\d\d \([\d.]+%\) stands for \d+ scenario/, '#members');
    const colours = await page.evaluate(() => {
      const styles = (selector) => [...document.querySelectorAll(selector)].map((mark) => getComputedStyle(mark));
      return {
        legend: styles('#members .mark').map(({ backgroundColor }) => backgroundColor),
        lines: [...new Set(styles('.overlay path').map(({ stroke }) => stroke))],
      };
    });
    expect(colours.legend).toHaveLength(2);
    expect(colours.lines.sort()).toEqual(colours.legend.sort());

    const days = await expectCommandGivesDownload(page, () => press('#download', 'Enter'));
    const sums = `--keep-max "${netLoad}" --keep-max "total(${netLoad})"`;
    const { stdout } = await runShown(
      `fantree reduce year.csv --period day --count 8 --segments 6 --scale std ${sums}`,
    );
    expect(String(days)).toBe(stdout);

    await press('#format', 'End');
    const year = await expectCommandGivesDownload(page, () => press('#download', 'Enter'));
    expect(String(year).trim().split('\n')).toHaveLength(1 + 8760);
    for (const [name, kind] of Object.entries({ Duration: 'duration', Calendar: 'calendar' })) {
      await type('#picture-kind', name);
      await shows(`--plot-kind ${kind}`, '#command');
      const picture = await downloadBy(page, () => press('#download-picture', 'Enter'));
      await runShown(await page.locator('#command').textContent());
      expect(picture.bytes).toEqual(readFileSync(join(folder, picture.name)));
    }
    expect(trouble).toEqual([]);
  });

  it('shows the role of each column, and changes it with a click', async () => {
    const { page, trouble, shows } = await openPage();
    const rows = [0, 1, 2, 3].flatMap((t) =>
      [7, 9].map((bus) => `2024-01-0${1 + (t >> 1)} ${t % 2 ? 12 : '00'}:00,${bus},${t}.5,${bus}.25`),
    );
    writeFileSync(join(folder, 'buses.csv'), ['time,place,price,loss', ...rows].join('\n'));
    await page.locator('#file').setInputFiles(join(folder, 'buses.csv'));
    await page.getByRole('button', { name: /Cut .* into days/ }).click();
    await shows('both have the time', '#read-error');
    await page.getByText('The role of each column').click();
    await page.getByLabel('Role of column 2').selectOption('component');
    await shows('2 scenarios × 2 periods × 4 components', '#read-summary');
    await page.getByLabel('Role of column 4').selectOption('ignored');
    await shows('2 periods × 2 components', '#read-summary');
    await shows('--columns price', '#outcome:not(.stale) #command');
    await expectCommandGivesDownload(page);
    expect(trouble).toEqual([]);
  });

  it('works from a plain static host at phone width, times both back ends, and cancels', async () => {
    const { page, trouble, shows } = await openPage({
      path: '/workbench/index.html',
      viewport: { width: 360, height: 740 },
    });
    await page.getByLabel('Or try synthetic data').selectOption('load-tree');
    await shows('10 of 729');
    await expectCommandGivesDownload(page);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
    await page.getByRole('button', { name: 'Time WASM' }).click();
    await shows(/WASM [\d.]+ ms, JavaScript [\d.]+ ms/, '#race-result');

    await page.getByLabel('Or try synthetic data').selectOption('normal');
    await shows('10 of 10,000');
    await page.getByLabel('Refine').selectOption('certify');
    await page.getByRole('button', { name: 'Cancel' }).click();
    await shows('Cancelled', '#placeholder');
    await page.getByLabel('Refine').selectOption('');
    await shows('10 of 10,000');
    expect(trouble).toEqual([]);
  });

  it('puts an error next to its cause, and shows the labels of a dropped workbook as text', async () => {
    const { page, trouble, shows } = await openPage();
    const drop = async (name, bytes) => {
      const dataTransfer = await page.evaluateHandle(
        ([name, bytes]) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([new Uint8Array(bytes)], name));
          return transfer;
        },
        [name, [...bytes]],
      );
      await page.dispatchEvent('#drop', 'drop', { dataTransfer });
    };
    await drop('points.csv', Buffer.from('a;b\n1.234;2.500\n3.000;4.125'));
    await shows(/1\.234.*Decimal mark/, 'label:has([name=decimal]) + .error');
    await page.getByLabel('Decimal mark').selectOption(',');
    await shows('2 of 2');
    await page.getByRole('spinbutton', { name: 'Scenarios to keep' }).fill('5');
    await shows('from 1 to 2', 'label:has([name=amount]) + .error');

    await drop(
      'book.xlsx',
      workbook({
        One: [
          ['name', '&lt;img src=x&gt;', 'y', 'z'],
          ['&lt;b&gt;bold', 1.5, 2, 3],
        ],
      }),
    );
    await shows('<b>bold', '#outcome:not(.stale) #picture');
    expect([await page.locator('img, b').count(), trouble]).toEqual([0, []]);
  });
});
