// The moments of runs of neighbouring points, from which assembly/moments.ts bounds gains. A run's record is
//
//     | the fields of MOMENTS | for each coordinate: mean, covariance with the limit | quadratic form |
//
// The form gives the variance of the squared distance to a candidate. It takes its rows two at a time: their linear
// terms, and then their entries up to the diagonal in squares of 2 × 2.
import { MOMENTS, RUN, TOGETHER, type Closed, type Screen } from '../kernels/types.js';
import type { Items, Workspace } from '../kernels/workspace.js';
import { isEuclidean, type Costs } from './costs.js';

/** Among fewer points a run is spread too widely to bound anything. */
const FROM_SIZE = 8000;
/** The work for a run grows with the square of the width, and passes that of the screen here. */
const UP_TO_WIDTH = 64;
/** Raising the variances by this factor covers the rounding of their form in f32, which is at most 2 · width² · 6e-8. */
const DIAGONAL = 1.001;

/** One run's points around their mean, in grid units. */
interface Centred {
  first: number;
  shares: Float64Array;
  /** Row by row: the offsets from the mean, and then their squared length less the run's spread. */
  offsets: Float64Array;
}

export class RunMoments {
  private readonly screen: Screen;
  private readonly width: number;
  /** Of one run's record. */
  private readonly length: number;
  private readonly records: Float32Array;
  /** The limits that the records hold. */
  private readonly limits: Uint16Array;
  private readonly quantised: Int16Array;
  private readonly shares = new Float64Array(RUN);
  private readonly offsets: Float64Array;

  static suit(costs: Costs): boolean {
    const { screen, size, width, order, factors, groups } = costs;
    const plain = isEuclidean(costs) && !factors && (order === 1 || order === 2);
    return (
      screen !== null && !screen.stored && plain && groups.length === 2 && size >= FROM_SIZE && width <= UP_TO_WIDTH
    );
  }

  constructor(
    private readonly workspace: Workspace,
    private readonly costs: Costs,
  ) {
    const { size, width } = costs;
    this.screen = costs.screen!;
    const { rows } = this.screen;
    this.width = width;
    this.length = MOMENTS.coordinates + 3 * width + (width * (width + 2)) / 2;
    this.records = workspace.array<Float32Array>(Float32Array, this.length * Math.ceil(size / RUN));
    this.limits = new Uint16Array(size);
    this.quantised = new Int16Array(rows.buffer, rows.byteOffset, 2 * rows.length);
    this.offsets = new Float64Array(RUN * (width + 1));
    for (let run = 0; run * RUN < size; run++) this.recordShape(run, this.centre(run));
  }

  /** Must follow changes of the screen's limits, before the next `boundGains`. */
  update(): void {
    const { size } = this.costs;
    const { limits } = this.screen;
    for (let at = 0; at < size; at++) {
      if (limits[at] === this.limits[at]) continue;
      const run = Math.floor(at / RUN);
      this.recordLimits(run, this.centre(run));
      at = (run + 1) * RUN - 1;
    }
    this.limits.set(limits.subarray(0, size));
  }

  boundGains(candidates: Int32Array, closed: Closed, out: Float64Array): void {
    const { costs, records, length } = this;
    this.workspace.run('momentGains', this.itemsOf(candidates), costs, records, length, candidates, ...closed, out);
  }

  /** At order 1. */
  boundTotals(candidates: Int32Array, out: Float64Array): void {
    const { costs, records, length } = this;
    this.workspace.run('momentTotals', this.itemsOf(candidates), costs, records, length, candidates, out);
  }

  private itemsOf(candidates: Int32Array): Items {
    return { count: candidates.length, work: this.records.length / 2, together: TOGETHER };
  }

  private set(run: number, field: number, value: number): void {
    this.records[run * this.length + field] = value;
  }

  /** Also records the run's weight, mean, spread and radius. */
  private centre(run: number): Centred {
    const { width, quantised, offsets } = this;
    const first = run * RUN;
    const shares = this.shares.subarray(0, Math.min(RUN, this.costs.size - first));
    shares.set(this.screen.weights.subarray(first, first + shares.length));
    const weight = shares.reduce((sum, share) => sum + share);
    const mean = new Float64Array(width);
    for (let n = 0; n < shares.length && weight > 0; n++) {
      shares[n] /= weight;
      const share = shares[n];
      for (let k = 0; k < width; k++) mean[k] += share * quantised[(first + n) * width + k];
    }
    let spread = 0;
    let widest = 0;
    for (let n = 0; n < shares.length; n++) {
      let square = 0;
      for (let k = 0; k < width; k++) {
        const offset = quantised[(first + n) * width + k] - mean[k];
        offsets[n * (width + 1) + k] = offset;
        square += offset * offset;
      }
      offsets[n * (width + 1) + width] = square;
      spread += shares[n] * square;
      if (shares[n] > 0 && square > widest) widest = square;
    }
    for (let n = 0; n < shares.length; n++) offsets[n * (width + 1) + width] -= spread;
    this.set(run, MOMENTS.weight, weight);
    this.set(run, MOMENTS.spread, spread);
    this.set(run, MOMENTS.radius, Math.sqrt(widest) + 1);
    mean.forEach((value, k) => this.set(run, MOMENTS.coordinates + 2 * k, value));
    return { first, shares, offsets };
  }

  /** The variance of the squared distance, as a quadratic form of a candidate's offset from the mean. */
  private recordShape(run: number, { shares, offsets }: Centred): void {
    const { width } = this;
    const covariance = (i: number, k: number): number => {
      let sum = 0;
      for (let n = 0, row = 0; n < shares.length; n++, row += width + 1) {
        sum += shares[n] * offsets[row + i] * offsets[row + k];
      }
      return i === k ? DIAGONAL * sum : sum;
    };
    const entry = (i: number, k: number): number => (k > i ? 0 : (k < i ? 8 : 4) * covariance(i, k));
    this.set(run, MOMENTS.spreadVariance, covariance(width, width));
    let field = MOMENTS.coordinates + 2 * width;
    for (let i = 0; i < width; i += 2) {
      const entries = [-4 * covariance(i, width), -4 * covariance(i + 1, width)];
      for (let k = 0; k <= i; k += 2) entries.push(entry(i, k), entry(i, k + 1), entry(i + 1, k), entry(i + 1, k + 1));
      for (const value of entries) this.set(run, field++, value);
    }
  }

  /**
   * Limits are raised by the screen's slack. That covers the rounding to the grid, and its spare half unit covers
   * computing in f32.
   */
  private recordLimits(run: number, { first, shares, offsets }: Centred): void {
    const { width } = this;
    const { limits, slack } = this.screen;
    const limitAt = (n: number): number =>
      (limits[first + n] + slack) * (this.costs.order === 2 ? limits[first + n] + slack : 1);
    const mean = shares.reduce((sum, share, n) => sum + share * limitAt(n), 0);
    const covariances = new Float64Array(width + 1);
    let variance = 0;
    for (let n = 0; n < shares.length; n++) {
      const weighted = shares[n] * (limitAt(n) - mean);
      variance += weighted * (limitAt(n) - mean);
      for (let k = 0; k <= width; k++) covariances[k] += weighted * offsets[n * (width + 1) + k];
    }
    this.set(run, MOMENTS.limit, mean);
    this.set(run, MOMENTS.limitVariance, DIAGONAL * variance);
    this.set(run, MOMENTS.limitBySpread, covariances[width]);
    for (let k = 0; k < width; k++) this.set(run, MOMENTS.coordinates + 2 * k + 1, -2 * covariances[k]);
  }
}
