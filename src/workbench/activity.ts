import type { Progress } from '../core/types.js';
import { byId } from './dom.js';

type Work<Result> = (signal: AbortSignal, onProgress: (progress: Progress) => void) => Promise<Result>;

/** The one thing that the page is working on, with its progress bar and its cancel button. */
export class Activity {
  private controller?: AbortController;
  /** Whether the work only adds to a result, which then stays if it is cancelled. */
  private isOnTheSide = false;

  constructor(onCancel: () => void) {
    byId('cancel').onclick = (): void => {
      this.stop();
      if (!this.isOnTheSide) onCancel();
    };
  }

  get busy(): boolean {
    return this.controller !== undefined;
  }

  stop(): void {
    this.controller?.abort();
    this.controller = undefined;
    byId('busy').hidden = true;
  }

  /** `run`, for work that leaves the result as it is. */
  runOnTheSide<Result>(phase: string, work: Work<Result>): Promise<Result | undefined> {
    return this.run(phase, work, true);
  }

  /** Stops what ran before. Gives undefined if it is stopped itself. */
  async run<Result>(phase: string, work: Work<Result>, isOnTheSide = false): Promise<Result | undefined> {
    this.stop();
    this.isOnTheSide = isOnTheSide;
    this.controller = new AbortController();
    const { signal } = this.controller;
    const bar = byId<HTMLProgressElement>('progress');
    bar.removeAttribute('value');
    byId('phase').textContent = phase;
    byId('busy').hidden = false;
    byId('again').hidden = true;
    try {
      const result = await work(signal, (progress) => {
        bar.value = progress.fraction;
        byId('phase').textContent = progress.phase;
      });
      return signal.aborted ? undefined : result;
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    } finally {
      if (!signal.aborted) {
        this.controller = undefined;
        byId('busy').hidden = true;
      }
    }
  }
}
