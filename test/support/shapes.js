// Seeded sets that are large enough for the shortcuts, in the shapes that real data has.
import { scenarios } from 'fantree';
import { normal } from 'fantree/samplers';
import { range } from './helpers.js';

/** Each maps a standard normal number, and the index of its scenario, to a value. */
export const SHAPES = {
  normal: (z) => z,
  clustered: (z, index) => z / 50 + (index % 7),
  'heavy-tailed': (z) => Math.exp(3 * z),
  spiked: (z, index) => z * (index % 29 === 20 ? 1e7 : 1),
  sparse: (z) => Math.max(0, z - 1.2),
  tied: (z) => Math.round(z),
  'far from 0': (z) => 1e6 + z,
  'from 1e-9 to 1e9': (z, index) => z * 10 ** (((index * 7) % 19) - 9),
};

export function shaped(shape, { count, periods, dimension = 1, seed = 1, skew = 0 }) {
  const draws = normal({ count, dimension: periods * dimension + 1, seed }).values;
  const draw = (index, k) => draws[index * (periods * dimension + 1) + k];
  const paths = range(count).map((index) =>
    range(periods).map((t) => range(dimension).map((c) => SHAPES[shape](draw(index, 1 + t * dimension + c), index))),
  );
  const weights = range(count).map((index) => (skew > 0 && index % 11 === 3 ? 0 : Math.exp(skew * draw(index, 0))));
  const total = weights.reduce((a, b) => a + b);
  const p = weights.map((weight) => weight / total);
  return { paths, p, set: scenarios(paths, { probabilities: p }) };
}
