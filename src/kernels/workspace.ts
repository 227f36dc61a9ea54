import type { ProgressMeter } from '../core/progress.js';
import type { CostSource, PlainKernels, RangeArguments, RangeName, Screen, ScreenKernels } from './types.js';

export type ArrayType<Made> = {
  new (length: number): Made;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): Made;
  BYTES_PER_ELEMENT: number;
};

/** What a job asks of its workspace, whichever back end runs it. */
export interface JobSettings {
  memoryBudget: number;
  progress: ProgressMeter;
}

/** The items of a range kernel, and the work in each, counted in coordinates touched. */
export interface Items {
  first?: number;
  count: number;
  work: number;
  /** So many items share what they read, and are best done in one call. */
  together?: number;
  /** Other work for the calling thread, done while any helpers start on the items. */
  meanwhile?: () => void;
}

/** Work in one call of a kernel: enough to hide the call, and little enough to report and stop in between. */
const CHUNK_WORK = 4e6;

/** Scratch bytes that any kernel may need, for a job on so many points. */
export function scratchBytes(points: number): number {
  return 64 * Math.ceil((48 * points + 512) / 64);
}

/** One job's memory and kernels. Kernels take only arrays that came from here, and they start as zeros. */
export abstract class Workspace {
  abstract readonly kernels: PlainKernels;
  abstract readonly screenKernels: ScreenKernels;
  /** Without vector arithmetic, computing is slower beside reading, so more is worth storing. */
  abstract readonly hasVectors: boolean;
  abstract readonly scratch: Float64Array;
  readonly memoryBudget: number;
  readonly progress: ProgressMeter;

  constructor(settings: JobSettings) {
    this.memoryBudget = settings.memoryBudget;
    this.progress = settings.progress;
  }

  abstract array<Made extends { fill(value: number): unknown }>(type: ArrayType<Made>, length: number): Made;

  /** Runs `body`, and then frees what it allocated. */
  abstract scoped<Result>(body: () => Result): Result;

  /** Makes a record fit to pass to kernels. It must not change afterwards. */
  abstract bindSource<Source extends CostSource>(source: Source): Source;
  abstract bindScreen(screen: Screen): Screen;

  /** Runs a range kernel over all items, on every thread that the job has. */
  abstract run<Name extends RangeName>(name: Name, items: Items, ...rest: RangeArguments<Name>): void;

  f64(length: number): Float64Array {
    return this.array<Float64Array>(Float64Array, length);
  }

  i32(length: number): Int32Array {
    return this.array<Int32Array>(Int32Array, length);
  }

  f64Of(values: ArrayLike<number>): Float64Array {
    const copy = this.f64(values.length);
    copy.set(values);
    return copy;
  }

  i32Of(values: ArrayLike<number>): Int32Array {
    const copy = this.i32(values.length);
    copy.set(values);
    return copy;
  }

  protected inChunks(
    { first = 0, count, work, together = 0, meanwhile }: Items,
    call: (start: number, end: number) => void,
  ): void {
    meanwhile?.();
    const chunk = Math.max(2 * Math.ceil(CHUNK_WORK / (2 * work + 1)), together);
    for (let done = 0; done < count; done += chunk) {
      if (done > 0) this.progress.report(done / count);
      call(first + done, first + Math.min(done + chunk, count));
    }
  }
}
