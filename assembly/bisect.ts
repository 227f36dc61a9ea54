// Splits a cluster in two by Lloyd's iteration (1982), in O(members · coordinates) a round.
//
// The first cut is the plane through the cluster's mean that faces its farthest member. Each round sorts the members to
// the two sides, and then puts the plane halfway between the two sides' means. `work` is laid out as
//
//     | mass of each side (2) | a point of the plane | its normal | sums of side 0 | sums of side 1 |
import { at64, getF64, getI32, laneSum, setF64, setI32 } from './arrays';

/** More rounds hardly lower the error, since the caller refines all clusters together afterwards. */
const ROUNDS = 6;


@inline function dotFrom(point: usize, origin: usize, direction: usize, length: i32): f64 {
  let sum = f64x2.splat(0);
  for (let k = 0; k < length; k += 2) {
    const offset = f64x2.sub(v128.load(at64(point, k)), v128.load(at64(origin, k)));
    sum = f64x2.add(sum, f64x2.mul(offset, v128.load(at64(direction, k))));
  }
  return laneSum(sum);
}


@inline function addFrom(point: usize, origin: usize, weight: f64, sums: usize, length: i32): void {
  for (let k = 0; k < length; k += 2) {
    const offset = f64x2.sub(v128.load(at64(point, k)), v128.load(at64(origin, k)));
    v128.store(at64(sums, k), f64x2.add(v128.load(at64(sums, k)), f64x2.mul(offset, f64x2.splat(weight))));
  }
}

export function bisect(
  values: usize,
  length: i32,
  weights: usize,
  members: usize,
  from: i32,
  to: i32,
  work: usize,
): i32 {
  const masses = work;
  const origin = at64(work, 2);
  const direction = at64(origin, length);
  const sums = at64(direction, length);
  const first = at64(values, getI32(members, from) * length);
  memory.fill(sums, 0, (<usize>length) << 3);
  let mass: f64 = 0;
  for (let n = from; n < to; n++) {
    const weight = getF64(weights, getI32(members, n));
    addFrom(at64(values, getI32(members, n) * length), first, weight, sums, length);
    mass += weight;
  }
  for (let k = 0; k < length; k++) setF64(origin, k, getF64(first, k) + getF64(sums, k) / mass);
  let farthest: f64 = 0;
  for (let n = from; n < to; n++) {
    const point = at64(values, getI32(members, n) * length);
    let square: f64 = 0;
    for (let k = 0; k < length; k++) {
      square += (getF64(point, k) - getF64(origin, k)) * (getF64(point, k) - getF64(origin, k));
    }
    if (square <= farthest) continue;
    farthest = square;
    for (let k = 0; k < length; k++) setF64(direction, k, getF64(point, k) - getF64(origin, k));
  }

  let middle = from;
  let gain: f64 = 0;
  for (let round = 0, before = -1; farthest > 0 && round < ROUNDS && middle != before; round++) {
    memory.fill(sums, 0, (<usize>length) << 4);
    memory.fill(masses, 0, 16);
    before = middle;
    middle = from;
    for (let n = from; n < to; n++) {
      const member = getI32(members, n);
      const point = at64(values, member * length);
      const side = <i32>(dotFrom(point, origin, direction, length) > 0);
      addFrom(point, origin, getF64(weights, member), at64(sums, side * length), length);
      setF64(masses, side, getF64(masses, side) + getF64(weights, member));
      // Members of side 1 gather at the front. Swapping always, and counting only those, needs no branch.
      setI32(members, n, getI32(members, middle));
      setI32(members, middle, member);
      middle += side;
    }
    gain = 0;
    if (middle == from || middle == to) break;
    for (let k = 0; k < length; k++) {
      const low = getF64(sums, k) / getF64(masses, 0);
      const high = getF64(sums, length + k) / getF64(masses, 1);
      setF64(origin, k, getF64(origin, k) + (low + high) / 2);
      setF64(direction, k, high - low);
      gain += (high - low) * (high - low);
    }
    gain *= getF64(masses, 0) * (getF64(masses, 1) / mass);
  }
  setF64(work, 0, gain);
  return middle;
}
