import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll } from 'vitest';
import { ROOT, SHORT_RUN } from './processes.js';
import { findTool } from './tools.js';

const TYPES = { '.js': 'text/javascript', '.css': 'text/css', '.html': 'text/html' };

/** Starts Chromium and a plain static host for a folder, whose paths under /isolated are cross-origin isolated. */
export function useBrowser(folder = join(ROOT, 'build')) {
  const handle = {};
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
    handle.browser = await chromium.launch({
      executablePath: findTool('chromium'),
      args: ['--disable-gpu', '--disable-quic', `--js-flags=${SHORT_RUN}`],
    });
  });
  afterAll(async () => {
    await handle.browser?.close();
    server.close();
  });
  return handle;
}
