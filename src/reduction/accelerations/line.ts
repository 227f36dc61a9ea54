// Forward selection for scenarios that are single values: sort once, and evaluate by running sums.
import { gather, sortedOrder } from '../../core/sorting.js';
import type { Costs } from '../../costs/costs.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { Selection } from '../helpers/ties.js';
import type { Single } from './best-single.js';
import { LineSelection, type Line } from './line-selection.js';

/** A `LineSelection` that speaks of points in their own order. */
export class SortedSelection {
  private readonly selection: LineSelection;
  private readonly line: Line;
  private readonly placeOf: Int32Array;

  constructor(
    private readonly workspace: Workspace,
    { size, values: rows, stride, order }: Costs,
    weights: Float64Array,
  ) {
    const values = new Float64Array(size);
    for (let point = 0; point < size; point++) values[point] = rows[point * stride];
    const rank = sortedOrder(values);
    this.placeOf = workspace.i32(size);
    for (let place = 0; place < size; place++) this.placeOf[rank[place]] = place;
    this.line = {
      values: gather(values, rank),
      weights: gather(weights, rank),
      rank,
      ranks: size,
      groups: [0, size],
      order: order as Line['order'],
    };
    this.selection = new LineSelection(workspace, this.line);
  }

  get total(): number {
    return this.selection.total;
  }

  get kept(): { length: number } {
    return this.selection.kept;
  }

  bestSingle(): Single {
    const [{ point, total }] = this.selection.bestSingles();
    return { point: this.line.rank[point], total };
  }

  add(point: number): void {
    this.selection.add(this.placeOf[point]);
  }

  next(): number {
    return this.line.rank[this.selection.next()];
  }

  finish(): Selection {
    const { rank, values, order } = this.line;
    const byPlace = this.selection.finish().owner;
    const owner = this.workspace.i32(rank.length);
    const nearest = this.workspace.f64(rank.length);
    for (let place = 0; place < rank.length; place++) {
      const gap = Math.abs(values[place] - values[byPlace[place]]);
      owner[rank[place]] = rank[byPlace[place]];
      nearest[rank[place]] = order === 1 ? gap : gap * gap;
    }
    return { kept: this.selection.kept.map((place) => rank[place]), owner, nearest };
  }
}
