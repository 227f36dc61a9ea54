// What threads tell each other, as one list of numbers. Cloning the same as objects would take longer than solving it.
import { RESULT_FIELDS, scatter, type Batch, type Results } from './batch.js';
import type { Task } from './node-solver.js';
import type { CutChange } from './policy-cuts.js';

const MODES: Task['mode'][] = ['exact', 'relaxed', 'direction', 'feasible'];
/** In place of a length or a number that is left out, and of the group of a change that drops cuts. */
const NONE = -2;

export class PacketWriter {
  private numbers = new Float64Array(1024);
  private length = 0;

  number(value: number): void {
    this.makeRoom(1);
    this.numbers[this.length++] = value;
  }

  list(values: ArrayLike<number> | undefined): void {
    this.number(values?.length ?? NONE);
    if (!values) return;
    this.makeRoom(values.length);
    this.numbers.set(values, this.length);
    this.length += values.length;
  }

  /** All since the last call, as a view that is valid until the next number is written. */
  finish(): Float64Array {
    const packet = this.numbers.subarray(0, this.length);
    this.length = 0;
    return packet;
  }

  private makeRoom(more: number): void {
    if (this.length + more <= this.numbers.length) return;
    const grown = new Float64Array(2 * (this.length + more));
    grown.set(this.numbers);
    this.numbers = grown;
  }
}

class PacketReader {
  private at = 0;

  constructor(private readonly numbers: Float64Array) {}

  number(): number {
    return this.numbers[this.at++];
  }

  optionalNumber(): number | undefined {
    const value = this.number();
    return value === NONE ? undefined : value;
  }

  /** A view. */
  list(): Float64Array | undefined {
    const length = this.number();
    if (length === NONE) return undefined;
    this.at += length;
    return this.numbers.subarray(this.at - length, this.at);
  }
}

export function packRequest(writer: PacketWriter, changes: CutChange[], batch: Batch): Float64Array {
  writer.number(changes.length);
  for (const change of changes) {
    writer.number(change.future);
    if ('kept' in change) {
      writer.number(NONE);
      writer.list(change.kept);
    } else {
      writer.number(change.group);
      writer.number(change.intercept);
      writer.list(change.slopes);
    }
  }
  const { mode, cuts, seconds, relativeGap, deadline, reach = NONE, outgoing = NONE, states } = batch;
  for (const value of [MODES.indexOf(mode), Number(cuts), seconds, relativeGap, deadline, reach, outgoing]) {
    writer.number(value);
  }
  writer.number(states.length);
  for (const list of [...states, batch.nodes, batch.stateOf, batch.anchor, batch.start]) writer.list(list);
  return writer.finish();
}

/** The result has views of the packet. */
export function unpackRequest(packet: Float64Array): { changes: CutChange[]; batch: Batch } {
  const reader = new PacketReader(packet);
  const changes: CutChange[] = [];
  for (let left = reader.number(); left > 0; left--) {
    const future = reader.number();
    const group = reader.number();
    if (group === NONE) changes.push({ future, kept: new Int32Array(reader.list()!) });
    else changes.push({ future, group, intercept: reader.number(), slopes: reader.list()! });
  }
  const batch: Batch = {
    mode: MODES[reader.number()],
    cuts: reader.number() === 1,
    seconds: reader.number(),
    relativeGap: reader.number(),
    deadline: reader.number(),
    reach: reader.optionalNumber(),
    outgoing: reader.optionalNumber(),
    states: Array.from({ length: reader.number() }, () => reader.list()!),
    nodes: new Int32Array(reader.list()!),
    stateOf: new Int32Array(reader.list()!),
    anchor: reader.list(),
    start: undefined,
  };
  const start = reader.list();
  if (start) batch.start = new Uint8Array(start);
  return { changes, batch };
}

export function packResults(writer: PacketWriter, results: Results): Float64Array {
  for (const field of RESULT_FIELDS) writer.list(results[field]);
  return writer.finish();
}

/** Copies the packed results of a part of a batch to their `items` in those of the whole. */
export function scatterResults(packet: Float64Array, items: Int32Array, whole: Results): void {
  const reader = new PacketReader(packet);
  for (const field of RESULT_FIELDS) scatter(reader.list()!, items, whole[field]);
}
