// A problem on a tree as SMPS: each period's template becomes a part of the core, and its random places the entries.
import { FantreeError } from '../../core/errors.js';
import { expectedCost } from '../../core/expectation.js';
import { leafCount, periodStarts } from '../../core/scenario-tree.js';
import { ascending } from '../../core/sorting.js';
import { constantEntry, finite, labelOf, SUITED_SCALE, suitedOrder } from '../../smps/entries.js';
import { checkScenarios } from '../../smps/limits.js';
import { UniqueNames } from '../../smps/names.js';
import type { Core, Entry, SmpsProblem } from '../../smps/types.js';
import { periodOf, sidesOf } from './periods.js';
import { columnOf, layoutOf, programReader, type Layout, type Template, type TreeProblem } from './problem.js';

class CoreWriter {
  readonly core: Core;
  /** With their values at each node of their period. */
  readonly random: { entry: Entry; values: number[] }[] = [];
  private readonly names = new UniqueNames();
  /** Of each period so far: its template, and its first column in the core. */
  private readonly periods: { template: Template; firstColumn: number }[] = [];
  private template!: Template;
  private at!: Layout;
  private valuesAt!: (place: number) => number[];

  constructor(private readonly problem: TreeProblem) {
    const { sign } = problem;
    const programOf = programReader(problem);
    const constants = problem.tree.probability.map((_, node) => programOf(node).constant);
    const later = expectedCost(problem.tree.probability.subarray(1), constants.subarray(1));
    const offset = 0 - sign * (constants[0] + later);
    this.core = { sense: sign > 0 ? 'minimize' : 'maximize', objective: 'OBJ', offset, columns: [], rows: [] };
  }

  addPeriod(nodes: Int32Array): void {
    const { template, valuesAt } = periodOf(this.problem, nodes, 'SMPS');
    this.template = template;
    this.valuesAt = valuesAt;
    this.at = layoutOf(template.names.length, template.rowNames.length);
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

  private addRow(row: number): void {
    const { core, at, valuesAt } = this;
    const { period, start, column } = this.template;
    const terms = Array.from({ length: start[row + 1] - start[row] }, (_, term) => start[row] + term);
    const columns = terms.map((entry) => this.coreColumn(column[entry]));
    const sides = sidesOf(valuesAt(at.rowMin + row), valuesAt(at.rowMax + row));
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
