// Finds the best exchange of a candidate for any kept point, in one pass over the candidate's row of costs (FasterPAM,
// by Schubert and Rousseeuw, 2021, here with weights).
//
// Each slot's change starts as the loss of emptying it. A point that the candidate serves better gains whichever slot
// is emptied, and a point of the emptied slot may go to the candidate in place of its second nearest.
import { addF64, at32, at64, getI32, setF64 } from './arrays';
import { closer } from './gains';
import { computeRow } from './pair-costs';
import { isOutlier } from './screen';
import { unscreened } from './screen-bounds';
import { Source, isPlain, screenOf } from './source';


@inline function smallest(values: usize, count: i32): f64 {
  let least = v128.load64_splat(at64(values, count - 1));
  for (let n = 0; n + 2 <= count; n += 2) least = f64x2.pmin(least, v128.load(at64(values, n)));
  return min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
}

/** Lists the points that the candidate may serve, each with a cost that is at most the true one. */
function optimisticCosts(source: Source, point: i32, second: usize, points: usize, costs: usize, scratch: usize): i32 {
  if (!source.screen || !isPlain(source)) return closer(source, point, second, points, costs, scratch);
  const count = unscreened(source, point, points, scratch, at32(scratch, source.size));
  const unit = screenOf(source).unit;
  // Outliers have no bounds, and nor has any point if the candidate is an outlier. They come last in the list, and get
  // exact costs.
  const positionOf = screenOf(source).positionOf;
  let bounded = isOutlier(screenOf(source), getI32(positionOf, point)) ? 0 : count;
  while (bounded > 0 && isOutlier(screenOf(source), getI32(positionOf, getI32(points, bounded - 1)))) bounded--;
  computeRow(source, point, points, bounded, count, costs);
  for (let n = 0; n < bounded; n++) {
    const distance = <f64>getI32(scratch, n) * unit;
    setF64(costs, n, source.order == 2 ? distance * distance : distance);
  }
  return count;
}

export function bestSwaps(
  start: i32,
  end: i32,
  scratch: usize,
  source: Source,
  candidates: usize,
  weights: usize,
  nearest: usize,
  second: usize,
  nearestSlot: usize,
  losses: usize,
  slots: i32,
  out: usize,
): void {
  const changes = scratch;
  const costs = at64(changes, slots);
  const spare = at64(costs, source.size);
  const points = at64(spare, source.size + 8);
  const zero = f64x2.splat(0);
  for (let i = start; i < end; i++) {
    const count = optimisticCosts(source, getI32(candidates, i), second, points, costs, spare);
    memory.copy(changes, losses, (<usize>slots) << 3);
    let gain: f64 = 0;
    for (let n = 0; n < count; n++) {
      const j = getI32(points, n);
      // Lane 0: the saving on the nearest cost. Lane 1: the saving on the second-nearest.
      const present = v128.load64_lane(at64(second, j), v128.load64_zero(at64(nearest, j)), 1);
      const savings = f64x2.mul(
        f64x2.pmax(f64x2.sub(present, v128.load64_splat(at64(costs, n))), zero),
        v128.load64_splat(at64(weights, j)),
      );
      const saving = f64x2.extract_lane(savings, 0);
      gain += saving;
      addF64(changes, getI32(nearestSlot, j), saving - f64x2.extract_lane(savings, 1));
    }
    setF64(out, i, smallest(changes, slots) - gain);
  }
}
