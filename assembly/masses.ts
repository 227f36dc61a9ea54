// Probabilities in 104-bit fixed point, so that sums are exact and a weight of 1e-18 still has its digits.
// Lane 0 counts units of 2^-52. Lane 1 is a fraction of one unit in [0, 1), itself a multiple of 2^-52.
import { at64, laneSum } from './arrays';


@inline export function getMass(masses: usize, index: i32): v128 {
  return v128.load(at64(masses, 2 * index));
}


@inline function carried(sum: v128): v128 {
  const carry = floor(f64x2.extract_lane(sum, 1));
  return f64x2.add(sum, f64x2(carry, -carry));
}


@inline export function plus(a: v128, b: v128): v128 {
  return carried(f64x2.add(a, b));
}


@inline export function minus(a: v128, b: v128): v128 {
  return carried(f64x2.sub(a, b));
}

/** Both differences are exact, and the sign of a rounded sum is that of the exact one. */
@inline export function isLess(a: v128, b: v128): bool {
  return laneSum(f64x2.sub(a, b)) < 0;
}


@inline export function isNothing(mass: v128): bool {
  return laneSum(mass) == 0;
}


@inline export function toProbability(mass: v128): f64 {
  return laneSum(mass) * f64.EPSILON;
}
