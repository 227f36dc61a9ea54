// The program of a thread that helps with pricing. The build embeds it, with `port` defined before it.
import type { Highs } from 'highs';
import { BranchPricer } from './branch-pricer.js';
import { readerOf, type BranchSource } from './sources.js';
import type { Task } from './task.js';

/** First where to import HiGHS from and what to price, and then any number of tasks. */
export type WorkerRequest = { address: string; source: BranchSource } | { task: Task };

/** Sent whenever the thread finds no more to do. */
export interface WorkerReply {
  failure?: string;
}

declare const port: {
  onmessage: (event: { data: WorkerRequest }) => void;
  postMessage(reply: WorkerReply): void;
};

let opening: Promise<BranchPricer>;

async function open(address: string, source: BranchSource): Promise<BranchPricer> {
  return new BranchPricer((await (await import(address)).default()) as Highs, readerOf(source));
}

port.onmessage = async ({ data }): Promise<void> => {
  try {
    if ('source' in data) opening = open(data.address, data.source);
    const pricer = await opening;
    while ('task' in data && pricer.priceBatch(data.task));
    port.postMessage({});
  } catch (error) {
    port.postMessage({ failure: (error as Error).message });
  }
};
