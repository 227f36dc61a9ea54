// A problem on a tree as SMPS: each period's template becomes a part of the core, and its random places the entries.
import { FantreeError } from '../../core/errors.js';
import { leafCount, periodStarts } from '../../core/scenario-tree.js';
import { ascending } from '../../core/sorting.js';
import { constantEntry, finite, labelOf, SUITED_SCALE, suitedOrder } from '../../smps/entries.js';
import { checkScenarios } from '../../smps/limits.js';
import { UniqueNames } from '../../smps/names.js';
import type { Core, Entry, Row, SmpsProblem } from '../../smps/types.js';
import { columnOf, layoutOf, programAt, templateAt, type Layout, type Template, type TreeProblem } from './problem.js';

/** The one template of a period. */
function templateOfPeriod(problem: TreeProblem, nodes: Int32Array): Template {
  const template = templateAt(problem, nodes[0]);
  const odd = nodes.find((node) => templateAt(problem, node) !== template);
  if (odd === undefined) return template;
  const shapeOf = ({ names, integer, rowNames }: Template): string =>
    `the variables ${names.map((name, column) => name + (integer[column] ? ' (integer)' : '')).join(', ') || 'none'} and ${rowNames.length} constraints`;
  throw new FantreeError(
    'invalid-model',
    `SMPS needs one structure for all nodes of a period. In period ${template.period}, node ${nodes[0]} has ${shapeOf(template)}, but node ${odd} has ${shapeOf(templateAt(problem, odd))}. Write mps or lp instead.`,
  );
}

class CoreWriter {
  readonly core: Core;
  /** With their values at each node of their period. */
  readonly random: { entry: Entry; values: number[] }[] = [];
  private readonly names = new UniqueNames();
  /** Of each period so far: its template, and its first column in the core. */
  private readonly periods: { template: Template; firstColumn: number }[] = [];
  private template!: Template;
  private at!: Layout;
  /** The numbers that a place of the template has at the period's nodes. One stands for all where they are equal. */
  private valuesAt!: (place: number) => number[];

  constructor(private readonly problem: TreeProblem) {
    const { sign } = problem;
    const offset = 0 - sign * programAt(problem, 0).constant;
    this.core = { sense: sign > 0 ? 'minimize' : 'maximize', objective: 'OBJ', offset, columns: [], rows: [] };
  }

  addPeriod(nodes: Int32Array): void {
    const { values, valueStart } = this.problem;
    const template = templateOfPeriod(this.problem, nodes);
    const entryOf = new Map(Array.from(template.random, (place, entry) => [place, entry]));
    this.template = template;
    this.at = layoutOf(template.names.length, template.rowNames.length);
    this.valuesAt = (place): number[] =>
      entryOf.has(place)
        ? Array.from(nodes, (node) => values[valueStart[node] + entryOf.get(place)!])
        : [template.numbers[place]];
    this.periods.push({ template, firstColumn: this.core.columns.length });
    template.names.forEach((name, column) => this.addColumn(name, column));
    template.rowNames.forEach((_, row) => this.addRow(row));
  }

  /** The value for the core. If the nodes differ, it also becomes an entry. */
  private fold(values: number[], kind: Entry['kind'], row: number, column: number, term = -1): number {
    if (values.some((value) => value !== values[0])) {
      this.random.push({ entry: { kind, row, column, term, period: this.template.period }, values });
    }
    return values[0];
  }

  private addColumn(name: string, column: number): void {
    const { core, at, valuesAt } = this;
    const { period, integer } = this.template;
    const index = core.columns.length;
    // Costs that were set by hand have been divided by their probability, which leaves rounding in the last digit.
    const costs = valuesAt(at.cost + column).map((cost) => Number((this.problem.sign * cost).toPrecision(14)));
    core.columns.push({
      name: this.names.take(period === 0 ? name : `${name}_${period}`),
      period,
      min: this.fold(valuesAt(at.min + column), 'min', -1, index),
      max: this.fold(valuesAt(at.max + column), 'max', -1, index),
      cost: this.fold(costs, 'cost', -1, index),
      integer: integer[column] === 1,
    });
  }

  private coreColumn(column: number): number {
    const { period } = this.template;
    if (column >= 0) return this.periods[period].firstColumn + column;
    const { name, age } = this.problem.states[period - 1][~column];
    const { template, firstColumn } = this.periods[period - 1 - age];
    return firstColumn + columnOf(template, name)!;
  }

  /** A range would round its other end, so two bounds make two rows. */
  private addRow(row: number): void {
    const { core, at, valuesAt } = this;
    const { period, start, column } = this.template;
    const terms = Array.from({ length: start[row + 1] - start[row] }, (_, term) => start[row] + term);
    const columns = terms.map((entry) => this.coreColumn(column[entry]));
    const min = valuesAt(at.rowMin + row);
    const max = valuesAt(at.rowMax + row);
    const isEquation = min.length === max.length && min.every((bound, node) => bound === max[node]);
    const all: [Row['type'], number[]][] = isEquation
      ? [['E', min]]
      : [
          ['G', min],
          ['L', max],
        ];
    const sides = all.filter(([, bounds]) => bounds.some(Number.isFinite));
    for (const [type, bounds] of sides) {
      const index = core.rows.length;
      core.rows.push({
        name: `C${period}_${row}${sides.length > 1 ? type : ''}`,
        period,
        type,
        rhs: this.fold(bounds, 'rhs', index, -1),
        columns: [...columns],
        coefficients: terms.map((entry, term) =>
          this.fold(valuesAt(at.coefficient + entry), 'coefficient', index, columns[term], term),
        ),
      });
    }
  }
}

export function smpsOf(problem: TreeProblem): SmpsProblem {
  const { periods, parent, period, probability } = problem.tree;
  if (periods < 2) throw new FantreeError('invalid-model', 'SMPS needs at least two periods. Write mps or lp instead.');
  const starts = periodStarts(problem.tree);
  const nodes = ascending(parent.slice());
  const writer = new CoreWriter(problem);
  for (let own = 0; own < periods; own++) writer.addPeriod(nodes.subarray(starts[own], starts[own + 1]));
  const { core, random } = writer;
  if (random.length === 0) {
    random.push({
      entry: constantEntry(periods),
      values: new Array<number>(leafCount(problem.tree)).fill(core.offset),
    });
  }
  const entries = random.map(({ entry }) => entry);
  checkScenarios(Math.ceil(parent.length / periods), periods, entries.length);
  const values = new Float64Array(parent.length * entries.length);
  random.forEach(({ entry, values: own }, c) =>
    own.forEach((value, at) => (values[(starts[entry.period] + at) * entries.length + c] = finite(value))),
  );
  return {
    name: 'fantree',
    periodLabels: Array.from({ length: periods }, (_, own) => `T${own}`),
    componentLabels: entries.map((entry) => labelOf(core, entry)),
    scenarioCount: parent.length - starts[periods - 1],
    tree: { periods, dimension: entries.length, parent, period, probability, values },
    costs: { order: suitedOrder(entries, periods).order, scale: SUITED_SCALE },
    notes: [],
    model: { core, entries, factors: [] },
  };
}
