// node scripts/screenshot.js CHROMIUM: renews the picture of the workbench in the README.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const server = spawn(process.execPath, ['build/cli.js', 'ui']);
try {
  const [line] = await Promise.race([once(server.stdout, 'data'), once(server.stderr, 'data')]);
  const browser = await chromium.launch({ executablePath: process.argv[2] });
  const page = await browser.newPage({ viewport: { width: 1280, height: 760 } });
  await page.goto(/http:\S+/.exec(line)[0]);
  await page.setInputFiles('#file', 'examples/prices.csv');
  await page.locator('[name=amount]').fill('5');
  await page.locator('#outcome:not(.stale) #figures', { hasText: '5 of' }).waitFor();
  await page.screenshot({ path: 'docs/images/workbench.png' });
  await browser.close();
} finally {
  server.kill();
}
