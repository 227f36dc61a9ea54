// The CPLEX LP format and free MPS, in the subset that solvers agree on.
import { checkKeys, choice } from '../core/options.js';
import { joinPieces } from '../core/pieces.js';
import type { RiskOption } from '../core/risk-option.js';
import { bucketsOf } from '../core/sorting.js';
import { isMsp, type MspFiles } from '../msp/types.js';
import { mspText } from '../msp/write.js';
import { scipWarnings } from '../smps/other-readers.js';
import { isProblem } from '../smps/scenarios/problem.js';
import type { SmpsFiles, SmpsProblem } from '../smps/types.js';
import { smpsPieces } from '../smps/write.js';
import { formOf, riskOf } from './forms.js';
import { PROGRAM_FORMATS, type Program } from './model.js';
import { multistageOf } from './policy/inputs.js';
import type { PolicyProblem } from './policy/types.js';
import { mspOf } from './staged/to-msp.js';
import { withTotalRisk } from './staged/total-risk.js';

/** A row with one bound. Not every LP reader knows ranges, so a range becomes two. */
interface Side {
  name: string;
  relation: '=' | '>=' | '<=';
  bound: number;
}

/** CBC's MPS reader overruns a buffer on longer names. */
const LONGEST_MPS_NAME = 159;
const LONGEST_LP_NAME = 255;
const MPS_TYPES = { '=': 'E', '>=': 'G', '<=': 'L' };

/** The options of the writers. */
export interface WriteProgramOptions {
  /** A CVaR of the total cost, to be written into the objective. It adds the variables `cvar_threshold` and `cvar_excess`. */
  risk?: RiskOption;
}

/**
 * Writes a program for any solver. The variable `buy` of node 7 is `n7_buy`. MPS has no agreed way to say
 * "maximise", so there the objective of a maximisation is negated. `smps` gives three files.
 */
export function writeProgram(
  program: Program | SmpsProblem,
  format?: 'lp' | 'mps',
  options?: WriteProgramOptions,
): string;
export function writeProgram(program: Program | SmpsProblem, format: 'smps', options?: WriteProgramOptions): SmpsFiles;
export function writeProgram(
  program: Program | SmpsProblem,
  format: 'lp' | 'mps' | 'smps' = 'lp',
  options: WriteProgramOptions = {},
): string | SmpsFiles {
  checkKeys(options, ['risk'], 'writeProgram');
  if (choice('format', format, PROGRAM_FORMATS) === 'smps') {
    return writeSmps(formOf(program, options.risk).asSmps());
  }
  return joinPieces(programPieces(program, format as 'lp' | 'mps', options.risk));
}

/** Writes a problem's `tree` as SCENARIOS, or without one its independent entries. `onWarning` hears of what SCIP would misread. */
export function writeSmps(
  problem: SmpsProblem,
  options: WriteProgramOptions & { onWarning?: (warning: string) => void } = {},
): SmpsFiles {
  // Array.map passes an index here.
  if (typeof options !== 'number') checkKeys(options, ['risk', 'onWarning'], 'writeSmps');
  const { risk, onWarning } = options;
  const written = isProblem(problem) ? formOf(problem, risk).asSmps() : problem;
  const { core, time, stoch } = smpsPieces(written);
  if (typeof onWarning === 'function') scipWarnings(written).forEach((warning) => onWarning(warning));
  return { core: joinPieces(core), time: joinPieces(time), stoch: joinPieces(stoch) };
}

/**
 * Writes a problem of many stages in MSPFormat. Unless it came from there, each number that differs between nodes becomes
 * a value of the lattice.
 */
export function writeMsp(problem: PolicyProblem | Program, options: WriteProgramOptions = {}): MspFiles {
  checkKeys(options, ['risk'], 'writeMsp');
  const risk = riskOf(problem, options.risk);
  return mspText(isMsp(problem) && !risk ? problem : mspOf(withTotalRisk(multistageOf(problem).problem, risk)));
}

/** The deterministic equivalent, line by line. It is built at once, and so fails before any line is taken. */
export function programPieces(given: Program | SmpsProblem, format: 'lp' | 'mps', risk?: RiskOption): Iterable<string> {
  const lines = (format === 'lp' ? lpLines : mpsLines)(withConstantColumn(formOf(given, risk).equivalent()));
  return (function* () {
    for (const line of lines) yield `${line}\n`;
  })();
}

/** Readers differ on the sign of an objective's constant, but not on a column that is fixed at 1. */
function withConstantColumn(program: Program): Program {
  const { columns, constant } = program;
  if (!constant) return program;
  const { node, name, min, max, cost, integer } = columns;
  const longer = (values: Float64Array, last: number): Float64Array => Float64Array.from([...values, last]);
  return {
    ...program,
    columns: {
      node: Int32Array.from([...node, 0]),
      name: [...name, 'objective constant'],
      min: longer(min, 1),
      max: longer(max, 1),
      cost: longer(cost, constant),
      integer: Uint8Array.from([...integer, 0]),
    },
  };
}

/** A name from SMPS may have characters that LP files do not allow, or be too long. Its column's number keeps it apart. */
function columnName({ columns }: Program, column: number, longest = LONGEST_LP_NAME): string {
  const name = `n${columns.node[column]}_${columns.name[column]}`;
  const plain = name.replace(/\W/g, '_');
  return plain === name && name.length <= longest ? name : `${plain.slice(0, longest - 11)}.${column}`;
}

function mpsName(program: Program, column: number): string {
  return columnName(program, column, LONGEST_MPS_NAME);
}

function sidesOf({ rows }: Program, row: number): Side[] {
  const min = rows.min[row];
  const max = rows.max[row];
  if (min === max) return [{ name: `c${row}`, relation: '=', bound: min }];
  const sides: Side[] = [];
  if (min > -Infinity) sides.push({ name: max < Infinity ? `c${row}_min` : `c${row}`, relation: '>=', bound: min });
  if (max < Infinity) sides.push({ name: min > -Infinity ? `c${row}_max` : `c${row}`, relation: '<=', bound: max });
  return sides;
}

/** One term a line keeps every line within the readers' limits. */
function* lpLines(program: Program): Generator<string> {
  const { sense, columns, rows, entries } = program;
  const count = columns.name.length;
  const term = (coefficient: number, column: number): string =>
    `  ${coefficient < 0 ? '-' : '+'} ${Math.abs(coefficient)} ${columnName(program, column)}`;
  yield `${sense === 'minimize' ? 'Minimize' : 'Maximize'}\n obj:`;
  for (let column = 0; column < count; column++) yield term(columns.cost[column], column);
  yield 'Subject To';
  let written = 0;
  for (let row = 0; row < rows.min.length; row++) {
    for (const { name, relation, bound } of sidesOf(program, row)) {
      yield ` ${name}:`;
      if (rows.start[row] === rows.start[row + 1]) yield term(0, 0);
      for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
        yield term(entries.coefficient[entry], entries.column[entry]);
      }
      yield `  ${relation} ${bound}`;
      written++;
    }
  }
  // The section must not be empty.
  if (written === 0) yield ` always:${term(0, 0)} >= 0`;
  yield 'Bounds';
  for (let column = 0; column < count; column++) {
    const min = columns.min[column];
    const max = columns.max[column];
    if (min !== 0 || max < Infinity) {
      yield ` ${min > -Infinity ? min : '-inf'} <= ${columnName(program, column)} <= ${max < Infinity ? max : '+inf'}`;
    }
  }
  if (columns.integer.includes(1)) yield 'Generals';
  for (let column = 0; column < count; column++) if (columns.integer[column]) yield ` ${columnName(program, column)}`;
  yield 'End';
}

function* mpsLines(program: Program): Generator<string> {
  const { sense, columns, rows, entries } = program;
  const count = columns.name.length;
  const sides = Array.from(rows.min, (_, row) => sidesOf(program, row));
  if (sense === 'maximize') yield '* A maximisation: the objective is negated, and so is its optimal value.';
  // Without FREE, CBC guesses the fixed format wherever a name happens to fit its columns.
  yield 'NAME fantree FREE\nROWS\n N obj';
  for (const { name, relation } of sides.flat()) yield ` ${MPS_TYPES[relation]} ${name}`;
  yield 'COLUMNS';
  const rowOf = new Int32Array(entries.column.length);
  for (let row = 0; row < sides.length; row++) rowOf.fill(row, rows.start[row], rows.start[row + 1]);
  const { starts, members } = bucketsOf(entries.column, count);
  for (let column = 0; column < count; column++) {
    const name = mpsName(program, column);
    if (columns.integer[column] && !columns.integer[column - 1]) yield ` M${column} 'MARKER' 'INTORG'`;
    yield ` ${name} obj ${sense === 'maximize' ? -columns.cost[column] : columns.cost[column]}`;
    for (const entry of members.subarray(starts[column], starts[column + 1])) {
      for (const side of sides[rowOf[entry]]) yield ` ${name} ${side.name} ${entries.coefficient[entry]}`;
    }
    if (columns.integer[column] && !columns.integer[column + 1]) yield ` M${column}_end 'MARKER' 'INTEND'`;
  }
  yield 'RHS';
  for (const { name, bound } of sides.flat()) if (bound !== 0) yield ` rhs ${name} ${bound}`;
  yield 'BOUNDS';
  for (let column = 0; column < count; column++) {
    const min = columns.min[column];
    const max = columns.max[column];
    const name = mpsName(program, column);
    // Readers differ on what an integer without bounds, or a lone bound, leaves the other at. So both are written.
    if (min === 0 && max === Infinity && !columns.integer[column]) continue;
    yield min > -Infinity ? ` LO bound ${name} ${min}` : ` MI bound ${name}`;
    yield max < Infinity ? ` UP bound ${name} ${max}` : ` PL bound ${name}`;
  }
  yield 'ENDATA';
}
