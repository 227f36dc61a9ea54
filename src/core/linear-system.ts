/** Solves a small dense system, given row by row, by Gaussian elimination. An unknown without a pivot stays 0. */
export function solveLinear(matrix: Float64Array, rightSide: Float64Array): Float64Array {
  const size = rightSide.length;
  const rows = Array.from(rightSide, (value, row) =>
    Float64Array.from([...matrix.subarray(row * size, (row + 1) * size), value]),
  );
  for (let column = 0; column < size; column++) {
    let best = column;
    for (let row = column; row < size; row++) {
      if (Math.abs(rows[row][column]) > Math.abs(rows[best][column])) best = row;
    }
    const pivot = rows[best];
    rows[best] = rows[column];
    rows[column] = pivot;
    for (const row of rows) {
      const factor = row === pivot || pivot[column] === 0 ? 0 : row[column] / pivot[column];
      for (let at = column; factor !== 0 && at <= size; at++) row[at] -= factor * pivot[at];
    }
  }
  return Float64Array.from(rows, (row, at) => (row[at] === 0 ? 0 : row[size] / row[at]));
}
