import { atMostOne, checkKeys, choice, conflict, invalidOption, listOf } from '../core/options.js';
import { isLattice, readLattice } from '../core/scenario-lattice.js';
import { firstDeviation, readSet, withRoot } from '../core/scenario-set.js';
import { isTree, readTree, treeScenarios } from '../core/scenario-tree.js';
import { inFullLength, readDurations, type MaybeSegmented } from '../core/segments.js';
import { asResult } from '../core/sequence.js';
import type { ScenarioInput, ScenarioLattice, ScenarioSet, ScenarioTree } from '../core/types.js';
import { writeCsv } from './formats/csv.js';
import { writeDot } from './formats/dot.js';
import { writeGams } from './formats/gams.js';
import { writeJson } from './formats/json.js';
import { writeMspFormat, writeSddp } from './formats/lattice.js';
import { writeNpy, writeNpz } from './formats/npy.js';
import { ownTable, tableOverTime } from './formats/own-columns.js';
import { writePysp } from './formats/pysp.js';
import { writeScenred } from './formats/scenred.js';
import { writeParquet } from './formats/write-parquet.js';
import type { Data } from './options.js';
import { joinBytes } from './cells/text.js';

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
  npz: '.npz',
  parquet: '.parquet',
} as const;

/** `csv` and `tsv` write a tree as a table of nodes, and `paths` as CSV of its scenarios. */
export type Format = keyof typeof FORMAT_ENDINGS;
type BinaryFormat = 'npy' | 'npz' | 'parquet';
export const FORMATS = Object.keys(FORMAT_ENDINGS) as Format[];

/** The same for lattices. */
export const LATTICE_ENDINGS = { json: '.json', sddp: '.sddp.json', mspformat: '.lattice.json' } as const;
export type LatticeFormat = keyof typeof LATTICE_ENDINGS;
export const LATTICE_FORMATS = Object.keys(LATTICE_ENDINGS) as LatticeFormat[];

/** A lattice, or the result of `buildLattice`. */
export type WritableLattice = ScenarioLattice | { lattice: ScenarioLattice };

/** A set, a tree, or the result of `reduce`, `segment`, `reduceTree` or `buildTree`. */
export type Writable = ScenarioInput | ScenarioTree | MaybeSegmented | { tree: ScenarioTree };

/** The options of {@link write}. */
export interface WriteOptions {
  /** For a set: known values, one per component, written as a new period 0 of every scenario. */
  root?: number | ArrayLike<number>;
  /** For a set in `csv` or `tsv`: the time of each period of each scenario. It is then written as one long history. */
  times?: readonly string[];
  /** Hears of what the program that the format is for may misread. */
  onWarning?: (warning: string) => void;
}

/** Writes scenarios, a tree or a lattice. Only `json` also keeps a result's other fields. */
export function write(data: Writable, format: BinaryFormat, options?: WriteOptions): Uint8Array<ArrayBuffer>;
export function write(data: Writable, format?: Exclude<Format, BinaryFormat>, options?: WriteOptions): string;
export function write(data: WritableLattice, format?: LatticeFormat): string;
export function write(data: Writable, format?: Format, options?: WriteOptions): string | Uint8Array<ArrayBuffer>;
export function write(
  data: Writable | WritableLattice,
  format?: Format | LatticeFormat,
  options: WriteOptions = {},
): string | Uint8Array {
  checkKeys(options, ['root', 'times', 'onWarning'], 'write');
  if (options.onWarning !== undefined && typeof options.onWarning !== 'function') {
    throw invalidOption('onWarning', 'a function', options.onWarning);
  }
  const pieces = [...writePieces(data, format, options)];
  return typeof pieces[0] === 'string' ? pieces.join('') : joinBytes(pieces as Uint8Array[]);
}

/** `write` in pieces, for output that is too large for one string. */
export function writePieces(
  given: Writable | WritableLattice,
  format?: Format | LatticeFormat,
  options: WriteOptions = {},
): Iterable<string | Uint8Array> {
  const { lattice = given } = (given ?? {}) as { lattice?: ScenarioLattice };
  if (options.times !== undefined) {
    return historyPieces(given as Writable, choice('format', format, ['csv', 'tsv']), options);
  }
  if (!isLattice(lattice)) return pathPieces(given as Writable, choice('format', format, FORMATS), options);
  if (options.root !== undefined) throw conflict('`root` is for a set of scenarios. A lattice has its root already.');
  const checked = readLattice(lattice);
  const chosen = choice('format', format, LATTICE_FORMATS);
  if (chosen === 'json') return writeJson({ ...(lattice === given ? {} : given), lattice: checked });
  if (checked.cycle && chosen === 'mspformat') {
    throw conflict('The `format` mspformat has a last stage, and cannot hold a cycle. Write sddp or json.');
  }
  return chosen === 'sddp' ? writeSddp(checked) : writeMspFormat(checked);
}

function historyPieces(given: Writable, format: 'csv' | 'tsv', options: WriteOptions): Iterable<string> {
  atMostOne(options, ['times', 'root']);
  const set = inFullLength(asResult(given as MaybeSegmented));
  const times = listOf('times', options.times, (_, time) => String(time));
  const rows = set.count * set.periods;
  if (times.length !== rows) throw invalidOption('times', `a list of ${rows}, one per period of each scenario`, times);
  return writeCsv(tableOverTime(set, times), format === 'csv' ? ',' : '\t');
}

/** The formats that have a place for durations. */
const WITH_DURATIONS: Format[] = ['csv', 'tsv', 'paths', 'json', 'npz', 'parquet'];

function pathPieces(given: Writable, format: Format, { root, onWarning }: WriteOptions): Iterable<string | Uint8Array> {
  const { tree, scenarios } = (given ?? {}) as { tree?: ScenarioTree; scenarios?: ScenarioSet };
  const inner = tree ?? scenarios ?? given;
  let data: Data = isTree(inner) ? readTree(inner) : readSet(inner as ScenarioInput);
  const segments = (given as MaybeSegmented).durations;
  const durations = segments === undefined || isTree(data) ? undefined : readDurations(segments, data).durations;
  if (durations && (root !== undefined || !WITH_DURATIONS.includes(format))) {
    const cause = root === undefined ? `The format ${format} has` : 'Scenarios with a `root` have';
    onWarning?.(`${cause} no place for durations, so each segment's values are repeated for all its periods.`);
    return pathPieces(inFullLength({ ...(given as MaybeSegmented), scenarios: data as ScenarioSet }), format, {
      root,
      onWarning,
    });
  }
  if (root !== undefined) {
    if (isTree(data)) throw conflict('`root` is for a set of scenarios. A tree has its root already.');
    data = withRoot(data, root);
  }
  const paths = (): ScenarioSet => (isTree(data) ? treeScenarios(data) : data);
  switch (format) {
    case 'csv':
    case 'tsv':
      return writeCsv(ownTable(data, durations), format === 'csv' ? ',' : '\t');
    case 'paths':
      return writeCsv(ownTable(paths(), durations), ',');
    case 'npz':
      return writeNpz(data, durations);
    case 'parquet':
      return writeParquet(ownTable(data, durations));
    case 'json':
      return writeJson({ ...(inner === given ? {} : given), [isTree(data) ? 'tree' : 'scenarios']: data });
    case 'npy':
      return writeNpy(paths());
    case 'scenred2':
      if (!isTree(data) && firstDeviation(data) >= 0) {
        onWarning?.(
          'SCENRED2 takes the first period of a fan for the present, common to all scenarios, and here they differ. Set `root` to the known values, which are then written before it.',
        );
      }
      return writeScenred(data);
    case 'dot':
      return writeDot(data);
    case 'pysp':
      return writePysp(data);
    case 'gams':
      return writeGams(data);
  }
}
