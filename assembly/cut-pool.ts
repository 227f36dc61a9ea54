// Holds a tableau's solution against all cuts of the pool, and brings in the one that it breaks most.
import { at64, getF64, getI32, laneSum, setF64 } from './arrays';
import { Tableau } from './tableau';
import { appendCut, computeBasicValue, removeCut } from './tableau-rows';

/** No sum is below this share of its terms. */
const ANY_SHARE: f64 = -2;


@inline function product(numbers: usize, offset: usize, point: v128): v128 {
  return f64x2.mul(v128.load(numbers + offset), point);
}

/** The cut's excess at the point, or −Infinity where that is below `broken` times its terms. */
function clearExcess(numbers: usize, point: usize, width: i32, broken: f64): f64 {
  let sums = f64x2.splat(0);
  let sizes = sums;
  for (let at = 0; at < width; at += 2) {
    const terms = f64x2.mul(v128.load(at64(numbers, at)), v128.load(at64(point, at)));
    sums = f64x2.add(sums, terms);
    sizes = f64x2.add(sizes, f64x2.abs(terms));
  }
  return laneSum(sums) >= broken * laneSum(sizes) ? laneSum(sums) : -Infinity;
}

/** The sum of each vector's lanes. */
@inline function pairSums(first: v128, second: v128): v128 {
  return f64x2.add(f64x2.shuffle(first, second, 0, 2), f64x2.shuffle(first, second, 1, 3));
}

/** Four cuts at a time are only tested for whether any passes the most so far. The newest come first, since they are highest. */
function mostBroken(pool: usize, cuts: i32, point: usize, width: i32, broken: f64, most: f64): i32 {
  const bytes = (<usize>width) << 3;
  let best = -1;
  for (let end = cuts; end > 0; end -= 4) {
    if (end >= 4) {
      const first = at64(pool, (end - 4) * width);
      let a = f64x2.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let offset: usize = 0; offset < bytes; offset += 16) {
        const part = v128.load(point + offset);
        a = f64x2.add(a, product(first, offset, part));
        b = f64x2.add(b, product(first + bytes, offset, part));
        c = f64x2.add(c, product(first + 2 * bytes, offset, part));
        d = f64x2.add(d, product(first + 3 * bytes, offset, part));
      }
      if (!v128.any_true(f64x2.gt(f64x2.pmax(pairSums(a, b), pairSums(c, d)), f64x2.splat(most)))) continue;
    }
    for (let cut = end - 1; cut >= max(end - 4, 0); cut--) {
      const excess = clearExcess(at64(pool, cut * width), point, width, broken);
      if (excess <= most) continue;
      most = excess;
      best = cut;
    }
  }
  return best;
}

export function highestCut(pool: usize, cuts: i32, point: usize, width: i32): i32 {
  return mostBroken(pool, cuts, point, width, ANY_SHARE, -Infinity);
}

/** Takes out the cuts that are furthest from binding, until fewer than `spareCuts` are left that do not bind. */
function retireSlackCuts(tableau: Tableau): void {
  for (;;) {
    let spare = 0;
    let loosest = -1;
    let widest: f64 = -Infinity;
    for (let slot = 0; slot < tableau.slots; slot++) {
      const variable = tableau.variableOfSlot(slot);
      if (getI32(tableau.slotCuts, slot) < 0 || getI32(tableau.places, variable) < 0) continue;
      spare++;
      const slack = (getF64(tableau.upper, variable) - tableau.valueOf(variable)) * getF64(tableau.slotUnits, slot);
      if (!(slack > widest)) continue;
      widest = slack;
      loosest = slot;
    }
    if (spare < tableau.spareCuts || loosest < 0) return;
    removeCut(tableau, loosest);
  }
}

/** Returns whether a cut came in. */
export function takeBrokenCut(tableau: Tableau, pool: usize, cuts: i32): bool {
  const point = tableau.point;
  setF64(point, 0, 1);
  for (let link = 0; link < tableau.links; link++) {
    setF64(point, 1 + link, tableau.valueOf(getI32(tableau.linkColumns, link)) * getF64(tableau.linkUnits, link));
  }
  const cut = mostBroken(pool, cuts, point, tableau.width, tableau.broken, 0);
  if (cut < 0) return false;
  for (let slot = 0; slot < tableau.slots; slot++) if (getI32(tableau.slotCuts, slot) == cut) return false;
  retireSlackCuts(tableau);
  for (let slot = 0; slot < tableau.slots; slot++) {
    if (getI32(tableau.slotCuts, slot) >= 0) continue;
    appendCut(tableau, pool, cut, slot);
    computeBasicValue(tableau, tableau.rowsInUse() - 1);
    return true;
  }
  return false;
}
