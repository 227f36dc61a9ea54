import { FantreeError, grouped } from '../core/errors.js';
import type { PoolJob } from './job.js';

/** The jobs that wait for a thread, bounded in number and in bytes. */
export class JobQueue {
  /** The jobs of each priority in the order of their arrival, from the highest priority down. */
  private readonly levels: { priority: number; jobs: Set<PoolJob> }[] = [];
  length = 0;
  private bytes = 0;
  private readonly waiters: (() => void)[] = [];

  constructor(
    private readonly maxJobs: number,
    private readonly maxBytes: number,
    /** So many waiting jobs keep all threads busy. */
    private readonly enough: number,
  ) {}

  *[Symbol.iterator](): IterableIterator<PoolJob> {
    for (const { jobs } of this.levels) yield* jobs;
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
    const { priority } = job;
    const place = this.placeOf(priority);
    if (this.levels[place]?.priority !== priority) this.levels.splice(place, 0, { priority, jobs: new Set() });
    this.levels[place].jobs.add(job);
    this.length++;
    this.bytes += job.bytes;
  }

  remove(job: PoolJob): void {
    const place = this.placeOf(job.priority);
    if (!this.levels[place]?.jobs.delete(job)) return;
    if (this.levels[place].jobs.size === 0) this.levels.splice(place, 1);
    this.length--;
    this.bytes -= job.bytes;
    if (this.waiters.length > 0 && this.hasRoom()) for (const resume of this.waiters.splice(0)) resume();
  }

  ready(): Promise<void> {
    return this.hasRoom() ? Promise.resolve() : new Promise((resume) => this.waiters.push(resume));
  }

  /** The first level whose priority is no higher. */
  private placeOf(priority: number): number {
    let low = 0;
    for (let high = this.levels.length; low < high;) {
      const middle = (low + high) >> 1;
      if (this.levels[middle].priority > priority) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private hasRoom(): boolean {
    return this.length < Math.min(this.enough, this.maxJobs) && this.bytes <= this.maxBytes / 4;
  }
}
