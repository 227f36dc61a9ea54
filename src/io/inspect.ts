import { FantreeError, type ErrorCode } from '../core/errors.js';
import { DELIMITERS, READ_OPTIONS, type Detected, type Reading, type ReadOptions } from './options.js';
import { columnsIn, type ColumnRole, type PlannedColumn, type PlannedRows } from './table-plan.js';
import { readInto, type ReadInput, type ReadResult } from './read.js';

/** The result of {@link inspect}. What a refusal came too early for is empty or absent. */
export interface Inspection {
  /** The format, layout and notation that were found. */
  detected: Detected;
  /** The first rows of a table as they stand in the file, from row 1 on. */
  firstRows: string[][];
  /** The role of each column. */
  columns: PlannedColumn[];
  /** Which rows are the header, the probabilities and the first of the data, and which were skipped. */
  rows?: PlannedRows;
  /** Every repair, guess and omission. */
  notes: string[];
  /** The size of what was read. */
  shape?: { count?: number; nodes?: number; periods: number; dimension: number };
  /** The options that say what was guessed, so that the next such file is read alike. */
  options: ReadOptions;
  /** Why `read` would refuse, and the options that the message names. */
  error?: { code: ErrorCode; message: string; options: string[] };
}

const MOST_PINNED_COLUMNS = 40;

/** Shows how a file is read, or how far the reading gets before it is refused. Only a wrong option throws. */
export async function inspect(input: ReadInput, options: ReadOptions = {}): Promise<Inspection> {
  return (await readAndInspect(input, options)).inspection;
}

export async function readAndInspect(
  input: ReadInput,
  options: ReadOptions,
): Promise<{ result?: ReadResult; inspection: Inspection }> {
  const reading: Reading = { options, detected: { format: 'csv' }, notes: [] };
  const describe = (more: Partial<Inspection>): Inspection => {
    const { detected, firstRows = [], plan, notes } = reading;
    return {
      detected,
      firstRows,
      columns: plan?.columns ?? [],
      rows: plan?.rows,
      notes,
      options: pinned(reading, options),
      ...more,
    };
  };
  try {
    const result = await readInto(input, reading);
    const nodes = result.tree ?? result.lattice;
    const { periods, dimension } = nodes ?? result.scenarios;
    const size = nodes ? { nodes: nodes.period.length } : { count: result.scenarios.count };
    return { result, inspection: describe({ shape: { ...size, periods, dimension } }) };
  } catch (error) {
    if (!(error instanceof FantreeError) || (!reading.firstRows && /-options?$/.test(error.code))) throw error;
    const { code, message } = error;
    return {
      inspection: describe({
        error: { code, message, options: READ_OPTIONS.filter((name) => message.includes(`\`${name}\``)) },
      }),
    };
  }
}

function pinned({ plan, detected, options: used }: Reading, given: ReadOptions): ReadOptions {
  const { encoding, delimiter, decimal, dateOrder, header, sheet } = detected;
  const found: ReadOptions = {
    encoding: encoding === 'utf-8' ? undefined : encoding,
    delimiter: Object.entries(DELIMITERS).find(([, character]) => character === delimiter)?.[0] ?? delimiter,
    decimal,
    dateOrder,
    sheet,
  };
  // The plan is that of the first file, whose columns the other components need not have.
  if (plan && used === given && given.files !== 'components') {
    const { layout, rows, columns } = plan;
    const canName = (column: number): boolean =>
      columns[column].name !== '' && columns.filter(({ name }) => name === columns[column].name).length === 1;
    const nameOf = (role: ColumnRole): string | undefined => {
      const own = columnsIn(plan, role);
      return own.length === 1 && canName(own[0]) ? columns[own[0]].name : undefined;
    };
    const values = columnsIn(plan, 'value');
    const codes = [...new Set(values.flatMap((column) => columns[column].missingValues ?? []))];
    const plainHeader = rows.header.length === 1 && !rows.probabilities;
    Object.assign(found, {
      skip: (plainHeader && rows.header[0] - 1) || undefined,
      header: plainHeader || (rows.body === 1 ? header : undefined),
      layout: layout === 'nodes' || given.period ? undefined : layout,
      timeColumn: layout === 'rows' ? undefined : (nameOf('time') ?? nameOf('period')),
      labelColumn: nameOf('scenario'),
      probabilityColumn: nameOf('probability'),
      componentColumn: nameOf('component'),
      columns:
        values.length <= MOST_PINNED_COLUMNS && layout !== 'rows' && values.every(canName)
          ? values.map((column) => columns[column].name)
          : undefined,
      // The codes of a weather file differ by column, and are known anyway.
      missingValues: codes.length > 0 && codes.every((code) => code < 0) ? codes : undefined,
    } satisfies ReadOptions);
  }
  return Object.fromEntries(
    [...Object.entries(found), ...Object.entries(given)].filter(([, value]) => value !== undefined),
  );
}
