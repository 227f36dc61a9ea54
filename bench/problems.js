// The two-stage problems of the benchmarks: the one that ships, and public ones from the outside data.
import { existsSync, readFileSync } from 'node:fs';
import { readSmps } from 'fantree/program';

export const SHARED = new URL('../../shared/data/', import.meta.url);
export const NEEDS_SHARED = 'Skipped: this needs the outside data in ../shared/data.';

/** Those with too many scenarios to list are sampled. */
export const PROBLEMS = {
  capacity: { count: 20, folder: new URL('../examples/', import.meta.url) },
  LandS: { count: 5 },
  pltexpA2_6: { count: 2, stem: 'pltexpA2' },
  gbd: { count: 20, samples: 1000 },
  '20term': { count: 20, samples: 1000 },
  ssn: { count: 20, samples: 1000 },
  sslp_5_25_50: { count: 5, hasIntegers: true },
  sslp_10_50_500: { count: 5, hasIntegers: true },
};

export function filesOf(name) {
  const { folder = new URL('smps/', SHARED), stem = name } = PROBLEMS[name];
  const load = (file) => readFileSync(new URL(file, folder));
  return { core: load(`${stem}.cor`), time: load(`${stem}.tim`), stoch: load(`${name}.sto`) };
}

export const problemOf = (name) => readSmps(filesOf(name), { samples: PROBLEMS[name].samples });
export const hasShared = () => existsSync(SHARED);

/** The result of some work, and its `seconds`. */
export async function timed(work) {
  const start = performance.now();
  const result = await work();
  return { ...result, seconds: (performance.now() - start) / 1000 };
}
