import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, vi } from 'vitest';
import { useBrowser } from './browser.js';
import { CLI, pathWithFantree, run, scratchFolder, start } from './processes.js';

/** What a browser shows of a page on a laptop's screen of 1,366 × 768. */
export const LAPTOP = { width: 1366, height: 680 };

/** Runs `fantree ui` during the tests. */
export function useServer() {
  const server = {};
  let command;
  beforeAll(async () => {
    command = start(process.execPath, [CLI, 'ui']);
    [server.address] = await command.until(/http:\S+/);
  });
  afterAll(() => command.child.kill());
  return server;
}

/** A browser, the workbench's server, and a folder in which the commands that the page shows are run. */
export function useWorkbench(browserName) {
  const host = useBrowser(undefined, browserName);
  const server = useServer();
  const folder = scratchFolder();
  const env = { PATH: pathWithFantree(folder) };

  /** `trouble` collects the page's errors, and its requests to other hosts. */
  async function openPage({ path, viewport = LAPTOP } = {}) {
    const url = path ? host.origin + path : server.address;
    const page = await host.browser.newPage({ viewport });
    page.setDefaultTimeout(90_000);
    onTestFinished(() => page.close());
    const trouble = [];
    page.on('pageerror', (error) => trouble.push(error.message));
    page.on('console', (message) => message.type() === 'error' && trouble.push(message.text()));
    page.on(
      'request',
      (request) => new URL(request.url()).origin !== new URL(url).origin && trouble.push(request.url()),
    );
    await page.goto(url);
    const shows = (text, place = '#outcome:not(.stale) #figures') => page.locator(place, { hasText: text }).waitFor();
    return { page, trouble, shows };
  }

  async function runShown(command) {
    const outcome = await run('bash', ['-eo', 'pipefail', '-c', command], { cwd: folder, env });
    expect(outcome.code, command + outcome.stderr).toBe(0);
    return outcome;
  }

  /** Firefox saves a page's download without telling. It writes to a second file, which it then renames. */
  async function savedFile() {
    const sizes = () => readdirSync(host.downloads).map((name) => statSync(join(host.downloads, name)).size > 0);
    await vi.waitFor(
      () => expect([sizes(), readdirSync(host.downloads)[0]?.endsWith('.part')]).toEqual([[true], false]),
      60_000,
    );
    const [name] = readdirSync(host.downloads);
    const bytes = readFileSync(join(host.downloads, name));
    rmSync(join(host.downloads, name));
    return { name, bytes };
  }

  async function downloadBy(page, action) {
    if (browserName === 'firefox-esr') return action().then(savedFile);
    const [download] = await Promise.all([page.waitForEvent('download'), action()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  /** Downloads the result, and compares it with the file that the shown command writes. */
  async function expectCommandGivesDownload(page, action = () => page.locator('#download').click()) {
    const { name, bytes } = await downloadBy(page, action);
    await runShown(await page.locator('#command').textContent());
    expect(bytes).toEqual(readFileSync(join(folder, name)));
    return bytes;
  }

  return { folder, openPage, runShown, downloadBy, expectCommandGivesDownload };
}

/** Presses Tab until the focus is on this element. It goes back to an earlier one, since Firefox would leave the page at its end. */
export async function tabTo(page, selector) {
  for (let presses = 0; presses < 80; presses++) {
    const way = await page.evaluate((wanted) => {
      const { activeElement } = document;
      if (activeElement.matches(wanted)) return undefined;
      const position = activeElement.compareDocumentPosition(document.querySelector(wanted));
      return position & Node.DOCUMENT_POSITION_PRECEDING ? 'Shift+Tab' : 'Tab';
    }, selector);
    if (!way) return;
    await page.keyboard.press(way);
  }
  throw new Error(`Tab does not reach ${selector}.`);
}

/** Types over a field's text and leaves it. In Firefox, a field that was only filled does not report a change. */
export async function enter(field, text) {
  await field.selectText();
  await (text === '' ? field.press('Backspace') : field.pressSequentially(text));
  await field.press('Tab');
}
