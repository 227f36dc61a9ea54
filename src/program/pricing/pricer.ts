// Prices decisions on all branches: on this thread, and with helping threads once the work has proven long.
//
// The threads share a task's memory, and each claims the next batch of branches from its counter.
import type { Highs } from 'highs';
import { FantreeError } from '../../core/errors.js';
import { platformFor, type RawThread } from '../../pool/platform.js';
import { openHighs } from '../solver/open.js';
import { BranchPricer } from './branch-pricer.js';
import { hasIntegerBranch, readerOf, type BranchSource } from './sources.js';
import { abandonRest, FINISHED, type Prices, type Request, type Task } from './task.js';
import type { WorkerReply, WorkerRequest } from './worker.js';

/** A thread takes about 100 ms to start and load HiGHS, so it pays from about this much work on. */
const THREADED_FROM_MS = 300;
/** The pace is judged after this long, since the first branches also warm HiGHS up. */
const WATCHED_MS = 30;
/** How often the event loop gets a turn, so that signals and other work are not kept waiting. */
const TURN_MS = 100;
/** A batch starts by loading its program. Larger batches spare that, and smaller ones share out more evenly. */
const BATCH_COEFFICIENTS = 100_000;
const LARGEST_BATCH = 32;

export interface PricerOptions {
  threads?: number;
  /** Whether more decisions will follow, each of which starts a branch from its own last basis. */
  repeated?: boolean;
  signal?: AbortSignal;
}

export class Pricer {
  /** Whether any branch has integer variables. */
  readonly hasIntegers: boolean;
  private readonly own: BranchPricer;
  private readonly batchSize: number;
  private readonly bases?: Uint8Array;
  private helpers?: RawThread<WorkerRequest>[];
  private failure?: string;
  private onReply?: () => void;
  /** The time of earlier pricings, which counts towards starting helpers. */
  private spentMs = 0;

  /** `count` must be at least 1. Call `close` at the end. */
  static async open(source: BranchSource, count: number, options: PricerOptions): Promise<Pricer> {
    const highs = await openHighs();
    const address = options.threads === 1 ? undefined : (await import('../solver/highs-package.js')).highsAddress();
    return new Pricer(highs, source, count, options, address);
  }

  private constructor(
    highs: Highs,
    private readonly source: BranchSource,
    private readonly count: number,
    private readonly options: PricerOptions,
    /** Where helpers find HiGHS. Without it there are none. */
    private readonly address: string | undefined,
  ) {
    const read = readerOf(source);
    const { entries } = read(0).program;
    this.own = new BranchPricer(highs, read);
    this.hasIntegers = hasIntegerBranch(source);
    this.batchSize = Math.min(Math.ceil(BATCH_COEFFICIENTS / (entries.column.length + 1)), LARGEST_BATCH);
    if (options.repeated) this.bases = new Uint8Array(this.buffer(count * this.own.basisBytes));
  }

  /**
   * The prices are the same on any number of threads. `report` gets the share of branches that are done. Branches that
   * have not begun by the `deadline` run out of time.
   */
  async price(request: Request, report?: (fraction: number) => void, deadline = Infinity): Promise<Prices> {
    const { count } = this;
    const task = this.taskFor(request);
    const finished = (): number => Atomics.load(task.counters, FINISHED);
    const onPriced = report && ((): void => report(finished() / count));
    task.start = this.own.priceFirst(task);
    onPriced?.();
    this.helpers?.forEach((helper) => helper.post({ task }, []));

    const begun = performance.now();
    let lastTurn = begun;
    while (this.own.priceBatch(task, onPriced)) {
      const now = performance.now();
      if (now > deadline) abandonRest(task);
      const leftMs = ((now - begun) / (finished() - 1)) * (count - finished());
      const isLong = this.spentMs + now - begun > WATCHED_MS && this.spentMs + leftMs > THREADED_FROM_MS;
      if (isLong && !this.helpers) await this.startHelpers(task);
      if (now - lastTurn < TURN_MS) continue;
      await new Promise((resolve) => setTimeout(resolve));
      this.throwIfStopped();
      lastTurn = performance.now();
    }
    while (finished() < count) {
      this.throwIfStopped();
      await new Promise<void>((resolve) => (this.onReply = resolve));
    }
    this.spentMs += performance.now() - begun;
    return task.prices;
  }

  async close(): Promise<void> {
    const { helpers = [] } = this;
    this.helpers = [];
    await Promise.all(helpers.map((helper) => helper.terminate()));
    try {
      this.own.dispose();
    } catch {
      // HiGHS has aborted, and the error that says why is on its way.
    }
  }

  private taskFor(request: Request): Task {
    const { count } = this;
    const cuts = request.cuts ? count : 0;
    const floats = (length: number): Float64Array => new Float64Array(this.buffer(8 * length));
    return {
      ...request,
      prices: {
        verdicts: new Uint8Array(this.buffer(count)),
        costs: floats(count),
        cutKinds: new Uint8Array(this.buffer(cuts)),
        intercepts: floats(cuts),
        slopes: floats(cuts * request.decision.length),
      },
      counters: new Int32Array(this.buffer(8)),
      batchSize: this.hasIntegers && request.mode === 'exact' ? 1 : this.batchSize,
      bases: request.mode === 'direction' ? undefined : this.bases,
    };
  }

  private buffer(bytes: number): ArrayBufferLike {
    return this.address ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
  }

  private async startHelpers(task: Task): Promise<void> {
    const { address } = this;
    this.helpers = [];
    if (!address) return;
    const { workerSource } = await import('embedded:pricing-worker');
    const platform = await platformFor<WorkerRequest, WorkerReply>(workerSource);
    const threads = Math.min(this.options.threads ?? platform.cores, Math.ceil(this.count / task.batchSize));
    const source = threads > 1 ? inSharedMemory(this.source) : this.source;
    const hear = ({ failure }: WorkerReply): void => {
      this.failure ??= failure;
      this.onReply?.();
    };
    while (this.helpers.length < threads - 1) {
      const helper = platform.spawn(hear, (failure) => hear({ failure }));
      helper.post({ address, source }, []);
      helper.post({ task }, []);
      this.helpers.push(helper);
    }
  }

  private throwIfStopped(): void {
    this.options.signal?.throwIfAborted();
    if (this.failure) throw new FantreeError('solver-failed', `A thread that priced scenarios failed: ${this.failure}`);
  }
}

/** A copy whose typed arrays are not copied again for each thread. */
function inSharedMemory<Data>(data: Data): Data {
  if (ArrayBuffer.isView(data)) {
    const buffer = new SharedArrayBuffer(data.byteLength);
    new Uint8Array(buffer).set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
    return new (data.constructor as new (buffer: SharedArrayBuffer) => Data)(buffer);
  }
  if (typeof data !== 'object' || data === null || Array.isArray(data)) return data;
  return Object.fromEntries(Object.entries(data).map(([name, field]) => [name, inSharedMemory(field)])) as Data;
}
