// A thread that solves some of the lanes, as the calling thread sees it.
import { platformFor, type Platform, type RawThread } from '../../pool/platform.js';
import type { Batch } from './batch.js';
import { Mailbox, mailboxMemory } from './mailbox.js';
import { PacketWriter, packRequest } from './packets.js';
import type { CutChange } from './policy-cuts.js';
import type { HelperReply, HelperRequest, Setup } from './worker.js';

export class Helper {
  /** The changes of the cuts that it has not been sent yet. */
  unsent: CutChange[] = [];
  /** Whether it has answered any batch. Until then its lanes are fresh, and another thread can take them. */
  hasAnswered = false;
  private readonly thread: RawThread<HelperRequest>;
  private readonly writer = new PacketWriter();
  private readonly requests?: Mailbox;
  private readonly replies?: Mailbox;
  /** A reply that came as a message, and has not been asked for yet. A failure stays. */
  private arrived?: HelperReply;
  private onReply?: () => void;

  /** Up to `most` helpers, and one fewer than `threads` or the cores. None where threads cannot load HiGHS. */
  static async start(work: Setup, most: number, threads?: number): Promise<Helper[]> {
    const loading = threads === 1 ? undefined : await (await import('../solver/highs-package.js')).highsForThreads();
    if (!loading) return [];
    const { workerSource } = await import('embedded:solver-worker');
    const platform = await platformFor<HelperRequest, HelperReply>(loading.source + workerSource);
    const setup = { ...work, highs: loading.from };
    const count = Math.min((threads ?? platform.cores) - 1, most);
    // A thread that polls without a core of its own would only hold up the one that it waits for.
    const polls = platform.sharesMemory && count < platform.cores;
    return Array.from({ length: count }, () => new Helper(platform, setup, polls));
  }

  private constructor(
    platform: Platform<HelperRequest, HelperReply>,
    setup: Setup & { highs: unknown },
    polls: boolean,
  ) {
    const hear = (reply: HelperReply): void => {
      if (this.arrived?.failure === undefined) this.arrived = reply;
      this.onReply?.();
    };
    const mailboxes = polls ? [mailboxMemory(), mailboxMemory()] : undefined;
    [this.requests, this.replies] = mailboxes?.map((memory) => new Mailbox(memory)) ?? [];
    this.thread = platform.spawn(hear, (failure) => hear({ failure }));
    this.thread.post({ setup: { ...setup, mailboxes } }, []);
  }

  /** One of the two methods below must then take the reply. */
  send(batch: Batch): void {
    const packet = packRequest(this.writer, this.unsent, batch);
    this.unsent = [];
    this.replies?.open();
    if (!this.requests?.offer(packet)) this.thread.post({ packet: packet.slice() }, []);
  }

  /** The reply, if it comes within a moment. */
  pollReply(): HelperReply | undefined {
    const packet = this.replies?.take();
    this.hasAnswered ||= packet !== undefined;
    return packet && { packet };
  }

  async awaitReply(): Promise<HelperReply> {
    if (!this.arrived) await new Promise<void>((resolve) => (this.onReply = resolve));
    const reply = this.arrived!;
    if (!reply.packet) return reply;
    this.hasAnswered = true;
    this.arrived = undefined;
    return reply;
  }

  stop(): Promise<unknown> {
    return this.thread.terminate();
  }
}
