// The records that describe a job's costs. src/kernels/types.ts documents the fields,
// and src/kernels/wasm/records.ts writes them in this order.
import { at64, getI32 } from './arrays';

export const L2 = 0;
export const L1 = 1;

// Markers for type parameters: an argument would be tested inside the hot loops, a type is resolved by the compiler.
export type Yes = u8;
export type No = u16;


@unmanaged export class Source {
  order: f64;
  size: i32;
  values: usize;
  stride: i32;
  segments: i32;
  width: i32;
  norm: i32;
  factors: usize;
  groupStart: usize;
  groupEnd: usize;
  matrix: usize;
  rowOffsets: usize;
  screen: usize;


  @inline point(index: i32): usize {
    return at64(this.values, index * this.stride);
  }

  /** The address at which column 0 of a stored row would lie. Only the columns of its group exist. */
  @inline storedRow(index: i32): usize {
    return at64(this.matrix, getI32(this.rowOffsets, index));
  }
}


@unmanaged export class Screen {
  unit: f64;
  slack: i32;
  pairs: i32;
  blocks: i32;
  pointAt: usize;
  positionOf: usize;
  rows: usize;
  columns: usize;
  norms: usize;
  radii: usize;
  weights: usize;
  limits: usize;
  reach: usize;
  stored: usize;
  storedStride: i32;
  factors: usize;
  inverseLimits: usize;
  weightedLimits: usize;
  halves: usize;
  ceilings: usize;
  projection: usize;
  inlierBlocks: i32;
  evenWeights: i32;
}

/** Whether a cost is its distance or the square of it, which bounds give without a ratio. */
@inline export function isPlain(source: Source): bool {
  return !source.factors && (source.order == 1 || source.order == 2);
}


@inline export function screenOf(source: Source): Screen {
  return changetype<Screen>(source.screen);
}
