// The plan: all that was guessed about a table, as plain data. What reads the rows only obeys it.
import { show } from '../core/errors.js';

export const LAYOUTS = ['rows', 'columns', 'long', 'series', 'points'] as const;
/** Points are planned and read as rows. */
export type Layout = Exclude<(typeof LAYOUTS)[number], 'points'> | 'nodes';
/** A row that is labelled by a year may hold its months, weeks or days. */
export const PERIODS_A_YEAR = [12, 52, 365];
export type Decimal = '.' | ',';

/** `date` may come with a time of day. `slot` counts the periods of a day, or of the hour beside it. */
export type TimePart =
  'date' | 'clock' | 'year' | 'month' | 'week' | 'day' | 'day of year' | 'hour' | 'minute' | 'slot';

export type ColumnRole =
  | 'value'
  | 'time'
  | 'period'
  | 'scenario'
  | 'component'
  | 'probability'
  | 'label'
  | 'group'
  | 'duration'
  | 'node'
  | 'parent'
  | 'ignored';

export interface PlannedColumn {
  /** Without a header, 1, 2, … */
  name: string;
  role: ColumnRole;
  /** Of a time. */
  part?: TimePart;
  /** Why it is ignored. */
  reason?: string;
  /** Under a header of two rows, the upper name. */
  scenario?: string;
  /** The numbers that stand for a missing value. */
  missingValues?: number[];
}

/** Rows count from 1, as in an editor. */
export interface PlannedRows {
  header: number[];
  probabilities?: number;
  /** The first row of data. */
  body: number;
  /** Rows that are neither of those, nor blank. */
  skipped: { row: number; reason: string }[];
}

export interface Plan {
  layout: Layout;
  rows: PlannedRows;
  columns: PlannedColumn[];
  /** Only rows with one of these texts in each of these columns count. */
  where: { column: number; texts: string[] }[];
  /** The columns that `groupBy` names, by those names. */
  groupColumns?: Record<string, number>;
  /** Whether the rows are days, which are joined into a history before that is cut. */
  joinsDays?: boolean;
  /** Columns that may tell apart rows of the same time. They are read, so that `component` can be settled. */
  possibleComponents: number[];
  /** Whether there is a second column of times that is not named as the starts of the periods. */
  hasOtherZone?: boolean;
  // The rest may need more than the first rows, and is settled before any value is placed.
  decimal?: Decimal;
  /** Whether a time marks the start or the end of its period. */
  timesMark?: 'start' | 'end';
}

export function columnsIn({ columns }: Plan, role: ColumnRole): number[] {
  return [...columns.keys()].filter((index) => columns[index].role === role);
}

export function describeColumn(names: string[], named: boolean, index: number): string {
  return named && names[index] ? `column ${show(names[index])}` : `column ${index + 1}`;
}

export function describePlanned({ columns, rows }: Plan, index: number): string {
  return describeColumn(
    columns.map(({ name }) => name),
    rows.header.length > 0,
    index,
  );
}
