import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { describeInBrowsers } from '../support/browser.js';
import { ROOT } from '../support/processes.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { enter, tabTo, useWorkbench } from '../support/workbench.js';

describeInBrowsers('a problem in the workbench', (browser) => {
  const { folder, openPage, runShown, downloadBy } = useWorkbench(browser);

  function copied(paths) {
    return paths.map((path) => {
      const copy = join(folder, path.split('/').at(-1));
      copyFileSync(path, copy);
      return copy;
    });
  }

  /** The page's figures and its smaller problem must be those of the commands that it shows. */
  async function expectCommandsAgree(page, names) {
    await page.locator('#solved').waitFor();
    await tabTo(page, '#save-problem');
    const { bytes } = await downloadBy(page, () => page.keyboard.press('Enter'));
    const { stdout } = await runShown(await page.locator('#problem-command').textContent());
    const figures = await page
      .locator('#problem-figures div')
      .evaluateAll((boxes) => boxes.map(({ children }) => [children[0].textContent, children[1].textContent]));
    expect(figures.map(([name]) => name).slice(0, names.length)).toEqual(names);
    for (const [name, value] of figures.slice(0, names.length)) expect(stdout).toContain(`${name}: ${value}\n`);
    const files = Object.entries(unzipSync(bytes));
    expect(files).toHaveLength(4);
    for (const [name, content] of files) expect(Buffer.from(content), name).toEqual(readFileSync(join(folder, name)));
  }

  const capacity = ['cor', 'tim', 'sto'].map((ending) => join(ROOT, `examples/capacity.${ending}`));

  it('is solved with a CVaR as by the commands, and then without', async () => {
    const { page, trouble, shows } = await openPage({ path: '/workbench/index.html' });
    await page.locator('#file').setInputFiles(copied(capacity));
    await shows('1,875 scenarios, 2 stages', '#read-summary');
    const set = (name, text) => enter(page.locator(`#problem-form [name=${name}]`), text);
    await set('riskLevel', '95');
    await shows('“Risk level” must be at least 0 and below 1', '#problem-error');
    await set('riskLevel', '0.95');
    await set('riskWeight', '0.5');
    await shows('--risk-weight 0.5', '#problem-command');
    await shows('the worst 5%', '#risk-pictures svg');
    await expectCommandsAgree(page, ['Realised value']);
    await shows('CVaR at 0.95', '#problem-figures');
    await set('riskLevel', '');
    await page.locator('#risk-pictures svg').waitFor({ state: 'detached' });
    expect(await page.locator('#problem-error').textContent()).toBe('');
    expect(trouble).toEqual([]);
  });

  it('is solved round by round, proven, and saved, as by the commands', async () => {
    const { page, trouble, shows } = await openPage({ path: '/workbench/index.html' });
    await page.evaluate(() => {
      const figures = document.getElementById('problem-figures');
      globalThis.seen = [];
      new MutationObserver(() => globalThis.seen.push(figures.textContent)).observe(figures, { childList: true });
    });
    await page.locator('#file').setInputFiles(copied(capacity));
    await shows('1,875 scenarios, 2 stages', '#read-summary');
    await expectCommandsAgree(page, ['Realised value', 'Proven loss', 'Proven bound']);
    await shows('proven bound', '#convergence svg');
    const gaps = (await page.evaluate(() => globalThis.seen))
      .map((text) => /so far([\d.]+)Proven bound so far([-\d.]+)/.exec(text))
      .flatMap((found) => (found ? found[1] - found[2] : []));
    expect(new Set(gaps).size).toBeGreaterThan(2);
    expect(gaps).toEqual(gaps.toSorted((first, second) => second - first));

    await tabTo(page, '#problem-form [name=count]');
    await page.keyboard.type('0\n');
    await page.keyboard.press('Tab');
    await shows('“Scenarios to keep” must be a whole number', '#problem-error');
    expect(await page.locator('#solution').isVisible()).toBe(false);
    expect(trouble).toEqual([]);
  });

  it('is taken from an archive, and solved on a sample', async () => {
    const { page, trouble, shows } = await openPage();
    const entries = capacity.map((path) => [path.split('/').at(-1), readFileSync(path)]);
    writeFileSync(join(folder, 'packed.zip'), zipSync(Object.fromEntries(entries)));
    await page.locator('#file').setInputFiles(join(folder, 'packed.zip'));
    await enter(page.getByLabel('Scenarios to draw'), '200');
    await shows('That proves nothing about the problem', '#problem-figures');
    await expectCommandsAgree(page, ['Realised value', 'Proven loss', 'Proven bound']);
    expect(trouble).toEqual([]);
  });

  it('gives the warnings and notes that the command gives', async () => {
    const { page, shows } = await openPage();
    const [core, time, stoch] = copied(capacity);
    writeFileSync(stoch, readFileSync(stoch, 'utf8').replace(/ENDATA\s*$/, ''));
    await page.locator('#file').setInputFiles([core, time, stoch]);
    await page.locator('#solved').waitFor();
    const [command] = (await page.locator('#problem-command').textContent()).split('\n');
    const { warnings, notes } = JSON.parse((await runShown(`${command} --json`)).stdout);
    expect(warnings).toEqual([expect.stringContaining('ENDATA')]);
    await shows(warnings[0], '#problem-warnings');
    expect(await page.locator('#problem-notes li').count()).toBe(notes.length - 1);
  });

  it('says which files are missing, and that a problem is infeasible', async () => {
    const { page, trouble, shows } = await openPage();
    await page.locator('#file').setInputFiles(capacity[0]);
    await shows('choose all three together', '#read-error');

    const texts = {
      cor: 'NAME short\nROWS\n N OBJ\n L A\n G B\nCOLUMNS\n X OBJ 1 A 1\n X B 1\n Y OBJ 1 B 1\nRHS\n R A 1 B 1\nBOUNDS\n UP BND Y 1\nENDATA\n',
      tim: 'TIME short\nPERIODS\n X A P1\n Y B P2\nENDATA\n',
      sto: 'STOCH short\nINDEP DISCRETE\n R B 1 P2 0.5\n R B 5 P2 0.5\nENDATA\n',
    };
    await page.locator('#file').setInputFiles(
      Object.entries(texts).map(([ending, text]) => ({
        name: `short.${ending}`,
        mimeType: 'text/plain',
        buffer: Buffer.from(text),
      })),
    );
    await shows('The problem is infeasible', '#problem-warnings');
    expect([await page.locator('#convergence svg').count(), await page.locator('#solved').isVisible()]).toEqual([
      0,
      false,
    ]);
    expect(trouble).toEqual([]);
  });

  it('trains the policy that the command stores, for the sample and then for files in MSPFormat', async () => {
    const { page, trouble, shows } = await openPage();
    await page.locator('#sample').selectOption('reservoir');
    await shows('A problem in MSPFormat: 6 stages', '#read-summary');
    await shows('The marginal value of stored', '#marginal-values svg');
    await shows('The bound and the simulated value', '#convergence svg');
    const sampled = await page.locator('#problem-figures').textContent();

    const files = copied(['lattice', 'problem'].map((role) => join(ROOT, `examples/reservoir.${role}.json`)));
    await page.locator('#file').setInputFiles(files[1]);
    await shows('Choose both together', '#read-error');
    await page.locator('#file').setInputFiles(files);
    await shows('fantree solve reservoir.problem.json', '#after-solved:not([hidden]) #problem-command');
    expect(await page.locator('#problem-figures').textContent()).toBe(sampled);
    const { bytes } = await downloadBy(page, () => page.locator('#save-problem').click());
    await runShown(await page.locator('#problem-command').textContent());
    expect(JSON.parse(bytes)).toEqual(JSON.parse(readFileSync(join(folder, 'reservoir-policy.json'))));
    expect(trouble).toEqual([]);
  });

  describeShared('with three stages', () => {
    it('is proven by a policy, or else pruned and priced', async () => {
      const { page, shows } = await openPage();
      const files = ['cor', 'time', 'stoch'].map((ending) => sharedPath(`data/smps/KandW3R.${ending}`));
      await page.locator('#file').setInputFiles(copied(files));
      await shows('Realised value2613', '#problem-figures');
      await shows('proven to lose at most', '#problem-figures');
      expect(await page.locator('#no-proof').isVisible()).toBe(false);
      await enter(page.locator('#problem-form [name=count]'), '4');
      await shows('the 4 scenarios that chose it', '#problem-figures');
      expect(await page.locator('#no-proof').isVisible()).toBe(true);
      await expectCommandsAgree(page, ['Realised value', 'Promised value']);
    });
  });
});
