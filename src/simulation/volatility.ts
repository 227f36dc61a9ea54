// Clustered volatility: large errors of the prediction tend to follow large ones (Engle, 1982).
//
// Each path has a running mean of the size of its errors. The size of the next error is regressed on that, over all
// periods so far. Where the evidence is clear, errors are drawn free of that size, and scaled by the drawing path's own.

/** The weight of the newest error in each running mean that is tried. */
const RATES = [1, 0.3, 0.1];
/** The square of Student's t from which on the dependence counts. */
const EVIDENCE = 16;
/** Sizes are in units of the period's mean size, and cut off here, so that one spike does not decide. */
const LARGEST_SIZE = 5;
/** A calm path keeps at least this share of the usual size. */
const LEAST_SCALE = 0.1;

/** What the errors of the history's rows and of the simulated paths are multiplied by. */
export interface Scales {
  rows: Float64Array;
  paths: Float64Array;
}

export class Volatility {
  /** For each rate: the running means less 1, and their sums of products with themselves and with the next size. */
  private readonly trials: {
    rate: number;
    rows: Float64Array;
    paths: Float64Array;
    squares: number;
    products: number;
  }[];
  private sizeSquares = 0;
  private periods = 0;
  private unit = 0;

  /** The rows stand for `size` independent paths. */
  constructor(
    rows: number,
    paths: number,
    private readonly size: number,
  ) {
    this.trials = RATES.map((rate) => ({
      rate,
      rows: new Float64Array(rows),
      paths: new Float64Array(paths),
      squares: 0,
      products: 0,
    }));
  }

  /** Takes in the history's errors of a period. Undefined unless their sizes depend on earlier ones. */
  scalesFor(errors: Float64Array): Scales | undefined {
    this.unit = errors.reduce((sum, error) => sum + Math.abs(error), 0) / errors.length;
    const sizes = this.sizesOf(errors);
    for (const size of sizes) this.sizeSquares += size * size;
    for (const trial of this.trials) {
      for (let row = 0; row < sizes.length; row++) {
        trial.squares += trial.rows[row] ** 2;
        trial.products += trial.rows[row] * sizes[row];
      }
    }
    const explained = this.trials.map(({ squares, products }) => (products > 0 ? products ** 2 / squares : 0));
    const most = Math.max(...explained);
    const best = this.trials[explained.indexOf(most)];
    const isClear = most * this.size * this.periods > EVIDENCE * (this.sizeSquares - most);
    const slope = Math.min(best.products / best.squares, 1);
    const scale = (mean: number): number => Math.max(1 + slope * mean, LEAST_SCALE);
    const scales = isClear ? { rows: best.rows.map(scale), paths: best.paths.map(scale) } : undefined;
    for (const { rate, rows } of this.trials) update(rows, sizes, rate);
    this.periods++;
    return scales;
  }

  /** Takes in the errors that the simulated paths drew in that period. */
  drew(errors: Float64Array): void {
    const sizes = this.sizesOf(errors);
    for (const { rate, paths } of this.trials) update(paths, sizes, rate);
  }

  /** Less 1, so that a usual size is 0. */
  private sizesOf(errors: Float64Array): Float64Array {
    const sizes = new Float64Array(errors.length);
    // Errors of this size are the rounding of a perfect prediction.
    if (this.unit < 1e-9) return sizes;
    for (let at = 0; at < errors.length; at++) sizes[at] = Math.min(Math.abs(errors[at]) / this.unit, LARGEST_SIZE) - 1;
    return sizes;
  }
}

function update(means: Float64Array, newest: Float64Array, rate: number): void {
  for (let at = 0; at < means.length; at++) means[at] += rate * (newest[at] - means[at]);
}
