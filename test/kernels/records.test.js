import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { RECORD_WORDS, SCREEN_FIELDS, SOURCE_FIELDS, TABLEAU_FIELDS } from '../../build/.internals.js';
import { ROOT } from '../support/processes.js';

/** The names and types of the fields of a class or an interface, in their order. */
function fieldsOf(file, declaration) {
  const [, body] = new RegExp(`${declaration} [^{]*\\{\\n(.*?)\\n\\}`, 's').exec(
    readFileSync(join(ROOT, file), 'utf8'),
  );
  return [...body.matchAll(/^ {2}(\w+): (.*);$/gm)].map(([, name, type]) => [name, type]);
}

const isAddress = (type) => /Array|Screen|CostSource/.test(type);

it.each([
  ['Source', ['Points', 'CostSource'], SOURCE_FIELDS, 'types', 'source'],
  ['Screen', ['Screen'], SCREEN_FIELDS, 'types', 'source'],
  ['Tableau', ['Tableau'], TABLEAU_FIELDS, 'tableau', 'tableau'],
])('writes the record %s as the kernels read it', (inKernels, inTypes, written, typesFile, kernelsFile) => {
  const declared = new Map(inTypes.flatMap((name) => fieldsOf(`src/kernels/${typesFile}.ts`, `interface ${name}`)));
  expect([...declared.keys()].sort()).toEqual([...written].sort());
  expect(fieldsOf(`assembly/${kernelsFile}.ts`, `class ${inKernels}`)).toEqual(
    written.map((name, place) => [name, place === 0 ? 'f64' : isAddress(declared.get(name)) ? 'usize' : 'i32']),
  );
  expect(written.length + 1).toBeLessThanOrEqual(RECORD_WORDS);
});
