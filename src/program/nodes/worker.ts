// The program of a thread that helps to solve nodes. The build embeds it, with `port` and `openHighs` defined before it.
import type { Highs } from 'highs';
import type { Assignment } from './assignment.js';
import { resultsFor } from './batch.js';
import { Lanes, type StoredBases } from './lanes.js';
import { Mailbox } from './mailbox.js';
import { PacketWriter, packResults, unpackRequest } from './packets.js';

export interface Setup {
  assignment: Assignment;
  laneOf: Int32Array;
  bases: StoredBases;
}

/** The first request says what the thread works on. It keeps its solvers from one batch to the next. */
export interface HelperRequest {
  /** Where threads share memory, `mailboxes` has that of the requests and that of the replies. */
  setup?: Setup & { highs: unknown; mailboxes?: SharedArrayBuffer[] };
  packet?: Float64Array;
}

/** One for each batch whose results did not go through the mailbox, unless the thread fails. */
export interface HelperReply {
  packet?: Float64Array;
  failure?: string;
}

declare const port: {
  onmessage: (event: { data: HelperRequest }) => void;
  postMessage(reply: HelperReply): void;
};
declare function openHighs(from: unknown): Promise<Highs>;

const writer = new PacketWriter();
let opening: Promise<Lanes>;
let requests: Mailbox | undefined;
let replies: Mailbox | undefined;

function answer(lanes: Lanes, packet: Float64Array): void {
  const { changes, batch } = unpackRequest(packet);
  lanes.changeCuts(changes);
  const results = resultsFor(batch);
  for (let item = 0; item < batch.nodes.length; item++) lanes.solveItem(batch, item, results);
  const reply = packResults(writer, results);
  requests?.open();
  if (!replies?.offer(reply)) port.postMessage({ packet: reply.slice() });
}

port.onmessage = async ({ data: { setup, packet } }): Promise<void> => {
  try {
    if (setup) {
      [requests, replies] = setup.mailboxes?.map((memory) => new Mailbox(memory)) ?? [];
      opening = openHighs(setup.highs).then((highs) => new Lanes(highs, setup.assignment, setup.laneOf, setup.bases));
    }
    const lanes = await opening;
    for (let next = packet; next; next = requests?.take()) answer(lanes, next);
  } catch (error) {
    port.postMessage({ failure: (error as Error).message });
  }
};
