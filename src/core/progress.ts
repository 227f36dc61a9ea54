import { invalidOption } from './options.js';
import type { Progress } from './types.js';

/** Smaller advances are not reported, since a listener may be slow. */
const SMALLEST_STEP = 0.002;
/** After so long a silence any step is reported, so that a listener can tell a very slow job's pace. */
const QUIET_MS = 500;

export function readListener(onProgress: unknown): ((progress: Progress) => void) | undefined {
  if (onProgress === undefined || typeof onProgress === 'function') return onProgress as undefined;
  throw invalidOption('onProgress', 'a function', onProgress);
}

export function readSignal(signal: unknown): AbortSignal | undefined {
  const given = signal as AbortSignal | undefined;
  if (given === undefined || typeof given?.addEventListener === 'function') return given;
  throw invalidOption('signal', 'an AbortSignal', signal);
}

/** Folds the progress of nested parts of a job into one fraction that never falls. */
export class ProgressMeter {
  private start = 0;
  private span = 1;
  private reported = -1;
  private reportedAt = 0;

  constructor(
    private readonly listener?: (progress: Progress) => void,
    private phase = 'preparing',
  ) {}

  /** Reports a fraction of the current part. */
  report(fraction: number): void {
    this.emit(this.start + this.span * Math.min(fraction, 1));
  }

  /** Reports a fraction under a new phase, for work that is asynchronous and so cannot be a `part`. */
  enter(phase: string, fraction: number): void {
    this.phase = phase;
    this.report(fraction);
  }

  /** Runs `body` as the stretch from `from` to `to` of the current part. */
  part<Result>(phase: string, from: number, to: number, body: () => Result): Result {
    const { start, span, phase: outer } = this;
    this.start += span * from;
    this.span *= to - from;
    this.phase = phase;
    try {
      this.report(0);
      return body();
    } finally {
      this.start = start;
      this.span = span;
      this.phase = outer;
    }
  }

  /** A part that reports its own steps. What runs inside them reports nothing. */
  steps<Result>(phase: string, from: number, to: number, body: (report: (fraction: number) => void) => Result): Result {
    const start = this.start + this.span * from;
    const span = this.span * (to - from);
    return this.part(phase, from, from, () => body((fraction) => this.emit(start + span * Math.min(fraction, 1))));
  }

  finish(): void {
    this.listener?.({ fraction: 1, phase: 'done' });
  }

  private emit(fraction: number): void {
    if (!this.listener || !(fraction > this.reported) || fraction >= 1) return;
    const now = performance.now();
    if (fraction < this.reported + SMALLEST_STEP && now < this.reportedAt + QUIET_MS) return;
    this.reportedAt = now;
    this.reported = fraction;
    this.listener({ fraction, phase: this.phase });
  }
}
