// Published p-median problems, from the outside data beside the checkout.
import { reduce, reduceCosts, reducedCosts } from 'fantree';
import { clusteredPoints } from './clustered-points.js';
import { sharedFile } from './inputs.js';
import { atLeast, atMost, info, mean, percent } from './report.js';

const TSPLIB_COUNTS = [5, 10, 20, 50, 100, 200, 300, 400, 500];
/** The best known sums of costs (Duran-Mateluna, Ales and Elloumi, 2023). */
const TSPLIB_BEST = {
  rl1304: [3099073, 2134295, 1412108, 795012, 491639, 268573, 177326, 128332, 97024],
  u1432: [1210126, 849759, 588766, 362072, 243793, 159887, 123689, 103979, 93200],
};

const CLUSTERED_COUNTS = [10, 50, 200, 500];
/** The least distances that any run has found, among them one of 45 s each. */
const CLUSTERED_BEST = {
  blobs: { size: 3000, distances: [490.3735111, 47.33513046, 22.32567071, 11.39351885] },
  boards: { size: 2000, distances: [672.6914457, 158.2201949, 60.0020528, 22.14598307] },
  fields: { size: 1500, distances: [148.9662992, 43.30292873, 15.42541784, 7.275108714] },
};

/** Certifies each instance. Undefined without the data. */
export function orLibraryRuns(options) {
  const optima = sharedFile('or-library/optima.csv');
  const lines = optima && String(optima).trim().split('\n').slice(1);
  return lines?.map((line) => {
    const [name, optimum] = line.split(',');
    const [size, , count, ...links] = String(sharedFile(`or-library/${name}.txt`))
      .trim()
      .split(/\s+/)
      .map(Number);
    const values = new Float64Array(size * size).fill(Infinity);
    for (let k = 0; k < links.length; k += 3) {
      values[(links[k] - 1) * size + links[k + 1] - 1] = values[(links[k + 1] - 1) * size + links[k] - 1] =
        links[k + 2];
    }
    const { distance, gap } = reduceCosts(reducedCosts({ size, values }), { count, refine: 'certify', ...options });
    return { optimal: Math.round(distance * size) === Number(optimum), gap };
  });
}

function tsplibExcesses(options) {
  return Object.entries(TSPLIB_BEST).flatMap(([name, best]) => {
    const points = [...String(sharedFile(`tsplib/${name}.tsp`)).matchAll(/^ *\d+ +(\S+) +(\S+)/gm)];
    const costs = points.map(([, x, y]) =>
      points.map(([, u, v]) => Math.floor(Math.sqrt((x - u) ** 2 + (y - v) ** 2))),
    );
    return TSPLIB_COUNTS.map((count, index) => {
      const { distance } = reduceCosts(costs, { count, refine: 'certify', ...options });
      return Math.round(distance * points.length) / best[index] - 1;
    });
  });
}

export function proofsInTime(timeLimit) {
  const runs = orLibraryRuns({ timeLimit });
  if (!runs) return [info('OR-Library and TSPLIB', 'skipped: needs ../shared/data')];
  const excesses = tsplibExcesses({ timeLimit });
  const proven = runs.filter(({ optimal, gap }) => optimal && gap === 0).length;
  return [
    atLeast(`of ${runs.length} OR-Library instances, proven optimal`, proven, runs.length, String),
    atMost(
      `${excesses.length} TSPLIB instances (rl1304, u1432): mean excess over the best known`,
      mean(excesses),
      3e-4,
      percent,
    ),
    info('their largest excess', percent(Math.max(...excesses))),
  ];
}

export function clustersInTime(timeLimit) {
  const excesses = Object.entries(CLUSTERED_BEST).flatMap(([shape, { size, distances }]) =>
    CLUSTERED_COUNTS.map((count, index) => {
      const { distance } = reduce(clusteredPoints(shape, size), { count, refine: 'certify', timeLimit });
      return distance / distances[index] - 1;
    }),
  );
  return [
    atMost(`${excesses.length} instances: mean excess over the best of long runs`, mean(excesses), 3e-4, percent),
    info('their largest excess', percent(Math.max(...excesses))),
  ];
}
