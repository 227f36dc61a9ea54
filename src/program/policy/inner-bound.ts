// A bound on the optimum from above (Philpott, de Matos and Finardi, 2013).
//
// A future cost is convex. So where it is known from above at some states, any mixture of those states costs at most the
// same mixture of their costs. From the last period back, each node is solved with such a mixture in place of its cuts,
// at the states that training visited and the corners of their box. This bounds the optimum, not the policy of the cuts.
import { measuredCost } from '../../core/risk.js';
import { lowerBound } from '../../core/sorting.js';
import { VERDICTS } from '../nodes/batch.js';
import { Team } from '../nodes/team.js';
import type { Bounds } from '../solver/linear.js';
import { collectPrograms } from '../staged/collector.js';
import { draftOf, type NodeDraft } from '../staged/draft.js';
import { BEGINNING, futureCount, NO_FUTURE, periodOfFuture, successorsOf } from '../staged/graph.js';
import {
  ABSENT,
  NO_STATE,
  outgoingOf,
  programReader,
  templateAt,
  type NodeProgram,
  type StagedProblem,
} from '../staged/problem.js';
import { stateBounds } from './floor.js';
import type { Passes } from './passes.js';

/** With more components that vary, the box has too many corners. */
const MOST_CORNER_COMPONENTS = 8;
/** In a cycle: the most times to go round, and the share of the bound that a further time must be able to gain. */
const MOST_CYCLES = 60;
const LEAST_GAIN = 1e-4;
/** With a time limit, the first pass takes so many states. Further trials take so many times more, and the last at least. */
const FIRST_STATES = 10;
const TRIAL_GROWTH = 4;
const LEAST_GROWTH = 1.2;
/** Some of the time is left over, since the pace is only an estimate. */
const PLANNED_SHARE = 0.75;
/** Noise may hide how the time rises. It is taken to rise at least this share as fast as in proportion. */
const LEAST_SLOPE = 0.6;

/** States with which a period is entered, and what each future costs at them at most. Infinity where nothing is known. */
interface Known {
  states: Float64Array[];
  costs: Map<number, Float64Array>;
}

/** Where a component has no bound, the box reaches as far again beyond the visited states. */
function cornersOf({ min, max }: Bounds, visited: Float64Array[]): Float64Array[] {
  const sides = Array.from(min, (_, component) => {
    const low = visited.reduce((least, state) => Math.min(least, state[component]), Infinity);
    const high = visited.reduce((most, state) => Math.max(most, state[component]), -Infinity);
    const width = high - low || Math.abs(high) || 1;
    return [
      ...new Set([
        Number.isFinite(min[component]) ? min[component] : low - width,
        Number.isFinite(max[component]) ? max[component] : high + width,
      ]),
    ];
  });
  if (sides.filter((own) => own.length > 1).length > MOST_CORNER_COMPONENTS || !sides.flat().every(Number.isFinite)) {
    return [];
  }
  const corners = sides.reduce(
    (partial: number[][], own) => partial.flatMap((corner) => own.map((side) => [...corner, side])),
    [[]],
  );
  return corners.map((corner) => Float64Array.from(corner));
}

/** The corners, and up to `most` of the visited states, of which the later ones are preferred. */
function statesFor({ problem, visited }: Passes, period: number, most: number): Float64Array[] {
  const seen = visited.before(period);
  const distinct = (states: Float64Array[]): Float64Array[] => [
    ...new Map(states.map((state) => [state.join(), state])).values(),
  ];
  return distinct([...cornersOf(stateBounds(problem, period), seen), ...distinct(seen.toReversed()).slice(0, most)]);
}

/** The node's program, in which the outgoing state must be a mixture of the known ones. */
function withMixture(problem: StagedProblem, node: number, own: NodeProgram, next?: Known): NodeDraft {
  const template = templateAt(problem, node);
  const draft = draftOf(template, own);
  if (!next) return draft;
  const firstShare = template.names.length;
  next.costs.get(problem.graph.futureOf[node])!.forEach((cost, at) => {
    draft.addVariable(`share ${at}`, cost < Infinity ? cost : 0, 0, cost < Infinity ? Infinity : 0, false);
    draft.addTerm(firstShare + at, 1);
  });
  draft.addRow(1, 1);
  outgoingOf(problem, template).forEach((column, component) => {
    if (column !== ABSENT) draft.addTerm(column, -1);
    next.states.forEach((state, at) => draft.addTerm(firstShare + at, state[component]));
    draft.addRow(0, 0);
  });
  return draft;
}

/** What each future that leads into a period costs at most at these states, given what is known of the next period. */
async function knownBefore(passes: Passes, period: number, states: Float64Array[], next?: Known): Promise<Known> {
  const { problem, graph, limits } = passes;
  const first = lowerBound(graph.period, period);
  const count = lowerBound(graph.period, period + 1) - first;
  const programOf = programReader(problem);
  const alone: StagedProblem = {
    ...problem,
    ...collectPrograms(count, (at) => withMixture(problem, first + at, programOf(first + at), next)),
    graph: { ...graph, period: new Int32Array(count).fill(period), futureOf: new Int32Array(count).fill(NO_FUTURE) },
  };
  const nodes = new Int32Array(count * states.length).map((_, item) => item % count);
  const batch = {
    ...limits.task('exact', false),
    nodes,
    states,
    stateOf: nodes.map((_, item) => Math.floor(item / count)),
  };
  const results = await Team.with({ problem: alone, wholeBranches: false, repeated: true }, limits, (team) =>
    team.solve(batch),
  );
  const values = results.values.map((value, item) =>
    VERDICTS[results.verdicts[item]] === 'optimal' ? value : Infinity,
  );
  const costs = new Map<number, Float64Array>();
  for (let future = 0; future < futureCount(graph); future++) {
    if (periodOfFuture(graph, future) !== period) continue;
    const successors = successorsOf(graph, future);
    const risk = future === BEGINNING ? undefined : passes.measure.nested;
    costs.set(
      future,
      Float64Array.from(states, (_, at) => {
        const own = Float64Array.from(successors.nodes, (node) => values[at * count + node - first]);
        return own.includes(Infinity) ? Infinity : measuredCost(risk, successors.probabilities, own);
      }),
    );
  }
  return { states, costs };
}

/** Goes back from the last period to period 1, with up to `most` visited states in each. */
async function backToPeriodOne(passes: Passes, most: number, atEnd?: Known): Promise<Known | undefined> {
  let known = atEnd;
  for (let period = passes.graph.periods - 1; period >= 1; period--) {
    const states = period === 1 && atEnd ? atEnd.states : statesFor(passes, period, most);
    if (states.length === 0) return undefined;
    known = await knownBefore(passes, period, states, known);
  }
  return known;
}

/**
 * Each time round the cycle shrinks the error by the discount. So if no cost rose by more than d in the last time, none
 * will rise by more than d · discount / (1 − discount) in all later ones together.
 */
async function knownInCycle(passes: Passes): Promise<Known | undefined> {
  const { graph, team, limits } = passes;
  const discount = graph.discount!;
  const states = statesFor(passes, 1, Infinity);
  const closing = [...new Set(graph.futureOf.subarray(lowerBound(graph.period, graph.periods - 1)))];
  const byCuts = (future: number): Float64Array =>
    Float64Array.from(states, (state) => team.cuts.of(future).highestAt(state, 0));
  let before: Known = { states, costs: new Map(closing.map((future) => [future, byCuts(future)])) };
  let best: Known | undefined;
  if (states.length === 0 || !closing.every((future) => team.cuts.of(future).isComplete)) return undefined;
  for (let cycle = 0; cycle < MOST_CYCLES && limits.seconds > 0; cycle++) {
    const after = await backToPeriodOne(passes, Infinity, before);
    if (!after || limits.seconds === 0) break;
    const changes = closing.flatMap((future) =>
      Array.from(after.costs.get(future)!, (cost, at) => cost - before.costs.get(future)![at]),
    );
    const known = changes.filter((change) => !Number.isNaN(change));
    const rise = known.reduce((most, change) => Math.max(most, change), 0);
    before = after;
    // A state that has just become infinite says nothing of the others yet.
    if (rise === Infinity) continue;
    const costs = new Map(
      Array.from(after.costs, ([future, own]) => [future, own.map((cost) => cost + rise / (1 - discount))]),
    );
    best = { states, costs };
    const least = after.costs.get(closing[0])!.reduce((lowest, cost) => Math.min(lowest, Math.abs(cost)));
    if (rise / (1 - discount) <= LEAST_GAIN * least) break;
  }
  return best;
}

async function boundFrom(passes: Passes, known: Known | undefined): Promise<number> {
  if (!known && passes.graph.periods > 1) return Infinity;
  return (await knownBefore(passes, 0, [NO_STATE], known)).costs.get(BEGINNING)![0];
}

/** How many states a pass took, and its time for each. */
interface Pace {
  states: number;
  msAState: number;
}

/** Each state is a solve in one period, and a column in all those of the period before. So its time rises along a line. */
function statesWithin(ms: number, earlier: Pace, later: Pace): number {
  const measured = (later.msAState - earlier.msAState) / (later.states - earlier.states);
  const proportional = later.msAState / later.states;
  const slope = Math.min(Math.max(measured, LEAST_SLOPE * proportional), proportional);
  const base = later.msAState - slope * later.states;
  return Math.floor((Math.sqrt(base * base + 4 * slope * ms) - base) / (2 * slope));
}

/** A few short passes tell how many states the time limit allows. Each gives a bound. */
async function boundInTime(passes: Passes): Promise<number> {
  const { graph, limits, visited } = passes;
  let all = 0;
  for (let period = 1; period < graph.periods; period++) all = Math.max(all, visited.before(period).length);
  let bound = Infinity;
  let earlier: Pace = { states: 0, msAState: 0 };
  for (let states = FIRST_STATES; ;) {
    const begun = performance.now();
    bound = Math.min(bound, await boundFrom(passes, await backToPeriodOne(passes, states)));
    const pace = { states, msAState: (performance.now() - begun) / states };
    const allowed = statesWithin(PLANNED_SHARE * 1000 * limits.seconds, earlier, pace);
    if (states >= all || !(allowed >= LEAST_GROWTH * states)) return bound;
    states = allowed > 2 * TRIAL_GROWTH * states ? TRIAL_GROWTH * states : allowed;
    earlier = pace;
  }
}

/** The optimum costs no more. Infinity with integers after period 0, or where the known states do not enclose the reachable ones. */
export async function innerBound(passes: Passes): Promise<number> {
  const { graph, team, limits } = passes;
  if (team.hasIntegers) return Infinity;
  if (graph.discount) return boundFrom(passes, await knownInCycle(passes));
  return limits.seconds < Infinity ? boundInTime(passes) : boundFrom(passes, await backToPeriodOne(passes, Infinity));
}
