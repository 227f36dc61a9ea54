// Gives the branches of a program or a problem one at a time, since all together might not fit the memory.
import { periodStarts, selectNodes } from '../../core/scenario-tree.js';
import { bucketsOf, type Buckets } from '../../core/sorting.js';
import type { ScenarioTree } from '../../core/types.js';
import { byPeriod, setValue } from '../../smps/entries.js';
import { columnBounds, equivalents, rowBounds, type Template } from '../model/from-smps.js';
import { minimisationOf } from '../model/given.js';
import { rowOwners } from '../model/subtrees.js';
import { unweightedCosts, type Program } from '../model/types.js';
import type { Linear } from '../solver/linear.js';
import { cutOut, type Branch, type ColumnPlaces } from './branch.js';

interface ProgramSource {
  whole: Linear;
  places: ColumnPlaces;
  columnsOf: Buckets;
  rowsOf: Buckets;
  constant: number;
}

interface ProblemSource extends Template {
  tree: ScenarioTree;
}

/** Plain data, so that it can go to other threads. */
export type BranchSource = ProgramSource | ProblemSource;

/** A branch is valid only until the next one is read. */
export type BranchReader = (index: number) => Branch;

export function branchCount(tree: ScenarioTree): number {
  return tree.periods > 1 ? periodStarts(tree)[2] - 1 : 0;
}

/** Each node's branch, and −1 for the root. */
export function branchOfNodes({ parent, period }: ScenarioTree): Int32Array {
  const branchOf = new Int32Array(parent.length).fill(-1);
  for (let node = 1; node < parent.length; node++) {
    branchOf[node] = period[node] === 1 ? node - 1 : branchOf[parent[node]];
  }
  return branchOf;
}

/** Each node's probability within its branch. In a branch without any, siblings count equally. */
export function probabilitiesInBranch(tree: ScenarioTree): Float64Array {
  const { parent, period, probability } = tree;
  const branchOf = branchOfNodes(tree);
  const children = new Int32Array(parent.length);
  for (let node = 1; node < parent.length; node++) children[parent[node]]++;
  const within = new Float64Array(parent.length).fill(1);
  for (let node = 1; node < parent.length; node++) {
    if (period[node] === 1) continue;
    const share = probability[branchOf[node] + 1];
    within[node] = share > 0 ? probability[node] / share : within[parent[node]] / children[parent[node]];
  }
  return within;
}

export function sourceOfProgram(program: Program): ProgramSource {
  const { tree, columns, rows, entries, constant = 0 } = program;
  const sign = program.sense === 'maximize' ? -1 : 1;
  const branchOf = branchOfNodes(tree);
  const byBranch = (nodes: Int32Array): Buckets =>
    bucketsOf(
      nodes.map((node) => branchOf[node]),
      branchCount(tree),
    );
  const columnsOf = byBranch(columns.node);
  const isFirstStage = new Uint8Array(columns.node.map((node) => Number(node === 0)));
  const placeOf = new Int32Array(columns.node.length);
  columnsOf.members.forEach((column, at) => (placeOf[column] = at - columnsOf.starts[branchOf[columns.node[column]]]));
  let variables = 0;
  for (let column = 0; column < placeOf.length; column++) if (isFirstStage[column]) placeOf[column] = variables++;
  const within = probabilitiesInBranch(tree);
  const cost = unweightedCosts(program).map((own, column) => sign * own * within[columns.node[column]]);
  return {
    whole: {
      columns: { min: columns.min, max: columns.max, cost, integer: columns.integer },
      rows: { min: rows.min, max: rows.max, start: rows.start },
      entries,
    },
    places: { isFirstStage, placeOf, kindOf: minimisationOf(program).kindOf },
    columnsOf,
    rowsOf: byBranch(rowOwners(program)),
    constant: sign * constant,
  };
}

/** Returns what builds the program of the first stage and one branch, which is certain there. */
export function branchPrograms(source: ProblemSource): (index: number) => Program {
  const { tree } = source;
  const build = equivalents(source);
  const conditional = { ...tree, probability: probabilitiesInBranch(tree) };
  const { starts, members } = bucketsOf(branchOfNodes(tree), branchCount(tree));
  const renumbered = new Int32Array(tree.parent.length);
  return (index) =>
    build(selectNodes(conditional, [0, ...members.subarray(starts[index], starts[index + 1])], renumbered));
}

export function hasIntegerBranch(source: BranchSource): boolean {
  if ('whole' in source) return source.columnsOf.members.some((column) => source.whole.columns.integer[column]);
  return source.model.core.columns.some(({ integer, period }) => integer && period > 0);
}

export function readerOf(source: BranchSource): BranchReader {
  if ('whole' in source) return (index) => branchOfProgram(source, index);
  const { core, entries } = source.model;
  const changesMatrix = entries.some(({ kind, column }) => kind === 'coefficient' && core.columns[column].period > 0);
  if (source.tree.periods === 2 && !changesMatrix) return secondStages(source);
  const programOf = branchPrograms(source);
  return (index) => branchOfProgram(sourceOfProgram(programOf(index)), 0);
}

function branchOfProgram({ whole, places, columnsOf, rowsOf, constant }: ProgramSource, index: number): Branch {
  const own = ({ starts, members }: Buckets): Int32Array => members.subarray(starts[index], starts[index + 1]);
  return { ...cutOut(whole, places, own(columnsOf), own(rowsOf)), constant };
}

/** One second stage, in which only the random entries are overwritten. */
function secondStages(source: ProblemSource): BranchReader {
  const { tree, model } = source;
  const core = structuredClone(model.core);
  const sign = core.sense === 'maximize' ? -1 : 1;
  // A random coefficient needs its place in the matrix, even if it is 0 in the first scenario.
  const firstValues = tree.values.slice(0, 2 * tree.dimension);
  model.entries.forEach(({ kind }, entry) => {
    if (kind === 'coefficient') firstValues[tree.dimension + entry] = 1;
  });
  const first = { ...selectNodes(tree, [0, 1]), probability: Float64Array.of(1, 1), values: firstValues };
  const branch = branchOfProgram(sourceOfProgram(equivalents(source)(first)), 0);
  const { columns, rows } = branch.program;
  const columnPlaces = placesInPeriod(core.columns);
  const rowPlaces = placesInPeriod(core.rows);
  const linkPlaces = model.entries.map(({ kind, row, column }) =>
    kind === 'coefficient' ? branch.links.column.indexOf(columnPlaces[column], branch.links.start[rowPlaces[row]]) : -1,
  );

  return (index) => {
    model.entries.forEach((entry, at) => {
      const value = tree.values[(index + 1) * tree.dimension + at];
      setValue(core, entry, value);
      if (entry.kind === 'offset') branch.constant = -sign * value;
      else if (entry.kind === 'coefficient') branch.links.coefficient[linkPlaces[at]] = value;
      else if (entry.kind === 'cost') columns.cost[columnPlaces[entry.column]] = sign * value;
      else if (entry.kind === 'rhs' || entry.kind === 'range') {
        const place = rowPlaces[entry.row];
        [rows.min[place], rows.max[place]] = rowBounds(core.rows[entry.row]);
      } else {
        const place = columnPlaces[entry.column];
        [columns.min[place], columns.max[place]] = columnBounds(core.columns[entry.column]);
      }
    });
    return branch;
  };
}

function placesInPeriod(items: { period: number }[]): Int32Array {
  const places = new Int32Array(items.length);
  for (const own of byPeriod(items, 2)) own.forEach((item, place) => (places[item] = place));
  return places;
}
