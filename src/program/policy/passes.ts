// The passes of nested decomposition (Birge, 1985) and of stochastic dual dynamic programming (Pereira and Pinto, 1991).
//
// A forward pass notes the states that the policy leads to. The backward pass solves the next period's nodes at each of
// them, and adds the expectation of their cuts to the future cost. The value of period 0 is then a proven bound.
// A nested risk measure only changes the probabilities of that expectation.
import { expectedCost } from '../../core/expectation.js';
import { riskWeights } from '../../core/risk.js';
import { PROBABILITY_SLACK } from '../../core/scenario-tree.js';
import { bucketsOf, lowerBound, membersAt, type Buckets } from '../../core/sorting.js';
import type { Cost, Limits } from '../limits.js';
import {
  cutOf,
  expectedCut,
  FEASIBILITY_CUT,
  OPTIMALITY_CUT,
  outgoingOfItem,
  VERDICTS,
  type Results,
} from '../nodes/batch.js';
import { cutAt, type Cut } from '../nodes/cuts.js';
import { FEASIBILITY } from '../nodes/future-cost.js';
import type { NewCut } from '../nodes/policy-cuts.js';
import type { Team } from '../nodes/team.js';
import { BEGINNING, futureCount, NO_FUTURE, periodOfFuture, successorsOf, type Graph } from '../staged/graph.js';
import { NO_STATE, type StagedProblem } from '../staged/problem.js';
import { plainCostOf, type Measure } from './measure.js';
import { nestedCost, type Swept } from './swept.js';
import type { VisitedStates } from './visited.js';

/** A state with which the policy enters a future. */
export interface Visit {
  future: number;
  state: Float64Array;
  /** The probability of getting there. */
  weight: number;
}

/** The visits of a forward pass, step by step. The first step is the beginning. */
export type Steps = Visit[][];

export interface ForwardPass extends Cost {
  steps: Steps;
  /** After a sweep with a risk measure. */
  swept?: Swept;
}

/** How nodes are solved. With `anchored`, they decide exactly as they will in `runPolicy`. */
export interface Manner {
  mode: 'exact' | 'relaxed';
  anchored?: boolean;
}

export const START: Visit = { future: BEGINNING, state: NO_STATE, weight: 1 };

/** A cut is new if it passes the known ones by this share of its terms. */
const NEW_CUT = 1e-11;
/** States that agree in so many digits are the same. */
const SAME_DIGITS = 13;
/** A pass in a cycle ends at the latest where the discount has fallen to this. */
const LEAST_DISCOUNT = 0.01;

/** The item that a uniform number picks, or −1 where the probabilities sum to less, as at the end of a cycle. */
export function drawn(probabilities: Float64Array, uniform: number): number {
  let passed = 0;
  for (let item = 0; item < probabilities.length; item++) {
    passed += probabilities[item];
    if (uniform < passed) return item;
  }
  return passed > 1 - PROBABILITY_SLACK ? probabilities.findLastIndex((probability) => probability > 0) : -1;
}

/** What a node adds to the cost of a path: Infinity if it is infeasible, and NaN if the policy gives no decision. */
export function costOfItem({ verdicts, ownCosts }: Results, item: number): number {
  if (VERDICTS[verdicts[item]] === 'optimal') return ownCosts[item];
  return VERDICTS[verdicts[item]] === 'infeasible' ? Infinity : NaN;
}

export class Passes {
  readonly problem: StagedProblem;
  readonly graph: Graph;
  /** How many nodes have been solved. */
  solves = 0;
  /** How far an unbounded node is followed, in units of its own. */
  reach = 1;
  /** How many nodes were unbounded, and how many gave no answer that passed the checks. */
  readonly troubles = { unbounded: 0, failed: 0 };
  /** Leads to a node that gave no cut in the last backward pass, because its own future was not bounded yet. */
  unexplored?: Steps;
  /** By the period of their successors. */
  private readonly futuresBefore: Buckets;
  /** By period: all its nodes, and for each future that leads there the places of its successors among them. */
  private readonly shared: { nodes: Int32Array; futures: { future: number; items: Int32Array }[] }[] = [];

  constructor(
    readonly measure: Measure,
    readonly team: Team,
    readonly limits: Limits,
    readonly visited: VisitedStates,
  ) {
    const { graph } = measure.problem;
    this.problem = measure.problem;
    this.graph = graph;
    this.futuresBefore = bucketsOf(
      Int32Array.from({ length: futureCount(graph) }, (_, future) => periodOfFuture(graph, future)),
      graph.periods,
    );
  }

  /** Solves nodes of one period, each at its state. */
  solve(
    nodes: Int32Array,
    states: Float64Array[],
    stateOf: Int32Array,
    { mode, anchored }: Manner,
    cuts = false,
  ): Promise<Results> {
    const period = this.graph.period[nodes[0]];
    const anchor = anchored ? this.visited.usualBefore(period) : undefined;
    this.solves += nodes.length;
    return this.team.solve({
      ...this.limits.task(mode, cuts),
      reach: this.reach,
      nodes,
      states,
      stateOf,
      outgoing: this.problem.states[period].length,
      anchor,
    });
  }

  /** Solves all successors of these visits, one visit after the other. */
  solveSuccessors(visits: Visit[], manner: Manner, cuts = false): Promise<Results> {
    const successors = visits.map(({ future }) => successorsOf(this.graph, future).nodes);
    const nodes = new Int32Array(successors.reduce((count, own) => count + own.length, 0));
    const stateOf = new Int32Array(nodes.length);
    let first = 0;
    successors.forEach((own, visit) => {
      nodes.set(own, first);
      stateOf.fill(visit, first, first + own.length);
      first += own.length;
    });
    return this.solve(
      nodes,
      visits.map(({ state }) => state),
      stateOf,
      manner,
      cuts,
    );
  }

  /** Where a solved node leads. Undefined if it has no decision, or if nothing follows it. */
  visitAfter(node: number, results: Results, item: number, weight: number): Visit | undefined {
    const future = this.graph.futureOf[node];
    const state = future === NO_FUTURE ? undefined : outgoingOfItem(results, item);
    return state && { future, state, weight };
  }

  /** Goes on from the last of these steps along one drawn path. */
  async forward(random: () => number, manner: Manner, from: Steps = [[START]]): Promise<ForwardPass> {
    const { discount, periods } = this.graph;
    const mostSteps = discount ? 1 + (periods - 1) * Math.ceil(Math.log(LEAST_DISCOUNT) / Math.log(discount)) : periods;
    const steps = [...from];
    let cost = from.length > 1 ? NaN : 0;
    for (let [visit]: (Visit | undefined)[] = steps.at(-1)!; visit;) {
      const { nodes, probabilities } = successorsOf(this.graph, visit.future);
      const pick = steps.length > mostSteps ? -1 : drawn(probabilities, random());
      if (pick < 0) break;
      const results = await this.solve(nodes.slice(pick, pick + 1), [visit.state], new Int32Array(1), manner);
      cost += costOfItem(results, 0);
      visit = this.visitAfter(nodes[pick], results, 0, 1);
      if (visit) steps.push([visit]);
    }
    return { steps, cost, size: Math.abs(cost) };
  }

  /**
   * Goes through all paths, which gives the policy's exact cost. Paths that reach a future in the same state go on as one.
   * Undefined if that looks like taking more than `mostSolves`.
   */
  async sweep(manner: Manner, mostSolves = Infinity): Promise<ForwardPass | undefined> {
    const pass: ForwardPass = { steps: [], cost: 0, size: 0 };
    const swept: Swept = [];
    let isFeasible = true;
    let solves = 0;
    for (let visits = [START]; visits.length > 0;) {
      const width = visits.reduce((count, { future }) => count + successorsOf(this.graph, future).nodes.length, 0);
      // Later periods are seldom narrower.
      if (solves + width * (this.graph.periods - pass.steps.length) > mostSolves) return undefined;
      solves += width;
      pass.steps.push(visits);
      const results = await this.solveSuccessors(visits, manner);
      const items = visits.flatMap(({ future, weight }) => {
        const { nodes, probabilities } = successorsOf(this.graph, future);
        return Array.from(nodes, (node, at) => ({ node, weight: weight * probabilities[at] }));
      });
      const weights = Float64Array.from(items, ({ weight }) => weight);
      const costs = weights.map((_, item) => costOfItem(results, item));
      isFeasible &&= !costs.includes(Infinity);
      pass.cost += expectedCost(weights, costs);
      pass.size += expectedCost(weights, costs.map(Math.abs));
      const next = merged(items.map(({ node, weight }, item) => this.visitAfter(node, results, item, weight)));
      if (this.measure.risk) swept.push(this.sweptStep(visits, results, next.placeOf));
      visits = next.visits;
    }
    if (!isFeasible) return { ...pass, cost: Infinity };
    const { risk, nested } = this.measure;
    return { ...pass, ...(risk && { swept }), ...(nested && { cost: nestedCost(swept, nested) }) };
  }

  /**
   * Adds cuts at the visits, from the last step back, and returns how many are new. With `sharing`, all nodes of the next
   * period are solved, and give a cut to every future that leads there.
   */
  async backward(steps: Steps, sharing: boolean): Promise<number> {
    this.unexplored = undefined;
    let added = 0;
    for (let step = steps.length - 1; step > 0; step--) {
      const visits = steps[step];
      const { results, nodes, targets } = await (sharing ? this.solveShared(visits[0]) : this.solveOwn(visits));
      this.noteTroubles(results, nodes, sharing ? steps.slice(0, step + 1) : undefined);
      const cuts = targets.flatMap(({ future, state, items }) => this.newCut(future, state, results, items) ?? []);
      this.team.changeCuts(cuts);
      added += cuts.length;
      if (cuts.length > 0) this.visited.add(periodOfFuture(this.graph, visits[0].future), visits);
    }
    return added;
  }

  /** No policy costs less. Infinity if none is feasible. */
  async bound(): Promise<number> {
    const { nodes, probabilities } = successorsOf(this.graph, BEGINNING);
    const results = await this.solveSuccessors([START], { mode: 'exact' });
    this.noteTroubles(results, nodes, [[START]]);
    return results.bounds.includes(Infinity) ? Infinity : expectedCost(probabilities, results.bounds);
  }

  private sweptStep(visits: Visit[], results: Results, placeOf: number[]): Swept[number] {
    let end = 0;
    return visits.map(({ future, state }) =>
      Array.from(successorsOf(this.graph, future).probabilities, (probability) => {
        const item = end++;
        const plainCost = plainCostOf(this.measure, results, item, state);
        return { probability, cost: costOfItem(results, item), plainCost, next: placeOf[item] };
      }),
    );
  }

  /** The probabilities that make the expectation of these items' cuts their risk measure at a state. */
  private weightsOfCuts(future: number, state: Float64Array, results: Results, items: Int32Array): Float64Array {
    const { probabilities } = successorsOf(this.graph, future);
    if (!this.measure.nested) return probabilities;
    const values = Float64Array.from(items, (item) =>
      results.cutKinds[item] === OPTIMALITY_CUT ? cutAt(cutOf(results, item), state).value : -Infinity,
    );
    return riskWeights(this.measure.nested, probabilities, values);
  }

  private async solveOwn(visits: Visit[]): Promise<Solved> {
    let end = 0;
    const targets = visits.map(({ future, state }) => ({
      future,
      state,
      items: successorsOf(this.graph, future).nodes.map(() => end++),
    }));
    return { results: await this.solveSuccessors(visits, { mode: 'relaxed' }, true), targets };
  }

  private sharedIn(period: number): Passes['shared'][number] {
    const { graph } = this;
    const first = lowerBound(graph.period, period);
    const nodes = new Int32Array(lowerBound(graph.period, period + 1) - first).map((_, at) => first + at);
    const futures = Array.from(membersAt(this.futuresBefore, period), (future) => ({
      future,
      items: successorsOf(graph, future).nodes.map((node) => node - first),
    }));
    return { nodes, futures };
  }

  private async solveShared({ future: entered, state }: Visit): Promise<Solved> {
    const period = periodOfFuture(this.graph, entered);
    this.shared[period] ??= this.sharedIn(period);
    const { nodes, futures } = this.shared[period];
    const targets = futures.map(({ future, items }) => ({ future, state, items }));
    return {
      results: await this.solve(nodes, [state], new Int32Array(nodes.length), { mode: 'relaxed' }, true),
      nodes,
      targets,
    };
  }

  /** The deepest feasibility cut of a future's successors, or else the expectation of their cuts, if that tells anything new. */
  private newCut(future: number, state: Float64Array, results: Results, items: Int32Array): NewCut | undefined {
    let cut: Cut | undefined;
    for (const item of items) {
      if (results.cutKinds[item] !== FEASIBILITY_CUT) continue;
      const own = cutOf(results, item);
      if (!cut || cutAt(own, state).value > cutAt(cut, state).value) cut = own;
    }
    const group = cut ? FEASIBILITY : 0;
    cut ??= expectedCut(results, items, this.weightsOfCuts(future, state, results, items));
    if (!cut) return undefined;
    const { value, size } = cutAt(cut, state);
    if (value <= this.team.cuts.of(future).highestAt(state, group) + NEW_CUT * size) return undefined;
    return { intercept: cut.intercept, slopes: group === FEASIBILITY ? cut.slopes.slice() : cut.slopes, future, group };
  }

  private noteTroubles(results: Results, nodes: Int32Array | undefined, steps: Steps | undefined): void {
    results.verdicts.forEach((index, item) => {
      const verdict = VERDICTS[index];
      if (verdict === 'unbounded' || verdict === 'failed') this.troubles[verdict]++;
      const isOpen =
        verdict === 'unbounded' ||
        (verdict === 'optimal' && !results.cutKinds[item] && results.bounds[item] === -Infinity);
      const next = isOpen && nodes && steps && !this.unexplored && this.visitAfter(nodes[item], results, item, 1);
      if (next) this.unexplored = [...steps, [next]];
    });
  }
}

/** The successors that were solved for a step of the backward pass, and the futures that they give cuts to. */
interface Solved {
  results: Results;
  nodes?: Int32Array;
  targets: { future: number; state: Float64Array; items: Int32Array }[];
}

/** The distinct visits, and the place of each given one among them, or −1. */
function merged(given: (Visit | undefined)[]): { visits: Visit[]; placeOf: number[] } {
  const visits: Visit[] = [];
  const byState = new Map<string, number>();
  const placeOf = given.map((visit) => {
    if (!visit) return -1;
    const key = `${visit.future} ${Array.from(visit.state, (value) => value && value.toPrecision(SAME_DIGITS))}`;
    if (byState.has(key)) visits[byState.get(key)!].weight += visit.weight;
    else byState.set(key, visits.push(visit) - 1);
    return byState.get(key)!;
  });
  return { visits, placeOf };
}
