// A problem in SMPS as a staged one. The core gives one template a period, and its random entries the nodes' numbers.
import { byPeriod, setValue } from '../../smps/entries.js';
import { unlimitedFrom } from '../../smps/limits.js';
import { treeOf } from '../../smps/scenarios/problem.js';
import type { Column, Core, Entry, Row, SmpsProblem } from '../../smps/types.js';
import { signOf } from '../model.js';
import { programsWith } from './collector.js';
import { lowerBoundOf, NodeDraft, StateList, upperBoundOf } from './draft.js';
import { graphOfTree, type Graph } from './graph.js';
import { layoutOf, type StagedProblem, type Template, type TreeProblem, type ValueWriter } from './problem.js';

/** A range reaches away from the right-hand side, and in an equation to the side of its sign. */
function rowBounds({ type, rhs, range }: Row): [min: number, max: number] {
  const side = unlimitedFrom(rhs);
  const usualWidth = type === 'E' ? 0 : Infinity;
  const width = range === undefined ? usualWidth : Math.abs(unlimitedFrom(range));
  const upwards = type === 'G' || (type === 'E' && range! > 0);
  if (width === Infinity) return upwards ? [side, Infinity] : [-Infinity, side];
  return upwards ? [side, side + width] : [side - width, side];
}

function columnBounds({ min, max, integer }: Column): [min: number, max: number] {
  return [lowerBoundOf(unlimitedFrom(min), integer), upperBoundOf(unlimitedFrom(max), integer)];
}

function placesInPeriod(items: { period: number }[], periods: number): Int32Array {
  const places = new Int32Array(items.length);
  for (const own of byPeriod(items, periods)) own.forEach((item, place) => (places[item] = place));
  return places;
}

/** The core, taken apart by periods. */
class CorePeriods {
  readonly sign: number;
  readonly templates: Template[];
  readonly states: StateList;
  private readonly core: Core;
  private readonly entries: Entry[];
  private readonly entriesOf: number[][];
  private readonly columnPlaces: Int32Array;
  private readonly rowPlaces: Int32Array;

  constructor({ model, periodLabels: { length: periods } }: SmpsProblem) {
    const core = structuredClone(model.core);
    this.core = core;
    this.sign = signOf(core.sense);
    this.entries = model.entries;
    this.entriesOf = byPeriod(model.entries, periods);
    this.columnPlaces = placesInPeriod(core.columns, periods);
    this.rowPlaces = placesInPeriod(core.rows, periods);
    this.states = new StateList(periods);
    const drafts = Array.from({ length: periods }, (_, period) => new NodeDraft(period));
    for (const column of core.columns) {
      drafts[column.period].addVariable(column.name, this.sign * column.cost, ...columnBounds(column), column.integer);
    }
    for (const row of core.rows) this.addRow(drafts[row.period], row);
    drafts[periods - 1].numbers.constant[0] = -this.sign * core.offset;
    this.templates = drafts.map((draft) =>
      draft.template(this.entriesOf[draft.period].flatMap((entry) => this.placesOf(draft, this.entries[entry]))),
    );
  }

  /** Writes the numbers for a template's random places, from a value for each entry of the problem. */
  writeValues(period: number, entryValues: ArrayLike<number>, target: Float64Array, first: number): void {
    const own = this.entriesOf[period];
    for (const entry of own) setValue(this.core, this.entries[entry], entryValues[entry]);
    let next = first;
    for (const entry of own) for (const number of this.numbersOf(this.entries[entry])) target[next++] = number;
  }

  private addRow(draft: NodeDraft, row: Row): void {
    row.columns.forEach((index, term) => {
      const { name, period } = this.core.columns[index];
      const lag = row.period - period;
      const column = lag === 0 ? this.columnPlaces[index] : this.states.columnFor(row.period, name, lag);
      draft.addTerm(column, row.coefficients[term]);
    });
    draft.addRow(...rowBounds(row), row.name);
  }

  /** The places in a template that an entry bears on. */
  private placesOf({ names, rowNames, start }: NodeDraft, { kind, row, column, term }: Entry): number[] {
    const at = layoutOf(names.length, rowNames.length);
    if (kind === 'offset') return [at.constant];
    if (kind === 'cost') return [at.cost + this.columnPlaces[column]];
    if (kind === 'coefficient') return [at.coefficient + start[this.rowPlaces[row]] + term];
    if (kind === 'rhs' || kind === 'range') return [at.rowMin + this.rowPlaces[row], at.rowMax + this.rowPlaces[row]];
    return [at.min + this.columnPlaces[column], at.max + this.columnPlaces[column]];
  }

  /** What the core now has for those places. */
  private numbersOf({ kind, row, column, term }: Entry): number[] {
    const { core, sign } = this;
    if (kind === 'offset') return [-sign * core.offset];
    if (kind === 'cost') return [sign * core.columns[column].cost];
    if (kind === 'coefficient') return [core.rows[row].coefficients[term]];
    return kind === 'rhs' || kind === 'range' ? rowBounds(core.rows[row]) : columnBounds(core.columns[column]);
  }
}

/** On these nodes, whose `values` have a number for each of the problem's entries. */
export function stageOnNodes(
  given: SmpsProblem,
  graph: Graph,
  values: Float64Array,
): { problem: StagedProblem; writeValues: ValueWriter } {
  const dimension = given.model.entries.length;
  const periods = new CorePeriods(given);
  const writeValues = periods.writeValues.bind(periods);
  const programs = programsWith(periods.templates, graph.period);
  graph.period.forEach((period, node) => {
    writeValues(
      period,
      values.subarray(node * dimension, (node + 1) * dimension),
      programs.values,
      programs.valueStart[node],
    );
  });
  return { problem: { sign: periods.sign, graph, states: periods.states.states, ...programs }, writeValues };
}

/** On the scenarios of its tree. */
export function stageSmps(given: SmpsProblem): TreeProblem {
  const tree = treeOf(given);
  return { ...stageOnNodes(given, graphOfTree(tree), tree.values).problem, tree };
}
