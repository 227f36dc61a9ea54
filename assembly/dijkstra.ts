// Shortest paths from one point of a dense matrix (Dijkstra, 1959; Heitsch, 2007, Algorithm 5.5).
import { at64, getF64 } from './arrays';

export function relaxFrom(row: usize, reached: f64, distances: usize, settled: usize, size: i32): i32 {
  const base = f64x2.splat(reached);
  let least = f64x2.splat(Infinity);
  for (let j = 0; j < size; j += 2) {
    const distance = f64x2.pmin(v128.load(at64(distances, j)), f64x2.add(base, v128.load(at64(row, j))));
    v128.store(at64(distances, j), distance);
    least = f64x2.pmin(least, f64x2.add(distance, v128.load(at64(settled, j))));
  }
  const nearest = min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
  if (nearest == Infinity) return -1;
  let next = 0;
  while (getF64(distances, next) + getF64(settled, next) != nearest) next++;
  return next;
}
