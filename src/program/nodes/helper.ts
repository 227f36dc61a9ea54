// A thread that solves some of the lanes, as the calling thread sees it.
import { platformFor, type Platform, type RawThread } from '../../pool/platform.js';
import type { Batch } from './batch.js';
import type { NewCut } from './policy-cuts.js';
import type { HelperReply, HelperRequest, Setup } from './worker.js';

export class Helper {
  /** The cuts that it has not been sent yet. */
  unsent: NewCut[] = [];
  /** Whether it has answered any batch. Until then its lanes are fresh, and another thread can take them. */
  hasAnswered = false;
  private readonly thread: RawThread<HelperRequest>;
  private last?: HelperReply;
  private onReply?: (reply: HelperReply) => void;

  /** Up to `most` helpers, and one fewer than `threads` or the cores. None where threads cannot load HiGHS. */
  static async start(work: Setup, most: number, threads?: number): Promise<Helper[]> {
    const loading = threads === 1 ? undefined : await (await import('../solver/highs-package.js')).highsForThreads();
    if (!loading) return [];
    const { workerSource } = await import('embedded:solver-worker');
    const platform = await platformFor<HelperRequest, HelperReply>(loading.source + workerSource);
    const setup = { ...work, highs: loading.from };
    return Array.from({ length: Math.min((threads ?? platform.cores) - 1, most) }, () => new Helper(platform, setup));
  }

  private constructor(platform: Platform<HelperRequest, HelperReply>, setup: HelperRequest['setup']) {
    const hear = (reply: HelperReply): void => {
      if (reply.results) this.hasAnswered = true;
      else this.last ??= reply;
      this.onReply?.(reply);
    };
    this.thread = platform.spawn(hear, (failure) => hear({ failure }));
    this.thread.post({ setup }, []);
  }

  solve(batch: Batch): Promise<HelperReply> {
    if (this.last) return Promise.resolve(this.last);
    this.thread.post({ cuts: this.unsent, batch }, []);
    this.unsent = [];
    return new Promise((resolve) => (this.onReply = resolve));
  }

  stop(): Promise<unknown> {
    return this.thread.terminate();
  }
}
