// npm run bench [-- WORDS] [-- --write]
// WORDS picks the workloads whose title has them. --write puts the figures into the docs.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { DECISIONS } from './decisions.js';
import { EXPANSION } from './expansion.js';
import { PEERS } from './peers.js';
import { PIPELINES } from './pipelines.js';
import { POLICIES } from './policies.js';
import { QUALITY } from './quality.js';
import { table, withoutTargets } from './report.js';
import { RISK } from './risk.js';
import { SOLVING } from './solving.js';
import { SPEED } from './speed.js';
import { UNSEEN } from './unseen.js';

const { values, positionals } = parseArgs({ options: { write: { type: 'boolean' } }, allowPositionals: true });
const wanted = (title) => title.toLowerCase().includes(positionals.join(' ').toLowerCase());

/** Replaces what stands between <!-- name --> and <!-- end --> in the docs. */
function fillIn(name, text) {
  const folder = new URL('../docs/', import.meta.url);
  const marked = new RegExp(`(<!-- ${name} -->).*?(<!-- end -->)`, 's');
  for (const page of readdirSync(folder).filter((file) => file.endsWith('.md'))) {
    const old = readFileSync(new URL(page, folder), 'utf8');
    if (marked.test(old)) {
      writeFileSync(
        new URL(page, folder),
        old.replace(marked, (_, start, end) => `${start}\n${withoutTargets(text)}\n${end}`),
      );
    }
  }
}

function print(text) {
  console.log(`${text}\n`);
  return text;
}

const machine = print(
  `Measured on ${cpus().length} cores of ${cpus()[0].model.trim()}, with Node ${process.versions.node}.`,
);
// A workload's ratios come from one run, so each can be renewed on its own.
const written = readFileSync(new URL('../docs/measurements.md', import.meta.url), 'utf8').split(
  /\n\n(?=### )|\n<!-- end/,
);
const speed = Object.entries(SPEED).flatMap(([title, measure]) =>
  wanted(title)
    ? print(`### ${title}\n\n${table(['', 'measured', 'target', ''], measure())}`)
    : written.filter((section) => section.startsWith(`### ${title}\n`)),
);
if (values.write) fillIn('speed', [machine, ...speed].join('\n\n'));

for (const [name, measure] of Object.entries({
  ...PEERS,
  ...QUALITY,
  ...UNSEEN,
  ...EXPANSION,
  ...DECISIONS,
  ...RISK,
  ...POLICIES,
  ...SOLVING,
  ...PIPELINES,
})) {
  const title = name in PEERS ? 'Against the peers' : `Quality: ${name}`;
  if (!wanted(title)) continue;
  print(`### ${title}`);
  const text = print(await measure(values.write));
  if (values.write) fillIn(name, text);
}
