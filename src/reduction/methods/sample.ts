// Reduction in time linear in the number of points.
//
// A first selection is made on a seeded subsample, as CLARA does (Kaufman and Rousseeuw, 1990). But in many dimensions
// few points make good centres, and a subsample holds hardly any of them. So contenders are then picked from all points,
// and swaps among them are priced on growing samples, each of which drops the hopeless ones (compare BanditPAM, by
// Tiwari and others, 2020).
import { weightedSum } from '../../core/probabilities.js';
import { seededRandom } from '../../core/random.js';
import { type Sample } from '../../core/sampling.js';
import { gather, sortedOrder } from '../../core/sorting.js';
import { costsToAll } from '../../costs/costs.js';
import { bestSingles } from '../accelerations/best-single.js';
import { assign } from '../helpers/nearest-kept.js';
import { TIE, withinBudget, type Selection } from '../helpers/ties.js';
import { ForwardSelection } from './forward-selection.js';
import { selectForward, type Goal, type Problem, type Solution } from './greedy.js';
import { drawSample, findContenders, subproblem } from './sample-parts.js';
import { SwapSearch } from './swap.js';

/** Sizes grow with the number of kept points: each is the least size, and the size for each kept point. */
type Size = [least: number, perKept: number];

const FIRST_SAMPLE: Size = [4000, 20];
/** Each stage of swaps has a sample to price them on, and a number of contenders. */
const STAGES: { sample: Size; contenders: Size }[] = [
  { sample: [32_000, 40], contenders: [3200, 4] },
  { sample: [64_000, 120], contenders: [500, 1] },
];

/** Later passes over the contenders would mostly fit the noise of one sample. */
const PASSES = 2;
const TRIED_PER_ADDITION = 16;

/** Where all points cost this many times what the sample does, it has missed rare ones, and is drawn again. */
const MISSED = 1.2;
const MOST_DRAWS = 4;

/** A new selection may take a point's nearest away. So later samples lean to the points whose `second` nearest is far. */
interface Start extends Selection {
  second: Float64Array;
}

function sizeFor([least, perKept]: Size, kept: number): number {
  return Math.max(least, perKept * kept);
}

/** A few kept points need no more contenders each than a hundred do. */
function contendersFor({ contenders }: (typeof STAGES)[number], kept: number): number {
  return Math.ceil(sizeFor(contenders, kept) * Math.min(Math.max(kept, 20) / 100, 1));
}

export function selectBySampling(problem: Problem, seed: number): Solution {
  const { workspace, costs, weights, goal, keep } = problem;
  const random = seededRandom(seed);
  return workspace.progress.steps('sampling', 0, 1, (report) => {
    const draws = sizeFor(FIRST_SAMPLE, goal.count ?? 0);
    const start = selectFirst(problem, draws, random);
    let best: Selection = start;
    const stepTotals = [weightedSum(weights, best.nearest)];
    report(0.25);
    if (costs.size > draws && start.kept.length > Math.max(keep.length, 1) && stepTotals[0] > 0) {
      const swapped = assign(workspace, costs, swapInStages(problem, start, random, report));
      if (weightedSum(weights, swapped.nearest) < stepTotals[0] * (1 - TIE)) best = swapped;
    }
    stepTotals.push(weightedSum(weights, best.nearest));
    if (!reached(goal, best.kept.length, stepTotals[1])) {
      best = topUp(problem, best.kept, random);
      stepTotals.push(weightedSum(weights, best.nearest));
    }
    return { kept: best.kept.sort((a, b) => a - b), owner: best.owner, nearest: best.nearest, stepTotals };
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

function selectFirst(problem: Problem, draws: number, random: () => number): Start {
  const { workspace, costs, weights, keep, single } = problem;
  let leaning: Float64Array = workspace.scoped(() =>
    costsToAll(workspace, costs, single.point, workspace.f64(costs.size)).slice(),
  );
  let best: (Start & { total: number }) | undefined;
  for (let attempt = 1; attempt <= MOST_DRAWS; attempt++) {
    const sample = drawSample(weights, leaning, draws, random);
    const kept = workspace.scoped(() => selectOnSample(problem, sample));
    const second = new Float64Array(costs.size);
    const selection = assign(workspace, costs, kept.length === 1 && keep.length === 0 ? [single.point] : kept, second);
    const total = weightedSum(weights, selection.nearest);
    if (!best || !withinBudget(best.total, total)) best = { ...selection, second, total };
    if (total <= MISSED * weightedSum(sample.weights, gather(selection.nearest, sample.members))) break;
    leaning = kept.length > 1 ? second : selection.nearest.slice();
  }
  return best!;
}

function selectOnSample(problem: Problem, sample: Sample): number[] {
  const { workspace, goal } = problem;
  const { members, costs, weights } = subproblem(problem, problem.keep, sample);
  const keep = [...problem.keep.keys()];
  const [single] = bestSingles(workspace, costs, weights);
  const ownGoal =
    goal.budget === undefined ? { count: Math.min(goal.count, costs.size) } : { budget: goal.aim ?? goal.budget };
  let { kept } = selectForward({ workspace, costs, weights, keep, single, goal: ownGoal });
  if (kept.length > 1 && kept.length < costs.size) {
    kept = new SwapSearch(workspace, costs, weights, keep, () => false).startFrom(kept).improve().kept;
  }
  return kept.map((row) => members[row]);
}

function swapInStages(
  problem: Problem,
  start: Start,
  random: () => number,
  report: (fraction: number) => void,
): number[] {
  const { workspace, weights } = problem;
  let { kept } = start;
  let contenders: number[] | undefined;
  for (const [index, stage] of STAGES.entries()) {
    const sample = drawSample(weights, start.second, sizeFor(stage.sample, kept.length), random);
    const isLast = index === STAGES.length - 1 || sample.members.length === weights.length;
    const next = isLast ? 0 : contendersFor(STAGES[index + 1], kept.length);
    contenders ??= workspace.scoped(() => findContenders(problem, start, sample, contendersFor(stage, kept.length)));
    report(0.4 + (0.5 * index) / STAGES.length);
    ({ kept, contenders } = workspace.scoped(() => swapOnSample(problem, kept, contenders!, sample, next)));
    if (isLast) break;
  }
  return kept;
}

/** Swaps kept points for contenders. Of those that are left out, it returns the `most` that came closest to an exchange. */
function swapOnSample(
  problem: Problem,
  kept: number[],
  contenders: number[],
  sample: Sample,
  most: number,
): { kept: number[]; contenders: number[] } {
  const candidates = [...new Set([...problem.keep, ...kept, ...contenders])];
  const { members, costs, weights } = subproblem(problem, candidates, sample);
  const search = new SwapSearch(problem.workspace, costs, weights, [...problem.keep.keys()], () => false);
  // The locked points are among the kept ones, so the first rows hold exactly those.
  const excluded = new Int32Array(costs.size).fill(1, candidates.length);
  search.startFrom([...kept.keys()]).improve({ excluded, passes: PASSES });
  const isKept = new Set(search.kept);
  const others = most > 0 && search.total > 0 ? [...candidates.keys()].filter((row) => !isKept.has(row)) : [];
  // Fewer digits rank them alike on every back end.
  const changes = Float64Array.from(others, (row) =>
    Math.round((1e9 * search.bestExchange(row).change) / search.total),
  );
  return {
    kept: search.kept.map((row) => members[row]),
    contenders: Array.from(sortedOrder(changes).subarray(0, most), (place) => members[others[place]]),
  };
}

/** A subsample flatters its own selection. This adds points until the goal holds on all the data. */
export function topUp({ workspace, costs, weights, goal }: Problem, kept: number[], random: () => number): Selection {
  const selection = new ForwardSelection(workspace, costs, weights);
  for (const point of kept) selection.add(point);
  const masses = new Float64Array(costs.size);
  while (!reached(goal, selection.kept.length, selection.total)) {
    for (let point = 0; point < costs.size; point++) masses[point] = weights[point] * selection.nearest[point];
    const drawn = [...draw(masses, TRIED_PER_ADDITION, random).keys()];
    selection.add(drawn.length > 0 ? selection.bestOf(drawn) : selection.firstCandidate());
  }
  return selection.finish();
}
