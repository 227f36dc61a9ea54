// The parts of a program that lie below its nodes.
import { bucketsOf, type Buckets } from '../../core/sorting.js';
import type { Program } from './types.js';

/** Each row's node: the latest among those of its columns. */
export function rowNodes({ columns, rows, entries }: Program): Int32Array {
  return Int32Array.from(rows.min, (_, row) => {
    let node = 0;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      node = Math.max(node, columns.node[entries.column[entry]]);
    }
    return node;
  });
}

/** The node that states each row. That may be a later one, if the row only limits earlier decisions. */
export function rowOwners(program: Program): Int32Array {
  return program.rows.node ?? rowNodes(program);
}

export interface Subtree {
  top: number;
  columns: Int32Array;
  rows: Int32Array;
}

/** The subtrees of the highest nodes for which `isTop` holds. */
export function subtreesOf(program: Program, isTop: (node: number) => boolean, ofRow = rowNodes(program)): Subtree[] {
  const { parent } = program.tree;
  const tops: number[] = [];
  const partOf = new Int32Array(parent.length);
  parent.forEach((above, node) => {
    if (above >= 0 && partOf[above] >= 0) partOf[node] = partOf[above];
    else partOf[node] = isTop(node) ? tops.push(node) - 1 : -1;
  });
  const [columns, rows] = [program.columns.node, ofRow].map((nodes) =>
    bucketsOf(
      nodes.map((node) => partOf[node]),
      tops.length,
    ),
  );
  const own = ({ starts, members }: Buckets, part: number): Int32Array =>
    members.subarray(starts[part], starts[part + 1]);
  return tops.map((top, part) => ({ top, columns: own(columns, part), rows: own(rows, part) }));
}
