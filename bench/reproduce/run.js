// npm run reproduce: writes docs/experiments.md.
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { COUNTERPARTS } from './counterparts.js';
import { payoff } from './payoff.js';
import { sampledOptima } from './sampled-optima.js';
import { stability } from './stability.js';

const sections = [
  `# Experiments

\`npm run reproduce\` writes this page. It repeats the experiments of Heitsch's dissertation (2007) at their full
sizes, with the published figures in brackets.

**The data differs.** The published data is not public, and ours comes from the [synthetic samplers](samplers.md).
Sizes and trends can be compared; single figures cannot. Our times are single runs on one thread of an
${cpus()[0].model.trim()}, and the published ones are those of a PC of 2007.`,
];
for (const experiment of [...COUNTERPARTS, stability, payoff, sampledOptima]) {
  const start = performance.now();
  sections.push(await experiment());
  console.log(`${experiment.name}: ${Math.round((performance.now() - start) / 1000)} s`);
}
writeFileSync(new URL('../../docs/experiments.md', import.meta.url), `${sections.join('\n\n')}\n`);
