// The seeded inputs of the benchmarks.
import { existsSync, readFileSync } from 'node:fs';
import { costMatrix } from 'fantree';
import { read } from 'fantree/io';
import { loadInflow, loadTree, normal, randomWalk } from 'fantree/samplers';

export const INPUTS = {
  points: (count, seed = 1) => normal({ count, seed }),
  walks: (count, periods, dimension = 1, seed = 1) => randomWalk({ count, periods, dimension, seed }),
  noise: (count, periods, dimension = 1) => normal({ count, periods, dimension }),
  /** Walks around 30 centres of very different sizes and spreads. */
  clusters(count, periods) {
    const set = randomWalk({ count, periods });
    const centres = randomWalk({ count: 30, periods, seed: 2 }).values;
    const clusterOf = (at) => Math.floor(30 * ((Math.floor(at / periods) * 0.6180339887) % 1) ** 3);
    const valueAt = (value, at) =>
      (value * (1 + (clusterOf(at) % 5))) / 10 + 3 * centres[clusterOf(at) * periods + (at % periods)];
    return { ...set, values: set.values.map(valueAt) };
  },
  heavy(count, periods) {
    const set = randomWalk({ count, periods });
    return { ...set, values: set.values.map((value) => Math.exp((value / 2) * Math.sqrt(24 / periods))) };
  },
  /** Each walk times a log-normal factor. */
  stretched(count, periods) {
    const set = randomWalk({ count, periods });
    const factors = normal({ count, dimension: 1, seed: 5 }).values.map(Math.exp);
    return { ...set, values: set.values.map((value, at) => value * factors[Math.floor(at / periods)]) };
  },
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
