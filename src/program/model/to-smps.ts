// Finds the core and the random entries of a program whose nodes have one structure in each period.
import { FantreeError } from '../../core/errors.js';
import { periodStarts } from '../../core/scenario-tree.js';
import { bucketsOf, type Buckets } from '../../core/sorting.js';
import { constantEntry, finite, labelOf, SUITED_SCALE, suitedOrder } from '../../smps/entries.js';
import { checkScenarios } from '../../smps/limits.js';
import { UniqueNames } from '../../smps/names.js';
import type { Core, Entry, Row, SmpsProblem } from '../../smps/types.js';
import { rowOwners } from './subtrees.js';
import { unweightedCosts, type Program } from './types.js';

/** A node's columns or rows, in order. */
function itemsOf({ starts, members }: Buckets, node: number): Int32Array {
  return members.subarray(starts[node], starts[node + 1]);
}

class Folder {
  readonly core: Core;
  /** With their values at each node of their period. */
  readonly random: { entry: Entry; values: number[] }[] = [];
  private readonly columnsOf: Buckets;
  private readonly rowsOf: Buckets;
  /** The core's column for each of the program's. */
  private readonly coreColumn: Int32Array;
  private readonly costs: Float64Array;
  private readonly names = new UniqueNames();
  private period = 0;
  private nodes: number[] = [];

  constructor(private readonly program: Program) {
    const { sense, constant = 0, columns, tree } = program;
    this.core = { sense, objective: 'OBJ', offset: 0 - constant, columns: [], rows: [] };
    this.columnsOf = bucketsOf(columns.node, tree.parent.length);
    this.rowsOf = bucketsOf(rowOwners(program), tree.parent.length);
    this.costs = unweightedCosts(program);
    this.coreColumn = new Int32Array(columns.node.length);
  }

  addPeriod(period: number, nodes: number[]): void {
    this.period = period;
    this.nodes = nodes;
    const { name, integer } = this.program.columns;
    const listed = nodes.map((node) => itemsOf(this.columnsOf, node));
    const rows = nodes.map((node) => itemsOf(this.rowsOf, node));
    // Nodes may list their variables in any order.
    const placeOf = new Map(Array.from(listed[0], (column, place) => [name[column], place]));
    const rank = (column: number): number => placeOf.get(name[column]) ?? placeOf.size;
    const columns = listed.map((own) => own.slice().sort((a, b) => rank(a) - rank(b)));
    const shapeOf = (at: number): string =>
      `the variables ${Array.from(listed[at], (column) => name[column] + (integer[column] ? ' (integer)' : '')).join(', ') || 'none'} and ${rows[at].length} constraints`;
    const sameColumn = (column: number, place: number): boolean =>
      name[column] === name[columns[0][place]] && integer[column] === integer[columns[0][place]];
    const odd = nodes.findIndex(
      (_, at) =>
        rows[at].length !== rows[0].length ||
        columns[at].length !== columns[0].length ||
        !columns[at].every(sameColumn),
    );
    if (odd >= 0) {
      throw new FantreeError(
        'invalid-model',
        `SMPS needs one structure for all nodes of a period. In period ${period}, node ${nodes[0]} has ${shapeOf(0)}, but node ${nodes[odd]} has ${shapeOf(odd)}. Write mps or lp instead.`,
      );
    }
    columns[0].forEach((_, place) => this.addColumn(columns.map((own) => own[place])));
    rows[0].forEach((_, place) =>
      this.addRow(
        rows.map((own) => own[place]),
        `C${period}_${place}`,
      ),
    );
  }

  /** The value for the core. If the nodes differ, it also becomes an entry. */
  private fold(values: number[], kind: Entry['kind'], row: number, column: number, term = -1): number {
    if (values.some((value) => value !== values[0])) {
      this.random.push({ entry: { kind, row, column, term, period: this.period }, values });
    }
    return values[0];
  }

  private addColumn(copies: number[]): void {
    const { columns } = this.program;
    const { period, core } = this;
    const index = core.columns.length;
    for (const copy of copies) this.coreColumn[copy] = index;
    // Weighting and dividing again leave rounding in the last digit.
    const costs = copies.map((copy) => Number(this.costs[copy].toPrecision(14)));
    const [min, max] = (['min', 'max'] as const).map((side) =>
      this.fold(
        copies.map((copy) => columns[side][copy]),
        side,
        -1,
        index,
      ),
    );
    core.columns.push({
      name: this.names.take(period === 0 ? columns.name[copies[0]] : `${columns.name[copies[0]]}_${period}`),
      period,
      min,
      max,
      cost: this.fold(costs, 'cost', -1, index),
      integer: columns.integer[copies[0]] === 1,
    });
  }

  /** A range would round its other end, so two bounds make two rows. */
  private addRow(copies: number[], name: string): void {
    const { rows, entries } = this.program;
    const terms = new Map<number, number[]>();
    copies.forEach((copy, at) => {
      for (let entry = rows.start[copy]; entry < rows.start[copy + 1]; entry++) {
        const column = this.coreColumn[entries.column[entry]];
        if (!terms.has(column)) terms.set(column, new Array<number>(copies.length).fill(0));
        terms.get(column)![at] = entries.coefficient[entry];
      }
    });
    const [min, max] = [rows.min, rows.max].map((side) => copies.map((copy) => side[copy]));
    const all: [Row['type'], number[]][] = min.every((bound, at) => bound === max[at])
      ? [['E', min]]
      : [
          ['G', min],
          ['L', max],
        ];
    const sides = all.filter(([, bounds]) => bounds.some(Number.isFinite));
    for (const [type, bounds] of sides) {
      const index = this.core.rows.length;
      this.core.rows.push({
        name: sides.length > 1 ? `${name}${type}` : name,
        period: this.period,
        type,
        rhs: this.fold(bounds, 'rhs', index, -1),
        columns: [...terms.keys()],
        coefficients: [...terms].map(([column, values], term) => this.fold(values, 'coefficient', index, column, term)),
      });
    }
  }
}

export function problemOf(program: Program): SmpsProblem {
  const { periods, parent, period, probability } = program.tree;
  if (periods < 2) throw new FantreeError('invalid-model', 'SMPS needs at least two periods. Write mps or lp instead.');
  const starts = periodStarts(program.tree);
  const nodesOf = (own: number): number[] =>
    Array.from({ length: starts[own + 1] - starts[own] }, (_, at) => starts[own] + at);
  const folder = new Folder(program);
  for (let own = 0; own < periods; own++) folder.addPeriod(own, nodesOf(own));
  const { core, random } = folder;
  if (random.length === 0) {
    random.push({ entry: constantEntry(periods), values: nodesOf(periods - 1).map(() => core.offset) });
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
