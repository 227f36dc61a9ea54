// Reads the time file, and gives each row and column of the core its period.
import { grouped, show } from '../../core/errors.js';
import { MOST_PERIODS } from '../limits.js';
import type { CoreFile } from './core.js';
import type { Records, Sections } from './records.js';

/** A period of the implicit form, which starts at a column and a row. Naming the objective, it has no rows. */
interface Start {
  column: number;
  row: number;
  line: number;
}

class TimeReader implements Sections {
  readonly headers = { TIME: 99, NAME: 99, PERIODS: 1, ROWS: 0, COLUMNS: 0 };
  readonly labels: string[] = [];
  readonly starts: Start[] = [];
  /** Of the explicit form. */
  readonly periodOf = { ROWS: new Map<number, number>(), COLUMNS: new Map<number, number>() };

  constructor(
    private readonly records: Records,
    private readonly file: CoreFile,
  ) {}

  open(section: string): void {
    if ((section === 'ROWS' || section === 'COLUMNS') && this.starts.length > 0) {
      throw this.records.fault(`${section} belongs to the explicit form, but PERIODS has named first columns and rows`);
    }
  }

  record(section: string, fields: string[]): void {
    if (section === 'ROWS' || section === 'COLUMNS') this.assign(section, fields);
    else if (section === 'PERIODS') this.period(fields);
    else throw this.records.misshapen('PERIODS', fields);
  }

  private period(fields: string[]): void {
    const { records, labels, starts } = this;
    const implicit = fields.length >= 3;
    // Two words are a name with a blank, unless they are a column and a row that lack their period.
    const lacksPeriod = fields.length === 2 && (this.file.columnOf.has(fields[0]) || this.file.rowOf.has(fields[1]));
    if (lacksPeriod || starts.length !== (implicit ? labels.length : 0)) {
      throw records.misshapen('a column, a row and a period, or in the explicit form a period alone', fields);
    }
    const words = implicit ? fields.slice(2) : fields;
    const label = words.join(' ');
    if (words.length > 1) records.note('the names of the periods have blanks');
    if (labels.includes(label)) throw records.fault(`there are two periods named ${show(label)}`);
    if (labels.push(label) > MOST_PERIODS) throw records.fault(`the limit is ${grouped(MOST_PERIODS)} periods`);
    if (!implicit) return;
    starts.push({ column: this.find('COLUMNS', fields[0]), row: this.find('ROWS', fields[1]), line: records.line });
  }

  private assign(section: 'ROWS' | 'COLUMNS', fields: string[]): void {
    if (fields.length < 2) throw this.records.misshapen('a name and its period', fields);
    const label = fields.slice(1).join(' ');
    const index = this.find(section, fields[0]);
    const period = this.labels.indexOf(label);
    if (period < 0) throw this.records.fault(`there is no period ${show(label)}`);
    if (index >= 0 && (this.periodOf[section].get(index) ?? period) !== period) {
      throw this.records.fault(`${show(fields[0])} is in two periods`);
    }
    this.periodOf[section].set(index, period);
  }

  private find(section: 'ROWS' | 'COLUMNS', name: string): number {
    const index = (section === 'ROWS' ? this.file.rowOf : this.file.columnOf).get(name);
    if (index !== undefined) return index;
    throw this.records.fault(`the core has no ${section === 'ROWS' ? 'row' : 'column'} ${show(name)}`);
  }
}

function assignImplicit(records: Records, { core }: CoreFile, starts: Start[]): void {
  for (const side of ['column', 'row'] as const) {
    const items = side === 'row' ? core.rows : core.columns;
    let end = items.length;
    for (let period = starts.length - 1; period >= 0; period--) {
      const { [side]: named, line } = starts[period];
      if (named > end || (named === end && side === 'column')) {
        throw records.fault(
          `the next period's first ${side} does not follow this one's in the core. Use the explicit form`,
          line,
        );
      }
      const start = named < 0 ? end : named;
      const first = period === 0 ? 0 : start;
      for (let index = first; index < end; index++) items[index].period = period;
      end = first;
    }
  }
}

function assignExplicit(records: Records, { core }: CoreFile, periodOf: TimeReader['periodOf']): void {
  for (const [section, items] of [
    ['ROWS', core.rows],
    ['COLUMNS', core.columns],
  ] as const) {
    items.forEach((item, index) => {
      const period = periodOf[section].get(index);
      if (period === undefined) throw records.fault(`${section} gives no period for ${show(item.name)}`);
      item.period = period;
    });
  }
}

/** Returns the periods' names. */
export function readTime(records: Records, file: CoreFile): string[] {
  const reader = new TimeReader(records, file);
  records.read(reader);
  const { labels, starts, periodOf } = reader;
  if (labels.length < 2) throw records.fault(`a stochastic program needs at least two PERIODS; got ${labels.length}`);
  if (starts.length > 0) assignImplicit(records, file, starts);
  else assignExplicit(records, file, periodOf);
  const { rows, columns } = file.core;
  for (const row of rows) {
    const later = row.columns.map((column) => columns[column]).find(({ period }) => period > row.period);
    if (!later) continue;
    throw records.fault(
      `the row ${show(row.name)} of ${labels[row.period]} uses the column ${show(later.name)} of ${labels[later.period]}, which is decided later`,
      starts[later.period]?.line,
    );
  }
  return labels;
}
