// What all programs of one pattern share on a dense tableau: its size, its units, and where each number goes.
//
// The tableau's columns are the program's own, then one for each component that the node only carries on, fixed at its
// value, and last θ, the future cost.
import { bucketsOf } from '../../../core/sorting.js';
import { relaxationOf } from '../../solver/linear.js';
import { SCALINGS, unitsFor } from '../../solver/scaling.js';
import { sameItems } from '../../staged/draft.js';
import { ABSENT, layoutOf, type NodeProgram, type Outgoing, type Template } from '../../staged/problem.js';
import { atState } from '../at-state.js';
import { cutWidth } from '../future-cost.js';

/** A pivot takes the time of the whole tableau, and one of HiGHS that of its entries other than 0. Up to this size it pays. */
const MOST_ENTRIES = 32_000;
/** A larger tableau still pays if it has at most so many entries for each one of the program, as with few rows. */
const DENSE = { entriesATerm: 6, mostEntries: 400_000 };
/** More cuts that do not bind make each pivot slower, and fewer must be fetched from the pool more often. */
const SPARE_CUTS = 6;

export interface TableauSize {
  columns: number;
  stride: number;
  ownRows: number;
  slots: number;
  spareCuts: number;
  links: number;
  width: number;
}

type Pattern = { ownColumns: number; ownRows: number; terms: number };

export function tableauSize({ ownColumns, ownRows }: Pattern, outgoing: Outgoing, hasFuture: boolean): TableauSize {
  const carried = outgoing.filter((column) => column < 0 || column === ABSENT).length;
  const columns = ownColumns + carried + 1;
  const links = outgoing.length + 1;
  // No more cuts than links can bind at once.
  const slots = hasFuture ? links + SPARE_CUTS : 0;
  const stride = 4 * Math.ceil(columns / 4);
  return { columns, stride, ownRows, slots, spareCuts: SPARE_CUTS, links, width: cutWidth(outgoing.length) };
}

export function suitsKernel({ terms }: Pattern, { columns, ownRows, slots }: TableauSize): boolean {
  const entries = columns * (ownRows + slots);
  return entries <= MOST_ENTRIES || entries <= Math.min(DENSE.entriesATerm * terms, DENSE.mostEntries);
}

export function patternOf({ columns, rows, entries }: NodeProgram): Pattern {
  return { ownColumns: columns.cost.length, ownRows: rows.min.length, terms: entries.column.length };
}

/** Which of the columns' numbers differ between the programs of a template. */
export type Varying = Record<'costs' | 'bounds' | 'matrix', boolean>;

export function varyingIn({ names, rowNames, column, random }: Template): Varying {
  const at = layoutOf(names.length, rowNames.length);
  return {
    costs: random.some((place) => place >= at.cost && place < at.min),
    bounds: random.some((place) => place >= at.min && place < at.rowMin),
    matrix: random.some((place) => place >= at.coefficient && column[place - at.coefficient] >= 0),
  };
}

/** Some of a program's entries, row by row. */
interface Terms {
  start: Int32Array;
  /** Their places among the program's entries. */
  entry: Int32Array;
  /** A column, or a component of the incoming state. */
  column: Int32Array;
}

function termsOf({ rows, entries }: NodeProgram, ofState: boolean): Terms {
  const start = new Int32Array(rows.start.length);
  const entry: number[] = [];
  for (let row = 0; row < rows.min.length; row++) {
    for (let at = rows.start[row]; at < rows.start[row + 1]; at++) {
      if (entries.column[at] < 0 === ofState) entry.push(at);
    }
    start[row + 1] = entry.length;
  }
  const column = Int32Array.from(entry, (at) => (ofState ? ~entries.column[at] : entries.column[at]));
  return { start, entry: Int32Array.from(entry), column };
}

/** The same entries column by column: where each column's begin, their places among the program's, and their rows. */
function byColumn(
  { start, entry, column }: Terms,
  columns: number,
): { start: Int32Array; entry: Int32Array; row: Int32Array } {
  const rowOf = new Int32Array(entry.length);
  for (let row = 0; row < start.length - 1; row++) rowOf.fill(row, start[row], start[row + 1]);
  const { starts, members } = bucketsOf(column, columns);
  return { start: starts, entry: members.map((term) => entry[term]), row: members.map((term) => rowOf[term]) };
}

export class Shape {
  readonly ownColumns: number;
  readonly hasIntegers: boolean;
  readonly own: Terms;
  readonly ownByColumn: ReturnType<typeof byColumn>;
  readonly ofState: Terms;
  /** What one unit of each own column and row is worth in the tableau. They are powers of two. */
  readonly columnUnits: Float64Array;
  readonly rowUnits: Float64Array;
  /** The column of each component of the outgoing state, and then that of θ. */
  readonly linkColumns: Int32Array;
  /** For each column that is carried on, its component of the incoming state, or −1 if it is always 0. */
  readonly carried: number[] = [];
  private readonly integer: Uint8Array;
  private readonly start: Int32Array;
  private readonly column: Int32Array;

  constructor(
    usual: NodeProgram,
    readonly incoming: number,
    outgoing: Outgoing,
    readonly size: TableauSize,
    readonly varies: Varying,
  ) {
    this.ownColumns = usual.columns.cost.length;
    this.hasIntegers = usual.columns.integer.includes(1);
    this.integer = usual.columns.integer;
    this.start = usual.rows.start;
    this.column = usual.entries.column;
    this.own = termsOf(usual, false);
    this.ownByColumn = byColumn(this.own, this.ownColumns);
    this.ofState = termsOf(usual, true);
    const { program, kindOf } = atState(relaxationOf(usual), new Float64Array(incoming));
    const units = unitsFor(program, kindOf, SCALINGS[0]);
    this.columnUnits = units.columns;
    this.rowUnits = units.rows;
    const links = Array.from(outgoing, (column) => {
      if (column >= 0 && column !== ABSENT) return column;
      return this.ownColumns + this.carried.push(column === ABSENT ? -1 : ~column) - 1;
    });
    this.linkColumns = Int32Array.from([...links, size.columns - 1]);
  }

  fits({ columns, rows, entries }: NodeProgram): boolean {
    return (
      sameItems(columns.integer, this.integer) &&
      sameItems(rows.start, this.start) &&
      sameItems(entries.column, this.column)
    );
  }
}
