// Sends paths through a tree or a lattice, stage by stage. No step sees a later stage.
import { conflict } from '../core/options.js';
import { periodStarts } from '../core/scenario-tree.js';
import { bucketsOf } from '../core/sorting.js';
import type { ScenarioLattice, ScenarioSet, ScenarioTree } from '../core/types.js';
import { periodCost, type CostModel } from '../costs/cost-model.js';
import { pointBytes, type Paths } from '../costs/points.js';
import { StagePoints } from '../costs/stage-points.js';
import type { JobSize } from '../kernels/job.js';
import type { Workspace } from '../kernels/workspace.js';

/** For a job that lays out so many paths and nodes, a stage of at most `periods` at a time. */
export function stageJobSize(rows: number, periods: number, dimension: number): JobSize {
  return { points: rows, bytes: 2 * pointBytes({ count: rows + 64, periods, dimension }, true) + 200 * rows };
}

/** Each path's node in each of its periods. Paths may end before the tree does. */
export function walkTree(
  workspace: Workspace,
  tree: ScenarioTree,
  stageStarts: number[],
  paths: Paths,
  model: CostModel,
): Int32Array {
  const { count, periods, dimension } = paths;
  const { starts, members: children } = bucketsOf(tree.parent, tree.parent.length);
  const firsts = periodStarts(tree);
  const nodes = new Int32Array(count * periods);
  workspace.progress.steps('routing', 0, 1, (report) => {
    for (let t = 1, stage = 0; t < periods; report(t++ / periods)) {
      const first = firsts[t] - 1;
      const width = firsts[t + 1] - firsts[t];
      if (t === stageStarts[stage]) stage++;
      if (width === firsts[t] - firsts[t - 1]) {
        for (let at = t; at < nodes.length; at += periods) nodes[at] = children[starts[nodes[at - 1]]];
        continue;
      }
      if (t !== stageStarts[stage - 1]) {
        throw conflict(
          `The tree branches at period ${t}, where no stage starts. Give the \`branchEvery\` or \`branchAt\` that built it.`,
        );
      }
      // The children of this period, parent by parent, each with its values up to the stage's end.
      const end = Math.min(stageStarts[stage], periods);
      const appended = new Float64Array(width * (end - t) * dimension);
      for (let child = 0, at = 0; child < width; child++) {
        for (let period = t, node = children[first + child]; period < end; period++, node = children[starts[node]]) {
          for (let c = 0; c < dimension; c++) appended[at++] = tree.values[node * dimension + c];
        }
      }
      workspace.scoped(() => {
        const points = new StagePoints(workspace, paths, model, { firstPeriod: t, endPeriod: end, appended });
        for (let path = 0; path < count; path++) {
          const parent = nodes[path * periods + t - 1];
          points.offer(path, starts[parent] - first, starts[parent + 1] - first);
        }
        points.route(width / (firsts[t] - firsts[t - 1]));
        for (let path = 0; path < count; path++) nodes[path * periods + t] = children[first + points.nodeOf[path]];
      });
    }
  });
  return nodes;
}

export function walkLattice(
  workspace: Workspace,
  lattice: ScenarioLattice,
  paths: Paths,
  model: CostModel,
): Int32Array {
  const { count, periods, dimension } = paths;
  const firsts = periodStarts(lattice);
  const nodes = new Int32Array(count * periods);
  workspace.progress.steps('routing', 0, 1, (report) => {
    for (let t = 1; t < periods; report(t++ / periods)) {
      workspace.scoped(() => {
        const appended = lattice.values.subarray(firsts[t] * dimension, firsts[t + 1] * dimension);
        const points = new StagePoints(workspace, paths, model, { firstPeriod: t, endPeriod: t + 1, appended });
        points.offerAll(firsts[t + 1] - firsts[t]);
        points.route(firsts[t + 1] - firsts[t]);
        for (let path = 0; path < count; path++) nodes[path * periods + t] = firsts[t] + points.nodeOf[path];
      });
    }
  });
  return nodes;
}

/** The expected cost, in each period, between paths and the nodes of their walk. */
export function walkErrors(
  set: ScenarioSet,
  nodeValues: Float64Array,
  nodes: Int32Array,
  model: CostModel,
): Float64Array {
  const { count, periods, dimension, values, probabilities } = set;
  const errors = new Float64Array(periods);
  for (let path = 0, at = 0; path < count; path++) {
    for (let t = 0; t < periods; t++, at++) {
      errors[t] +=
        probabilities[path] * periodCost(model, dimension, values, at * dimension, nodeValues, nodes[at] * dimension);
    }
  }
  return errors;
}
