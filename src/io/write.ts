import { choice } from '../core/options.js';
import { readSet } from '../core/scenario-set.js';
import { isTree, readTree, treeScenarios } from '../core/scenario-tree.js';
import type { ScenarioInput, ScenarioSet, ScenarioTree } from '../core/types.js';
import { writeSetCsv, writeTreeCsv } from './formats/csv.js';
import { writeDot } from './formats/dot.js';
import { writeGams } from './formats/gams.js';
import { writeJson } from './formats/json.js';
import { writeNpy } from './formats/npy.js';
import { writePysp } from './formats/pysp.js';
import { writeScenred } from './formats/scenred.js';
import type { Data } from './options.js';

/** Each format's usual file ending. */
export const FORMAT_ENDINGS = {
  csv: '.csv',
  tsv: '.tsv',
  paths: '-paths.csv',
  json: '.json',
  npy: '.npy',
  scenred2: '.dat',
  dot: '.dot',
  pysp: '-ScenarioStructure.dat',
  gams: '.inc',
} as const;

/** `csv` and `tsv` write a tree as a table of nodes, and `paths` as CSV of its scenarios. */
export type Format = keyof typeof FORMAT_ENDINGS;
export const FORMATS = Object.keys(FORMAT_ENDINGS) as Format[];

/** A set, a tree, or the result of `reduce`, `reduceTree` or `buildTree`. */
export type Writable = ScenarioInput | ScenarioTree | { scenarios: ScenarioSet } | { tree: ScenarioTree };

/** Writes scenarios or a tree. Only `json` also keeps a result's other fields. */
export function write(data: Writable, format: 'npy'): Uint8Array;
export function write(data: Writable, format?: Exclude<Format, 'npy'>): string;
export function write(data: Writable, format?: Format): string | Uint8Array;
export function write(data: Writable, format?: Format): string | Uint8Array {
  const pieces = [...writePieces(data, choice('format', format, FORMATS))];
  if (format !== 'npy') return pieces.join('');
  const [header, body] = pieces as Uint8Array[];
  const bytes = new Uint8Array(header.length + body.length);
  bytes.set(header);
  bytes.set(body, header.length);
  return bytes;
}

/** `write` in pieces, for output that is too large for one string. */
export function writePieces(given: Writable, format: Format): Iterable<string | Uint8Array> {
  const { tree, scenarios } = (given ?? {}) as { tree?: ScenarioTree; scenarios?: ScenarioSet };
  const inner = tree ?? scenarios ?? given;
  const data: Data = isTree(inner) ? readTree(inner) : readSet(inner as ScenarioInput);
  const paths = (): ScenarioSet => (isTree(data) ? treeScenarios(data) : data);
  switch (format) {
    case 'csv':
    case 'tsv':
      return isTree(data)
        ? writeTreeCsv(data, format === 'csv' ? ',' : '\t')
        : writeSetCsv(data, format === 'csv' ? ',' : '\t');
    case 'paths':
      return writeSetCsv(paths(), ',');
    case 'json':
      return writeJson({ ...(inner === given ? {} : given), [isTree(data) ? 'tree' : 'scenarios']: data });
    case 'npy':
      return writeNpy(paths());
    case 'scenred2':
      return writeScenred(data);
    case 'dot':
      return writeDot(data);
    case 'pysp':
      return writePysp(data);
    case 'gams':
      return writeGams(data);
  }
}
