// Forward tree construction (Heitsch and Römisch, 2009; Heitsch, 2007, Algorithm 6.5).
//
// It goes from the first stage to the last. At each, forward selection on that stage's values splits the clusters of
// the stage before. All clusters take part in one selection, so that a new node goes wherever it gains most.
//
// A stage takes O(Σ cluster size²) costs, and O(N log N) where it is one period of one component.
import { ascending, gather } from '../../core/sorting.js';
import { streamedCosts } from '../../costs/costs.js';
import { packPoints, type SortedValues } from '../../costs/points.js';
import { fastestCosts } from '../../costs/storage.js';
import type { Workspace } from '../../kernels/workspace.js';
import { bestSingles, type Single } from '../../reduction/accelerations/best-single.js';
import { LineSelection, suitsLine, type Line } from '../../reduction/accelerations/line-selection.js';
import { withinBudget } from '../../reduction/helpers/ties.js';
import { ForwardSelection } from '../../reduction/methods/forward-selection.js';
import { sortedPeriod, type Fan, type Layer, type StageRule } from '../helpers/fan.js';

export function constructForward(fan: Fan, rules: StageRule[]): Layer[] {
  const { workspace, set } = fan;
  let layer: Layer = { representative: new Int32Array(set.count), nodes: 1, error: 0 };
  return workspace.progress.steps('building the tree', 0, 1, (report) =>
    rules.map((rule, stage) => {
      layer = workspace.scoped(() => splitClusters(fan, stage, layer, rule));
      report((stage + 1) / rules.length);
      return layer;
    }),
  );
}

/** The scenarios of all clusters that can still split, cluster by cluster, and where each cluster starts. */
interface Clusters {
  members: Int32Array;
  groups: number[];
}

/** Within a cluster, the scenarios keep the order of `sequence`. */
function openClusters(workspace: Workspace, { representative }: Layer, sequence?: Int32Array): Clusters {
  const count = representative.length;
  const next = workspace.i32(count);
  for (let scenario = 0; scenario < count; scenario++) next[representative[scenario]]++;
  const groups = [0];
  let size = 0;
  for (let cluster = 0; cluster < count; cluster++) {
    const clusterSize = next[cluster];
    next[cluster] = clusterSize < 2 ? -1 : size;
    if (clusterSize < 2) continue;
    size += clusterSize;
    groups.push(size);
  }
  const members = workspace.i32(size);
  for (let index = 0; index < count; index++) {
    const scenario = sequence ? sequence[index] : index;
    if (next[representative[scenario]] >= 0) members[next[representative[scenario]]++] = scenario;
  }
  return { members, groups };
}

function gathered(workspace: Workspace, values: Float64Array, members: Int32Array): Float64Array {
  return gather(values, members, workspace.f64(members.length));
}

/** A selection that has yet to start, and each cluster's first point. */
type Start = [selection: ForwardSelection | LineSelection, singles: Single[]];

function startAnywhere({ workspace, set, model, stageStarts }: Fan, stage: number, clusters: Clusters): Start {
  const { members, groups } = clusters;
  const weights = gathered(workspace, set.probabilities, members);
  const pointOf = workspace.i32(set.count).fill(-1);
  for (let point = 0; point < members.length; point++) pointOf[members[point]] = point;
  const inScenarioOrder = workspace.i32(members.length);
  for (let scenario = 0, slot = 0; scenario < set.count; scenario++) {
    if (pointOf[scenario] >= 0) inScenarioOrder[slot++] = pointOf[scenario];
  }
  const points = packPoints(workspace, set, model, {
    members,
    firstPeriod: stageStarts[stage],
    endPeriod: stageStarts[stage + 1],
  });
  const costs = fastestCosts(workspace, streamedCosts(workspace, points, groups), weights);
  return [new ForwardSelection(workspace, costs, weights, inScenarioOrder), bestSingles(workspace, costs, weights)];
}

function startOnLine({ workspace, set, model }: Fan, { values }: SortedValues, { members, groups }: Clusters): Start {
  const selection = new LineSelection(workspace, {
    values: gathered(workspace, values, members),
    weights: gathered(workspace, set.probabilities, members),
    rank: members,
    ranks: set.count,
    groups,
    order: model.order as Line['order'],
  });
  return [selection, selection.bestSingles()];
}

/**
 * The stage's values in ascending order, if each scenario has only one there and the order suits the selection on a
 * line.
 */
function lineOf(fan: Fan, stage: number): SortedValues | undefined {
  const { set, model, stageStarts } = fan;
  const single = set.dimension === 1 && stageStarts[stage + 1] - stageStarts[stage] === 1;
  return single && suitsLine(model.order) ? sortedPeriod(fan, stageStarts[stage]) : undefined;
}

function splitClusters(fan: Fan, stage: number, previous: Layer, rule: StageRule): Layer {
  const { workspace, set } = fan;
  if (previous.nodes === set.count) return { ...previous, error: 0 };
  const line = lineOf(fan, stage);
  const clusters = openClusters(workspace, previous, line?.ascending);
  const [selection, singles] = line ? startOnLine(fan, line, clusters) : startAnywhere(fan, stage, clusters);
  const { budget = -1, leastGain = -1, nodes: wanted = Infinity, children } = rule;
  const add = (point: number): void => {
    selection.add(point);
    if (children) selection.limitGroup(point, children);
  };
  for (const { point } of singles) add(point);
  let { nodes } = previous;
  for (; nodes < wanted && !withinBudget(selection.total, budget); nodes++) {
    const point = selection.next();
    if (point < 0 || withinBudget(selection.gainOf(point), leastGain)) break;
    add(point);
  }

  const { members } = clusters;
  const { owner } = selection.finish();
  const representative = ascending(new Int32Array(set.count));
  for (let point = 0; point < members.length; point++) representative[members[point]] = members[owner[point]];
  return { representative, nodes, error: selection.total };
}
