import { FantreeError, grouped } from '../core/errors.js';
import type { PoolJob } from './job.js';

/** The jobs that wait for a thread, bounded in number and in bytes. */
export class JobQueue {
  private readonly jobs = new Set<PoolJob>();
  private bytes = 0;
  private readonly waiters: (() => void)[] = [];

  constructor(
    private readonly maxJobs: number,
    private readonly maxBytes: number,
    /** So many waiting jobs keep all threads busy. */
    private readonly enough: number,
  ) {}

  get length(): number {
    return this.jobs.size;
  }

  [Symbol.iterator](): IterableIterator<PoolJob> {
    return this.jobs.values();
  }

  /** An empty queue takes a job of any size. */
  checkRoom(bytes: number): void {
    if (this.length === 0 || (this.length < this.maxJobs && this.bytes + bytes <= this.maxBytes)) return;
    throw new FantreeError(
      'queue-full',
      `The pool's queue is full, with ${grouped(this.length)} jobs of ${Math.round(this.bytes / 1e6)} MB. ` +
        'Await pool.ready() before each call, or raise `maxQueue` or `maxQueueBytes`.',
    );
  }

  add(job: PoolJob): void {
    this.jobs.add(job);
    this.bytes += job.bytes;
  }

  remove(job: PoolJob): void {
    if (!this.jobs.delete(job)) return;
    this.bytes -= job.bytes;
    if (this.waiters.length > 0 && this.hasRoom()) for (const resume of this.waiters.splice(0)) resume();
  }

  ready(): Promise<void> {
    return this.hasRoom() ? Promise.resolve() : new Promise((resume) => this.waiters.push(resume));
  }

  private hasRoom(): boolean {
    return this.length < Math.min(this.enough, this.maxJobs) && this.bytes <= this.maxBytes / 4;
  }
}
