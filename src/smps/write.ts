// Writes the three files in the part of SMPS that readers agree on: implicit time, one value a line, and every scenario
// in full from where it branches. Fields lie in the columns of the fixed format as long as they fit.
import { show } from '../core/errors.js';
import { invalidData } from '../core/scenario-set.js';
import { firstLeafOf } from '../core/scenario-tree.js';
import type { ScenarioTree } from '../core/types.js';
import { BOUND_TYPES, byPeriod, finite } from './entries.js';
import { UniqueNames } from './names.js';
import { isProblem, labelsOf, standInLabel, treeOf } from './scenarios/problem.js';
import type { Column, Entry, SmpsFiles, SmpsProblem } from './types.js';

function line(
  code: string,
  first: string,
  second = '',
  value: string | number = '',
  third = '',
  last: string | number = '',
): string {
  const number = (own: string | number): string => (typeof own === 'number' ? String(finite(own)) : own);
  const start = ` ${code.padEnd(2)} ${first.padEnd(8)}  ${second.padEnd(8)}  ${number(value).padEnd(12)}`;
  return `${(third ? `${start}   ${third.padEnd(8)}  ${number(last)}` : start).trimEnd()}\n`;
}

function withoutBlanks(names: UniqueNames, name: string): string {
  return names.take(name.replace(/\s|^[*$]/g, '_'));
}

class Writer {
  private readonly title: string;
  private readonly periods: string[];
  private readonly columns: string[];
  private readonly rows: string[];
  private readonly objective: string;
  private readonly sets: Record<'rhs' | 'range' | 'bound', string>;
  private readonly ownColumns: number[][];
  private readonly ownRows: number[][];
  /** The implicit form needs a column and a row in every period. These names fill the gaps. */
  private readonly fillers: string[];

  constructor(private readonly problem: SmpsProblem) {
    const { periodLabels, model, name } = problem;
    const { core, entries } = model;
    const periodNames = new UniqueNames();
    const columnNames = new UniqueNames();
    const rowNames = new UniqueNames();
    this.title = name.replace(/\s/g, '_') || 'fantree';
    this.periods = periodLabels.map((label) => withoutBlanks(periodNames, label));
    this.columns = core.columns.map((column) => withoutBlanks(columnNames, column.name));
    this.rows = core.rows.map((row) => withoutBlanks(rowNames, row.name));
    // SCIP knows a random cost only by these letters in the objective's name.
    const recognised = /OBJ|obj|MINI/.test(core.objective) || !entries.some(({ kind }) => kind === 'cost');
    this.objective = withoutBlanks(rowNames, recognised ? core.objective : `OBJ${core.objective}`);
    // SCIP knows the right-hand side by its first three letters, and mpi-sppy takes those alone for the section's header.
    this.sets = { rhs: columnNames.take('RHS1'), range: columnNames.take('RNG'), bound: columnNames.take('BND') };
    this.ownColumns = byPeriod(core.columns, periodLabels.length);
    this.ownRows = byPeriod(core.rows, periodLabels.length);
    const all = new UniqueNames([this.objective, ...this.columns, ...this.rows]);
    this.fillers = periodLabels.map((_, period) => all.take(`EMPTY${period}`));
  }

  *core(): Generator<string> {
    const { core } = this.problem.model;
    const { rows, sets, objective } = this;
    yield `NAME          ${this.title}\n${core.sense === 'maximize' ? 'OBJSENSE\n    MAX\n' : ''}ROWS\n${line('N', objective)}`;
    for (const [period, own] of this.ownRows.entries()) {
      if (own.length === 0) yield line('G', this.fillers[period]);
      for (const row of own) yield line(core.rows[row].type, rows[row]);
    }
    yield* this.matrix();
    yield 'RHS\n';
    // Some readers find the set's name in its first record, so there always is one.
    const order = this.ownRows.flat();
    for (const row of order) {
      if (core.rows[row].rhs !== 0 || row === order[0]) yield line('', sets.rhs, rows[row], core.rows[row].rhs);
    }
    if (core.offset !== 0) yield line('', sets.rhs, objective, core.offset);
    const ranged = order.filter((row) => core.rows[row].range !== undefined);
    if (ranged.length > 0) yield 'RANGES\n';
    for (const row of ranged) yield line('', sets.range, rows[row], core.rows[row].range);
    const bounds = core.columns.flatMap((column, index) => this.bounds(column, this.columns[index]));
    yield `${bounds.length > 0 ? 'BOUNDS\n' : ''}${bounds.join('')}ENDATA\n`;
  }

  *time(): Generator<string> {
    yield `TIME          ${this.title}\nPERIODS       IMPLICIT\n`;
    for (const [period, label] of this.periods.entries()) {
      const column = this.columns[this.ownColumns[period][0]];
      const row = this.rows[this.ownRows[period][0]];
      yield line('', column ?? this.fillers[period], row ?? this.fillers[period], '', label);
    }
    yield 'ENDATA\n';
  }

  *stoch(): Generator<string> {
    const { problem } = this;
    yield `STOCH         ${this.title}\n`;
    yield* problem.tree || problem.model.factors.length === 0 ? this.scenarios(treeOf(problem)) : this.factors();
    yield 'ENDATA\n';
  }

  private *matrix(): Generator<string> {
    const { core } = this.problem.model;
    const terms = core.columns.map(({ cost }, column) => [line('', this.columns[column], this.objective, cost)]);
    core.rows.forEach(({ columns, coefficients }, row) =>
      columns.forEach((column, at) =>
        terms[column].push(line('', this.columns[column], this.rows[row], coefficients[at])),
      ),
    );
    yield 'COLUMNS\n';
    for (const [period, own] of this.ownColumns.entries()) {
      if (own.length === 0) yield line('', this.fillers[period], this.objective, 0);
      for (const [at, column] of own.entries()) {
        const { integer } = core.columns[column];
        if (integer && !core.columns[own[at - 1]]?.integer) yield line('', 'MARKER', "'MARKER'", '', "'INTORG'");
        yield terms[column].join('');
        if (integer && !core.columns[own[at + 1]]?.integer) yield line('', 'MARKER', "'MARKER'", '', "'INTEND'");
      }
    }
  }

  /** Readers differ on an integer without bounds, and on a lone upper bound below 0. */
  private bounds({ min, max, integer }: Column, name: string): string[] {
    const { bound } = this.sets;
    if (min === max) return [line('FX', bound, name, min)];
    const lower = min === -Infinity ? line('MI', bound, name) : line('LO', bound, name, min);
    const upper = max === Infinity ? line('PL', bound, name) : line('UP', bound, name, max);
    return [
      ...(min !== 0 || max < 0 ? [lower] : []),
      ...(max < Infinity || integer || min === -Infinity ? [upper] : []),
    ];
  }

  private fieldsOf({ kind, row, column }: Entry): [code: string, first: string, second: string] {
    const { sets, columns } = this;
    if (kind === 'min' || kind === 'max' || kind === 'fixed') return [BOUND_TYPES[kind], sets.bound, columns[column]];
    return ['', columns[column] ?? (kind === 'range' ? sets.range : sets.rhs), this.rows[row] ?? this.objective];
  }

  private *scenarios(tree: ScenarioTree): Generator<string> {
    const { entries } = this.problem.model;
    const own = byPeriod(entries, tree.periods);
    const starts = entries.map((entry) => line(...this.fieldsOf(entry), '#').slice(0, -2));
    const labels = labelsOf(this.problem, tree);
    const names = new UniqueNames(['ROOT', "'ROOT'"]);
    /** The first scenario through each node. */
    const through = new Array<string | undefined>(tree.parent.length).fill('ROOT', 0, 1);
    yield 'SCENARIOS     DISCRETE\n';
    for (let first = firstLeafOf(tree), leaf = first; leaf < tree.parent.length; leaf++) {
      const name = labels ? withoutBlanks(names, labels[leaf - first]) : standInLabel(leaf - first);
      let node = leaf;
      let values = '';
      for (; through[node] === undefined; node = tree.parent[node]) {
        through[node] = name;
        const row = node * tree.dimension;
        values =
          own[tree.period[node]].map((entry) => `${starts[entry]}${tree.values[row + entry]}\n`).join('') + values;
      }
      yield line('SC', name, through[node], tree.probability[leaf], this.periods[tree.period[node] + 1]) + values;
    }
  }

  private *factors(): Generator<string> {
    const { entries, factors } = this.problem.model;
    let header = '';
    let inSection = new Set<number>();
    for (const [index, { law, change, period, values, probabilities, entries: own }] of factors.entries()) {
      const wanted = `${(own.length === 1 ? 'INDEP' : 'BLOCKS').padEnd(14)}${law.padEnd(25)}${change}\n`;
      // Within one INDEP section, an entry has one distribution.
      if (wanted !== header || inSection.has(own[0])) {
        header = wanted;
        yield header;
        inSection = new Set();
      }
      inSection.add(own[0]);
      const fields = own.map((entry) => this.fieldsOf(entries[entry]));
      if (law !== 'DISCRETE') yield line(...fields[0], values[0], this.periods[period], values[1]);
      for (const [outcome, probability] of probabilities.entries()) {
        yield own.length === 1
          ? line(...fields[0], values[outcome], this.periods[period], probability)
          : line('BL', `B${index + 1}`, this.periods[period], probability) +
            fields.map((names, at) => line(...names, values[outcome * own.length + at])).join('');
      }
    }
  }
}

/** The three files, piece by piece. */
export function smpsPieces(problem: SmpsProblem): Record<keyof SmpsFiles, Iterable<string>> {
  if (!isProblem(problem)) {
    throw invalidData(
      `Pass the result of readSmps; got ${show(problem)}. For a program, use writeProgram with the format smps.`,
    );
  }
  const writer = new Writer(problem);
  return { core: writer.core(), time: writer.time(), stoch: writer.stoch() };
}
