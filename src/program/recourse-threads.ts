// Prices many recourse problems: on this thread, and on others once that has proven slow.
import { FantreeError } from '../core/errors.js';
import { platformFor, type Platform } from '../pool/platform.js';
import { openHighs } from './open.js';
import { priceRecourse, type Price, type Recourse } from './recourse.js';
import type { PriceReply, PriceRequest } from './recourse-worker.js';

/** Starting threads, each with its own HiGHS, is worth it for this much work. The pace is taken after the first. */
const [THREADED_FROM_MS, WATCHED_MS] = [1000, 100];
/** The work in one message. */
const BATCH_MS = 40;

export interface Pricing {
  /** How many problems `parts` gives. */
  count: number;
  parts: Iterator<Recourse>;
  /** For each problem. */
  seconds: number;
  relativeGap: number;
  threads?: number;
  report(done: number): void;
}

/** Hands out the problems in order. */
class Dispenser {
  readonly prices: Price[];
  taken = 0;
  private done = 0;

  constructor(readonly pricing: Pricing) {
    this.prices = new Array<Price>(pricing.count);
  }

  get left(): number {
    return this.pricing.count - this.taken;
  }

  take(most: number): Recourse[] {
    const parts = Array.from({ length: Math.min(most, this.left) }, () => this.pricing.parts.next().value as Recourse);
    this.taken += parts.length;
    return parts;
  }

  file(first: number, prices: Price[]): void {
    prices.forEach((price, at) => (this.prices[first + at] = price));
    this.pricing.report((this.done += prices.length));
  }
}

async function onThreads(
  platform: Platform<PriceRequest, PriceReply>,
  threads: number,
  address: string,
  dispenser: Dispenser,
): Promise<void> {
  const ends: (() => Promise<unknown>)[] = [];
  let stopped = false;
  const serve = async (): Promise<void> => {
    let answer: (reply: PriceReply) => void;
    const thread = platform.spawn(
      (reply) => answer(reply),
      (failure) => answer({ failure }),
    );
    ends.push(thread.terminate);
    for (let batch = 1; !stopped && dispenser.left > 0;) {
      const [first, start] = [dispenser.taken, performance.now()];
      const { seconds, relativeGap } = dispenser.pricing;
      const reply = await new Promise<PriceReply>((resolve) => {
        answer = resolve;
        thread.post({ address, parts: dispenser.take(batch), seconds, relativeGap }, []);
      });
      if ('failure' in reply) {
        throw new FantreeError('solver-failed', `A thread that priced scenarios failed: ${reply.failure}`);
      }
      dispenser.file(first, reply.prices);
      batch = Math.ceil(batch * Math.min(BATCH_MS / (performance.now() - start), 2));
    }
  };
  try {
    await Promise.all(Array.from({ length: threads }, serve));
  } finally {
    stopped = true;
    await Promise.all(ends.map((end) => end()));
  }
}

/** The prices are the same on any number of threads. */
export async function priceAll(pricing: Pricing): Promise<Price[]> {
  const runnerFor = await openHighs();
  const dispenser = new Dispenser(pricing);
  const priceNext = (): void =>
    dispenser.file(
      dispenser.taken,
      dispenser.take(1).map((part) => priceRecourse(runnerFor(pricing.seconds), part, pricing.relativeGap)),
    );
  const address = (await import('./highs-package.js')).highsAddress();
  // The first one also warms HiGHS up.
  priceNext();
  const start = performance.now();
  const slow = (spent = performance.now() - start): boolean =>
    spent > WATCHED_MS && (spent / (dispenser.taken - 1)) * dispenser.left > THREADED_FROM_MS;
  while (dispenser.left > 0 && !slow()) priceNext();
  if (address && dispenser.left > 1) {
    const platform = await platformFor<PriceRequest, PriceReply>(
      (await import('embedded:recourse-worker')).workerSource,
    );
    const threads = Math.min(pricing.threads ?? platform.cores, dispenser.left);
    if (threads > 1) await onThreads(platform, threads, address, dispenser);
  }
  while (dispenser.left > 0) priceNext();
  return dispenser.prices;
}
