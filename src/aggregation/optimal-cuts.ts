// Cuts a series into K segments with the least squared error around their means, by dynamic programming (Bellman, 1961).
//
// With c(i, j) the error of one segment over the periods i … j − 1, the least error of k segments over the first j is
//
//     F(k, j) = min over i < j of F(k − 1, i) + c(i, j).
//
// A cut never adds error, so every start before i costs at least F(k, i) + c(i, j). The search goes backwards, and ends
// once that reaches the best so far (Maidstone, Hocking, Rigaill and Fearnhead, 2017). It then looks back only a few
// segments, and takes about T² · (width + log K) steps for T periods instead of T² · K.

import { counted, FantreeError } from '../core/errors.js';

/** Rows of `width` values, one for each period. */
export interface Series {
  values: Float64Array;
  periods: number;
  width: number;
}

/** The table F takes 8 bytes a cell. */
const MOST_CELLS = 2 ** 27;

/** Fills errors[i] with c(i, end) for i from `first` on. Welford's update keeps its digits far from zero. */
function segmentErrors({ values, width }: Series, first: number, end: number, errors: Float64Array): void {
  const mean = values.slice((end - 1) * width, end * width);
  let error = 0;
  errors[end - 1] = 0;
  for (let start = end - 2; start >= first; start--) {
    const share = 1 / (end - start);
    let squares = 0;
    for (let c = 0, at = start * width; c < width; c++, at++) {
      const deviation = values[at] - mean[c];
      squares += deviation * deviation;
      mean[c] += share * deviation;
    }
    error += (1 - share) * squares;
    errors[start] = error;
  }
}

class CutTable {
  /** Row k holds F(k, j) for j from k − 1 to k + the periods that are to spare. */
  private readonly cells: Float64Array;
  private readonly rowLength: number;
  private readonly errors: Float64Array;
  /** For each end of a segment, its earliest start: the last forced cut before it. */
  private readonly earliest: Int32Array;
  /** Where the last segment starts in the latest search. */
  private bestStart = 0;

  constructor(
    private readonly series: Series,
    private readonly count: number,
    forced: ReadonlySet<number>,
  ) {
    const { periods } = series;
    this.rowLength = periods - count + 2;
    if ((count + 1) * this.rowLength > MOST_CELLS) {
      throw new FantreeError(
        'too-large',
        `Cutting ${counted(periods, 'period')} into ${counted(count, 'segment')} needs more than 1 GiB. Ask for fewer segments, or split the series, for example into weeks.`,
      );
    }
    this.cells = new Float64Array((count + 1) * this.rowLength).fill(Infinity);
    this.cells[this.rowOf(0)] = 0;
    this.errors = new Float64Array(periods);
    this.earliest = new Int32Array(periods + 1);
    for (let end = 1; end <= periods; end++) {
      this.earliest[end] = forced.has(end - 1) ? end - 1 : this.earliest[end - 1];
    }
  }

  fill(report: (fraction: number) => void): void {
    const { count, series } = this;
    const spare = series.periods - count;
    for (let end = 1; end <= series.periods; end++) {
      segmentErrors(series, this.earliest[end], end, this.errors);
      for (let k = Math.max(1, end - spare); k <= Math.min(count, end); k++) {
        this.cells[this.rowOf(k) + end] = this.search(k, end);
      }
      report((end / series.periods) ** 2);
    }
  }

  /** Walks back from the end, and repeats only the searches on the best path. */
  durations(): Int32Array {
    const durations = new Int32Array(this.count);
    let end = this.series.periods;
    for (let k = this.count; k > 0; k--) {
      segmentErrors(this.series, this.earliest[end], end, this.errors);
      this.search(k, end);
      durations[k - 1] = end - this.bestStart;
      end = this.bestStart;
    }
    return durations;
  }

  /** F(k, j) is at this place plus j. */
  private rowOf(k: number): number {
    return k * this.rowLength - k + 1;
  }

  private search(k: number, end: number): number {
    const { cells, errors } = this;
    const fewer = this.rowOf(k - 1);
    const own = this.rowOf(k);
    const first = Math.max(this.earliest[end], k - 1);
    let best = Infinity;
    let bestStart = first;
    for (let start = end - 1; start >= first; start--) {
      const total = cells[fewer + start] + errors[start];
      if (total < best) {
        best = total;
        bestStart = start;
      }
      if (cells[own + start] + errors[start] >= best) break;
    }
    this.bestStart = bestStart;
    return best;
  }
}

/** The durations of the best `count` segments. A segment starts at each `forced` period, of which there are fewer. */
export function optimalCuts(
  series: Series,
  count: number,
  forced: ReadonlySet<number>,
  report: (fraction: number) => void,
): Int32Array {
  const table = new CutTable(series, count, forced);
  table.fill(report);
  return table.durations();
}
