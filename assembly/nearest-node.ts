// Routing: each point's nearest among the few that its group names, such as the children of its node.
import { at64, getF64, getI32, setF64, setI32 } from './arrays';
import { groupRow } from './pair-costs';
import { Source } from './source';

const TIE_MARGIN = 1 + 1e-10;

export function nearestNodes(start: i32, end: i32, scratch: usize, source: Source, nodes: usize, costs: usize): void {
  for (let point = start; point < end; point++) {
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
