// Reads the core file, which is MPS.
import { show } from '../../core/errors.js';
import type { Core } from '../types.js';
import { applyBound, settleBounds, type GivenBounds } from './bounds.js';
import { countLines } from './count-lines.js';
import type { Records, Sections } from './records.js';

/** What `rowOf` gives for the objective, and for any further row without a limit. */
export const OBJECTIVE = -1;
export const FREE_ROW = -2;

/** A core, with the names by which the other two files refer to it. */
export interface CoreFile {
  name: string;
  core: Core;
  rowOf: Map<string, number>;
  columnOf: Map<string, number>;
  /** The name of the first set in each of these sections. */
  sets: Partial<Record<string, string>>;
  bounds: Map<number, GivenBounds>;
}

const SETS = ['RHS', 'RANGES', 'BOUNDS'];

class CoreReader implements Sections {
  readonly headers = {
    NAME: 99,
    OBJSENSE: 1,
    OBJSENS: 1,
    OBJNAME: 1,
    ROWS: 0,
    COLUMNS: 0,
    RHS: 1,
    RANGES: 1,
    BOUNDS: 1,
  };
  readonly file: CoreFile = {
    name: '',
    core: { sense: 'minimize', objective: '', offset: 0, columns: [], rows: [] },
    rowOf: new Map(),
    columnOf: new Map(),
    sets: {},
    bounds: new Map(),
  };
  private integer = false;
  /** Each number so far, by its section or column and its row. */
  private readonly seen = new Map<string, string>();
  /** The names of sets that stand beside their sections' headers. */
  readonly namesInHeaders = new Map<string, string>();

  constructor(private readonly records: Records) {}

  open(section: string, words: string[]): void {
    if (section === 'NAME') this.file.name = words[0] ?? '';
    else if (words.length > 0 && SETS.includes(section)) {
      this.namesInHeaders.set(section, words[0]);
      this.records.note(`${show(words[0])} beside the header ${section} was taken for the name of its set`);
    } else if (words.length > 0) this.record(section, words);
  }

  record(section: string, fields: string[]): void {
    this.records.hold('records in a core');
    if (section === 'ROWS') this.row(fields);
    else if (section === 'COLUMNS') this.column(fields);
    else if (section === 'RHS' || section === 'RANGES') this.side(section, fields);
    else if (section === 'BOUNDS') this.bound(fields);
    else if (section === 'OBJNAME' && this.file.rowOf.size === 0) this.file.core.objective = fields[0];
    else if (section.startsWith('OBJSENS') && /^M(AX|IN)(IMI[SZ]E)?$/i.test(fields.join(' '))) {
      this.file.core.sense = /^MAX/i.test(fields[0]) ? 'maximize' : 'minimize';
    } else throw this.records.misshapen(section.startsWith('OBJSENS') ? 'MIN or MAX' : 'ROWS', fields);
  }

  private row(fields: string[]): void {
    const { core, rowOf } = this.file;
    const type = fields[0].toUpperCase();
    const name = fields[1];
    if (fields.length !== 2 || !/^[NELG]$/.test(type)) throw this.records.misshapen('N, E, L or G, and a name', fields);
    if (rowOf.has(name)) throw this.records.fault(`there are two rows named ${show(name)}`);
    if (type === 'N') {
      core.objective ||= name;
      rowOf.set(name, name === core.objective ? OBJECTIVE : FREE_ROW);
      if (name !== core.objective) {
        this.records.note(`the objective is ${show(core.objective)}; other N rows are left out`);
      }
    } else {
      rowOf.set(name, core.rows.length);
      core.rows.push({ name, period: 0, type: type as 'E' | 'L' | 'G', rhs: 0, columns: [], coefficients: [] });
    }
  }

  private column(fields: string[]): void {
    const { core, columnOf } = this.file;
    if (fields.length === 3 && /^(['"]?)MARKER\1$/i.test(fields[1]) && !this.file.rowOf.has(fields[1])) {
      const [, marker] = /^['"]?(INTORG|INTEND)['"]?$/i.exec(fields[2]) ?? [];
      if (!marker) {
        throw this.records.fault(`the marker ${fields[2]} is not supported. There are 'INTORG' and 'INTEND'`);
      }
      this.integer = marker.toUpperCase() === 'INTORG';
      return;
    }
    if (fields.length !== 3 && fields.length !== 5) {
      throw this.records.misshapen('a column, and one or two rows with their values', fields);
    }
    const [name] = fields;
    if (!columnOf.has(name)) {
      columnOf.set(name, core.columns.length);
      core.columns.push({ name, period: 0, min: 0, max: Infinity, cost: 0, integer: this.integer });
    }
    const column = columnOf.get(name)!;
    this.eachPair(String(column), `the column ${show(name)}`, fields.slice(1), (row, text) => {
      const value = this.records.number(text);
      if (row === OBJECTIVE) core.columns[column].cost = value;
      else if (value !== 0) {
        core.rows[row].columns.push(column);
        core.rows[row].coefficients.push(value);
      }
    });
  }

  private side(section: 'RHS' | 'RANGES', fields: string[]): void {
    const { core } = this.file;
    if (fields.length < 2 || fields.length > 5) {
      throw this.records.misshapen('a set, and one or two rows with their values', fields);
    }
    const named = fields.length % 2;
    if (!this.isFirstSet(section, named ? fields[0] : '')) return;
    this.eachPair(section, section, fields.slice(named), (row, text) => {
      const value = this.records.number(text, row !== OBJECTIVE);
      if (row !== OBJECTIVE) core.rows[row][section === 'RHS' ? 'rhs' : 'range'] = value;
      else if (section === 'RHS') core.offset = value;
      else throw this.records.fault('the objective cannot have a range');
    });
  }

  private bound(fields: string[]): void {
    const { columnOf, bounds, core } = this.file;
    const type = fields[0].toUpperCase();
    if (!/^(UP|LO|FX|FR|MI|PL|BV|LI|UI|SC)$/.test(type)) {
      throw this.records.fault(`the bound type ${show(fields[0])} is not supported`);
    }
    const needsValue = !/^(FR|MI|PL|BV)$/.test(type);
    // The set's name may be left out, and a type that needs no value may still have one.
    const named = fields.length === 4 || (fields.length === 3 && !needsValue && columnOf.has(fields[2]));
    const [name, value] = fields.slice(named ? 2 : 1);
    if (fields.length > 4 || name === undefined || (needsValue && value === undefined)) {
      throw this.records.misshapen('a bound type, a set, a column and a value', fields);
    }
    const column = columnOf.get(name);
    if (column === undefined) {
      const meant = !named && fields.length === 3 && !/^[-+.\d]/.test(value) ? value : name;
      throw this.records.fault(
        columnOf.has(meant) ? `the bound of ${show(meant)} has no value` : `there is no column ${show(meant)}`,
      );
    }
    if (!this.isFirstSet('BOUNDS', named ? fields[1] : '')) return;
    if (!bounds.has(column)) bounds.set(column, { types: [], line: this.records.line });
    applyBound(core.columns[column], bounds.get(column)!, type, needsValue ? this.records.number(value, true) : 0);
  }

  /** Later sets are alternatives, of which a solver takes none unless it is told to. */
  private isFirstSet(section: string, name: string): boolean {
    this.file.sets[section] ||= name;
    const first = this.file.sets[section];
    if (name === '' || name === first) return true;
    this.records.note(`${section} has several sets. Only the first, ${show(first)}, is used`);
    return false;
  }

  private eachPair(key: string, owner: string, fields: string[], take: (row: number, text: string) => void): void {
    for (let at = 0; at < fields.length; at += 2) {
      const row = this.file.rowOf.get(fields[at]);
      if (row === undefined) throw this.records.fault(`there is no row ${show(fields[at])}`);
      if (row === FREE_ROW) continue;
      const earlier = this.seen.get(`${key} ${row}`);
      if (earlier !== undefined) {
        // Two equal coefficients may be meant to add up, but a right-hand side or range is never a sum.
        const isRepeat =
          SETS.includes(key) && this.records.number(earlier, true) === this.records.number(fields[at + 1], true);
        if (!isRepeat) throw this.records.fault(`${owner} has two values for the row ${show(fields[at])}`);
        this.records.note(`${owner} gives a row the same value twice, and it counts once`);
      }
      this.seen.set(`${key} ${row}`, fields[at + 1]);
      take(row, fields[at + 1]);
    }
  }
}

export function readCore(records: Records): CoreFile {
  const reader = new CoreReader(records);
  records.expect('records in a core', countLines(records.file.text).records);
  records.read(reader);
  const { core, rowOf, bounds, sets } = reader.file;
  for (const [section, name] of reader.namesInHeaders) sets[section] ||= name;
  if (rowOf.get(core.objective) !== OBJECTIVE) {
    throw records.fault(`there is no objective, a row of type N${core.objective && ` named ${show(core.objective)}`}`);
  }
  if (core.columns.length === 0) throw records.fault('there are no COLUMNS');
  settleBounds(records, core, bounds);
  return reader.file;
}
