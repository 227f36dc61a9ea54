// Forward tree construction (Heitsch and Römisch, 2009; Heitsch, 2007, Algorithm 6.5).
import { ascending, bucketsOf } from '../core/sorting.js';
import { streamedCosts } from '../costs/costs.js';
import { packPoints } from '../costs/points.js';
import { fastestCosts } from '../costs/storage.js';
import { bestSingles } from '../reduction/best-single.js';
import { ForwardSelection } from '../reduction/forward-selection.js';
import { withinBudget } from '../reduction/ties.js';
import type { Fan, Layer, StageRule } from './fan.js';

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
function openClusters({ representative }: Layer): { members: Int32Array; groups: number[] } {
  const { starts, members } = bucketsOf(representative, representative.length);
  const groups = [0];
  let size = 0;
  for (let cluster = 0; cluster < representative.length; cluster++) {
    if (starts[cluster + 1] - starts[cluster] < 2) continue;
    for (let index = starts[cluster]; index < starts[cluster + 1]; index++) members[size++] = members[index];
    groups.push(size);
  }
  return { members: members.subarray(0, size), groups };
}

function splitClusters(
  { workspace, set, model, stageStarts }: Fan,
  stage: number,
  previous: Layer,
  rule: StageRule,
): Layer {
  const { members, groups } = openClusters(previous);
  if (members.length === 0) return { ...previous, error: 0 };
  const weights = workspace.f64(members.length);
  const pointOf = workspace.i32(set.count).fill(-1);
  for (let point = 0; point < members.length; point++) {
    weights[point] = set.probabilities[members[point]];
    pointOf[members[point]] = point;
  }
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

  const selection = new ForwardSelection(workspace, costs, weights, inScenarioOrder);
  const { budget = -1, price = -1, nodes: wanted = Infinity, children } = rule;
  const add = (point: number): void => {
    selection.add(point);
    if (children) selection.limitGroup(point, children);
  };
  for (const { point } of bestSingles(workspace, costs, weights)) add(point);
  let { nodes } = previous;
  for (; nodes < wanted && !withinBudget(selection.total, budget); nodes++) {
    const point = selection.next();
    if (point < 0 || withinBudget(selection.gainOf(point), price)) break;
    add(point);
  }

  const { owner } = selection.finish();
  const representative = ascending(new Int32Array(set.count));
  for (let point = 0; point < members.length; point++) representative[members[point]] = members[owner[point]];
  return { representative, nodes, error: selection.total };
}
