// The seeded inputs of the benchmarks.
import { existsSync, readFileSync } from 'node:fs';
import { costMatrix } from 'fantree';
import { read } from 'fantree/io';
import { loadInflow, loadTree, normal, randomWalk } from 'fantree/samplers';

export const INPUTS = {
  points: (count, seed = 1) => normal({ count, seed }),
  walks: (count, periods, dimension = 1, seed = 1) => randomWalk({ count, periods, dimension, seed }),
  noise: (count, periods, dimension = 1) => normal({ count, periods, dimension }),
  /** Squared distances, so that chains are cheaper than direct links. */
  links: (count) => costMatrix(randomWalk({ count }), { order: 2 }),
  loadInflow: () => loadInflow(),
  ternary: (count) => loadTree({ count }),
};

export const makeInput = ([name, ...sizes]) => INPUTS[name](...sizes);

/** A file of the outside data beside the checkout, or undefined. */
export function sharedFile(name) {
  const url = new URL(`../../shared/data/${name}`, import.meta.url);
  return existsSync(url) ? readFileSync(url) : undefined;
}

export async function smardPrices() {
  const bytes = sharedFile('smard-prices-2024.csv');
  return bytes && (await read(bytes, { columns: ['Deutschland'], period: 'day' })).scenarios;
}
