// The running cost matrix of backward tree construction (Heitsch, 2007, Algorithm 6.2), shortened stage by stage.
import { at64, getF64, getI32, setF64, setI32 } from './arrays';
import { mirror } from './cost-matrix';
import { computeRow } from './pair-costs';
import { Source } from './source';

const BAND = 32;

/** Subtraction cancels, so a cost that has fallen to this share of its last exact value is computed afresh. */
const REFRESH_BELOW: f64 = 1.0 / 16;

export function shortenCosts(
  start: i32,
  end: i32,
  scratch: usize,
  running: Source,
  dropped: Source,
  exact: usize,
): void {
  const size = running.size;
  const fresh = at64(scratch, size);
  const stale = at64(fresh, size);
  for (let band = start; band < end; band++) {
    const first = band * BAND;
    const last = min(first + BAND, size);
    for (let u = first; u < last; u++) {
      const row = running.storedRow(u);
      const lastExact = exact + (row - running.matrix);
      computeRow(dropped, u, 0, u + 1, size, scratch);
      let count = 0;
      for (let j = u + 1; j < size; j++) {
        const cost = getF64(row, j) - getF64(scratch, j);
        setF64(row, j, cost);
        if (cost < getF64(lastExact, j) * REFRESH_BELOW) setI32(stale, count++, j);
      }
      computeRow(running, u, stale, 0, count, fresh);
      for (let n = 0; n < count; n++) {
        setF64(row, getI32(stale, n), getF64(fresh, n));
        setF64(lastExact, getI32(stale, n), getF64(fresh, n));
      }
    }
    mirror(running, first, last, first, size);
  }
}

export function keepRowsAndColumns(matrix: usize, stride: i32, list: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const from = at64(matrix, getI32(list, i) * stride);
    const to = at64(matrix, i * stride);
    for (let j = 0; j < count; j++) setF64(to, j, getF64(from, getI32(list, j)));
  }
}
