// Opens an input: bytes → container → format → grid of cells → plan → draft. Each format is told by its first bytes,
// and the code of the rarer ones is loaded when they are met.
import { counted, FantreeError, show } from '../core/errors.js';
import { checkSetSize } from '../core/limits.js';
import { conflict } from '../core/options.js';
import { isLattice } from '../core/scenario-lattice.js';
import { isTree } from '../core/scenario-tree.js';
import type { ScenarioLattice, ScenarioTree } from '../core/types.js';
import { textOf } from './cells/cells.js';
import type { Grid } from './cells/grid.js';
import { openText, piecesOf } from './cells/text.js';
import { joinHistories, joinSets } from './components.js';
import { gunzip } from './containers/gzip.js';
import type { Allowance } from './containers/inflate.js';
import { zipEntries, type Entry } from './containers/zip.js';
import { asFormat, formatOf, looksLikeJson } from './format.js';
import { chosenName, draftOf, fromArrays, type NamedArrays, type NumberArray } from './formats/arrays.js';
import { readJson } from './formats/json.js';
import { readMat4 } from './formats/mat4.js';
import { readNpy, UnusableArray } from './formats/npy.js';
import { looksLikeScenred, readScenred } from './formats/scenred.js';
import { arrange } from './layouts/arrange.js';
import { asOnePath } from './layouts/columns.js';
import { cutHistory, isHistory, type LongHistory } from './layouts/history.js';
import { asPoints } from './layouts/rows.js';
import type { Draft } from './missing.js';
import { invalidFile, listed, type Reading } from './options.js';
import { delimitedGrid } from './plan/delimiter.js';
import { findHead } from './plan/header.js';
import { planTable } from './plan/roles.js';
import { byName, inFile, isClutter, joinDrafts } from './several.js';
import { columnsIn } from './table-plan.js';
import { loadTable } from './table/load.js';

export type Content = Draft | LongHistory | ScenarioTree | ScenarioLattice;

/** One input on its way through the containers. */
export interface Opening extends Reading {
  allowance: Allowance;
  depth: number;
}

const DEEPEST = 3;
const PREVIEW = { rows: 40, columns: 200 };
const MOST_NOTES = 12;

export async function open(content: string | Uint8Array, opening: Opening): Promise<Content> {
  const opened = await openFormat(content, opening);
  if (opening.options.layout !== 'points') return opened;
  if (isTree(opened) || isLattice(opened)) throw conflict('The points `layout` does not apply to a tree or lattice.');
  return asPoints(opened as Draft);
}

async function openFormat(content: string | Uint8Array, opening: Opening): Promise<Content> {
  if (typeof content === 'string') return openTextFormats(content, opening);
  const { allowance } = opening;
  const format = formatOf(content);
  switch (format) {
    case 'xls':
      throw invalidFile('The input is an old .xls workbook, or one with a password. Save it as .xlsx or CSV.');
    case 'gzip':
      return openFormat(await gunzip(content, allowance), inside(opening));
    case 'zip':
      return openZip(content, opening);
    case 'npy':
      asFormat('npy', opening);
      return draftOf(readNpy(content) as NumberArray);
    case 'netcdf3':
    case 'netcdf4': {
      const { readNetcdf } = await import('./netcdf/read.js');
      return readNetcdf(content, format === 'netcdf3' ? 3 : 4, asFormat('netcdf', opening));
    }
    case 'mat': {
      const { readMat } = await import('./formats/mat.js');
      return fromArrays(await readMat(content, allowance), asFormat('mat', opening));
    }
    case 'mat4':
      return fromArrays(readMat4(content), asFormat('mat', opening));
    case 'parquet': {
      const { parquetGrid } = await import('./formats/parquet.js');
      const grid = await parquetGrid(content, allowance, asFormat('parquet', opening), (start, rows) =>
        checkRowCount(start, rows, opening),
      );
      return openTable(grid, opening);
    }
    default:
      return openTextFormats(content, opening);
  }
}

function inside(opening: Opening): Opening {
  if (++opening.depth > DEEPEST) {
    throw invalidFile(`The input is packed more than ${DEEPEST} times over. Unpack it first.`);
  }
  return opening;
}

function openTextFormats(content: string | Uint8Array, opening: Opening): Content {
  const text = openText(content, opening);
  const [start = ''] = piecesOf(text);
  const first = start.trimStart().slice(0, 4096);
  if (looksLikeJson(first)) {
    return readJson([...piecesOf(text)].join(''), asFormat('json', opening));
  }
  if (looksLikeScenred(start)) return readScenred(text, asFormat('scenred2', opening));
  if (/^<(!doctype|html|\?xml)/i.test(first)) {
    throw invalidFile('The input is a web page or XML, not a table. Export it as CSV or xlsx.');
  }
  if (
    /^[ \t]*(NAME|TIME|STOCH)\b[^,;\n]*\n([ \t]*(\*.*)?\n)*[ \t]*(ROWS|OBJSENSE|PERIODS|INDEP|BLOCKS|SCENARIOS)\b/m.test(
      first,
    )
  ) {
    throw invalidFile(
      'The input is part of a problem in SMPS. It goes to fantree reduce, tree or solve under its usual name, or to readSmps.',
    );
  }
  return openTable(delimitedGrid(text, asFormat('csv', opening)), opening);
}

async function openZip(bytes: Uint8Array, opening: Opening): Promise<Content> {
  const entries = zipEntries(bytes, opening.allowance).sort(byName);
  if (entries.some(({ name }) => name === '[Content_Types].xml' || name.startsWith('xl/'))) {
    const { xlsxGrid } = await import('./formats/xlsx.js');
    return openTable(await xlsxGrid(entries, asFormat('xlsx', opening)), opening);
  }
  if (entries.length === 0) throw invalidFile('The zip archive holds no file.');
  if (entries.every(({ name }) => /^[^/]+\.npy$/.test(name))) {
    return fromArrays(await arraysOf(entries), asFormat('npz', opening));
  }
  const { sheet, ...options } = opening.options;
  const names = entries.map(({ name }) => name);
  let chosen = entries;
  if (entries.length > 1 && sheet === undefined) chosen = entries.filter(({ name }) => !isClutter(name));
  else if (entries.length > 1) chosen = [entries[names.indexOf(chosenName(names, sheet!, 'archive'))]];
  if (chosen.length === 0) {
    throw invalidFile(
      `The zip archive holds no table, but ${listed(names.map(show))}. Set \`sheet\` to the file to read.`,
    );
  }
  const others = entries.filter((entry) => !chosen.includes(entry)).map(({ name }) => show(name));
  if (others.length > 0) {
    opening.notes.push(`Left out ${listed(others)} of the archive. To read one of them, set \`sheet\`.`);
  }
  if (entries.length > 1) opening.options = options;
  return chosen.length > 1
    ? openSeveral(chosen, inside(opening))
    : openFormat(await chosen[0].unpack(), inside(opening));
}

async function arraysOf(entries: Entry[]): Promise<NamedArrays> {
  const arrays: NamedArrays = new Map();
  for (const { name, unpack } of entries) {
    const bytes = await unpack();
    try {
      arrays.set(name.slice(0, -4), readNpy(bytes, true));
    } catch (error) {
      // A scalar or a date beside the data is only listed.
      const isNeeded = entries.length === 1 || /^(values|prob)/.test(name);
      if (isNeeded || !(error instanceof UnusableArray)) throw inFile(name, error);
      arrays.set(name.slice(0, -4), []);
    }
  }
  return arrays;
}

type Packed = { name: string; unpack(): Promise<string | Uint8Array> };

/** Opens each file on its own, hands it to `take`, and passes its notes on with its name. */
async function openEach<Part>(
  files: Packed[],
  opening: Opening,
  settings: Pick<Reading, 'single' | 'foundColumns'>,
  take: (content: Draft | LongHistory, own: Opening) => Part,
): Promise<Part[]> {
  const parts: Part[] = [];
  const { options, notes } = opening;
  const told: string[] = [];
  for (const { name, unpack } of files) {
    const own: Opening = { ...opening, ...settings, options, notes: [], plan: undefined, firstRows: undefined };
    try {
      const content = await open(await unpack(), own);
      if (isTree(content) || isLattice(content)) throw invalidFile('It holds a tree or lattice, which is no scenario.');
      if (own.stored?.durations) {
        throw invalidFile('It holds segments with durations. Read it on its own, or expand it first.');
      }
      parts.push(take(content as Draft | LongHistory, own));
    } catch (error) {
      throw inFile(name, error);
    } finally {
      opening.plan ??= own.plan;
      opening.firstRows ??= own.firstRows;
      opening.codes ??= own.codes;
      opening.periodLength ??= own.periodLength;
    }
    for (const note of own.notes.filter((text) => !told.includes(text))) {
      if (told.push(note) <= MOST_NOTES) notes.push(`${name}: ${note}`);
    }
  }
  if (told.length > MOST_NOTES) notes.push(`There were ${told.length - MOST_NOTES} more notes like these.`);
  return parts;
}

async function openAsScenarios(files: Packed[], opening: Opening): Promise<Draft> {
  const areCut = opening.options.period !== undefined;
  const drafts = await openEach(files, opening, { single: !areCut }, (content, own): Draft => {
    const draft = isHistory(content) ? cutHistory(content, own) : content;
    const isArray = !own.plan && own.detected.format !== 'netcdf' && draft.dimension === 1 && draft.count > 1;
    if (isArray) return { count: 1, periods: draft.count, dimension: draft.periods, values: draft.values };
    if (areCut || draft.count === 1) return draft;
    throw invalidFile(
      `It holds ${counted(draft.count, 'scenario')}, but each of several files must be one. If each is a component, set \`files\` to components.`,
    );
  });
  if (!areCut) {
    opening.notes.push(
      `Each of the ${files.length} files was read as one scenario, with its columns as components. If each is a component, set \`files\` to components.`,
    );
  }
  return joinDrafts(
    files.map(({ name }) => name),
    drafts,
    areCut,
  );
}

async function openAsComponents(files: Packed[], opening: Opening): Promise<Draft | LongHistory> {
  const foundColumns = new Map<string, boolean>();
  const parts = await openEach(files, opening, { foundColumns }, (content) => content);
  for (const [name, isFound] of foundColumns) {
    if (!isFound) {
      throw new FantreeError('invalid-option', `${show(name)} in \`columns\` matches no column of any file.`);
    }
  }
  const names = files.map(({ name }) => name);
  if (parts.every(isHistory)) return joinHistories(names, parts);
  const drafts = parts.map((part) => (isHistory(part) ? cutHistory(part, opening) : part));
  return joinSets(names, drafts, opening.notes);
}

export function openSeveral(files: Packed[], opening: Opening): Promise<Draft | LongHistory> {
  return (opening.options.files === 'components' ? openAsComponents : openAsScenarios)(files, opening);
}

/** Refuses a table by its first rows, if those show a scenario in each of too many. */
function checkRowCount(start: Grid, rows: number, { options, single }: Opening): void {
  if (single || options.where) return;
  const trial: Reading = { options, detected: { format: 'parquet' }, notes: [] };
  const plan = planTable(findHead(start, trial), trial);
  if (plan.layout === 'rows') checkSetSize(rows, columnsIn(plan, 'value').length, 1);
}

function openTable(grid: Grid, opening: Opening): Content {
  const firstRows: string[][] = [];
  opening.firstRows = firstRows;
  for (const cells of grid.rows()) {
    if (firstRows.push(cells.slice(0, PREVIEW.columns).map(textOf)) === PREVIEW.rows) break;
  }
  const down = opening.single && !grid.own;
  if (down) opening.options = { layout: 'columns', ...opening.options };
  const head = findHead(grid, opening);
  const plan = planTable(head, opening);
  const content = arrange(loadTable(grid, head, plan, opening), plan, opening);
  return down && plan.layout === 'columns' && content.dimension === 1 ? asOnePath(content as Draft) : content;
}
