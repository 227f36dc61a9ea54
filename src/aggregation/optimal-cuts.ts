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
import { ENDS } from '../kernels/types.js';
import type { Workspace } from '../kernels/workspace.js';

/** Rows of `width` values, one for each period. */
export interface Series {
  values: Float64Array;
  periods: number;
  width: number;
}

/** The table F takes 8 bytes a cell. */
const MOST_CELLS = 2 ** 27;

/** What cutting so many periods takes. It refuses a table that is too large. */
export function cuttingBytes(periods: number, width: number, count: number): number {
  const cells = (count + 1) * (periods - count + 2);
  if (cells <= MOST_CELLS) return 8 * (cells + (width + ENDS + 1) * (periods + 3 * ENDS));
  throw new FantreeError(
    'too-large',
    `Cutting ${counted(periods, 'period')} into ${counted(count, 'segment')} needs more than 1 GiB. Ask for fewer segments, or split the series, for example into weeks.`,
  );
}

class CutTable {
  /** Row k holds F(k, j) for j from k − 1 to k + the periods that are to spare. */
  private readonly cells: Float64Array;
  private readonly rowLength: number;
  /** The series and the errors of single segments, as the kernel `segmentErrors` lays them out. */
  private readonly columns: Float64Array;
  private readonly errors: Float64Array;
  private readonly means: Float64Array;
  private readonly stride: number;
  /** For each end of a segment, its earliest start: the last forced cut before it. */
  private readonly earliest: Int32Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly series: Series,
    private readonly count: number,
    forced: ReadonlySet<number>,
  ) {
    const { periods, width, values } = series;
    this.rowLength = periods - count + 2;
    this.cells = workspace.f64((count + 1) * this.rowLength).fill(Infinity);
    this.cells[this.rowOf(0)] = 0;
    this.stride = periods + 2 * ENDS;
    this.columns = workspace.f64(width * this.stride);
    values.forEach((value, at) => (this.columns[(at % width) * this.stride + ENDS + Math.floor(at / width)] = value));
    this.errors = workspace.f64(ENDS * this.stride);
    this.means = workspace.f64(ENDS * width);
    this.earliest = workspace.i32(periods + 1);
    for (let end = 1; end <= periods; end++) {
      this.earliest[end] = forced.has(end - 1) ? end - 1 : this.earliest[end - 1];
    }
  }

  fill(report: (fraction: number) => void): void {
    const { cells, count, earliest, errors, stride } = this;
    const { periods } = this.series;
    for (let end = 1; end <= periods; end += ENDS) {
      this.findErrors(end, Math.min(end + ENDS - 1, periods) - earliest[end]);
      this.workspace.kernels.leastErrors(cells, periods, count, earliest, end, errors, stride);
      report((end / periods) ** 2);
    }
  }

  /** Walks back from the end, and finds the latest start that gives each cell on the way. */
  durations(): Int32Array {
    const { cells, errors } = this;
    const durations = new Int32Array(this.count);
    let end = this.series.periods;
    for (let k = this.count; k > 0; k--) {
      const longest = end - Math.max(this.earliest[end], k - 1);
      let known = 1;
      let length = 1;
      while (
        length < longest &&
        cells[this.rowOf(k - 1) + end - length] + errors[length] !== cells[this.rowOf(k) + end]
      ) {
        length++;
        if (length <= known) continue;
        known = Math.min(4 * length, longest);
        this.findErrors(end, known);
      }
      durations[k - 1] = length;
      end -= length;
    }
    return durations;
  }

  /** Welford's update keeps its digits far from zero. */
  private findErrors(firstEnd: number, longest: number): void {
    const { columns, stride, means, errors } = this;
    this.workspace.kernels.segmentErrors(columns, stride, this.series.width, firstEnd, longest, means, errors);
  }

  /** F(k, j) is at this place plus j. */
  private rowOf(k: number): number {
    return k * this.rowLength - k + 1;
  }
}

/** The durations of the best `count` segments. A segment starts at each `forced` period, of which there are fewer. */
export function optimalCuts(
  workspace: Workspace,
  series: Series,
  count: number,
  forced: ReadonlySet<number>,
  report: (fraction: number) => void,
): Int32Array {
  return workspace.scoped(() => {
    const table = new CutTable(workspace, series, count, forced);
    table.fill(report);
    return table.durations();
  });
}
