// fantree against other tools, on the same input and one thread each.
import { writeFileSync } from 'node:fs';
import { alone, inTurns, pam, python } from './processes.js';
import { atLeast, cost, digits, table } from './report.js';

const PLANE = ['points', 10_000];
const WEEKS = ['walks', 5000, 168];
const DAYS = ['walks', 10_000, 24];
const TWO_SETS = [1, 2].map((seed) => ['walks', 2000, 24, 1, seed]);

const ours =
  (name, inputs, options = {}) =>
  () =>
    alone({ name, inputs, options }, 5);

/** `target` is the least ratio that we aim at. `agreement` is the share by which our distance may pass the peer's. */
const RACES = [
  {
    job: 'Keep 20 of 10,000 points in the plane',
    tool: 'R `pam`',
    measures: [ours('reduce', [PLANE], { count: 20 }), () => pam(PLANE, 20)],
    target: 35,
    turns: 1,
  },
  {
    job: 'Keep 100 of 5,000 weeks',
    tool: 'R `pam`',
    measures: [ours('reduce', [WEEKS], { count: 100 }), () => pam(WEEKS, 100)],
    target: 35,
    turns: 1,
  },
  {
    job: 'Keep 50 of 10,000 days',
    tool: 'kmedoids `pam_build`',
    measures: [ours('reduce', [DAYS], { count: 50 }), () => python('pam_build', [DAYS], 1, 50)],
    target: 20,
  },
  {
    job: 'Keep 100 of 5,000 weeks',
    tool: 'kmedoids `pam_build`',
    measures: [ours('reduce', [WEEKS], { count: 100 }), () => python('pam_build', [WEEKS], 1, 100)],
    target: 20,
  },
  {
    job: 'The same, with swaps',
    tool: 'kmedoids `fasterpam`',
    measures: [ours('reduce', [WEEKS], { count: 100, refine: 'swap' }), () => python('fasterpam', [WEEKS], 2, 100)],
    target: 3,
    agreement: 0.005,
  },
  {
    job: 'Cheapest chains among 1,500 scenarios',
    tool: 'SciPy `floyd_warshall`',
    measures: [ours('reducedCosts', [['links', 1500]]), () => python('floyd_warshall', [['links', 1500]], 1)],
    target: 3,
  },
  {
    job: 'Distances of all pairs of 5,000 weeks',
    tool: 'SciPy `pdist`',
    measures: [ours('costMatrix', [WEEKS]), () => python('pdist', [WEEKS], 2)],
    target: 2,
  },
  {
    job: 'Distance between two sets of 2,000 days',
    tool: 'POT `emd2`',
    measures: [ours('distance', TWO_SETS), () => python('emd2', TWO_SETS, 3)],
    target: 1 / 1.5,
  },
];

function race({ job, tool, measures, target, turns = 2, agreement = 1e-9 }) {
  const [own, peer] = inTurns(turns, ...measures);
  if (peer.missing) return { row: [job, cost(own), tool, `skipped: install ${peer.missing}`, '', '', ''] };
  if (peer.distance && !(own.distance <= peer.distance * (1 + agreement))) {
    throw new Error(`${job}: our distance is ${own.distance}, and that of ${tool} ${peer.distance}.`);
  }
  const ratio = peer.seconds / own.seconds;
  const [, ...judged] = atLeast(job, ratio, target, (value) => `${digits(value, 2)}×`);
  return { job, tool, ratio, row: [job, cost(own), tool, cost(peer), ...judged] };
}

/** A bar for each ratio, on a logarithmic axis that starts where both are equally fast. */
function picture(results) {
  const left = 470;
  const pixelsPerDecade = 125;
  const across = (ratio) => Math.round(left + pixelsPerDecade * Math.log10(ratio));
  const bottom = 44 + 26 * results.length;
  const text = (words, x, y, more = '') => `<text x="${x}" y="${y}" ${more}>${words}</text>`;
  const grid = [1, 10, 100].flatMap((ratio) => [
    `<path d="M${across(ratio)} 38V${bottom}" stroke="#ccc"/>`,
    text(`${ratio}×`, across(ratio), bottom + 16, 'text-anchor="middle"'),
  ]);
  const bars = results.flatMap(({ job, tool, ratio }, index) => {
    const y = 58 + 26 * index;
    return [
      text(job, 10, y),
      text(tool.replaceAll('`', ''), left - 10, y, 'text-anchor="end" fill="#555"'),
      `<path d="M${left} ${y - 4}H${across(ratio)}" stroke="#1f5fa8" stroke-width="16"/>`,
      text(`${digits(ratio, 2)}×`, Math.max(across(ratio), left) + 6, y),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="820" height="${bottom + 28}" font-family="Helvetica, Arial, sans-serif" font-size="13">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text('How many times as fast fantree is, on one thread', 10, 22, 'font-weight="bold"'),
    ...grid,
    ...bars,
    '</svg>\n',
  ].join('\n');
}

export const PEERS = {
  peers(write) {
    const results = RACES.map(race);
    const measured = results.filter(({ ratio }) => ratio);
    if (write) writeFileSync(new URL('../docs/images/peers.svg', import.meta.url), picture(measured));
    const head = ['job', 'fantree', 'other tool', 'its time and memory', 'times as fast', 'target', ''];
    return table(
      head,
      results.map(({ row }) => row),
    );
  },
};
