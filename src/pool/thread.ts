import type { PoolJob } from './job.js';
import type { Platform, RawThread } from './platform.js';
import { ENDING, FLAG_COUNT, HELPING, UNREAD, type Reply, type Request } from './protocol.js';

/** The pool's side of one thread. */
export class Thread {
  /** The batches that it has been sent and has not answered, oldest first. */
  readonly batches: PoolJob[][] = [];
  /** Whether it ever answered. One that dies before that would die again if replaced. */
  started = false;

  private readonly raw: RawThread;
  private readonly flags: Int32Array | null;
  private ending = false;

  constructor(
    platform: Platform,
    onReply: (thread: Thread, reply: Reply) => void,
    onDeath: (thread: Thread, reason: string) => void,
  ) {
    this.flags = platform.sharesMemory ? new Int32Array(new SharedArrayBuffer(4 * FLAG_COUNT)) : null;
    this.raw = platform.spawn(
      (reply) => {
        this.started = true;
        if (!this.ending) onReply(this, reply);
      },
      (reason) => {
        if (this.ending) return;
        this.ending = true;
        void this.raw.terminate();
        onDeath(this, reason);
      },
    );
    this.raw.post({ kind: 'start', flags: this.flags }, []);
  }

  /** The job that it is helping with, or 0. */
  get helping(): number {
    return this.flags ? Atomics.load(this.flags, HELPING) : 0;
  }

  send(request: Request, transfer: Transferable[] = []): void {
    if (this.flags) Atomics.add(this.flags, UNREAD, 1);
    this.raw.post(request, transfer);
  }

  hold(held: boolean): void {
    this.raw.hold(held);
  }

  /** Stops it wherever it is, except in the middle of a chunk of another thread's job. */
  async end(): Promise<void> {
    this.ending = true;
    if (this.flags) {
      Atomics.store(this.flags, ENDING, 1);
      Atomics.add(this.flags, UNREAD, 1);
    }
    for (let waited = 0; this.helping !== 0 && waited < 2000; waited++) {
      await new Promise((resume) => setTimeout(resume, 1));
    }
    await this.raw.terminate();
  }
}
