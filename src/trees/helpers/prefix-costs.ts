// Costs between the scenarios that backward construction has not yet deleted, over their first periods only.
//
// Each stage looks at fewer periods than the one before. On long paths it is cheapest to keep a matrix and take the
// dropped periods off its entries. Subtraction loses digits, so the matrix is computed afresh whenever the periods have
// halved.
import { ascending } from '../../core/sorting.js';
import { bandsOf, createSquare, screenedRowsOf, squareBytes, squareCosts, streamedCosts } from '../../costs/costs.js';
import type { Costs, Square } from '../../costs/costs.js';
import { packPoints, periodRange } from '../../costs/points.js';
import { fastestCosts } from '../../costs/storage.js';
import type { Points } from '../../kernels/types.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { Fan } from './fan.js';

/**
 * Deleted scenarios stay in place until the survivors are down to this share, since closing the gaps moves every path.
 */
const COMPACT_AT = 7 / 8;
/** Up to this many periods, computing costs again is as fast as keeping a matrix up to date. */
const STREAMED_PERIODS = 4;
/** With a screen, the same holds up to this many coordinates. */
const SCREENED_COORDINATES = 200;

/** The matrix that is kept up to date, and the periods that it covers. */
interface Running {
  square: Square;
  /** Each cost when it was last computed outright. */
  exact: Float64Array;
  periods: number;
}

export class PrefixCosts {
  /** The points that survive, ascending. */
  survivors: Int32Array;
  /** By point; 0 for the deleted. */
  readonly weights: Float64Array;
  readonly scenarioOf: Int32Array;

  private readonly workspace: Workspace;
  private points: Points;
  private running?: Running;
  /** Whether the last fresh costs had a screen. */
  private screened = true;

  constructor({ workspace, set, model, stageStarts }: Fan) {
    this.workspace = workspace;
    this.points = packPoints(workspace, set, model, { firstPeriod: stageStarts[0], separatePeriods: true });
    this.survivors = ascending(workspace.i32(set.count));
    this.scenarioOf = ascending(new Int32Array(set.count));
    this.weights = workspace.f64Of(set.probabilities);
  }

  /** Calls `body` with the costs on the first `periods`, which must not be more than in the call before. */
  withCosts<Result>(periods: number, body: (costs: Costs) => Result): Result {
    const { workspace } = this;
    const { size, width } = this.points;
    // The running matrix, its last exact values, and the matrix of `cheapestDeletion`.
    const fits = 3 * squareBytes(size) <= workspace.memoryBudget;
    const cheap = periods <= STREAMED_PERIODS || (this.screened && periods * width <= SCREENED_COORDINATES);
    if (!this.running && fits && !cheap) {
      const square = createSquare(workspace, size);
      this.running = { square, exact: workspace.f64(square.values.length), periods: Infinity };
    }
    return workspace.scoped(() => body(this.running ? this.shorten(this.running, periods) : this.fresh(periods)));
  }

  /** The least cost of deleting any survivor, on the first `periods`. No later deletion on more periods costs less. */
  cheapestDeletion(periods: number): number {
    const { workspace, survivors } = this;
    return workspace.scoped(() => {
      const costs = this.fresh(periods);
      const pairs = workspace.f64(2 * costs.size);
      workspace.run(
        'neighbours',
        screenedRowsOf(costs, survivors.length),
        costs,
        survivors,
        survivors,
        survivors.length,
        2,
        workspace.i32(2 * costs.size),
        pairs,
      );
      return survivors.reduce((least, point) => Math.min(least, this.weights[point] * pairs[2 * point + 1]), Infinity);
    });
  }

  /** Keeps only these points. They may get new numbers. */
  retain(kept: number[], periods: number): void {
    const { workspace, points, running, weights, scenarioOf } = this;
    const survivors = this.survivors.subarray(0, kept.length);
    this.survivors = survivors;
    survivors.set(kept);
    if (kept.length > COMPACT_AT * points.size) return;
    kept.forEach((point, row) => {
      points.values.copyWithin(
        row * points.stride,
        point * points.stride,
        point * points.stride + periods * points.width,
      );
      weights[row] = weights[point];
      scenarioOf[row] = scenarioOf[point];
    });
    if (running) {
      for (const matrix of [running.square.values, running.exact]) {
        workspace.kernels.keepRowsAndColumns(matrix, running.square.stride, survivors, kept.length);
      }
    }
    this.points = { ...points, size: kept.length };
    ascending(survivors);
  }

  private fresh(periods: number): Costs {
    const streamed = streamedCosts(this.workspace, periodRange(this.points, 0, periods));
    const costs = fastestCosts(this.workspace, streamed, this.weights);
    this.screened = costs.screen !== null;
    return costs;
  }

  private shorten(running: Running, periods: number): Costs {
    const { workspace, points } = this;
    const costs = squareCosts(workspace, running.square, periodRange(points, 0, periods));
    if (running.periods >= 2 * periods) {
      workspace.run('fillSymmetric', bandsOf(costs), costs);
      running.exact.set(running.square.values.subarray(0, points.size * running.square.stride));
    } else {
      const dropped = streamedCosts(workspace, periodRange(points, periods, running.periods));
      workspace.run('shortenCosts', bandsOf(dropped), costs, dropped, running.exact);
    }
    running.periods = periods;
    return costs;
  }
}
