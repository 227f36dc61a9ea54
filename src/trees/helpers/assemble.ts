// Turns the stages' partitions into a tree, and measures it.
import { weightedMedian, weightedMean } from '../../core/mean.js';
import { withAxisLabels } from '../../core/scenario-set.js';
import { emptyTree } from '../../core/scenario-tree.js';
import { bucketsOf } from '../../core/sorting.js';
import type { ScenarioTree } from '../../core/types.js';
import { periodCost } from '../../costs/cost-model.js';
import { nodeCount, type NodeValues, type Fan, type Layer } from './fan.js';

export interface Assembly {
  tree: ScenarioTree;
  leafOf: Int32Array;
}

/**
 * Nodes carry their representative's values, or their scenarios' mean or median. Before the first stage there is one node a
 * period, with the mean. Within a period, nodes are ordered by parent and then by representative.
 */
export function assemble({ set, stageStarts, representative: nodeValues }: Fan, layers: Layer[]): Assembly {
  const { count, periods, dimension, values, probabilities } = set;
  const length = periods * dimension;
  const tree = withAxisLabels(
    emptyTree(
      periods,
      dimension,
      nodeCount(
        stageStarts,
        layers.map(({ nodes }) => nodes),
      ),
    ),
    set,
  );
  const branchOf = new Int32Array(count);
  const keys = new Int32Array(count);
  let node = 0;
  let previousFirst = -1;
  let previousNodes = 1;

  const addStage = (from: number, to: number, { representative, nodes }: Layer, kind: NodeValues): void => {
    for (let i = 0; i < count; i++) keys[i] = representative[i] === i ? branchOf[i] : -1;
    const { members: heads } = bucketsOf(keys, previousNodes);
    for (let branch = 0; branch < nodes; branch++) branchOf[heads[branch]] = branch;
    for (let i = 0; i < count; i++) {
      branchOf[i] = branchOf[representative[i]];
      tree.probability[node + branchOf[i]] += probabilities[i];
    }
    if (nodes === 1) tree.probability[node] = 1;
    const clusters = kind !== 'scenario' && bucketsOf(branchOf, nodes);
    for (let t = from; t < to; t++) {
      for (let branch = 0; branch < nodes; branch++, node++) {
        tree.period[node] = t;
        tree.parent[node] = t > from ? node - nodes : previousFirst + keys[heads[branch]];
        if (t > from) tree.probability[node] = tree.probability[node - nodes];
        if (clusters) {
          const members = clusters.members.subarray(clusters.starts[branch], clusters.starts[branch + 1]);
          const out = tree.values.subarray(node * dimension, (node + 1) * dimension);
          if (kind === 'mean') weightedMean(values, length, t * dimension, probabilities, members, out);
          else out.set(out.map((_, c) => weightedMedian(values, length, t * dimension + c, probabilities, members)));
        } else {
          for (let c = 0; c < dimension; c++) {
            tree.values[node * dimension + c] = values[heads[branch] * length + t * dimension + c];
          }
        }
      }
    }
    previousFirst = node - nodes;
    previousNodes = nodes;
  };

  addStage(
    0,
    stageStarts[0],
    { representative: new Int32Array(count), nodes: 1, error: 0 },
    nodeValues === 'median' ? 'median' : 'mean',
  );
  layers.forEach((layer, stage) => addStage(stageStarts[stage], stageStarts[stage + 1], layer, nodeValues));
  for (let i = 0; i < count; i++) branchOf[i] += previousFirst;
  return { tree, leafOf: branchOf };
}

/** The expected cost, in each period, between the scenarios and their nodes. */
export function periodErrors({ set, model }: Fan, { tree, leafOf }: Assembly): Float64Array {
  const { count, periods, dimension, values, probabilities } = set;
  const errors = new Float64Array(periods);
  const nodeOf = leafOf.slice();
  for (let t = periods - 1; t >= 0; t--) {
    for (let i = 0; i < count; i++) {
      errors[t] +=
        probabilities[i] *
        periodCost(model, dimension, values, (i * periods + t) * dimension, tree.values, nodeOf[i] * dimension);
      nodeOf[i] = tree.parent[nodeOf[i]];
    }
  }
  return errors;
}

/** The expected cost, over one stage, between the scenarios and their representatives. */
export function layerError({ set, model, stageStarts }: Fan, stage: number, { representative }: Layer): number {
  const { count, periods, dimension, values, probabilities } = set;
  let error = 0;
  for (let i = 0; i < count; i++) {
    for (let t = stageStarts[stage]; t < stageStarts[stage + 1] && representative[i] !== i; t++) {
      const own = (i * periods + t) * dimension;
      const node = (representative[i] * periods + t) * dimension;
      error += probabilities[i] * periodCost(model, dimension, values, own, values, node);
    }
  }
  return error;
}

export function sumOver(values: Float64Array, from: number, to = values.length): number {
  let sum = 0;
  for (let index = from; index < to; index++) sum += values[index];
  return sum;
}
