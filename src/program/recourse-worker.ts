// The program of a thread that prices recourse problems. The build embeds it, with `port` defined before it.
import type { Highs } from 'highs';
import { runnerOf } from './highs.js';
import { priceRecourse, type Price, type Recourse } from './recourse.js';

export interface PriceRequest {
  /** Where to import HiGHS from. */
  address: string;
  parts: Recourse[];
  seconds: number;
  relativeGap: number;
}

export type PriceReply = { prices: Price[] } | { failure: string };

declare const port: {
  onmessage: (event: { data: PriceRequest }) => void;
  postMessage(reply: PriceReply): void;
};

let highs: Highs | undefined;

port.onmessage = async ({ data: { address, parts, seconds, relativeGap } }): Promise<void> => {
  try {
    highs ??= (await (await import(address)).default()) as Highs;
    port.postMessage({ prices: parts.map((part) => priceRecourse(runnerOf(highs!, seconds), part, relativeGap)) });
  } catch (error) {
    port.postMessage({ failure: (error as Error).message });
  }
};
