// What a release offered and wrote keeps working. record.js made the data from the release itself.
import { read } from 'fantree/io';
import { describe, expect, it } from 'vitest';
import { contentOf, openPackage } from './package.js';
import { linesOf, load, RELEASES, stepsBefore } from './pinned.js';
import { ROOT } from '../support/processes.js';

const today = await openPackage(ROOT);

/** The places where a result differs from the pinned one. It may have more fields, and other last digits. */
function differences(actual, pinned, path = 'result') {
  if (typeof pinned === 'number' && typeof actual === 'number') {
    return Math.abs(actual - pinned) <= 1e-9 * Math.max(1e-3, Math.abs(pinned))
      ? []
      : [`${path}: ${actual}, not ${pinned}`];
  }
  if (typeof pinned === 'string' && typeof actual === 'string' && actual !== pinned) {
    if (pinned.startsWith('{')) return differences(JSON.parse(actual), JSON.parse(pinned), path);
    // A set of right-hand sides named RHS was a fault, since mpi-sppy takes it for the section's header.
    if (actual === pinned.replace(/^ {4}RHS /gm, '    RHS1')) return [];
  }
  if (typeof pinned !== 'object' || pinned === null || typeof actual !== 'object' || actual === null) {
    return actual === pinned ? [] : [`${path}: ${actual}, not ${pinned}`];
  }
  const keys = [...Object.keys(pinned), ...(Array.isArray(pinned) ? ['length'] : [])];
  return keys.flatMap((key) => differences(actual[key], pinned[key], `${path}.${key}`));
}

/** Rounds are a search, which may come to find a better decision. It must have the same fields, and be no worse. */
function expectNoWorse(actual, pinned) {
  const { value, firstStage, distance, relativeDistance, round, realisedValue, ...same } = pinned.printed;
  expect(differences(actual, { ...pinned, printed: same })).toEqual([]);
  const isNumber = (fields) => Object.fromEntries(Object.keys(fields).map((name) => [name, expect.any(Number)]));
  expect(actual.printed).toMatchObject(isNumber({ value, distance, relativeDistance, round, realisedValue }));
  expect(actual.printed.firstStage).toEqual(isNumber(firstStage));
  expect(actual.printed.realisedValue).toBeLessThanOrEqual(realisedValue);
}

const lacking = (wanted, present = []) => wanted.filter((name) => !present.includes(name));

for (const release of RELEASES) {
  const surface = JSON.parse(load(release, 'surface.json'));
  const steps = linesOf(release, 'steps.jsonl');
  const allSteps = [...stepsBefore(release), ...steps.map(({ step }) => step)];
  const callsOf = (name) => allSteps.filter(({ call }) => call === name);

  describe(release, () => {
    it('has no export that is gone', () => {
      const names = today.exportedNames();
      for (const [entry, { values, types }] of Object.entries(surface.exports)) {
        expect([...lacking(values, names[entry].values), ...lacking(types, names[entry].types)], entry).toEqual([]);
      }
    });

    it('has no flag that is gone', async () => {
      const flags = await today.flags();
      for (const [name, pinned] of Object.entries(surface.flags)) {
        expect(lacking(pinned, flags[name]), name).toEqual([]);
      }
    });

    it('has a step for every function, option and flag', () => {
      const functions = Object.values(surface.exports).flatMap(({ values }) => values);
      expect(functions.filter((name) => callsOf(name).length === 0)).toEqual(['FantreeError', 'createPool']);
      for (const [name, options] of Object.entries(surface.options)) {
        const given =
          name === 'createPool' ? allSteps.map(({ pool }) => pool) : callsOf(name).map(({ args }) => args.at(-1));
        expect(lacking(options, Object.keys(Object.assign({}, ...given))), name).toEqual([]);
      }
      // The workbench's own tests start `ui`, which does not end.
      for (const [name, flags] of Object.entries(surface.flags).filter(([command]) => command !== 'ui')) {
        const given = allSteps.flatMap(({ command }) => (command?.[0] === name ? command : []));
        expect(lacking(flags, [...given, '--help']), name).toEqual([]);
      }
    });

    for (const [index, { step, outcome }] of steps.entries()) {
      it(`gives the same in step ${index + 1}: ${step.call ?? step.command.join(' ')}`, async () => {
        const actual = await today.outcome(step);
        if (step.atMost) expect(actual).toBeLessThanOrEqual(outcome * 1.02);
        else if (step.command?.includes('--rounds')) expectNoWorse(actual, outcome);
        else expect(differences(actual, outcome)).toEqual([]);
      });
    }

    for (const { name, content } of linesOf(release, 'files.jsonl')) {
      it(`opens ${name}`, async () => {
        expect(contentOf(await read(load(release, `files/${name}`)))).toEqual(content);
      });
    }
  });
}
