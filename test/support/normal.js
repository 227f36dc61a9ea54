import { normal } from 'fantree/samplers';

/** Gives one standard normal number after another. */
export function normalNumbers(seed, count = 400_000) {
  const { values } = normal({ count, dimension: 1, seed });
  let next = 0;
  return () => values[next++];
}
