// One step of the nested distance's recursion from the leaves to the root (Pflug and Pichler, 2012).
import { at64, getF64, getI32, setF64 } from './arrays';
import { solveTransport } from './network-simplex';

export function addChildTransport(
  start: i32,
  end: i32,
  scratch: usize,
  costs: usize,
  columns: i32,
  childCosts: usize,
  rowChildren: usize,
  columnChildren: usize,
  rowMasses: usize,
  columnMasses: usize,
): void {
  const stride = getI32(columnChildren, columns);
  for (let a = start; a < end; a++) {
    const top = getI32(rowChildren, a);
    const height = getI32(rowChildren, a + 1) - top;
    for (let b = 0; b < columns; b++) {
      const left = getI32(columnChildren, b);
      const width = getI32(columnChildren, b + 1) - left;
      const block = at64(childCosts, top * stride + left);
      const supply = at64(rowMasses, 2 * top);
      const demand = at64(columnMasses, 2 * left);
      const own = getF64(costs, a * columns + b);
      const onward =
        height * width == 1
          ? getF64(block, 0)
          : solveTransport(block, stride, height, width, supply, demand, 0, 0, scratch);
      setF64(costs, a * columns + b, onward < 0 ? -own : own + onward);
    }
  }
}
