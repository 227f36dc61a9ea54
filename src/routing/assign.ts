import { show } from '../core/errors.js';
import { checkKeys, conflict } from '../core/options.js';
import { weightedSum } from '../core/probabilities.js';
import { ProgressMeter } from '../core/progress.js';
import { checkSameShape, readSet } from '../core/scenario-set.js';
import { inFullLength, type MaybeSegmented } from '../core/segments.js';
import { asResult } from '../core/sequence.js';
import { ascending } from '../core/sorting.js';
import { distinct, pathsAt, toInputs } from '../core/support.js';
import type { ComputeOptions, CostOptions, ScenarioInput, ScenarioSet } from '../core/types.js';
import { chainBytes } from '../costs/chains.js';
import {
  componentWarnings,
  COST_OPTIONS,
  costWarnings,
  distancePower,
  readCostModel,
  toDistance,
} from '../costs/cost-model.js';
import type { CostModel } from '../costs/cost-model.js';
import { changedCosts, squareCosts, streamedCosts, type Costs } from '../costs/costs.js';
import { checkRange, packPoints, pointBytes, type Paths } from '../costs/points.js';
import { checkChainSize, fullMatrix } from '../costs/storage.js';
import { COMPUTE_OPTIONS, readJob, runJob, type Job } from '../kernels/job.js';
import { membersByGroup, readGroups, type GroupOptions } from './groups.js';
import { withRecorded, type Routing } from './recorded.js';

/** Kept scenarios, or a result of `reduce`, which also knows its options. */
export type Assignable = ScenarioInput | (MaybeSegmented & { routing?: Routing; moved?: boolean; groups?: string[] });

/** The result of {@link assign}. */
export interface Assignment {
  /** For each path, the place of its nearest among the kept scenarios. */
  assignment: Int32Array;
  /** For each kept scenario, the probability of the paths that it stands for. */
  probabilities: Float64Array;
  /** The exact distance between the paths and the kept scenarios with these probabilities. */
  distance: number;
  /** Sentences on what may make the result misleading. Empty when all is well. */
  warnings: string[];
}

const MOVED =
  "The kept scenarios were moved after they were chosen, and each path goes here to the nearest moved one. On the same input that may differ from the reduction's own assignment, which lists the clusters that gave its probabilities.";

const UNGROUPED =
  'The kept scenarios stand for groups, but each path went to the nearest of all. Give the paths their groups with `groupBy`.';

/** The options of {@link assign}. Groups are those of the new paths. */
export interface AssignOptions extends CostOptions, ComputeOptions, GroupOptions {}

export const ASSIGN_OPTIONS = [...COST_OPTIONS, 'groups', 'groupBy', ...COMPUTE_OPTIONS];

/**
 * Gives each new path to its nearest kept scenario.
 *
 * @example assign(reduce(thisYear, { count: 8 }), nextYear).probabilities
 */
export function assign(kept: Assignable, paths: ScenarioInput, options: AssignOptions = {}): Assignment {
  checkKeys(options, ASSIGN_OPTIONS, 'assign');
  const result = asResult<Exclude<Assignable, ScenarioInput>>(kept);
  const { routing, moved, groups: keptGroups } = result;
  const few = inFullLength(result);
  const input = readSet(paths);
  checkSameShape(few, input);
  const own = withRecorded(options, routing);
  const groups = readGroups(input, options);
  if (groups && !keptGroups) throw conflict('Groups, as from `groupBy`, need a reduction that was made in groups.');
  const warnings = [...costWarnings(own), ...componentWarnings(few, input), ...(moved ? [MOVED] : [])];
  if (groups) return assignInGroups({ set: few, groups: keptGroups! }, { set: input, groups }, own, warnings);
  if (keptGroups) warnings.push(UNGROUPED);
  const support = distinct(input);
  const { set } = support;
  const model = readCostModel(own, set, () => (set.count > 1 ? set : few));
  const job = readJob(own);
  const { nodes, costs } = costsToKept(job, set, few, model);
  const probabilities = new Float64Array(few.count);
  nodes.forEach((place, path) => (probabilities[place] += set.probabilities[path]));
  return {
    assignment: toInputs(support, nodes, (others) => nearestOfWeightless(job, pathsAt(input, others), few, model)),
    probabilities,
    distance: toDistance(weightedSum(set.probabilities, costs), distancePower(model)),
    warnings,
  };
}

interface Grouped {
  set: ScenarioSet;
  groups: string[];
}

function assignInGroups(
  kept: Grouped,
  { set, groups }: Grouped,
  options: AssignOptions,
  warnings: string[],
): Assignment {
  const model = readCostModel(options, set, () => (set.count > 1 ? set : kept.set));
  const job = readJob(options);
  const keptByGroup = membersByGroup(kept.groups);
  const assignment = new Int32Array(set.count);
  const probabilities = new Float64Array(kept.set.count);
  let total = 0;
  for (const [group, members] of membersByGroup(groups)) {
    if (!keptByGroup.has(group)) {
      warnings.push(`No kept scenario stands for the group ${show(group)}, so its paths went to the nearest of all.`);
    }
    const places = keptByGroup.get(group) ?? ascending(new Int32Array(kept.set.count));
    const { nodes, costs } = costsToKept(
      { ...job, progress: new ProgressMeter() },
      pathsAt(set, members),
      pathsAt(kept.set, places),
      model,
    );
    members.forEach((path, at) => {
      assignment[path] = places[nodes[at]];
      probabilities[assignment[path]] += set.probabilities[path];
      total += set.probabilities[path] * costs[at];
    });
  }
  job.progress.finish();
  return { assignment, probabilities, distance: toDistance(total, distancePower(model)), warnings };
}

/** The nearest kept scenario of paths that have no weight. They are no links of any chain, so it takes direct costs. */
export function nearestOfWeightless(job: Job, paths: Paths, few: Paths, model: CostModel): Int32Array {
  const metric = model.metric === 'fortet-mourier' ? 'monge-kantorovich' : model.metric;
  return costsToKept({ ...job, progress: new ProgressMeter() }, paths, few, { ...model, metric }).nodes;
}

/** Each path's nearest kept scenario, or the one that `given` names, and the cost to it. */
export function costsToKept(
  job: Job,
  set: Paths,
  few: Paths,
  model: CostModel,
  given?: Int32Array,
): { nodes: Int32Array; costs: Float64Array } {
  const size = set.count;
  const rows = set.count + few.count;
  const chains = model.metric === 'fortet-mourier';
  checkChainSize(model, rows);
  const bytes = 1.2 * pointBytes({ ...set, count: rows + 64 }, true) + 100 * rows + (chains ? chainBytes(rows) : 0);
  return runJob(job, { points: rows, bytes }, (workspace) => {
    const points = { ...packPoints(workspace, set, model, { appended: few.values }), size: rows };
    checkRange(workspace, points, (row) => (row < size ? `path ${row}` : `kept scenario ${row - size}`));
    const all: Costs = chains
      ? squareCosts(workspace, fullMatrix(workspace, points, model), points)
      : streamedCosts(workspace, points);
    for (let path = 0; path < size; path++) {
      all.groupStart[path] = size + (given ? given[path] : 0);
      all.groupEnd[path] = given ? size + given[path] + 1 : rows;
    }
    const nodes = workspace.i32(size);
    const costs = workspace.f64(size);
    const items = { count: size, work: (given ? 1 : few.count) * all.pairWork };
    workspace.progress.part('assigning', chains ? 1 : 0, 1, () =>
      workspace.run('nearestNodes', items, changedCosts(workspace, all, { size }), nodes, costs),
    );
    return { nodes: nodes.slice(), costs: costs.slice() };
  });
}
