import type { AllRangeKernels, CostSource, PlainKernels, RangeArguments, RangeName, Screen } from '../types.js';
import { scratchBytes, Workspace, type ArrayType, type Items, type JobSettings } from '../workspace.js';
import { bisect } from './bisect.js';
import { chainBelow, chainWithin, mirrorChains } from './chains.js';
import { fillRectangle, fillSymmetric } from './cost-matrix.js';
import { addBlockPairs, exchangeCosts } from './energy.js';
import { addListed, closer, gains, totals } from './gains.js';
import { momentGains, momentTotals } from './moments.js';
import { nearestNodes } from './nearest-node.js';
import { neighbours } from './neighbours.js';
import { addChildTransport, solveTransport } from './network-simplex.js';
import { costsTo } from './pair-costs.js';
import { keepRowsAndColumns, shortenCosts } from './running-costs.js';
import { fillScreen, quantise, setScreenLimits } from './screen.js';
import { gainBounds, totalBounds } from './screen-bounds.js';
import { leastErrors, segmentErrors } from './segments.js';
import { closePivotTile, mirrorTiles, relaxFrom, relaxPivotCross, relaxRemainder } from './shortest-paths.js';
import { bestSwaps } from './swap.js';

const plainKernels: PlainKernels = {
  costsTo,
  closer,
  bisect,
  chainWithin,
  keepRowsAndColumns,
  closePivotTile,
  relaxFrom,
  solveTransport,
  segmentErrors,
  leastErrors,
};

const rangeKernels: AllRangeKernels = {
  chainBelow,
  mirrorChains,
  quantise,
  fillScreen,
  gainBounds,
  totalBounds,
  momentGains,
  momentTotals,
  fillSymmetric,
  fillRectangle,
  totals,
  gains,
  addListed,
  addBlockPairs,
  exchangeCosts,
  neighbours,
  nearestNodes,
  bestSwaps,
  shortenCosts,
  relaxPivotCross,
  relaxRemainder,
  mirrorTiles,
  addChildTransport,
};

/** Small arrays are cut from buffers of this size, which is several times faster than allocating each. */
const SLAB_BYTES = 2 ** 15;

/** The plain JavaScript back end. */
export class JsWorkspace extends Workspace {
  readonly kernels = plainKernels;
  readonly screenKernels = { setScreenLimits };
  readonly hasVectors = false;
  readonly scratch: Float64Array;
  private slab = new ArrayBuffer(SLAB_BYTES);
  private used = 0;

  constructor(settings: JobSettings, points: number) {
    super(settings);
    this.scratch = this.f64(scratchBytes(points) / 8);
  }

  array<Made>(type: ArrayType<Made>, length: number): Made {
    const bytes = 8 * Math.ceil((length * type.BYTES_PER_ELEMENT) / 8);
    if (bytes > SLAB_BYTES / 4) return new type(length);
    if (this.used + bytes > SLAB_BYTES) {
      this.slab = new ArrayBuffer(SLAB_BYTES);
      this.used = 0;
    }
    this.used += bytes;
    return new type(this.slab, this.used - bytes, length);
  }

  scoped<Result>(body: () => Result): Result {
    return body();
  }

  bindSource<Source extends CostSource>(source: Source): Source {
    return source;
  }

  bindScreen(screen: Screen): Screen {
    return screen;
  }

  run<Name extends RangeName>(name: Name, items: Items, ...rest: RangeArguments<Name>): void {
    const kernel = rangeKernels[name] as (...args: unknown[]) => void;
    this.inChunks(items, (start, end) => kernel(start, end, this.scratch, ...rest));
  }
}
