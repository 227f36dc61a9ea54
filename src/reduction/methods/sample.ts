// Reduction in time linear in the number of points. It selects on seeded subsamples, as CLARA does (Kaufman and
// Rousseeuw, 1990), and then moves each kept point towards the middle of those that it serves, on all the data.
import { weightedMean } from '../../core/mean.js';
import { weightedSum } from '../../core/probabilities.js';
import { seededRandom } from '../../core/random.js';
import { addChancesByCost, chancesOf, sampleByChances } from '../../core/sampling.js';
import { ascending, bucketsOf, selectLeast } from '../../core/sorting.js';
import { changedCosts, computeWork, streamedCosts, type Costs } from '../../costs/costs.js';
import { spareRows } from '../../costs/points.js';
import { fastestCosts } from '../../costs/storage.js';
import type { Workspace } from '../../kernels/workspace.js';
import { bestSingles } from '../accelerations/best-single.js';
import { assign } from '../helpers/nearest-kept.js';
import { TIE, withinBudget, type Selection } from '../helpers/ties.js';
import { ForwardSelection } from './forward-selection.js';
import { selectForward, type Goal, type Problem, type Solution } from './greedy.js';
import { SwapSearch } from './swap.js';

const SUBSAMPLES = 2;
const SMALLEST_SUBSAMPLE = 4000;
const DRAWS_PER_KEPT = 20;
const ROUNDS = 6;
/** The members nearest to a cluster's mean that are tried as its kept point. */
const CONTENDERS = 8;

export function selectBySampling(problem: Problem, seed: number): Solution {
  const { workspace, costs, weights, goal } = problem;
  const random = seededRandom(seed);
  return workspace.progress.steps('sampling', 0, 1, (report) => {
    // Each subsample leans to the points that the selection before it left far away.
    const chances = chancesOf(weights, drawsFor(goal) / 2);
    let remaining = workspace.scoped(() => assign(workspace, costs, [problem.single.point]).nearest.slice());
    const proposals = Array.from({ length: SUBSAMPLES }, (_, index) =>
      workspace.scoped(() => {
        report(index / (ROUNDS + 4));
        addChancesByCost(chances, weights, remaining, drawsFor(goal) / 2);
        const kept = selectOnSubsample(problem, chances, random);
        remaining = assign(workspace, costs, kept).nearest.slice();
        return { kept, total: weightedSum(weights, remaining) };
      }),
    );
    const { kept } = proposals.reduce((a, b) => (withinBudget(a.total, b.total) ? a : b));
    let best = assign(workspace, costs, kept.length === 1 && problem.keep.length === 0 ? [problem.single.point] : kept);
    const stepTotals = [weightedSum(weights, best.nearest)];
    const moved = assign(
      workspace,
      costs,
      workspace.scoped(() => recentre(problem, best, report)),
    );
    if (weightedSum(weights, moved.nearest) < stepTotals[0] * (1 - TIE)) best = moved;
    stepTotals.push(weightedSum(weights, best.nearest));
    if (!reached(goal, best.kept.length, stepTotals[1])) {
      best = topUp(problem, best.kept, random);
      stepTotals.push(weightedSum(weights, best.nearest));
    }
    return { ...best, kept: best.kept.sort((a, b) => a - b), stepTotals };
  });
}

function reached(goal: Goal, count: number, total: number): boolean {
  return goal.budget === undefined ? count >= goal.count : withinBudget(total, goal.budget);
}

/** Draws points by their `masses`, with replacement, and returns how often each was drawn. */
function draw(masses: Float64Array, draws: number, random: () => number): Map<number, number> {
  const whole = masses.reduce((sum, mass) => sum + mass, 0);
  const marks = Float64Array.from({ length: draws }, () => random() * whole).sort();
  const drawn = new Map<number, number>();
  for (let point = 0, mark = 0, passed = 0; point < masses.length; point++) {
    passed += masses[point];
    for (; mark < draws && marks[mark] < passed; mark++) drawn.set(point, (drawn.get(point) ?? 0) + 1);
  }
  return drawn;
}

function drawsFor({ count = 0 }: Goal): number {
  return Math.max(SMALLEST_SUBSAMPLE, DRAWS_PER_KEPT * count);
}

function selectOnSubsample(problem: Problem, chances: Float64Array, random: () => number): number[] {
  const { workspace, costs: all, goal } = problem;
  const drawn = sampleByChances(problem.weights, all.size <= drawsFor(goal) ? chances.map(() => 1) : chances, random);
  const weightOf = new Map(Array.from(drawn.members, (point, at) => [point, drawn.weights[at]]));
  const members = Int32Array.from(new Set([...drawn.members, ...problem.keep])).sort();
  const weights = workspace.f64Of(Float64Array.from(members, (point) => weightOf.get(point) ?? 0));
  const size = members.length;
  const values = workspace.f64((size + spareRows(size)) * all.stride);
  const factors = all.factors && workspace.f64(size);
  members.forEach((point, row) => {
    values.set(all.values.subarray(point * all.stride, (point + 1) * all.stride), row * all.stride);
    if (factors) factors[row] = all.factors![point];
  });

  const costs = fastestCosts(workspace, streamedCosts(workspace, { ...all, size, values, factors }), weights);
  const keep = problem.keep.map((point) => members.indexOf(point));
  const [single] = bestSingles(workspace, costs, weights);
  const ownGoal =
    goal.budget === undefined ? { count: Math.min(goal.count, size) } : { budget: goal.aim ?? goal.budget };
  let { kept } = selectForward({ workspace, costs, weights, keep, single, goal: ownGoal });
  if (kept.length > 1 && kept.length < size) {
    kept = new SwapSearch(workspace, costs, weights, keep, () => false).startFrom(kept).improve().kept;
  }
  return kept.map((row) => members[row]);
}

/** The best of `incumbent` and the members nearest to the members' mean. */
function centralMember(
  workspace: Workspace,
  costs: Costs,
  weights: Float64Array,
  members: Int32Array,
  incumbent: number,
): number {
  const { size, stride, values } = costs;
  const row = workspace.f64(members.length);
  weightedMean(values, stride, 0, weights, members, values.subarray(size * stride, (size + 1) * stride));
  workspace.kernels.costsTo(
    workspace.bindSource({ ...costs, factors: null, matrix: null, rowOffsets: null }),
    size,
    members,
    members.length,
    row,
  );
  const central = members.slice();
  selectLeast(row, central, members.length, Math.min(CONTENDERS, members.length - 1));
  let best = { point: incumbent, total: Infinity };
  for (const point of [incumbent, ...central.slice(0, CONTENDERS).sort()]) {
    workspace.kernels.costsTo(costs, point, members, members.length, row);
    let total = 0;
    for (let n = 0; n < members.length; n++) total += weights[members[n]] * row[n];
    if (total < best.total * (1 - TIE)) best = { point, total };
  }
  return best.point;
}

/**
 * Lloyd's rounds, which move free centres to the means of those nearest to them, and then the most central member of
 * each cluster. Kept points alone hardly move in many dimensions, since each cluster forms around its own.
 */
function recentre(
  { workspace, costs, weights, keep }: Problem,
  start: Selection,
  report: (fraction: number) => void,
): number[] {
  const { size, stride, values } = costs;
  const { kept } = start;
  const locked = new Set(keep);
  // Free centres need spare rows, which only a selection of a large share of the points lacks.
  const rounds = kept.length < spareRows(size) ? ROUNDS : 0;
  const toCentres = changedCosts(workspace, costs, { factors: null, matrix: null, rowOffsets: null, screen: null });
  const all = ascending(workspace.i32(size));
  const centres = workspace.i32Of(
    kept.map((point, slot) => (locked.has(point) || rounds === 0 ? point : size + 1 + slot)),
  );
  const owner = workspace.i32(size);
  const ownerCosts = workspace.f64(size);
  const centreOf = new Map(kept.map((point, slot) => [point, centres[slot]]));
  for (let point = 0; point < size; point++) owner[point] = centreOf.get(start.owner[point])!;
  let clusters = bucketsOf(owner, size + spareRows(size));
  const membersOf = (centre: number, members = clusters.members): Int32Array =>
    members.subarray(clusters.starts[centre], clusters.starts[centre + 1]);
  for (let round = 0; round < rounds; round++) {
    for (const centre of centres) {
      if (centre < size || membersOf(centre).length === 0) continue;
      weightedMean(
        values,
        stride,
        0,
        weights,
        membersOf(centre),
        values.subarray(centre * stride, (centre + 1) * stride),
      );
    }
    const items = { count: size, work: kept.length * computeWork(costs) };
    workspace.run('neighbours', items, toCentres, all, centres, kept.length, 1, owner, ownerCosts);
    clusters = bucketsOf(owner, size + spareRows(size));
    report((round + 3) / (ROUNDS + 4));
  }
  const members = workspace.i32Of(clusters.members);
  const moved = kept.map((point, slot) => {
    const cluster = membersOf(centres[slot], members);
    if (locked.has(point) || cluster.length === 0) return point;
    return workspace.scoped(() => centralMember(workspace, costs, weights, cluster, point));
  });
  return new Set(moved).size === kept.length ? moved : kept;
}

/** A subsample flatters its own selection. This adds points until the goal holds on all the data. */
function topUp({ workspace, costs, weights, goal }: Problem, kept: number[], random: () => number): Selection {
  const selection = new ForwardSelection(workspace, costs, weights);
  for (const point of kept) selection.add(point);
  const masses = new Float64Array(costs.size);
  while (!reached(goal, selection.kept.length, selection.total)) {
    for (let point = 0; point < costs.size; point++) masses[point] = weights[point] * selection.nearest[point];
    const drawn = [...draw(masses, 2 * CONTENDERS, random).keys()];
    selection.add(drawn.length > 0 ? selection.bestOf(drawn) : selection.firstCandidate());
  }
  return selection.finish();
}
