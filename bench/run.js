// npm run bench [-- WORDS] [-- --write]
// WORDS picks the workloads whose title has them. --write puts the figures into the docs.
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { QUALITY } from './quality.js';
import { table, withoutTargets } from './report.js';
import { SPEED } from './speed.js';

const { values, positionals } = parseArgs({ options: { write: { type: 'boolean' } }, allowPositionals: true });
const wanted = (title) => title.toLowerCase().includes(positionals.join(' ').toLowerCase());

/** Replaces what stands between <!-- name --> and <!-- end --> on a page. */
function fillIn(page, name, text) {
  const url = new URL(`../docs/${page}`, import.meta.url);
  writeFileSync(
    url,
    readFileSync(url, 'utf8').replace(
      new RegExp(`(<!-- ${name} -->).*?(<!-- end -->)`, 's'),
      (_, start, end) => `${start}\n${withoutTargets(text)}\n${end}`,
    ),
  );
}

function print(text) {
  console.log(`${text}\n`);
  return text;
}

const machine = print(
  `Measured on ${cpus().length} cores of ${cpus()[0].model.trim()}, with Node ${process.versions.node}.`,
);
// A workload's ratios come from one run, so each can be renewed on its own.
const written = readFileSync(new URL('../docs/benchmarks.md', import.meta.url), 'utf8').split(
  /\n\n(?=### )|\n<!-- end/,
);
const speed = Object.entries(SPEED).flatMap(([title, measure]) =>
  wanted(title)
    ? print(`### ${title}\n\n${table(['', 'measured', 'target', ''], measure())}`)
    : written.filter((section) => section.startsWith(`### ${title}\n`)),
);
if (values.write) fillIn('benchmarks.md', 'speed', [machine, ...speed].join('\n\n'));

for (const [name, measure] of Object.entries(QUALITY)) {
  if (!wanted(`Quality: ${name}`)) continue;
  print(`### Quality: ${name}`);
  const text = print(measure());
  if (values.write) fillIn('choosing.md', name, text);
}
