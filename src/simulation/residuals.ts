// The errors of a prediction, to draw from. Where they depend on the prediction, as near a bound or after a spike,
// they are drawn from paths with a similar one (Prairie, Rajagopalan, Fulp and Zagona, 2006).
import { gather, sortedOrder } from '../core/sorting.js';

const BIN_COUNTS = [2, 4, 8, 16];
const LEAST_IN_BIN = 15;
/** What each further bin must add to the test statistic, of which chance gives 2. */
const EVIDENCE_A_BIN = 8;

/** Each value's rank as a share, with mean 0 and variance 1. Equal values get their mean rank. */
function rankScores(values: Float64Array, order: Int32Array): Float64Array {
  const scores = new Float64Array(values.length);
  for (let from = 0, to = 0; from < order.length; from = to) {
    while (to < order.length && values[order[to]] === values[order[from]]) to++;
    for (let at = from; at < to; at++) scores[order[at]] = Math.sqrt(12) * ((from + to) / (2 * order.length) - 0.5);
  }
  return scores;
}

/** Where bins of about equal size start in the sorted predictions, and then their number. Equal ones stay together. */
function cut(sorted: Float64Array, bins: number): number[] {
  const starts = [0];
  for (let bin = 1; bin < bins; bin++) {
    let start = Math.round((bin * sorted.length) / bins);
    while (start < sorted.length && sorted[start] === sorted[start - 1]) start++;
    const least = sorted.length / (2 * bins);
    if (start - starts[starts.length - 1] >= least && sorted.length - start >= least) starts.push(start);
  }
  return [...starts, sorted.length];
}

export class Residuals {
  /** Each path's place among the errors of its bin, from 0 to 1. */
  private readonly place: Float64Array;
  /** Each bin's errors, ascending, and the predictions from which on the later bins apply. */
  private readonly bins: Float64Array[];
  private readonly edges: number[];

  /** The vectors stand for `size` independent paths. */
  constructor(predictions: Float64Array, errors: Float64Array, size: number) {
    const order = sortedOrder(predictions);
    const sorted = gather(predictions, order);
    // Lepage's test (1971) of whether the bins differ in place or in width. Ranks keep a single spike from deciding.
    const byError = sortedOrder(errors);
    const ranks = rankScores(errors, byError);
    const scores = [ranks, ranks.map((rank) => 2 * Math.abs(rank) - Math.sqrt(3))];
    const evidence = (starts: number[]): number => {
      let statistic = 0;
      for (const own of scores) {
        const mean = own.reduce((sum, score) => sum + score, 0) / own.length;
        for (let bin = 1; bin < starts.length; bin++) {
          let sum = 0;
          for (let at = starts[bin - 1]; at < starts[bin]; at++) sum += own[order[at]] - mean;
          statistic += (sum * sum) / (starts[bin] - starts[bin - 1]);
        }
      }
      return (statistic * size) / order.length - EVIDENCE_A_BIN * (starts.length - 2);
    };
    let starts = [0, order.length];
    let most = 2;
    for (const bins of BIN_COUNTS.filter((count) => count * LEAST_IN_BIN <= size)) {
      const own = cut(sorted, bins);
      const found = evidence(own);
      if (found > most) {
        starts = own;
        most = found;
      }
    }
    this.edges = starts.slice(1, -1).map((start) => (sorted[start - 1] + sorted[start]) / 2);
    this.place = new Float64Array(order.length);
    this.bins = starts.slice(1).map((end, bin) => {
      const paths = order.subarray(starts[bin], end);
      const own = gather(errors, paths);
      const ranked = starts.length > 2 ? sortedOrder(own).map((index) => paths[index]) : byError;
      ranked.forEach((path, rank) => (this.place[path] = (rank + 0.5) / own.length));
      return gather(errors, ranked);
    });
  }

  /** Whether the errors depend on the prediction. */
  get local(): boolean {
    return this.bins.length > 1;
  }

  /** The error that is as unusual for this prediction as the donor's was for its own. */
  draw(prediction: number, donor: number): number {
    let bin = 0;
    while (bin < this.edges.length && prediction > this.edges[bin]) bin++;
    const errors = this.bins[bin];
    return errors[Math.floor(this.place[donor] * errors.length)];
  }
}
