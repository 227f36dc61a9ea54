// For each point, the candidates that could serve it, cheapest first. In the Lagrangian bound only those below the
// point's multiplier count, so a step reads only the head of each list.
import { selectLeast, sortedOrder } from '../../core/sorting.js';
import { byServed, type Costs } from '../../costs/costs.js';
import type { Workspace } from '../../kernels/workspace.js';

/** Longer lists are cut short, which may weaken a bound but never makes it false. */
const MOST_ENTRIES = 6e6;

export interface ServingLists {
  /** Point j's entries are those from starts[j] up to starts[j + 1]. */
  starts: Int32Array;
  /** Places in the list of candidates. */
  servers: Int32Array;
  /** Costs times the point's weight. */
  weightedCosts: Float64Array;
  /** Any two totals differ by a multiple of this. It is 0 unless costs are whole and weights equal. */
  grain: number;
}

/** `candidates` must be ascending. Returns undefined if time ran out. */
export function servingLists(
  workspace: Workspace,
  costs: Costs,
  weights: Float64Array,
  candidates: readonly number[],
  outOfTime: () => boolean,
): ServingLists | undefined {
  const { size } = costs;
  const length = Math.min(candidates.length, Math.floor(MOST_ENTRIES / size));
  const starts = Int32Array.from({ length: size + 1 }, (_, point) => point * length);
  const servers = new Int32Array(size * length);
  const weightedCosts = new Float64Array(size * length);
  const list = workspace.i32Of(candidates);
  const row = workspace.f64(candidates.length);
  const places = new Int32Array(candidates.length);
  let whole = true;
  for (let point = 0; point < size; point++) {
    if (outOfTime()) return undefined;
    workspace.kernels.costsTo(byServed(costs), point, list, list.length, row);
    whole &&= weights[point] === weights[0] && row.every(Number.isInteger);
    for (let place = 0; place < places.length; place++) places[place] = place;
    if (length < places.length) selectLeast(row, places, places.length, length);
    const order = sortedOrder(row.subarray(0, length));
    for (let n = 0; n < length; n++) {
      servers[point * length + n] = places[order[n]];
      weightedCosts[point * length + n] = weights[point] * row[order[n]];
    }
  }
  return { starts, servers, weightedCosts, grain: whole ? weights[0] : 0 };
}
