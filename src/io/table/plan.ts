// Decides what each column of a table is for.
import { show } from '../../core/errors.js';
import { invalidFile, listed, type Reading } from '../options.js';
import { describeColumn, findColumn, findColumns, isPlainNumbers, profile, type Column } from './columns.js';
import type { Head } from './header.js';
import { detectLayout, type Layout } from './layout.js';
import { plainName } from './names.js';
import { timeReader, type TimeReader } from './time-columns.js';
import { identifiesRows, unnamedProbability } from './unnamed-columns.js';

export interface Plan {
  layout: Layout;
  values: number[];
  /** Columns that are read as text, by what they are for. */
  keys: Partial<Record<'scenario' | 'label' | 'node' | 'parent', number>>;
  probability?: number;
  time?: TimeReader;
}

type Test = (column: Column) => boolean;

function named(name: string): Test {
  return (column) => plainName(column.name) === name;
}

function inRole(role: Column['role']): Test {
  return (column) => column.role === role;
}

/** Where the name of a row's scenario may stand, the likeliest first. */
const ROW_LABELS: Test[] = [
  inRole('scenario'),
  ({ role, holds }) => role === 'identifier' && holds === 'text',
  inRole('identifier'),
  inRole('year'),
  ({ index, role, holds }) => index < 2 && (holds === 'text' || holds === 'times' || role === 'period'),
  inRole('index'),
];
const LONG_LABELS: Test[] = [inRole('scenario'), inRole('identifier'), inRole('year'), ({ role }) => role !== 'index'];

/** The columns that have no job yet. */
class FreeColumns {
  constructor(
    public columns: Column[],
    private readonly head: Head,
    private readonly reading: Reading,
  ) {}

  remove(index: number | undefined): number | undefined {
    this.columns = this.columns.filter((column) => column.index !== index);
    return index;
  }

  /** Takes the first column that passes the earliest test. */
  take(...tests: Test[]): number | undefined {
    return this.remove(tests.map((test) => this.columns.find(test)).find(Boolean)?.index);
  }

  takeLabel(tests: Test[]): number | undefined {
    return this.takeAsTold('labelColumn', () => {
      const numbers = this.columns.filter(isPlainNumbers);
      const mayCount = !this.reading.options.columns && numbers[0]?.index === 0;
      return (
        this.take(...tests) ??
        (mayCount && identifiesRows(this.head, numbers, this.reading) ? this.remove(0) : undefined)
      );
    });
  }

  takeProbability(mayBeUnnamed: boolean): number | undefined {
    return this.takeAsTold(
      'probabilityColumn',
      () =>
        this.take(inRole('probability')) ??
        (mayBeUnnamed
          ? this.remove(unnamedProbability(this.head, this.columns.filter(isPlainNumbers))?.index)
          : undefined),
    );
  }

  private takeAsTold(
    option: 'labelColumn' | 'probabilityColumn',
    detect: () => number | undefined,
  ): number | undefined {
    const name = this.reading.options[option];
    if (name === undefined) return detect();
    return name === 'none' ? undefined : this.remove(findColumn(this.head, name, option));
  }
}

function takeKeys(layout: Layout, free: FreeColumns): Omit<Plan, 'layout' | 'values'> {
  if (layout === 'rows') {
    return { keys: { scenario: free.takeLabel(ROW_LABELS) }, probability: free.takeProbability(true) };
  }
  const keys: Plan['keys'] = {};
  const keyed = layout === 'long' || layout === 'nodes';
  if (layout === 'nodes') [keys.node, keys.parent] = [free.take(named('node')), free.take(named('parent'))];
  if (layout === 'long') keys.scenario = free.takeLabel(LONG_LABELS);
  if (keyed) keys.label = free.take(named('label'));
  const probability = keyed ? free.takeProbability(false) : undefined;
  const time = timeReader(free.columns, layout);
  time?.columns.forEach((index) => free.remove(index));
  // Without times, a first column may still count the rows.
  if (!time && !keyed) free.takeLabel([]);
  return { keys, probability, time };
}

/** Why a column without a job is no column of values either, if it is none. */
function objection({ holds, role }: Column, layout: Layout, { options }: Reading): string | undefined {
  if (holds === 'text' || holds === 'times') return holds;
  if (role === 'summary') return layout === 'rows' || layout === 'columns' ? 'a summary' : undefined;
  return !role || role === 'probability' || (options.labelColumn === 'none' && role !== 'period')
    ? undefined
    : 'an index';
}

export function planTable(head: Head, reading: Reading): Plan {
  const { options, notes, detected } = reading;
  const picked = options.columns && findColumns(head, options.columns);
  const isPicked: Test = ({ index }) => picked?.includes(index) ?? false;
  // A picked column holds values, whatever its name.
  const all = profile(head).map((column) => (isPicked(column) ? { ...column, role: undefined } : column));
  const layout = (detected.layout = options.layout ?? (options.period ? 'series' : detectLayout(all, head.named)));
  const free = new FreeColumns(
    all.filter((column) => !isPicked(column)),
    head,
    reading,
  );
  const keys = takeKeys(layout, free);

  const usable = new Set(free.columns.filter((column) => !objection(column, layout, reading)));
  const leftOut = picked ? [] : free.columns.filter((column) => !usable.has(column));
  detected.numberColumns = all
    .filter((column) => column.holds === 'numbers' && (usable.has(column) || isPicked(column)))
    .map(({ index }) => head.labels[index]);
  if (leftOut.length > 0) {
    const reasons = leftOut.map(
      (column) => `${describeColumn(head, column.index)} (${objection(column, layout, reading)})`,
    );
    notes.push(`Left out ${listed(reasons)}. To choose the columns yourself, set \`columns\`.`);
  }
  const values = picked ?? [...usable].map(({ index }) => index);
  if (values.length > 0) return { layout, values, ...keys };
  throw invalidFile(
    `No column is left for the values; the columns are ${listed(head.labels.map(show))}. Name them in \`columns\`.`,
  );
}
