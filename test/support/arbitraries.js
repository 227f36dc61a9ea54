import fc from 'fast-check';
import { sum } from './helpers.js';

export function check(property, numRuns = 200) {
  // SEED and RUNS widen the search by hand.
  return fc.assert(property, {
    seed: Number(process.env.SEED ?? 20_070_101),
    numRuns: numRuns * Number(process.env.RUNS ?? 1),
  });
}

const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });

/** Few different values give ties and duplicates; the last kind is large and differs by 1. */
const VALUE_KINDS = [
  fc.integer({ min: -1, max: 1 }),
  fc.integer({ min: -100_000, max: 100_000 }).map((value) => value / 1000),
  fc.integer({ min: 0, max: 6 }).map((value) => 1e9 + value),
];

export function weighted({ periods, dimension, value, weight = fc.constantFrom(1, 1, 1, 0, 2, 7) }, most) {
  return fc
    .array(fc.record({ path: list(list(value, dimension), periods), weight }), {
      minLength: 1,
      maxLength: most,
      size: 'max',
    })
    .filter((rows) => rows.some(({ weight }) => weight > 0))
    .map((rows) => ({
      paths: rows.map(({ path }) => path),
      p: rows.map(({ weight }) => weight / sum(rows.map((row) => row.weight))),
    }));
}

export const shapes = (mostPeriods = 5) =>
  fc.record({
    periods: fc.integer({ min: 1, max: mostPeriods }),
    dimension: fc.integer({ min: 1, max: 3 }),
    value: fc.constantFrom(...VALUE_KINDS),
  });

export const fans = (most = 14, mostPeriods = 5) => shapes(mostPeriods).chain((shape) => weighted(shape, most));

const normFields = {
  order: fc.constantFrom(1, 1, 2, 2, 1.3, 2.5, 3),
  norm: fc.constantFrom('l2', 'l1', 'max'),
  scale: fc.constantFrom('none', 'none', 'max', 'std'),
};

export const normOptions = fc.record(normFields);
export const costOptions = fc.record({
  ...normFields,
  metric: fc.constantFrom('wasserstein', 'stagewise', 'monge-kantorovich', 'fortet-mourier'),
  center: fc.constantFrom(0, 0.5),
});
export const modes = fc.record({ backend: fc.constantFrom('wasm', 'js'), memoryBudget: fc.constantFrom(0, 1e8) });
export const share = fc.integer({ min: 0, max: 100 }).map((value) => value / 100);

const magnitude = fc
  .tuple(fc.integer({ min: 1000, max: 9999 }), fc.integer({ min: -12, max: 5 }))
  .map(([digits, exponent]) => Number(`${digits}e${exponent}`));

/** From 1e-9 to 1e9 in one input, with zeros and duplicates. */
export const wideValue = fc.oneof(
  magnitude,
  magnitude,
  magnitude.map((value) => -value),
  fc.constantFrom(0, 0, 1, 1e9),
);
export const wideWeight = fc.oneof(magnitude, fc.constantFrom(0, 1, 1, 1));

export const wideFans = (most, mostPeriods = 3) =>
  shapes(mostPeriods).chain((shape) => weighted({ ...shape, value: wideValue, weight: wideWeight }, most));
