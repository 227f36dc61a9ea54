// The twin of assembly/cut-pool.ts.
import { valueOf, type Tableau } from '../tableau.js';
import { appendCut, computeBasicValue, removeCut } from './tableau-rows.js';

const ANY_SHARE = -2;

function mostBroken(pool: Float64Array, cuts: number, point: Float64Array, broken: number, most: number): number {
  const width = point.length;
  let best = -1;
  for (let cut = cuts - 1; cut >= 0; cut--) {
    const first = cut * width;
    let even = 0;
    let odd = 0;
    for (let at = 0; at < width; at += 2) {
      even += pool[first + at] * point[at];
      odd += pool[first + at + 1] * point[at + 1];
    }
    const excess = even + odd;
    if (!(excess > most)) continue;
    even = 0;
    odd = 0;
    for (let at = 0; at < width; at += 2) {
      even += Math.abs(pool[first + at] * point[at]);
      odd += Math.abs(pool[first + at + 1] * point[at + 1]);
    }
    if (!(excess >= broken * (even + odd))) continue;
    most = excess;
    best = cut;
  }
  return best;
}

export function highestCut(pool: Float64Array, cuts: number, point: Float64Array): number {
  return mostBroken(pool, cuts, point, ANY_SHARE, -Infinity);
}

function retireSlackCuts(tableau: Tableau): void {
  const { slots, slotCuts, slotUnits, places, upper } = tableau;
  for (;;) {
    let spare = 0;
    let loosest = -1;
    let widest = -Infinity;
    for (let slot = 0; slot < slots; slot++) {
      const variable = tableau.columns + tableau.ownRows + slot;
      if (slotCuts[slot] < 0 || places[variable] < 0) continue;
      spare++;
      const slack = (upper[variable] - valueOf(tableau, variable)) * slotUnits[slot];
      if (!(slack > widest)) continue;
      widest = slack;
      loosest = slot;
    }
    if (spare < tableau.spareCuts || loosest < 0) return;
    removeCut(tableau, loosest);
  }
}

export function takeBrokenCut(tableau: Tableau, pool: Float64Array, cuts: number): boolean {
  const { point, links, linkColumns, linkUnits, slotCuts } = tableau;
  point[0] = 1;
  for (let link = 0; link < links; link++) point[1 + link] = valueOf(tableau, linkColumns[link]) * linkUnits[link];
  const cut = mostBroken(pool, cuts, point, tableau.broken, 0);
  if (cut < 0 || slotCuts.includes(cut)) return false;
  retireSlackCuts(tableau);
  const slot = slotCuts.indexOf(-1);
  if (slot < 0) return false;
  appendCut(tableau, pool, cut, slot);
  computeBasicValue(tableau, tableau.height[0] - 1);
  return true;
}
