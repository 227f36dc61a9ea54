// Fills the table of src/aggregation/optimal-cuts.ts for a few neighbouring ends of the last segment.
//
// The ends share the rows of the table while those are in the cache, and each has a lane of its own while the errors of
// single segments are found. So every sum has the order that it would have alone.
import { at64, getF64, getI32, setF64 } from './arrays';

const ENDS = 8;

/** Welford's update for two ends. Returns their squared deviations. */
@inline function update(value: usize, mean: usize, share: v128): v128 {
  const deviation = f64x2.sub(v128.load(value), v128.load(mean));
  v128.store(mean, f64x2.add(v128.load(mean), f64x2.mul(share, deviation)));
  return f64x2.mul(deviation, deviation);
}


@inline function storeLanes(errors: usize, stride: i32, lane: i32, pair: v128): void {
  v128.store_lane<f64>(at64(errors, lane * stride), pair, 0);
  v128.store_lane<f64>(at64(errors, (lane + 1) * stride), pair, 1);
}

export function segmentErrors(
  columns: usize,
  stride: i32,
  width: i32,
  firstEnd: i32,
  longest: i32,
  means: usize,
  errors: usize,
): void {
  for (let c = 0; c < width; c++) {
    memory.copy(at64(means, c * ENDS), at64(columns, c * stride + ENDS + firstEnd - 1), 8 * ENDS);
  }
  let e0 = f64x2.splat(0);
  let e1 = e0;
  let e2 = e0;
  let e3 = e0;
  for (let length = 2; length <= longest; length++) {
    const share = f64x2.splat(1 / <f64>length);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let value = at64(columns, ENDS + firstEnd - length);
    for (let mean = means, end = at64(means, width * ENDS); mean < end; mean += 8 * ENDS, value = at64(value, stride)) {
      s0 = f64x2.add(s0, update(value, mean, share));
      s1 = f64x2.add(s1, update(value + 16, mean + 16, share));
      s2 = f64x2.add(s2, update(value + 32, mean + 32, share));
      s3 = f64x2.add(s3, update(value + 48, mean + 48, share));
    }
    const rest = f64x2.sub(f64x2.splat(1), share);
    e0 = f64x2.add(e0, f64x2.mul(rest, s0));
    e1 = f64x2.add(e1, f64x2.mul(rest, s1));
    e2 = f64x2.add(e2, f64x2.mul(rest, s2));
    e3 = f64x2.add(e3, f64x2.mul(rest, s3));
    storeLanes(at64(errors, length), stride, 0, e0);
    storeLanes(at64(errors, length), stride, 2, e1);
    storeLanes(at64(errors, length), stride, 4, e2);
    storeLanes(at64(errors, length), stride, 6, e3);
  }
}

/** The errors of the segments that start at `start` and one later, from their address at the first. */
@inline function errorsOfPair(atStart: usize): v128 {
  const pair = v128.load(atStart - 8);
  return f64x2.shuffle(pair, pair, 1, 0);
}

/** Goes back four starts at a time, and through them one by one only where the search may end among them. */
@inline function search(fewer: usize, own: usize, errors: usize, first: i32, end: i32): f64 {
  let best = f64x2.splat(Infinity);
  for (let next = end; next > first; next -= 4) {
    const low = next - 4;
    if (low >= first) {
      const earlier = errorsOfPair(at64(errors, end - low));
      const later = errorsOfPair(at64(errors, end - low - 2));
      const totals = f64x2.pmin(
        f64x2.add(v128.load(at64(fewer, low)), earlier),
        f64x2.add(v128.load(at64(fewer, low), 16), later),
      );
      const least = f64x2.pmin(best, f64x2.pmin(totals, f64x2.shuffle(totals, totals, 1, 0)));
      const floors = f64x2.pmax(
        f64x2.add(v128.load(at64(own, low)), earlier),
        f64x2.add(v128.load(at64(own, low), 16), later),
      );
      if (!v128.any_true(f64x2.ge(floors, least))) {
        best = least;
        continue;
      }
    }
    for (let start = next - 1; start >= max(low, first); start--) {
      const error = getF64(errors, end - start);
      best = f64x2.pmin(best, f64x2.splat(getF64(fewer, start) + error));
      if (getF64(own, start) + error >= f64x2.extract_lane(best, 0)) return f64x2.extract_lane(best, 0);
    }
  }
  return f64x2.extract_lane(best, 0);
}

export function leastErrors(
  cells: usize,
  periods: i32,
  count: i32,
  earliest: usize,
  firstEnd: i32,
  errors: usize,
  stride: i32,
): void {
  const spare = periods - count;
  const lastEnd = min(firstEnd + ENDS - 1, periods);
  for (let k = max(1, firstEnd - spare); k <= min(count, lastEnd); k++) {
    const fewer = at64(cells, (k - 1) * (spare + 1) + 1);
    const own = at64(fewer, spare + 1);
    for (let end = max(firstEnd, k); end <= min(lastEnd, k + spare); end++) {
      const first = max(getI32(earliest, end), k - 1);
      setF64(own, end, search(fewer, own, at64(errors, (end - firstEnd) * stride), first, end));
    }
  }
}
