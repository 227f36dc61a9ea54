import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import type { Command } from 'commander';
import { wholeNumber } from '../../core/options.js';
import { number, type Flags } from '../arguments.js';
import { say } from '../terminal.js';

const LOOPBACK = '127.0.0.1';
const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.txt': 'text/plain',
};
/** Cross-origin isolation lets one job use all cores. */
const HEADERS = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-cache',
};

export function defineUi(program: Command, folder: string): void {
  program
    .command('ui')
    .description('serve the workbench, a page that reduces, builds trees and lattices, and solves SMPS in the browser')
    .option('--port <n>', 'any free one by default', number)
    .action((flags: Flags) => serve(folder, wholeNumber('port', flags.port ?? 0, 0, 65_535)));
}

/** A request under another host name may come from a foreign page that has pointed its name at this machine. */
function statusOf(method: string | undefined, host: string | undefined, exists: boolean): number {
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host ?? '')) return 403;
  if (method !== 'GET' && method !== 'HEAD') return 405;
  return exists ? 200 : 404;
}

async function serve(folder: string, port: number): Promise<void> {
  // Only these files are ever served, so no request names a path on the disk.
  const files = new Map(readdirSync(folder).map((name) => [`/${name}`, readFileSync(join(folder, name))]));
  const server = createServer(({ method, url = '/', headers }, response) => {
    const path = url.replace(/\?.*/, '').replace(/^\/$/, '/index.html');
    const status = statusOf(method, headers.host, files.has(path));
    response.writeHead(status, {
      ...HEADERS,
      'Content-Type': `${status === 200 ? TYPES[extname(path)] : 'text/plain'}; charset=utf-8`,
    });
    response.end(status === 200 ? files.get(path) : response.statusMessage);
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    throw new Error(
      `Cannot listen on port ${port} (${(error as NodeJS.ErrnoException).code}). Choose another \`port\`.`,
      { cause: error },
    );
  }
  process.stdout.write(`http://${LOOPBACK}:${(server.address() as AddressInfo).port}/\n`);
  say(`Open that address in a browser; Ctrl-C stops the server. To host the page yourself, copy ${folder}`);
}
