import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { chromium, firefox } from 'playwright-core';
import { afterAll, beforeAll } from 'vitest';
import { ROOT, scratchFolder, SHORT_RUN } from './processes.js';
import { describeWith, findTool } from './tools.js';

const TYPES = { '.js': 'text/javascript', '.css': 'text/css', '.html': 'text/html' };

/** By Debian's names. Playwright drives a stock Firefox through WebDriver BiDi. It is pinned, since later versions send commands that the ESR lacks. */
const LAUNCHERS = {
  chromium: ({ flags = [], ...options }) =>
    chromium.launch({ ...options, args: ['--disable-gpu', '--disable-quic', ...flags] }),
  'firefox-esr': ({ executablePath, downloadsPath }) =>
    firefox.launch({
      executablePath,
      downloadsPath,
      channel: 'moz-firefox',
      // The panel would take the keyboard from the page.
      firefoxUserPrefs: { 'browser.download.alwaysOpenPanel': false, 'browser.download.panel.shown': true },
    }),
};
export const BROWSERS = Object.keys(LAUNCHERS);

/** `flags` are for Chromium. */
export const launchBrowser = (name, options) => LAUNCHERS[name]({ ...options, executablePath: findTool(name) });

/** The same tests in each browser. `body` gets its name. */
export function describeInBrowsers(title, body) {
  for (const name of BROWSERS) describeWith(name, `${title}, in ${name}`, () => body(name));
}

/** Starts a browser and a plain static host for a folder, whose paths under /isolated are cross-origin isolated. */
export function useBrowser(folder = join(ROOT, 'build'), name = 'chromium') {
  const handle = { downloads: scratchFolder() };
  const server = createServer(async ({ url }, response) => {
    const isolation = url.startsWith('/isolated')
      ? { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' }
      : {};
    const body = await readFile(join(folder, url.replace(/^\/isolated/, ''))).catch(
      () => '<!doctype html><title>Test</title>',
    );
    response.writeHead(200, { 'Content-Type': TYPES[extname(url)] ?? 'text/html', ...isolation }).end(body);
  });
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    handle.origin = `http://127.0.0.1:${server.address().port}`;
    handle.browser = await launchBrowser(name, { flags: [`--js-flags=${SHORT_RUN}`], downloadsPath: handle.downloads });
  });
  afterAll(async () => {
    await handle.browser?.close();
    server.close();
  });
  return handle;
}
