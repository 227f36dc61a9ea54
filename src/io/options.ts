import { readStep, type ResampleOptions } from '../aggregation/resample.js';
import { readGroupBy } from '../core/calendar-groups.js';
import { FantreeError } from '../core/errors.js';
import {
  checkKeys,
  choice,
  conflict,
  finiteNumber,
  flag,
  invalidOption,
  listOf,
  wholeNumber,
} from '../core/options.js';
import type { MaybeSegmented } from '../core/segments.js';
import type { Sequence } from '../core/sequence.js';
import type { ScenarioSet, ScenarioTree } from '../core/types.js';
import type { Routing } from '../routing/recorded.js';
import { LAYOUTS, type Plan } from './table-plan.js';

export const DATE_ORDERS = ['day-first', 'month-first'] as const;
export const MISSING_RULES = ['error', 'drop', 'interpolate'] as const;
export const FILE_ROLES = ['scenarios', 'components'] as const;
export const SPANS = ['day', 'week', 'year'] as const;
export type Span = (typeof SPANS)[number];
export const DELIMITERS = { tab: '\t', semicolon: ';', comma: ',', pipe: '|', space: ' ' } as const;

/** The options of `read`. `layout` and those from `delimiter` on only overrule what is detected. */
export interface ReadOptions {
  /** How a table holds its scenarios. `points` takes a row as one period of several components, and is never detected. */
  layout?: (typeof LAYOUTS)[number];
  /** Cuts one long history into scenarios of a day, a week, a year or so many rows. */
  period?: 'day' | 'week' | 'year' | number;
  /** With `period`: a scenario starts every day, week, year or so many periods, and may overlap the next. */
  stride?: 'day' | 'week' | 'year' | number;
  /** Resamples the scenarios to this step, such as `3h`, as `resample` does. */
  step?: ResampleOptions['step'];
  /** With `step`: `mean`, the default, `sum`, `max` or `min`, also for each component. */
  by?: ResampleOptions['by'];
  /** Gives the result `groups` for `reduce`: by columns, or by `season`, `month`, `weekday`, `weekend` or `year`. */
  groupBy?: string | readonly string[];
  /** What several files are: `scenarios` by default, or the `components` of one set, matched by their labels or times. */
  files?: (typeof FILE_ROLES)[number];
  /** The value columns, by name or an unambiguous start of it, in any letter case. Without a header they are 1, 2, … */
  columns?: string[];
  /** What to do about a scenario with a missing value. The default is `error`. */
  missing?: (typeof MISSING_RULES)[number];
  /** A sheet of a workbook, a file in a zip archive, an array in npz or MAT, or a NetCDF variable, by name or by number from 1. */
  sheet?: string | number;
  /** One character, or `tab`, `semicolon`, `comma`, `pipe` or `space`. */
  delimiter?: string;
  /** The decimal mark. */
  decimal?: '.' | ',';
  /** Whether `01/02/2024` is in February or in January. */
  dateOrder?: (typeof DATE_ORDERS)[number];
  /** A name that `TextDecoder` knows. */
  encoding?: string;
  /** Whether the first row of the table names the columns. */
  header?: boolean;
  /** Rows to skip at the top. */
  skip?: number;
  /** The column that names the scenarios, or `none`. */
  labelColumn?: string;
  /** The column of probabilities, or `none`. */
  probabilityColumn?: string;
  /** The column of dates or periods. By default local time goes before UTC, and an interval's start before its end. */
  timeColumn?: string;
  /** The column each of whose values becomes a component, or `none`. */
  componentColumn?: string;
  /** Keeps only the rows with this text, or one of these, in each named column. */
  where?: Record<string, string | number | (string | number)[]>;
  /** The numbers that stand for a missing value. By default a usual code, such as −999, that stands apart. */
  missingValues?: number[] | 'none';
}

/** How a file was read. The fields after `format` apply to tables only. */
export interface Detected {
  format: 'csv' | 'xlsx' | 'npy' | 'json' | 'scenred2' | 'parquet' | 'npz' | 'mat' | 'netcdf';
  layout?: (typeof LAYOUTS)[number] | 'nodes';
  encoding?: string;
  delimiter?: string;
  decimal?: '.' | ',';
  dateOrder?: (typeof DATE_ORDERS)[number];
  header?: boolean;
  sheet?: string;
  /** The columns that `columns` can pick from, and the ones that became values. */
  numberColumns?: string[];
  valueColumns?: string[];
}

export type Stored = Partial<Sequence> & Omit<MaybeSegmented, 'scenarios'> & { groups?: string[] };

/** A period's time as the file has it, and how often the file has it. */
export interface PeriodTime {
  time: string;
  isSkipped?: boolean;
  repeatedAs?: string;
}

/** One run of a reader: what was asked, and what it has to tell. */
export interface Reading {
  options: ReadOptions;
  detected: Detected;
  notes: string[];
  routing?: Routing;
  /** What a file of ours says about its segments, and about the input of its reduction. Unchecked. */
  stored?: Stored;
  /** For a dated history: the times of the periods of the scenario with this label. */
  timesOf?: (label: string) => PeriodTime[];
  /** The seconds of a period of that history. */
  periodLength?: number;
  /** A table's plan and first rows, as far as they are known. */
  plan?: Plan;
  firstRows?: string[][];
  /** Whether the file is one of several, and so one scenario. */
  single?: boolean;
  /** Where the files are components, each takes those of `columns` that it has. This says whether any had a name. */
  foundColumns?: Map<string, boolean>;
  /** A sentence on the codes that were taken for missing values. */
  codes?: string;
}

export type Data = ScenarioSet | ScenarioTree;

const TEXT_OPTIONS = [
  'delimiter',
  'encoding',
  'labelColumn',
  'probabilityColumn',
  'timeColumn',
  'componentColumn',
] as const;
export const READ_OPTIONS = [
  'layout',
  'period',
  'stride',
  'step',
  'by',
  'groupBy',
  'files',
  'columns',
  'missing',
  'sheet',
  'decimal',
  'dateOrder',
  'header',
  'skip',
  'where',
  'missingValues',
  ...TEXT_OPTIONS,
] as const;

function text(name: string, value: unknown): string {
  if (typeof value === 'string' && value !== '') return value;
  throw invalidOption(name, 'a text that is not empty', value);
}

export function checkReadOptions(options: ReadOptions): void {
  checkKeys(options, READ_OPTIONS, 'read');
  const { layout, period, stride, columns, delimiter, sheet, skip } = options;
  choice('layout', layout, LAYOUTS);
  choice('files', options.files, FILE_ROLES);
  choice('missing', options.missing, MISSING_RULES);
  choice('dateOrder', options.dateOrder, DATE_ORDERS);
  if (![undefined, '.', ','].includes(options.decimal)) throw invalidOption('decimal', '"." or ","', options.decimal);
  flag('header', options.header);
  for (const name of TEXT_OPTIONS) if (options[name] !== undefined) text(name, options[name]);
  if (columns !== undefined && listOf('columns', columns, text).length === 0) {
    throw invalidOption('columns', 'at least one name', columns);
  }
  const { where = {}, missingValues = 'none' } = options;
  if (missingValues !== 'none') {
    if (!Array.isArray(missingValues)) {
      throw invalidOption('missingValues', 'a list of numbers, or none', missingValues);
    }
    listOf('missingValues', missingValues, finiteNumber);
  }
  const isText = (value: unknown): boolean => typeof value === 'string' || Number.isFinite(value);
  if (
    typeof where !== 'object' ||
    where === null ||
    Array.isArray(where) ||
    !Object.values(where).flat().every(isText)
  ) {
    throw invalidOption('where', 'an object from column names to texts or numbers', where);
  }
  if (skip !== undefined) wholeNumber('skip', skip, 0);
  if (sheet !== undefined && typeof sheet !== 'string') wholeNumber('sheet', sheet, 1);
  if (delimiter !== undefined && !Object.hasOwn(DELIMITERS, delimiter) && !/^[^"\r\n]$/.test(delimiter)) {
    throw invalidOption('delimiter', `one character, or one of ${Object.keys(DELIMITERS).join(', ')}`, delimiter);
  }
  for (const [name, value] of Object.entries({ period, stride })) {
    if (value === undefined || SPANS.includes(value as Span) || (Number.isSafeInteger(value) && Number(value) >= 1)) {
      continue;
    }
    throw invalidOption(name, 'day, week, year or a number of rows', value);
  }
  if (stride !== undefined && period === undefined) throw conflict('`stride` needs `period`, the length of a window.');
  if (options.groupBy !== undefined) readGroupBy(options.groupBy);
  if (options.step !== undefined) readStep(options.step);
  else if (options.by !== undefined) throw conflict('`by` has no use without `step`.');
  if (layout === 'series' && period === undefined) {
    throw conflict('The series `layout` needs `period`: day, week, year or a number of rows.');
  }
  const joinsRows = layout === 'rows' && stride !== undefined;
  if (layout && layout !== 'series' && !joinsRows && period !== undefined) {
    throw conflict(`\`period\` cuts one long series, and does not go with the ${layout} \`layout\`.`);
  }
}

export function invalidFile(message: string): FantreeError {
  return new FantreeError('invalid-file', message);
}

export function ambiguousFile(message: string): FantreeError {
  return new FantreeError('ambiguous-file', message);
}

/** Up to a few items, and how many more there are. */
export function listed(items: readonly string[], most = 6): string {
  return items.slice(0, most).join(', ') + (items.length > most ? ` and ${items.length - most} more` : '');
}
