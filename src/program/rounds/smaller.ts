// A two-stage problem or program as scenarios to choose from, and as the smaller one on those that were chosen.
import { conflict } from '../../core/options.js';
import { subset } from '../../core/scenario-set.js';
import { firstLeafOf, leafCount, selectNodes, treeScenarios } from '../../core/scenario-tree.js';
import type { ScenarioSet } from '../../core/types.js';
import { isProblem } from '../../smps/scenarios/problem.js';
import { scenariosOf, smallerProblem } from '../../smps/scenarios/smaller.js';
import type { SmpsProblem } from '../../smps/types.js';
import { rowOwners } from '../model/subtrees.js';
import { unweightedCosts, type Program } from '../model/types.js';
import { branchOfNodes } from '../pricing/sources.js';
import type { Stages } from '../pricing/stages.js';
import { restrict } from '../solver/linear.js';

export type TwoStage = Program | SmpsProblem;

export interface Kept {
  indices: Int32Array;
  scenarios: ScenarioSet;
}

/** A program on a set has two stages over any number of periods, since it branches only at its root. */
export function checkTwoStages(given: TwoStage, { tree, probabilities }: Stages, option: string): void {
  if (tree.periods === 2) return;
  if (isProblem(given) || tree.periods === 1) {
    throw conflict(`\`${option}\` is for problems of two stages; this one has ${tree.periods}.`);
  }
  if (leafCount(tree) === probabilities.length) return;
  throw conflict(`\`${option}\` is for programs of two stages, but this one branches again after its root.`);
}

/** In the order of the root's children. */
export function scenariosToChooseFrom(given: TwoStage, { tree, probabilities }: Stages): ScenarioSet {
  if (isProblem(given)) return scenariosOf(given, true).scenarios;
  const leafOf = new Int32Array(probabilities.length);
  branchOfNodes(tree)
    .subarray(firstLeafOf(tree))
    .forEach((branch, leaf) => (leafOf[branch] = leaf));
  return subset(treeScenarios(tree), leafOf, probabilities.slice());
}

export function onScenarios<Given extends TwoStage>(given: Given, kept: Kept): Given {
  return (isProblem(given) ? smallerProblem(given, kept) : smallerProgram(given, kept)) as Given;
}

function smallerProgram(program: Program, { indices, scenarios }: Kept): Program {
  const weightOf = new Map(Array.from(indices, (branch, place) => [branch, scenarios.probabilities[place]]));
  weightOf.set(-1, 1);
  const branchOf = branchOfNodes(program.tree);
  const owners = rowOwners(program);
  const within = (nodes: Int32Array): Int32Array =>
    Int32Array.from(nodes.keys()).filter((item) => weightOf.has(branchOf[nodes[item]]));
  const nodes = within(Int32Array.from(branchOf.keys()));
  const columns = within(program.columns.node);
  const rows = within(owners);

  const renumbered = new Int32Array(branchOf.length);
  const tree = selectNodes(program.tree, nodes, renumbered);
  tree.probability = Float64Array.from(nodes, (node) => weightOf.get(branchOf[node])!);
  const unweighted = { ...program, columns: { ...program.columns, cost: unweightedCosts(program) } };
  const part = restrict(unweighted, columns, rows, new Float64Array(0));
  const node = columns.map((column) => renumbered[program.columns.node[column]]);
  return {
    ...program,
    tree,
    columns: {
      ...part.columns,
      node,
      name: Array.from(columns, (column) => program.columns.name[column]),
      cost: part.columns.cost.map((cost, column) => cost * tree.probability[node[column]]),
      ...(tree.probability.includes(0) && { unweightedCost: part.columns.cost }),
    },
    rows: { ...part.rows, node: rows.map((row) => renumbered[owners[row]]) },
    entries: part.entries,
  };
}

/** The same with `changes` added to the costs of the first stage. */
export function withFirstCosts<Given extends TwoStage>(given: Given, changes: Float64Array): Given {
  let next = 0;
  if (isProblem(given)) {
    const { core } = given.model;
    const columns = core.columns.map((column) =>
      column.period === 0 ? { ...column, cost: column.cost + changes[next++] } : column,
    );
    return { ...given, model: { ...given.model, core: { ...core, columns } } };
  }
  const { columns } = given as Program;
  const cost = columns.cost.map((own, column) => (columns.node[column] === 0 ? own + changes[next++] : own));
  return { ...given, columns: { ...columns, cost } };
}
