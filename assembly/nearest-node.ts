// Routing: each point's nearest among the few that its group names, such as the children of its node.
import { at32, at64, getF64, getI32, setF64, setI32 } from './arrays';
import { computeRow, groupRow } from './pair-costs';
import { narrow, prepareShortlist, Shortlist, suitsShortlist } from './shortlist';
import { Source } from './source';

const TIE_MARGIN = 1 + 1e-10;

/** Fewer nodes are as quickly costed in full, and fewer points do not repay laying the nodes out. */
const SHORTENED_FROM = 24;

/** Null unless the points all choose among the same, many nodes. Their list takes the start of the scratch. */
function shortlistFor(source: Source, start: i32, end: i32, scratch: usize): Shortlist | null {
  const from = getI32(source.groupStart, start);
  const count = getI32(source.groupEnd, start) - from;
  // Half of the room is left for that list.
  if (min(count, end - start) < SHORTENED_FROM || !suitsShortlist(source, 2 * count + 64)) return null;
  for (let point = start; point < end; point++) {
    if (getI32(source.groupStart, point) != from || getI32(source.groupEnd, point) != from + count) return null;
  }
  for (let n = 0; n < count; n++) setI32(scratch, n, from + n);
  return prepareShortlist(source, scratch, count, start, at32(scratch, (count + 15) & -16));
}

function nearestOnShortlist(source: Source, shortlist: Shortlist, point: i32, nodes: usize, costs: usize): void {
  const open = narrow(source, shortlist, point, 1);
  const row = shortlist.costs;
  computeRow(source, point, shortlist.open, 0, open, row);
  let least = getF64(row, 0);
  for (let n = 1; n < open; n++) least = min(least, getF64(row, n));
  let nearest = 0;
  while (getF64(row, nearest) > least * TIE_MARGIN) nearest++;
  setI32(nodes, point, getI32(shortlist.open, nearest) - source.size);
  setF64(costs, point, least);
}

export function nearestNodes(start: i32, end: i32, scratch: usize, source: Source, nodes: usize, costs: usize): void {
  const shortlist = start < end ? shortlistFor(source, start, end, scratch) : null;
  for (let point = start; point < end; point++) {
    if (shortlist) {
      nearestOnShortlist(source, shortlist, point, nodes, costs);
      continue;
    }
    const from = getI32(source.groupStart, point);
    const to = getI32(source.groupEnd, point);
    const row = groupRow(source, point, at64(scratch, -from));
    let lanes = v128.load64_splat(at64(row, to - 1));
    for (let j = from; j + 2 <= to; j += 2) lanes = f64x2.pmin(lanes, v128.load(at64(row, j)));
    const least = min(f64x2.extract_lane(lanes, 0), f64x2.extract_lane(lanes, 1));
    // From the back and without a branch, since the place of the nearest cannot be predicted.
    let nearest = from;
    for (let j = to - 1; j >= from; j--) nearest = select(j, nearest, getF64(row, j) <= least * TIE_MARGIN);
    setI32(nodes, point, nearest - source.size);
    setF64(costs, point, least);
  }
}
