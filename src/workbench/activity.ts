import type { Progress } from '../core/types.js';
import { byId } from './dom.js';

/** The one thing that the page is working on, with its progress bar and its cancel button. */
export class Activity {
  private controller?: AbortController;

  constructor(onCancel: () => void) {
    byId('cancel').onclick = (): void => {
      this.stop();
      onCancel();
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

  /** Stops what ran before. Gives undefined if it is stopped itself. */
  async run<Result>(
    phase: string,
    work: (signal: AbortSignal, onProgress: (progress: Progress) => void) => Promise<Result>,
  ): Promise<Result | undefined> {
    this.stop();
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
