import { FantreeError } from 'fantree';
import { expect } from 'vitest';

export const BACKENDS = ['wasm', 'js'];

/** Numbers, or lists of them, within a relative tolerance (an absolute one below 1). */
export function expectClose(actual, expected, tolerance = 1e-9) {
  const [left, right] = [actual, expected].map((value) => (typeof value === 'number' ? [value] : Array.from(value)));
  expect(left.length).toBe(right.length);
  const off = left.findIndex(
    (value, k) => !(value === right[k] || Math.abs(value - right[k]) <= tolerance * Math.max(1, Math.abs(right[k]))),
  );
  expect(off, `entry ${off} is ${left[off]}, not ${right[off]}`).toBe(-1);
}

/** A number within a relative tolerance, however small it is. */
export function expectRelative(actual, expected, tolerance = 1e-9) {
  expect(Math.abs(actual - expected), `${actual} is not ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.abs(expected),
  );
}

export function expectFault(call, code, ...patterns) {
  let fault;
  try {
    call();
  } catch (error) {
    fault = error;
  }
  expect(fault).toBeInstanceOf(FantreeError);
  expect(fault.code, fault.message).toBe(code);
  for (const pattern of patterns) expect(fault.message).toMatch(pattern);
}

export function sum(values) {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function range(length) {
  const indices = [];
  for (let index = 0; index < length; index++) indices.push(index);
  return indices;
}

export function nodesPerPeriod(tree) {
  const counts = new Array(tree.periods).fill(0);
  for (const period of tree.period) counts[period]++;
  return counts;
}

/** The values on the way from the root to a node, period by period. */
export function pathTo(tree, leaf) {
  const path = [];
  for (let node = leaf; node >= 0; node = tree.parent[node]) {
    path.unshift(Array.from(tree.values.subarray(node * tree.dimension, (node + 1) * tree.dimension)));
  }
  return path;
}

/** `expectFault` for a promise. */
export async function expectRejection(promise, code, ...patterns) {
  const fault = await promise.then(
    () => undefined,
    (error) => error,
  );
  expectFault(
    () => {
      throw fault;
    },
    code,
    ...patterns,
  );
}

/** Labels that try to break out of every format. */
export const HOSTILE_LABELS = [
  '=1+1',
  '</text><script>alert(1)</script>',
  'a,"b";\tc\nd\\',
  ' -x ',
  "'quoted",
  'total',
  '007',
  'N/A',
  '%gams.wdir% &amp; Süd',
  '#1',
];
