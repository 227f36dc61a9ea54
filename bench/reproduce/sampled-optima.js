// The optima of three problems that have too many scenarios to list, as Linderoth, Shapiro and Wright (2006) give them.
import { estimateGap, readSmps, solveProgram } from 'fantree/program';
import { filesOf, hasShared, NEEDS_SHARED } from '../problems.js';
import { digits, table } from '../report.js';

const PUBLISHED = { gbd: 1655.628, '20term': 254_311, ssn: 9.91 };
const SAMPLES = 1000;
const REPLICATIONS = 10;
const MAX_LOSS = { gbd: 1e-7, '20term': 1e-5, ssn: 1e-3 };

async function row(name, published) {
  const files = filesOf(name);
  const sampling = { samples: SAMPLES, sampling: 'latin' };
  const maxLoss = MAX_LOSS[name];
  const { firstStage } = await solveProgram(readSmps(files, sampling), { maxLoss });
  const options = { ...sampling, replications: REPLICATIONS, maxLoss };
  const { gapInterval, optimumInterval } = await estimateGap(readSmps(files), firstStage, options);
  const [low, high] = optimumInterval;
  // A published figure is rounded to its last digit.
  const rounding = 0.5 * 10 ** -(String(published).split('.')[1]?.length ?? 0);
  const within = low - rounding <= published && published <= high + rounding;
  const shown = (value) => digits(value, name === 'ssn' ? 3 : 7);
  return [
    name,
    `${shown(low)} to ${shown(high)}`,
    shown(published),
    within ? 'yes' : '**no**',
    digits(gapInterval[1], 2),
  ];
}

export async function sampledOptima() {
  const title = '## Optima from samples';
  if (!hasShared()) return `${title}\n\n${NEEDS_SHARED}`;
  const rows = [];
  for (const [name, published] of Object.entries(PUBLISHED)) rows.push(await row(name, published));
  return `${title}

These three problems are public, and have too many scenarios to list. Each is solved on a Latin hypercube sample of
${digits(SAMPLES)} scenarios, and ${REPLICATIONS} more samples give the [intervals](smps.md#when-the-scenarios-are-a-sample), at 95% confidence.
The published optima are those of Linderoth, Shapiro and Wright (2006), and the last two are themselves estimates.

${table(['problem', 'the true optimum lies in', 'published', 'within', 'our decision loses at most'], rows)}`;
}
