// Points in the plane with tight clusters, like the holes of circuit boards, on which swaps stop far from the optimum.
import { normal } from 'fantree/samplers';

/** Each gives a point from its index and two standard normal numbers. */
const SHAPES = {
  /** Clusters whose spreads differ by a factor of 16. */
  blobs: (index, x, y, [left, top]) => [left + x * (10 << (index % 5)), top + y * (10 << (index % 5))],
  /** Small rectangular grids, in which many selections are tied, among scattered points. */
  boards: (index, x, y, [left, top]) =>
    index % 8 === 7
      ? [3000 * x, 3000 * y]
      : [left + 25 * (Math.floor(index / 20) % 11), top + 25 * Math.floor(index / 220)],
  /** Two dense regular fields and a few rows of holes. */
  fields(index, x, y, [left, top]) {
    if (index % 20 > 15) return [left + 40 * Math.floor(index / 20), top];
    const place = 8 * Math.floor(index / 20) + ((index % 20) >> 1);
    return [5000 * (index % 2) + 12 * (place % 30), 8 * Math.floor(place / 30)];
  },
};

export function clusteredPoints(shape, count) {
  const centres = normal({ count: 20, seed: 7 }).values.map((value) => Math.round(3000 * value));
  const { values } = normal({ count, seed: 8 });
  return Array.from({ length: count }, (_, index) =>
    SHAPES[shape](index, values[2 * index], values[2 * index + 1], centres.subarray(2 * (index % 20))),
  );
}
