// node test/releases/record.js CHECKOUT
// Pins a release: writes what the built checkout exports, takes, returns and stores into a folder named by its version.
import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { contentOf, openPackage } from './package.js';
import { fixtures, stepsBefore } from './pinned.js';
import { FILES, STEPS } from './steps.js';

const release = await openPackage(resolve(process.argv[2]));
const title = `release-${release.version}`;
const folder = new URL(`${title}/`, fixtures);
mkdirSync(new URL('files', folder), { recursive: true });
// Wording is no contract.
const withoutProse = (key, value) => (['notes', 'warnings'].includes(key) ? undefined : value);
const save = (name, lines) =>
  writeFileSync(new URL(name, folder), lines.map((line) => `${JSON.stringify(line, withoutProse)}\n`).join(''));

const options = { createPool: await release.optionsOf({ call: 'createPool', args: [{}] }) };
const steps = [];
for (const step of STEPS) steps.push({ step, outcome: await release.outcome(step) });
for (const step of [...stepsBefore(title), ...STEPS]) {
  const last = step.args?.at(-1);
  if (last?.constructor === Object && !last.call) options[step.call] ??= await release.optionsOf(step);
}
save('steps.jsonl', steps);
const surface = { exports: release.exportedNames(), options, flags: await release.flags() };
writeFileSync(new URL('surface.json', folder), `${JSON.stringify(surface, null, 1)}\n`);

const files = [];
for (const [name, args] of Object.entries(FILES)) {
  const writing = { call: 'write', args };
  writeFileSync(new URL(`files/${name}`, folder), await release.evaluate(writing));
  files.push({ name, content: contentOf(await release.evaluate({ call: 'read', args: [writing] })) });
}
save('files.jsonl', files);
