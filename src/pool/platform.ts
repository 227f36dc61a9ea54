// Starts threads in Node and in browsers, without a static import of either.
import type * as Os from 'node:os';
import type * as WorkerThreads from 'node:worker_threads';
import type { Reply, Request } from './protocol.js';

export interface RawThread<Sent = Request> {
  post(request: Sent, transfer: Transferable[]): void;
  /** Whether the thread keeps the process alive. */
  hold(held: boolean): void;
  terminate(): Promise<unknown>;
}

export interface Platform<Sent = Request, Received = Reply> {
  cores: number;
  sharesMemory: boolean;
  spawn(onReply: (reply: Received) => void, onDeath: (reason: string) => void): RawThread<Sent>;
}

/** For threads that run this source. */
export async function platformFor<Sent, Received>(source: string): Promise<Platform<Sent, Received>> {
  return globalThis.process?.versions?.node ? nodePlatform(source) : browserPlatform(source);
}

/** The name is a variable so that bundlers for the browser leave the import alone. */
function builtIn<Module>(name: string): Promise<Module> {
  return Promise.resolve(
    (process.getBuiltinModule?.(name) as Module) ?? import(/* @vite-ignore */ /* webpackIgnore: true */ name),
  );
}

async function nodePlatform<Sent, Received>(source: string): Promise<Platform<Sent, Received>> {
  const [{ Worker }, os] = await Promise.all([
    builtIn<typeof WorkerThreads>('node:worker_threads'),
    builtIn<typeof Os>('node:os'),
  ]);
  return {
    cores: os.availableParallelism(),
    sharesMemory: true,
    spawn(onReply, onDeath) {
      // Without the parent's flags: --input-type=module, for one, would change how the source is read.
      const worker = new Worker(`const port = require('node:worker_threads').parentPort;${source}`, {
        eval: true,
        execArgv: [],
      });
      worker.on('message', onReply);
      worker.on('error', (error) => onDeath(error.message));
      worker.on('messageerror', (error) => onDeath(error.message));
      worker.on('exit', (code) => onDeath(`exit code ${code}`));
      return {
        post: (request, transfer) => worker.postMessage(request, transfer as WorkerThreads.TransferListItem[]),
        hold: (held) => (held ? worker.ref() : worker.unref()),
        terminate: () => worker.terminate(),
      };
    },
  };
}

const workerUrls = new Map<string, string>();

function browserPlatform<Sent, Received>(source: string): Platform<Sent, Received> {
  const url =
    workerUrls.get(source) ??
    URL.createObjectURL(new Blob(['const port = self;', source], { type: 'text/javascript' }));
  workerUrls.set(source, url);
  return {
    cores: navigator.hardwareConcurrency || 2,
    sharesMemory: globalThis.crossOriginIsolated === true,
    spawn(onReply, onDeath) {
      const worker = new Worker(url);
      worker.onmessage = ({ data }: MessageEvent<Received>): void => onReply(data);
      worker.onerror = ({ message }): void => onDeath(message ?? 'the page may forbid workers from blob: addresses');
      worker.onmessageerror = (): void => onDeath('a message could not be read');
      return {
        post: (request, transfer) => worker.postMessage(request, transfer),
        hold: () => undefined,
        terminate: async () => worker.terminate(),
      };
    },
  };
}
