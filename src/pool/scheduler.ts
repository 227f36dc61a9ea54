// Hands jobs to threads, and replaces the threads that die or are stopped.
//
// A running job cannot be paused. So while long jobs fill all threads, quick ones go to a spare thread, and the system
// shares the cores out. That thread starts when it is first needed, and takes no time while it is idle.
import { FantreeError } from '../core/errors.js';
import { createJob, type PoolJob } from './job.js';
import type { Operation } from './operations.js';
import type { Platform } from './platform.js';
import { largeBuffers, type Outcome, type Reply } from './protocol.js';
import type { JobQueue } from './queue.js';
import { Slabs } from './slabs.js';
import { Thread } from './thread.js';

export const LARGEST_BATCH = 32;
/** A second batch waits at the thread, so that it never idles while the first one's results travel. */
const BATCHES_AHEAD = 2;

export class Scheduler {
  /** Settles once every thread has started, or one has failed to. */
  readonly started: Promise<void>;

  private readonly threads: Thread[];
  private spare?: Thread;
  private hasSpareFailed = false;
  private readonly watched = new Map<AbortSignal, { jobs: Set<PoolJob>; abort: () => void }>();
  private readonly endings = new Set<Promise<void>>();
  private readonly slabs: Slabs | null;
  private lastId = 0;
  private unsettled = 0;
  private dispatching = false;
  private closing?: Promise<void>;
  private onIdle?: () => void;
  private onStart!: (error?: FantreeError) => void;

  constructor(
    private readonly platform: Platform,
    size: number,
    private readonly queue: JobQueue,
  ) {
    this.started = new Promise(
      (resolve, reject) => (this.onStart = (error): void => (error ? reject(error) : resolve())),
    );
    this.slabs = platform.sharesMemory ? new Slabs() : null;
    this.threads = Array.from({ length: size }, () => this.spawn());
  }

  submit(operation: Operation, args: unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.closing) throw new FantreeError('pool-closed', 'This pool is closed. Make a new one with createPool().');
      this.queue.checkRoom(0);
      // An id must fit a shared 32-bit flag, in which 0 stands for no job.
      this.lastId = (this.lastId % 2 ** 30) + 1;
      const job = createJob(this.lastId, operation, args, this.slabs, resolve, reject);
      this.queue.checkRoom(job.bytes);
      this.queue.add(job);
      if (this.unsettled++ === 0) this.holdProcess();
      if (job.signal) this.watch(job.signal, job);
      this.dispatchSoon();
    });
  }

  close(): Promise<void> {
    this.closing ??= this.finishAndEnd();
    return this.closing;
  }

  private async finishAndEnd(): Promise<void> {
    if (this.unsettled > 0) await new Promise<void>((resume) => (this.onIdle = resume));
    const threads = this.allThreads;
    this.threads.length = 0;
    this.spare = undefined;
    for (const thread of threads) thread.hold(true);
    await Promise.all([...this.endings, ...threads.map((thread) => thread.end())]);
  }

  private get allThreads(): Thread[] {
    return this.spare ? [...this.threads, this.spare] : [...this.threads];
  }

  private spawn(): Thread {
    return new Thread(
      this.platform,
      (thread, reply) => this.receive(thread, reply),
      (thread, reason) => this.handleDeath(thread, reason),
    );
  }

  private holdProcess(): void {
    for (const thread of this.allThreads) thread.hold(this.unsettled > 0);
  }

  /** Waits for the caller's present run of calls to end, so that they can share batches. */
  private dispatchSoon(): void {
    if (this.dispatching) return;
    this.dispatching = true;
    queueMicrotask(() => {
      this.dispatching = false;
      this.dispatch();
    });
  }

  private dispatch(): void {
    for (let ahead = 0; ahead < BATCHES_AHEAD; ahead++) {
      for (const thread of this.threads) {
        if (thread.batches.length !== ahead || (ahead > 0 && thread.batches[0][0].size !== 'small')) continue;
        const batch = this.takeBatch(ahead > 0);
        if (batch.length === 0) return;
        this.send(thread, batch);
      }
    }
    const areAllTaken =
      this.threads.length > 0 && this.threads.every(({ batches }) => batches[0]?.[0].isQuick === false);
    if (!areAllTaken || this.hasSpareFailed || this.spare?.batches.length) return;
    const batch = this.takeBatch(false, true);
    if (batch.length === 0) return;
    this.spare ??= this.spawn();
    this.send(this.spare, batch);
  }

  private takeBatch(onlySmall: boolean, onlyQuick = false): PoolJob[] {
    const most = Math.min(LARGEST_BATCH, Math.ceil(this.queue.length / this.threads.length));
    const batch: PoolJob[] = [];
    for (const job of this.queue) {
      if (onlyQuick && !job.isQuick) continue;
      if (job.size !== 'small' && (onlySmall || batch.length > 0)) break;
      batch.push(job);
      if (job.size !== 'small' || batch.length === most) break;
    }
    for (const job of batch) this.queue.remove(job);
    return batch;
  }

  private send(thread: Thread, batch: PoolJob[]): void {
    const [{ size, task }] = batch;
    const helpers: MessagePort[] = [];
    for (const other of size === 'large' && this.platform.sharesMemory ? this.threads : []) {
      if (other === thread) continue;
      const { port1, port2 } = new MessageChannel();
      other.send({ kind: 'assist', id: task.id, port: port2 }, [port2]);
      helpers.push(port1);
    }
    thread.batches.push(batch);
    // Small jobs keep their arguments here, to be sent again if the thread is lost.
    const moved = size === 'small' || thread === this.spare ? [] : [...helpers, ...largeBuffers(task.args)];
    thread.send({ kind: 'run', tasks: batch.map((job) => job.task), helpers }, moved);
  }

  private receive(thread: Thread, reply: Reply): void {
    if (reply.kind === 'ready') {
      if (!this.threads.every(({ started }) => started)) return;
      this.holdProcess();
      this.onStart();
    } else if (reply.kind === 'progress') {
      const [job] = thread.batches[0];
      try {
        job.onProgress?.(reply.progress);
      } catch (error) {
        this.stop(job, error);
      }
    } else {
      const batch = thread.batches.shift()!;
      this.release(batch[0]);
      this.dispatch();
      batch.forEach((job, index) => this.deliver(job, reply.outcomes[index]));
    }
  }

  private deliver(job: PoolJob, outcome: Outcome): void {
    this.slabs?.release(job.held);
    if ('result' in outcome) this.settle(job, job.resolve, outcome.result);
    else {
      this.settle(
        job,
        job.reject,
        outcome.code ? new FantreeError(outcome.code, outcome.message) : new Error(outcome.message),
      );
    }
  }

  /** Tells the threads to let go of a large job's memory. */
  private release({ size, task }: PoolJob): void {
    if (size === 'large') for (const thread of this.threads) thread.send({ kind: 'release', id: task.id });
  }

  private settle(job: PoolJob, finish: (value: unknown) => void, value: unknown): void {
    if (job.settled) return;
    job.settled = true;
    if (job.signal) this.unwatch(job.signal, job);
    finish(value);
    if (--this.unsettled > 0) return;
    this.holdProcess();
    this.onIdle?.();
  }

  /** One listener serves all the jobs of a signal. */
  private watch(signal: AbortSignal, job: PoolJob): void {
    if (!this.watched.has(signal)) {
      const jobs = new Set<PoolJob>();
      const abort = (): void => jobs.forEach((each) => this.stop(each, signal.reason));
      this.watched.set(signal, { jobs, abort });
      signal.addEventListener('abort', abort);
    }
    this.watched.get(signal)!.jobs.add(job);
  }

  private unwatch(signal: AbortSignal, job: PoolJob): void {
    const { jobs, abort } = this.watched.get(signal)!;
    jobs.delete(job);
    if (jobs.size > 0) return;
    this.watched.delete(signal);
    signal.removeEventListener('abort', abort);
  }

  /** Rejects a job at once. A running one takes its thread with it, unless it is small and about to end anyway. */
  private stop(job: PoolJob, reason: unknown): void {
    this.queue.remove(job);
    const thread = job.size !== 'small' && this.allThreads.find(({ batches }) => batches[0]?.[0] === job);
    if (thread) {
      const ending = thread.end().finally(() => this.endings.delete(ending));
      this.endings.add(ending);
      this.replace(thread);
      this.release(job);
    }
    this.settle(job, job.reject, reason);
  }

  private replace(thread: Thread): void {
    this.dispatchSoon();
    if (thread === this.spare) {
      this.spare = undefined;
      return;
    }
    const fresh = this.spawn();
    this.threads[this.threads.indexOf(thread)] = fresh;
    fresh.hold(this.unsettled > 0);
  }

  private handleDeath(thread: Thread, reason: string): void {
    // The spare thread only shortens waits, so its jobs go back to the queue if it cannot start.
    if (thread === this.spare && !thread.started) {
      this.hasSpareFailed = true;
      for (const job of thread.batches.flat().filter(({ settled }) => !settled)) this.queue.add(job);
      return this.replace(thread);
    }
    const error = new FantreeError(
      'worker-died',
      `A worker thread ${thread.started ? 'died' : 'could not start'}: ${reason}.`,
    );
    if (thread.started) this.replace(thread);
    else this.threads.splice(this.threads.indexOf(thread), 1);
    // Any job of a batch may be the cause, so each gets another try by itself.
    thread.batches.forEach((batch, index) => {
      for (const job of batch.filter(({ settled }) => !settled)) {
        if (job.size === 'small' && (index > 0 || batch.length > 1)) {
          this.queue.add(Object.assign(job, { size: 'medium' }));
        } else this.settle(job, job.reject, error);
      }
      this.release(batch[0]);
    });
    const helped = this.threads.map(({ batches }) => batches[0]?.[0]).find((job) => job?.task.id === thread.helping);
    if (helped) this.stop(helped, error);
    if (!thread.started) this.onStart(error);
    if (this.threads.length > 0) return this.dispatchSoon();
    for (const job of [...this.queue]) this.stop(job, error);
    void this.close();
  }
}
