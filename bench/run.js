// npm run bench [-- WORDS] [-- --write]
// WORDS picks the workloads whose title has them. --write puts the figures into the docs.
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { QUALITY } from './quality.js';
import { table } from './report.js';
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
      (_, start, end) => `${start}\n${text}\n${end}`,
    ),
  );
}

function print(text) {
  console.log(`${text}\n`);
  return text;
}

const speed = [
  print(`Measured on ${cpus().length} cores of ${cpus()[0].model.trim()}, with Node ${process.versions.node}.`),
];
for (const [title, measure] of Object.entries(SPEED)) {
  if (wanted(title)) speed.push(print(`### ${title}\n\n${table(['', 'measured', 'target', ''], measure())}`));
}
// The speed figures belong together only as one whole run.
if (values.write && positionals.length === 0) fillIn('benchmarks.md', 'speed', speed.join('\n\n'));

for (const [name, measure] of Object.entries(QUALITY)) {
  if (!wanted(`Quality: ${name}`)) continue;
  print(`### Quality: ${name}`);
  const text = print(measure());
  if (values.write) fillIn('choosing.md', name, text);
}
