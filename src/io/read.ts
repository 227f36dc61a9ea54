import { show } from '../core/errors.js';
import { conflict } from '../core/options.js';
import { isLattice } from '../core/scenario-lattice.js';
import { invalidData } from '../core/scenario-set.js';
import { isTree, treeScenarios } from '../core/scenario-tree.js';
import type { ScenarioLattice, ScenarioSet, ScenarioTree } from '../core/types.js';
import type { Routing } from '../routing/recorded.js';
import { readJson } from './formats/json.js';
import { NPY_MAGIC, readNpy } from './formats/npy.js';
import { looksLikeScenred, readScenred } from './formats/scenred.js';
import { xlsxGrid } from './formats/xlsx.js';
import { fromColumns } from './layouts/columns.js';
import { fromLong } from './layouts/long.js';
import { fromNodes } from './layouts/nodes.js';
import { fromRows } from './layouts/rows.js';
import { fromSeries } from './layouts/series.js';
import { checkFileSize } from './limits.js';
import { completeSet } from './missing.js';
import {
  checkReadOptions,
  invalidFile,
  READ_OPTIONS,
  type Data,
  type Detected,
  type Reading,
  type ReadOptions,
} from './options.js';
import type { Grid } from './table/cells.js';
import { delimitedGrid } from './table/delimited.js';
import { findHead } from './table/header.js';
import { planTable } from './table/plan.js';
import { loadTable } from './table/table.js';
import { openText, wholeText } from './text.js';

/** The result of {@link read}. */
export interface ReadResult {
  /** The scenarios. Of a tree these are its paths, made when first asked for. */
  readonly scenarios: ScenarioSet;
  /** Present if the file holds a tree. */
  tree?: ScenarioTree;
  /** Present if the file holds a lattice, which has no `scenarios`. */
  lattice?: ScenarioLattice;
  /** The options that built a result in JSON. `route` and `assign` take them from here. */
  routing?: Routing;
  /** Every repair, guess and omission, in words. */
  notes: string[];
  detected: Detected;
}

const LAYOUT_READERS = { rows: fromRows, columns: fromColumns, long: fromLong, series: fromSeries };

const LARGE_BYTES = 2 ** 26;

const UNREADABLE: [start: number[], message: string][] = [
  [[0xd0, 0xcf, 0x11, 0xe0], 'The input is an old .xls workbook, or one with a password. Save it as .xlsx or CSV.'],
  [[0x1f, 0x8b], 'The input is compressed with gzip. Unpack it first.'],
];

/**
 * Reads CSV, TSV, xlsx, NumPy, JSON or SCENRED2 text. The content tells the format, and for a table its layout.
 *
 * @example const { scenarios, notes } = await read(bytes, { columns: ['Price'], period: 'day' });
 */
export async function read(input: string | Uint8Array | ArrayBuffer, options: ReadOptions = {}): Promise<ReadResult> {
  return readInto(input, { options, detected: { format: 'csv' }, notes: [] });
}

/** `read` for a caller that wants to know what was detected even after a fault. */
export async function readInto(input: string | Uint8Array | ArrayBuffer, reading: Reading): Promise<ReadResult> {
  checkReadOptions(reading.options);
  const content = input instanceof ArrayBuffer ? new Uint8Array(input) : input;
  if (typeof content !== 'string' && !ArrayBuffer.isView(content)) {
    throw invalidData(`read takes a file's text or bytes; got ${show(input)}.`);
  }
  checkFileSize(content.length);
  const data = await readData(content, reading);
  const { notes, detected, routing } = reading;
  const about = { ...(routing && { routing }), notes, detected };
  if (isLattice(data)) {
    const get = (): never => {
      throw invalidFile('The file holds a lattice, which is no list of scenarios. New paths can be routed through it.');
    };
    return Object.defineProperty({ lattice: data, ...about }, 'scenarios', { get }) as ReadResult;
  }
  if (!isTree(data)) return { scenarios: ownValues(data), ...about };
  let paths: ScenarioSet | undefined;
  return {
    get scenarios(): ScenarioSet {
      return (paths ??= treeScenarios(data));
    },
    tree: data,
    ...about,
  };
}

/** A table is read into a buffer with room to spare. Trimming that takes a copy, which a large one is spared. */
function ownValues(set: ScenarioSet): ScenarioSet {
  const { byteLength, byteOffset, buffer } = set.values;
  const spare = buffer.byteLength - byteLength;
  return spare === 0 || (byteLength > LARGE_BYTES && byteOffset === 0 && spare < byteLength / 10)
    ? set
    : { ...set, values: set.values.slice() };
}

async function readData(content: string | Uint8Array, reading: Reading): Promise<Data | ScenarioLattice> {
  const startsWith = (start: number[]): boolean => start.every((byte, index) => content[index] === byte);
  for (const [start, message] of UNREADABLE) if (startsWith(start)) throw invalidFile(message);
  if (startsWith(NPY_MAGIC)) return completeSet(readNpy(content as Uint8Array), asFormat('npy', reading));
  if (startsWith([0x50, 0x4b, 3, 4])) {
    return readTable(await xlsxGrid(content as Uint8Array, asFormat('xlsx', reading)), reading);
  }
  const text = openText(content, reading);
  const [start = ''] = text.pieces();
  if (/^\s*(\{\s*["}]|\[\s*[-\d[\]{nN"])/.test(start)) return readJson(wholeText(text), asFormat('json', reading));
  if (looksLikeScenred(start)) return readScenred(text, asFormat('scenred2', reading));
  if (/^\s*<(!doctype|html|\?xml)/i.test(start)) {
    throw invalidFile('The input is a web page or XML, not a table. Export it as CSV or xlsx.');
  }
  return readTable(delimitedGrid(text, asFormat('csv', reading)), reading);
}

/** Notes the format, and refuses options that it would silently pass over. */
function asFormat(format: Detected['format'], reading: Reading): Reading {
  reading.detected.format = format;
  const tableOptions = READ_OPTIONS.filter((name) => name !== 'missing' && name !== 'encoding');
  const useless = (
    format === 'csv' ? ['sheet' as const] : format === 'xlsx' ? ['delimiter' as const] : tableOptions
  ).find((name) => reading.options[name] !== undefined);
  if (useless) throw conflict(`\`${useless}\` does not apply to this input, which is ${format}.`);
  return reading;
}

function readTable(grid: Grid, reading: Reading): Data {
  const head = findHead(grid, reading);
  const plan = planTable(head, reading);
  const table = loadTable(grid, head, plan, reading);
  return plan.layout === 'nodes'
    ? fromNodes(table, reading)
    : completeSet(LAYOUT_READERS[plan.layout](table, reading), reading);
}
