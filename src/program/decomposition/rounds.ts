// The rounds on a two-stage problem: solve it on a few scenarios, price the decision on all, and fit the few to that.
//
// Every pricing also gives cuts. Where a round brings no new decision, the cuts propose one, so that both the fit and
// the bound learn something.
import { subset } from '../../core/scenario-set.js';
import type { ScenarioSet } from '../../core/types.js';
import type { Draft } from '../../reduction/energy/reducer.js';
import { Rounds } from '../../reduction/energy/rounds.js';
import type { CheckedTrial, Objective } from '../../reduction/trials.js';
import type { Form } from '../forms.js';
import { isWithin, type Margin } from '../limits.js';
import { cutOf, FEASIBILITY_CUT, VERDICTS } from '../nodes/batch.js';
import { cutAt } from '../nodes/cuts.js';
import { gradientsOf, type Priced } from '../pricing/price.js';
import { decisionOf } from '../pricing/stages.js';
import { tieBreakFor } from '../pricing/tie-break.js';
import type { ProblemRound } from '../results.js';
import { dot } from '../solver/linear.js';
import type { Solution } from '../whole.js';
import { solveSmall } from './enumeration.js';
import type { Proof, Tried } from './proof.js';

export interface RoundsPlan {
  form: Form;
  scenarios: ScenarioSet;
  /** The scenarios of the first round. */
  start: Draft;
  /** Gives nothing if the time runs out. */
  fit(trials: CheckedTrial[], objective: Objective): Draft | undefined;
  rounds: number;
  /** The rounds end once the best one's loss is proven to be no more. */
  enough: Margin;
  onRound(round: ProblemRound): void;
  /** Gets the share of the rounds that is done. */
  report(fraction: number, phase: string): void;
}

/** A smaller problem, and what came of it. Without a decision there is no `round`. */
export interface Attempt {
  draft: Draft;
  solution: Solution;
  round?: ProblemRound;
  priced?: Priced;
}

/** So many unbounded directions of the master are closed before it has to propose a decision. */
const MOST_DIRECTIONS = 10;

/**
 * What a round's smaller problem led to. `no news` is a decision that was known, or none where the whole may have one.
 * After `the incumbent again`, the fit has nothing to learn until exploring finds something.
 */
type Solving = 'a new decision' | 'no news' | 'the incumbent again' | 'a dead end';
/** What the decision that the cuts propose led to. `a lesson` is a better decision, or cuts that the fit can learn from. */
type Exploring = 'a lesson' | 'a worse decision' | 'nothing' | 'a dead end';

export class ProblemRounds {
  readonly history: ProblemRound[] = [];
  /** The best round, or the last attempt while none has given a decision. The cuts may know a better decision. */
  bestRound!: Attempt;
  private readonly rounds: Rounds;
  private readonly objective: Objective;
  /** Decisions that were priced without some of the second stage's integers, and were no better even so. The fit learns from them too. */
  private readonly relaxedTrials: CheckedTrial[] = [];
  private readonly pricedAs = new Map<CheckedTrial, Tried>();
  private number = 0;

  constructor(
    private readonly proof: Proof,
    private readonly plan: RoundsPlan,
  ) {
    this.objective = { sense: proof.stages.problem.sign > 0 ? 'minimize' : 'maximize', risk: proof.stages.risk };
    this.rounds = new Rounds(plan.scenarios.probabilities, this.objective);
  }

  async run(): Promise<void> {
    for (let next = await this.round('solve'); next !== 'stop';) next = await this.round(next);
  }

  /** One round, which begins with the given step. It returns the step with which the next one begins. */
  private async round(first: 'solve' | 'explore'): Promise<'solve' | 'explore' | 'stop'> {
    this.number++;
    const solving = first === 'solve' ? await this.solveAndPrice() : 'the incumbent again';
    if (solving === 'a dead end' || this.number === this.plan.rounds || this.isDone()) return 'stop';
    if (solving === 'a new decision') return 'solve';
    const exploring = await this.explore();
    if (exploring === 'a dead end') return 'stop';
    if (exploring === 'a lesson' || (solving === 'no news' && this.rounds.trials.length > 0)) return 'solve';
    return exploring === 'a worse decision' ? 'explore' : 'stop';
  }

  private isDone(): boolean {
    const { bound, limits } = this.proof;
    const { priced } = this.bestRound;
    return (priced && isWithin(priced, bound, this.plan.enough)) || bound === Infinity || limits.seconds === 0;
  }

  private async solveAndPrice(): Promise<Solving> {
    const { proof, plan, rounds } = this;
    this.report(0, 'solving');
    const draft = this.number === 1 ? plan.start : plan.fit([...rounds.trials, ...this.relaxedTrials], this.objective);
    if (!draft) return 'a dead end';
    const attempt = await solveDraft(proof, plan, draft);
    const { status, firstStage } = attempt.solution;
    if (!this.bestRound?.round) this.bestRound = attempt;
    // The whole may be bounded where a few scenarios are not. But if those cannot be served together, neither can all.
    if (!firstStage) return status === 'unbounded' ? 'no news' : 'a dead end';

    const decision = decisionOf(proof.stages, firstStage);
    const known = rounds.known(decision);
    const trial = known ?? this.trialOf(await this.price(decision, this.bestRound.priced));
    const priced = this.pricedAs.get(trial)!;
    // A pricing that ran out of time is reported only if there is nothing else.
    const isLost = !isUsable(priced) && priced.cost > -Infinity && this.bestRound.round;
    if (!isLost) this.record(attempt, trial, priced);
    if (!isUsable(priced)) return 'a dead end';
    if (!known) return 'a new decision';
    return priced === proof.incumbent ? 'the incumbent again' : 'no news';
  }

  private record(attempt: Attempt, trial: CheckedTrial, priced: Tried): void {
    const { proof, rounds } = this;
    const recorded = rounds.record(attempt.draft, trial, this.number);
    proof.raiseBound('relaxed');
    const provenBound = proof.stages.problem.sign * proof.bound;
    const round: ProblemRound = {
      ...recorded,
      realisedValue: priced.evaluation.value,
      value: attempt.solution.value!,
      provenBound,
    };
    if (priced.isCutShort) round.isCutShort = true;
    if (rounds.best!.round === recorded || !isUsable(priced)) this.bestRound = { ...attempt, round, priced };
    this.history.push(round);
    this.plan.onRound(round);
  }

  /** Prices the decision that the cuts propose. */
  private async explore(): Promise<Exploring> {
    const { proof, rounds } = this;
    const decision = await propose(proof);
    if (this.isDone()) return 'a dead end';
    if (!decision || rounds.known(decision)) return 'nothing';
    const priced = await this.price(decision, proof.incumbent);
    if (priced.isCutShort) return this.keepRelaxed(priced);
    if (!isUsable(priced)) return 'a dead end';
    rounds.trials.push(this.trialOf(priced));
    return priced === proof.incumbent ? 'a lesson' : 'a worse decision';
  }

  private keepRelaxed(relaxed: Tried): Exploring {
    if (relaxed.newCuts === 0 || !isUsable(relaxed)) return 'nothing';
    this.relaxedTrials.push(asTrial(this.proof, relaxed));
    return 'a lesson';
  }

  private price(decision: Float64Array, toBeat: Priced | undefined): Promise<Tried> {
    const report = (done: number): void => this.report(0.4 + 0.6 * done, 'pricing');
    return this.proof.priceToBeat(decision, toBeat?.cost ?? Infinity, report);
  }

  private trialOf(priced: Tried): CheckedTrial {
    const trial = asTrial(this.proof, priced);
    this.pricedAs.set(trial, priced);
    return trial;
  }

  private report(share: number, phase: string): void {
    this.plan.report((this.number - 1 + share) / this.plan.rounds, `round ${this.number}: ${phase}`);
  }
}

/** The costs are changed a little, so that the decision is the only optimal one. `value` leaves that change out. */
async function solveDraft(proof: Proof, plan: RoundsPlan, draft: Draft): Promise<Attempt> {
  const changes = tieBreakFor(proof.stages);
  const solution = await solveSmall(plan.form.smaller(draft, changes), proof.limits);
  if (solution.firstStage) solution.value -= dot(changes, decisionOf(proof.stages, solution.firstStage));
  if (solution.status !== 'infeasible') return { draft, solution };
  // Values that were moved may be the cause, where the model needs whole numbers.
  const real = subset(plan.scenarios, draft.indices, draft.scenarios.probabilities);
  const moved = real.values.some((value, at) => value !== draft.scenarios.values[at]);
  return moved ? solveDraft(proof, plan, { ...draft, reduction: undefined, scenarios: real }) : { draft, solution };
}

/** The best decision by the cuts so far. */
async function propose(proof: Proof): Promise<Float64Array | undefined> {
  for (let directions = 0; directions < MOST_DIRECTIONS; directions++) {
    const { status, decisions } = proof.raiseBound('exact');
    if (status !== 'unbounded') return decisions;
    if ((await proof.followDescent()) !== 'closed') break;
  }
  return undefined;
}

/** Whether every scenario has a cost, or is infeasible. */
function isUsable({ evaluation }: Priced): boolean {
  return evaluation.status !== 'unbounded' && !evaluation.values.some(Number.isNaN);
}

function asTrial({ stages }: Proof, { decision, state, evaluation, results }: Priced): CheckedTrial {
  const { verdicts, cutKinds } = results;
  // An unbounded scenario is not infeasible. It is left only where it has no weight, and counts like the best other one.
  const { sign } = stages.problem;
  const least = evaluation.values.reduce((low, own) => (Number.isFinite(own) ? Math.min(low, sign * own) : low), 0);
  return {
    decision,
    costs: evaluation.values.map((value, scenario) =>
      VERDICTS[verdicts[scenario]] === 'unbounded' ? sign * least : value,
    ),
    gradients: gradientsOf(stages, results).map((slope) => slope || 0),
    shortfalls: Float64Array.from(cutKinds, (kind, scenario) =>
      kind === FEASIBILITY_CUT ? cutAt(cutOf(results, scenario), state).value : 0,
    ),
  };
}
