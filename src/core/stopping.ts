// Lets long asynchronous work hear its signal.

/** How often the event loop gets a turn, so that signals and other work are not kept waiting. */
const TURN_MS = 50;

/** Awaiting finished work never leaves the queue of promises, so no timer or message could abort the signal. */
export class Turns {
  private last = performance.now();

  constructor(private readonly signal?: AbortSignal) {}

  isDue(): boolean {
    return this.signal?.aborted || performance.now() - this.last >= TURN_MS;
  }

  /** Throws the signal's reason, if it has one by then. */
  async take(): Promise<void> {
    // A timer waits a millisecond at least, which Node can spare.
    const { setImmediate: later = setTimeout } = globalThis as { setImmediate?: (next: () => void) => unknown };
    await new Promise<void>((resolve) => later(() => resolve()));
    this.signal?.throwIfAborted();
    this.last = performance.now();
  }
}

/** Work that still goes on when the signal comes is not waited for. */
export function unlessAborted<Result>(work: Result | Promise<Result>, signal?: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    // Work that has ended is taken even so, so that a finished pricing is not lost.
    const stop = (): unknown => setTimeout(() => reject(signal!.reason));
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    Promise.resolve(work)
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener('abort', stop));
  });
}
