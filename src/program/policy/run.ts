// Operates by a policy on real paths: each period is routed to a node, and solved on the path's own values.
import { counted, FantreeError, grouped } from '../../core/errors.js';
import { expectedCost } from '../../core/expectation.js';
import { checkKeys, invalidOption, listOf } from '../../core/options.js';
import { ProgressMeter, readListener } from '../../core/progress.js';
import { riskFigures, type RiskFigures } from '../../core/risk-figures.js';
import { readRisk, type RiskOption } from '../../core/risk-option.js';
import { Turns } from '../../core/stopping.js';
import type { ScenarioInput } from '../../core/types.js';
import { NORM_OPTIONS } from '../../costs/cost-model.js';
import { listed } from '../../io/options.js';
import type { RouteOptions } from '../../routing/route.js';
import { confidenceInterval } from '../confidence.js';
import { Limits } from '../limits.js';
import { FEASIBILITY, type FutureCost } from '../nodes/future-cost.js';
import type { NodeSolution } from '../nodes/node-solver.js';
import { PolicyCuts, type NewCut } from '../nodes/policy-cuts.js';
import { Team } from '../nodes/team.js';
import { KERNEL_OPTIONS, type KernelOptions } from '../options.js';
import type { Verdict } from '../solver/highs.js';
import { dot } from '../solver/linear.js';
import { columnOf, NO_STATE, templateAt, type StagedProblem, type Template } from '../staged/problem.js';
import { multistageOf, type Multistage } from './inputs.js';
import { Series } from './series.js';
import { cutsOfPolicy } from './stored.js';
import type { Policy, PolicyProblem } from './types.js';
import { VisitedStates } from './visited.js';

/** The options of {@link runPolicy}. Those of `route` overrule what the problem records. */
export interface RunOptions extends Omit<RouteOptions, 'backend' | 'memoryBudget'>, KernelOptions {
  /** The names of the variables and constraints to keep. All by default. */
  record?: readonly string[];
  /** The levels at which the result gives the value at risk and the CVaR. Those of the policy by default. It changes no decision. */
  risk?: RiskOption;
  /** With integer variables: how near the best each solution must be proven, as a share. 1e-6 by default. */
  relativeGap?: number;
  /** Stops the job, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** The result of {@link runPolicy}. Flat arrays go path by path and period by period, with NaN where there is no value. */
export interface PolicyRun extends Partial<RiskFigures> {
  /** How many paths there are. */
  count: number;
  /** The periods of each, an added root included. */
  periods: number;
  /** The paths' names, if they have any. */
  labels?: string[];
  /** The periods' names, if they have any. */
  periodLabels?: string[];
  /** The paths' probabilities. */
  probabilities: Float64Array;
  /** Each path's cost or gain over its periods, discounted in a cycle. Infinite if it became infeasible. */
  costs: Float64Array;
  /** Their mean. Infinite if any path became infeasible. */
  value: number;
  /** A 95% interval for the mean on further paths of the same kind, if there are at least two and all have a cost. */
  confidenceInterval?: [number, number];
  /** By variable. */
  decisions: Record<string, Float64Array>;
  /** By state: what one more unit, left at the end of the period, is worth. For a reservoir that is its water value. */
  marginalValues: Record<string, Float64Array>;
  /** By named constraint: how much the cost or gain from that period on rises if the constraint's bound rises by 1. */
  duals: Record<string, Float64Array>;
  /** The node that each period was routed to. */
  nodes: Int32Array;
  /** The paths on which some period had no feasible decision, each with the first such period. */
  infeasiblePaths: { path: number; label?: string; period: number }[];
  /** Sentences on what may make the result misleading. Empty when all is well. */
  warnings: string[];
}

const ROUTING_OPTIONS = ['branchEvery', 'branchAt', 'root', ...NORM_OPTIONS];
export const RUN_OPTIONS = [
  'record',
  'risk',
  'relativeGap',
  ...KERNEL_OPTIONS,
  'onProgress',
  'signal',
  ...ROUTING_OPTIONS,
];

function readRecord({ templates }: StagedProblem, record: unknown): Set<string> | undefined {
  if (record === undefined) return undefined;
  const known = new Set(
    templates.flatMap(({ names, rowNames }) => [...names, ...rowNames.filter((name) => name !== undefined)]),
  );
  return new Set(
    listOf('record', record, (option, name) => {
      if (known.has(name as string)) return name as string;
      throw invalidOption(option, `the name of a variable or a constraint, such as ${listed([...known])}`, name);
    }),
  );
}

/** Solves the periods of real paths, and keeps what they decide. */
class Operator {
  readonly series: Record<'decisions' | 'marginalValues' | 'duals', Series>;
  /** How often a period could only be solved without its feasibility cuts. */
  unguarded = 0;
  private readonly usual: Float64Array[];
  private readonly optimalityCuts: PolicyCuts;
  private readonly valuedStates = new WeakMap<Template, (string | undefined)[]>();

  constructor(
    private readonly input: Multistage,
    private readonly team: Team,
    private readonly limits: Limits,
    { cuts, visited, length, wanted }: { cuts: NewCut[]; visited: VisitedStates; length: number; wanted?: Set<string> },
  ) {
    const { problem } = input;
    this.series = {
      decisions: new Series(length, wanted),
      marginalValues: new Series(length, wanted),
      duals: new Series(length, wanted),
    };
    this.usual = problem.states.map((_, period) => visited.usualBefore(period));
    team.changeCuts(cuts);
    this.optimalityCuts = new PolicyCuts(problem);
    if (cuts.some(({ group }) => group === FEASIBILITY)) {
      this.optimalityCuts.change(cuts.filter(({ group }) => group !== FEASIBILITY));
    }
  }

  /** Solves one period, and writes its results to the place `at` of each series. */
  step(node: number, values: Float64Array, state: Float64Array, at: number): NodeSolution {
    const { anchors, cuts } = this.team;
    const { template, program } = this.input.programOn(node, values);
    const task = this.limits.task('exact', false);
    let decided =
      template === templateAt(this.input.problem, node)
        ? anchors.decide(node, program, state, this.usual[template.period], task)
        : anchors.decideAfresh(cuts.emptyWorkingSet(node, template), program, state, task);
    // Feasibility cuts guard against the nodes' worst futures. A real path that cannot meet them may still go well.
    if (decided.status === 'infeasible' && cuts.after(node).groups.includes(FEASIBILITY)) {
      decided = anchors.decideAfresh(this.optimalityCuts.emptyWorkingSet(node, template), program, state, task);
      if (decided.decisions) this.unguarded++;
    }
    this.keep(decided, cuts.after(node), template, at);
    return decided;
  }

  private keep(
    { decisions, duals, futureSlopes }: NodeSolution,
    future: FutureCost,
    template: Template,
    at: number,
  ): void {
    const { series } = this;
    if (decisions) series.decisions.set(template.names, at, decisions);
    if (!duals) return;
    series.duals.set(template.rowNames, at, duals, this.input.problem.sign);
    if (future.isComplete) series.marginalValues.set(this.valuedStatesOf(template, future), at, futureSlopes!, -1);
  }

  /** The name of each component of the outgoing state that is one of the template's variables. */
  private valuedStatesOf(template: Template, future: FutureCost): (string | undefined)[] {
    if (!this.valuedStates.has(template)) {
      const { states } = this.input.problem;
      // Nothing follows the last period, so what it leaves is worth nothing.
      const own = future.weights.length === 0 ? (states[template.period - 1] ?? []) : states[template.period];
      const names = own.map(({ name, age }) =>
        age === 0 && columnOf(template, name) !== undefined ? name : undefined,
      );
      this.valuedStates.set(template, names);
    }
    return this.valuedStates.get(template)!;
  }
}

function withoutDecision(status: Verdict, path: string, period: number): FantreeError {
  if (status !== 'unbounded') {
    return new FantreeError(
      'solver-failed',
      `No answer of HiGHS passed the check on path ${path} in period ${period}. Bring the model's numbers nearer to each other.`,
    );
  }
  return new FantreeError(
    'invalid-model',
    `On path ${path}, period ${period} is unbounded: its gain has no limit. Give the variables a min and a max, or train the policy for longer.`,
  );
}

function warningsOn(
  { infeasiblePaths, count }: Pick<PolicyRun, 'infeasiblePaths' | 'count'>,
  policy: Policy,
  unguarded: number,
): string[] {
  const names = infeasiblePaths.map(({ path, label, period }) => `${label ?? `path ${path}`} in period ${period}`);
  return [
    names.length > 0 &&
      `${grouped(names.length)} of ${counted(count, 'path')} became infeasible: ${listed(names)}. Let the model miss a constraint at a cost.`,
    unguarded > 0 &&
      `In ${counted(unguarded, 'period')}, no decision was safe against all futures of the node. The cheapest one was taken.`,
    !Number.isFinite(policy.provenBound) &&
      'The policy has no finite bound, so some of its decisions ignore the future.',
  ].filter((warning) => warning !== false);
}

/**
 * Operates by a policy on paths that it has not seen, without ever looking ahead. A path that has only begun gives
 * today's decision, as its last one.
 *
 * @example (await runPolicy(problem, policy, heldOut, { record: ['release'] })).value
 */
export async function runPolicy(
  problem: PolicyProblem,
  policy: Policy,
  paths: ScenarioInput,
  options: RunOptions = {},
): Promise<PolicyRun> {
  checkKeys(options, RUN_OPTIONS, 'runPolicy');
  const { record, risk: levels, relativeGap, kernel, backend, onProgress, signal, ...routing } = options;
  const limits = new Limits({ relativeGap, kernel, backend, signal, threads: 1 });
  const progress = new ProgressMeter(readListener(onProgress), 'running the policy');
  const input = multistageOf(problem);
  const { sign, graph, templates, states } = input.problem;
  const cuts = cutsOfPolicy(input.problem, policy);
  const risk = readRisk(levels === undefined ? policy.risk : levels);
  const wanted = readRecord(input.problem, record);
  const { set, nodes, warnings } = input.route(paths, routing);
  const { count, periods, dimension, labels, periodLabels, probabilities } = set;
  const costs = new Float64Array(count);
  const infeasiblePaths: PolicyRun['infeasiblePaths'] = [];

  const operator = await Team.with(
    { problem: input.problem, wholeBranches: false, repeated: true },
    limits,
    async (team) => {
      const own = new Operator(input, team, limits, {
        cuts,
        visited: new VisitedStates(input.problem, policy.visited),
        length: count * periods,
        wanted,
      });
      const turns = new Turns(limits.signal);
      const incoming = new Array<Float64Array>(count).fill(NO_STATE);
      for (let period = 0; period < periods; period++) {
        const discount = (graph.discount ?? 1) ** Math.floor(Math.max(period - 1, 0) / Math.max(graph.periods - 1, 1));
        for (let path = 0, at = period; path < count; path++, at += periods) {
          if (turns.isDue()) await turns.take();
          if (costs[path] === Infinity) continue;
          const { status, ownCost, outgoing } = own.step(
            nodes[at],
            set.values.subarray(at * dimension, (at + 1) * dimension),
            incoming[path],
            at,
          );
          if (status === 'infeasible') infeasiblePaths.push({ path, ...(labels && { label: labels[path] }), period });
          else if (status !== 'optimal') throw withoutDecision(status, labels?.[path] ?? String(path), period);
          costs[path] += status === 'optimal' ? discount * ownCost : Infinity;
          incoming[path] = outgoing?.slice() ?? NO_STATE;
          progress.report((period * count + path + 1) / (count * periods));
        }
      }
      return own;
    },
  );
  progress.finish();

  infeasiblePaths.sort((first, second) => first.path - second.path);
  const values = costs.map((cost) => sign * cost + 0);
  const value = infeasiblePaths.length > 0 ? sign * Infinity : expectedCost(probabilities, values);
  // Unequal weights count as fewer paths (Kish, 1965).
  const draws = Math.round(1 / dot(probabilities, probabilities));
  const { series } = operator;
  return {
    count,
    periods,
    ...(labels && { labels: [...labels] }),
    ...(periodLabels && { periodLabels: [...periodLabels] }),
    probabilities: probabilities.slice(),
    costs: values,
    value,
    ...(draws > 1 &&
      Number.isFinite(value) && { confidenceInterval: confidenceInterval(values, probabilities, draws) }),
    ...riskFigures(risk, sign, probabilities, values),
    decisions: series.decisions.toRecord(templates.flatMap(({ names }) => names)),
    marginalValues: series.marginalValues.toRecord(states.flat().map(({ name }) => name)),
    duals: series.duals.toRecord(templates.flatMap(({ rowNames }) => rowNames)),
    nodes,
    infeasiblePaths,
    warnings: [...warnings, ...warningsOn({ infeasiblePaths, count }, policy, operator.unguarded)],
  };
}
