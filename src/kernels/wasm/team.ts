// Splits range kernels over threads that share one memory.
//
// The leader writes a kernel and its arguments to a control block and publishes a number of chunks. Every thread
// claims chunks until none is left. A thread reads the arguments only after a claim, and the leader waits for all
// claimed chunks before it writes new ones, so a helper that comes late, or never, does no harm.
import { instantiate, type Exports, type Instance } from './instance.js';

/** What a helper needs to join a job. */
export interface Invitation {
  memory: WebAssembly.Memory;
  control: number;
  scratch: number;
}

/** How a job reaches the threads that the pool lent it. */
export type Helpers = readonly ((invitation: Invitation) => void)[];

export const CONTROL_BYTES = 256;

// The words of the control block. The two counters lie in cache lines of their own, so that threads do not slow each
// other by writing them.
const UNCLAIMED = 0;
const UNFINISHED = 16;
const DEPARTED = 1;
const KERNEL = 32;
const FIRST = 33;
const COUNT = 34;
const CHUNK = 35;
const CHUNKS = 36;
const ARGUMENT_COUNT = 37;
const ARGUMENTS = 38;
const DISMISSED = -1;

/** Waking a sleeping thread takes longer than most gaps between kernels, so threads poll this often first. */
const SPINS = 20_000;

/** How long a sleeping helper may take to notice that it is wanted elsewhere. */
const NAP_MS = 5;

function awaitChange(control: Int32Array, index: number, value: number): void {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(control, index) !== value) return;
  Atomics.wait(control, index, value, NAP_MS);
}

class Member {
  protected readonly control: Int32Array;
  protected readonly names: string[];
  private readonly exports: Exports;

  constructor(
    { memory, exports }: Instance,
    control: number,
    private readonly scratch: number,
  ) {
    this.control = new Int32Array(memory.buffer, control, CONTROL_BYTES / 4);
    this.exports = exports;
    this.names = Object.keys(exports);
  }

  /** Runs one chunk, if any is left. */
  protected work(): boolean {
    const { control } = this;
    for (let left = Atomics.load(control, UNCLAIMED); left > 0; left = Atomics.load(control, UNCLAIMED)) {
      if (Atomics.compareExchange(control, UNCLAIMED, left, left - 1) !== left) continue;
      const done = (control[CHUNKS] - left) * control[CHUNK];
      const call = [
        control[FIRST] + done,
        control[FIRST] + Math.min(done + control[CHUNK], control[COUNT]),
        this.scratch,
      ];
      for (let index = 0; index < control[ARGUMENT_COUNT]; index++) call.push(control[ARGUMENTS + index]);
      this.exports[this.names[control[KERNEL]]](...call);
      if (Atomics.sub(control, UNFINISHED, 1) === 1) Atomics.notify(control, UNFINISHED);
      return true;
    }
    return false;
  }
}

export class Leader extends Member {
  publish(kernel: string, first: number, count: number, chunk: number, args: number[]): void {
    const { control } = this;
    const chunks = Math.ceil(count / chunk);
    control.set([this.names.indexOf(kernel), first, count, chunk, chunks, args.length, ...args], KERNEL);
    Atomics.store(control, UNFINISHED, chunks);
    Atomics.store(control, UNCLAIMED, chunks);
    Atomics.notify(control, UNCLAIMED);
  }

  /** Works on the published chunks until all are finished. */
  finish(report: (fraction: number) => void): void {
    const { control } = this;
    while (this.work()) report(1 - Atomics.load(control, UNFINISHED) / control[CHUNKS]);
    for (let left = Atomics.load(control, UNFINISHED); left > 0; left = Atomics.load(control, UNFINISHED)) {
      awaitChange(control, UNFINISHED, left);
    }
  }

  /** How many helpers have seen that they are dismissed, and so will not touch the memory again. */
  get departed(): number {
    return Atomics.load(this.control, DEPARTED);
  }

  dismiss(): void {
    Atomics.store(this.control, UNCLAIMED, DISMISSED);
    Atomics.notify(this.control, UNCLAIMED);
  }
}

class Helper extends Member {
  serve(wantedElsewhere: () => boolean): boolean {
    while (Atomics.load(this.control, UNCLAIMED) !== DISMISSED) {
      if (wantedElsewhere()) return false;
      if (!this.work()) awaitChange(this.control, UNCLAIMED, 0);
    }
    Atomics.add(this.control, DEPARTED, 1);
    return true;
  }
}

/** Works for a leader until it is dismissed, which returns true, or wanted elsewhere. */
export function assist({ memory, control, scratch }: Invitation, wantedElsewhere: () => boolean): boolean {
  return !wantedElsewhere() && new Helper(instantiate(memory, true), control, scratch).serve(wantedElsewhere);
}
