// Finds the entry of the core that a record of the stoch file names.
import { show } from '../../core/errors.js';
import { labelOf } from '../entries.js';
import type { Entry } from '../types.js';
import { FREE_ROW, OBJECTIVE, type CoreFile } from './core.js';
import type { Records } from './records.js';

const BOUND_KINDS: Partial<Record<string, Entry['kind']>> = { LO: 'min', LI: 'min', UP: 'max', UI: 'max', FX: 'fixed' };
/** Published files do not always call the right-hand side what their core does. */
const ANY_RHS = /^(RHS|RIGHT)/i;

/** What an entry in a row without limits gives. It has no effect. */
export const IGNORED = -1;

type Place = Omit<Entry, 'term'>;

export class References {
  readonly entries: Entry[] = [];
  private readonly byPlace = new Map<string, number>();
  /** By a record's first name, and then its second. */
  private readonly known = new Map<string, Map<string, number>>();
  /** The words of each period's name that has several, the longest first. */
  private readonly spacedPeriods: string[][];
  private renamed = false;

  constructor(
    private readonly records: Records,
    private readonly file: CoreFile,
    private readonly periods: string[],
  ) {
    const spaced = periods.map((name) => name.split(' ')).filter((words) => words.length > 1);
    this.spacedPeriods = spaced.sort((a, b) => b.length - a.length);
  }

  /** Whether a record starts with a bound type, and then has a set and a column. */
  isBound(fields: string[]): boolean {
    const { columnOf, rowOf } = this.file;
    return (
      fields[0].length === 2 &&
      /^(UP|LO|FX|LI|UI|FR|MI|PL|BV|SC)$/i.test(fields[0]) &&
      !(columnOf.has(fields[0]) && rowOf.has(fields[1]))
    );
  }

  /** The entry of a column and a row, or of a bound type and a column. */
  find(first: string, second: string, isBound = false): number {
    const key = isBound ? `\n${first}` : first;
    const inner = this.known.get(key) ?? this.known.set(key, new Map()).get(key)!;
    let index = inner.get(second);
    if (index === undefined) {
      const place = isBound ? this.bound(first.toUpperCase(), second) : this.locate(first, second);
      index = place ? this.register(place) : IGNORED;
      inner.set(second, index);
    }
    return index;
  }

  /** Another name is taken where only one period can be meant: one that is spelled alike, or the second of two. */
  period(name: string): number {
    const { periods, records } = this;
    if (periods.includes(name)) return periods.indexOf(name);
    const folded = (own: string): string => own.toLowerCase().replace(/[\s_'"-]/g, '');
    const alike = periods.filter((own) => folded(own) === folded(name));
    const meant = alike.length === 1 ? alike[0] : periods.length === 2 && periods[1];
    // A number in this place may be a value that has slipped there.
    if (!meant || /^[-+]?\d*\.\d/.test(name)) throw records.fault(`the time file has no period ${show(name)}`);
    if (!this.renamed) records.note(`the time file has no period ${show(name)}, which was taken for ${show(meant)}`);
    this.renamed = true;
    return periods.indexOf(meant);
  }

  /** The fields, with those from `at` on joined where they spell a period's name that has blanks. */
  withPeriodAt(fields: string[], at: number): string[] {
    const words = this.spacedPeriods.find((own) => own.every((word, offset) => fields[at + offset] === word));
    return words ? [...fields.slice(0, at), words.join(' '), ...fields.slice(at + words.length)] : fields;
  }

  label(entry: number): string {
    return show(labelOf(this.file.core, this.entries[entry]));
  }

  private locate(first: string, second: string): Place | undefined {
    const { core, rowOf, columnOf, sets, bounds } = this.file;
    const column = columnOf.get(first);
    const row = rowOf.get(second);
    if (row === undefined && first === sets.BOUNDS && columnOf.has(second)) {
      const types = bounds.get(columnOf.get(second)!)?.types ?? [];
      if (types.length === 1) return this.bound(types[0], second);
      throw this.records.fault(`say which bound of ${show(second)} is meant, by UP, LO or FX at the start`);
    }
    if (row === undefined) throw this.records.fault(`the core has no row ${show(second)}`);
    if (row === FREE_ROW) return undefined;
    if ([column !== undefined, first === sets.RHS, first === sets.RANGES].filter(Boolean).length > 1) {
      throw this.records.fault(`${show(first)} could be more than one of a column, the right-hand side and the ranges`);
    }
    if (column !== undefined) {
      const { period } = core.columns[column];
      if (row === OBJECTIVE) return { kind: 'cost', row, column, period };
      if (period <= core.rows[row].period) return { kind: 'coefficient', row, column, period: core.rows[row].period };
      throw this.records.fault(`the row ${show(second)} cannot use the column ${show(first)}, which is decided later`);
    }
    if (first === sets.RANGES) {
      if (core.rows[row]?.range === undefined) {
        throw this.records.fault(`the row ${show(second)} has no range in the core`);
      }
      return { kind: 'range', row, column: -1, period: core.rows[row].period };
    }
    if (first.toUpperCase() !== sets.RHS?.toUpperCase() && !ANY_RHS.test(first)) {
      throw this.records.fault(`the core has no column or right-hand side ${show(first)}`);
    }
    return row === OBJECTIVE
      ? { kind: 'offset', row, column: -1, period: this.periods.length - 1 }
      : { kind: 'rhs', row, column: -1, period: core.rows[row].period };
  }

  private bound(type: string, name: string): Place {
    const { core, columnOf, bounds } = this.file;
    const kind = BOUND_KINDS[type];
    const column = columnOf.get(name);
    if (column === undefined) throw this.records.fault(`the core has no column ${show(name)}`);
    if (!kind || bounds.get(column)?.types.includes('SC') || (/^[LU]I$/.test(type) && !core.columns[column].integer)) {
      throw this.records.fault(
        `a random bound ${type} is not supported for ${show(name)}. It may be UP, LO or FX, of a column that is not semi-continuous`,
      );
    }
    const rivals = kind === 'fixed' ? ['min', 'max'] : ['fixed'];
    if (rivals.some((rival) => this.byPlace.has(`${rival} -1 ${column}`))) {
      throw this.records.fault(`${show(name)} has a random bound FX, and also UP or LO. Use those two alone`);
    }
    return { kind, row: -1, column, period: core.columns[column].period };
  }

  /** A coefficient that the core lacks becomes a 0 there. */
  private register(place: Place): number {
    const key = `${place.kind} ${place.row} ${place.column}`;
    if (this.byPlace.has(key)) return this.byPlace.get(key)!;
    let term = -1;
    if (place.kind === 'coefficient') {
      const { columns, coefficients } = this.file.core.rows[place.row];
      term = columns.indexOf(place.column);
      if (term < 0) {
        term = columns.push(place.column) - 1;
        coefficients[term] = 0;
      }
    }
    this.byPlace.set(key, this.entries.length);
    return this.entries.push({ ...place, term }) - 1;
  }
}
