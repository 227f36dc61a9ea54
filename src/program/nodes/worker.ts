// The program of a thread that helps to solve nodes. The build embeds it, with `port` and `openHighs` defined before it.
import type { Highs } from 'highs';
import { resultsFor, type Batch, type Results } from './batch.js';
import { Lanes, type Assignment, type StoredBases } from './lanes.js';
import type { NewCut } from './policy-cuts.js';

export interface Setup {
  assignment: Assignment;
  laneOf: Int32Array;
  bases: StoredBases;
}

/** The first request says what the thread works on. It keeps its solvers from one batch to the next. */
export interface HelperRequest {
  setup?: Setup & { highs: unknown };
  cuts?: NewCut[];
  batch?: Batch;
}

/** One for each batch, unless the thread fails. */
export interface HelperReply {
  results?: Results;
  failure?: string;
}

declare const port: {
  onmessage: (event: { data: HelperRequest }) => void;
  postMessage(reply: HelperReply): void;
};
declare function openHighs(from: unknown): Promise<Highs>;

let opening: Promise<Lanes>;

port.onmessage = async ({ data: { setup, cuts = [], batch } }): Promise<void> => {
  try {
    if (setup) {
      opening = openHighs(setup.highs).then((highs) => new Lanes(highs, setup.assignment, setup.laneOf, setup.bases));
    }
    const lanes = await opening;
    lanes.addCuts(cuts);
    if (!batch) return;
    const results = resultsFor(batch);
    for (let item = 0; item < batch.nodes.length; item++) lanes.solveItem(batch, item, results);
    port.postMessage({ results });
  } catch (error) {
    port.postMessage({ failure: (error as Error).message });
  }
};
