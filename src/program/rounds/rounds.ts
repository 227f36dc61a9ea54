// The rounds on a two-stage problem: solve it on a few scenarios, price the decision on all, and fit the few to that.
//
// Every pricing also gives cuts. Where a round brings no new decision, the cuts propose one, so that both the fit and
// the bound learn something.
import { subset } from '../../core/scenario-set.js';
import type { ScenarioSet } from '../../core/types.js';
import type { Draft, EnergyReducer } from '../../reduction/energy/reducer.js';
import { Rounds } from '../../reduction/energy/rounds.js';
import type { CheckedTrial } from '../../reduction/trials.js';
import type { Priced, Proof } from '../decomposition/proof.js';
import { cutAt } from '../pricing/cuts.js';
import { gradientsOf } from '../pricing/evaluation.js';
import { decisionOf } from '../pricing/stages.js';
import { FEASIBILITY_CUT, VERDICTS } from '../pricing/task.js';
import type { ProblemRound } from '../results.js';
import { dot } from '../solver/linear.js';
import { solveWhole, type Solution } from '../whole.js';
import { onScenarios, withFirstCosts, type TwoStage } from './smaller.js';
import { tieBreakFor } from './tie-break.js';

export interface RoundsPlan {
  given: TwoStage;
  scenarios: ScenarioSet;
  /** The scenarios of the first round. */
  start: Draft;
  reducer: EnergyReducer;
  rounds: number;
  /** The rounds end once the best one's loss is proven to be no more. */
  enoughLoss: number;
  relativeGap: number;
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

export class ProblemRounds {
  readonly history: ProblemRound[] = [];
  /** The best round, or the last attempt while none has given a decision. */
  best!: Attempt;
  private readonly rounds: Rounds;
  /** Decisions that were priced without the second stage's integers, and were no better even so. The fit learns from them too. */
  private readonly relaxedTrials: CheckedTrial[] = [];
  private readonly pricedAs = new Map<CheckedTrial, Priced>();
  /** Whether the fit has led to the best known decision again, and so has nothing to learn until a better one is found. */
  private settled = false;

  constructor(
    private readonly proof: Proof,
    private readonly plan: RoundsPlan,
  ) {
    this.rounds = new Rounds(plan.scenarios.probabilities, proof.stages.first.sense);
  }

  async run(): Promise<void> {
    for (let number = 1; number <= this.plan.rounds; number++) {
      const outcome = this.settled ? 'nothing new' : await this.solveAndPrice(number);
      if (outcome === 'stop' || number === this.plan.rounds || this.isDone()) return;
      if (outcome === 'nothing new' && !(await this.explore(number))) return;
    }
  }

  private isDone(): boolean {
    const { proof, plan, best } = this;
    return proof.lossOf(best.priced) <= plan.enoughLoss || proof.bound === Infinity || proof.secondsLeft === 0;
  }

  private async solveAndPrice(number: number): Promise<'new decision' | 'nothing new' | 'stop'> {
    const { proof, plan, rounds } = this;
    const { stages } = proof;
    this.report(number, 0, 'solving');
    const draft =
      number === 1 ? plan.start : plan.reducer.fit([...rounds.trials, ...this.relaxedTrials], stages.first.sense);
    const attempt = await solveDraft(proof, plan, draft);
    const { status, firstStage, value } = attempt.solution;
    if (!this.best?.round) this.best = attempt;
    // The whole may be bounded where a few scenarios are not. But if those cannot be served together, neither can all.
    if (!firstStage) return status === 'unbounded' ? 'nothing new' : 'stop';

    const decision = decisionOf(stages, firstStage);
    const known = rounds.known(decision);
    const trial = known ?? this.trialOf(await this.price(number, decision, 'exact'));
    const priced = this.pricedAs.get(trial)!;
    const usable = isUsable(priced);
    if (!usable && this.best.round && priced.cost > -Infinity) return 'stop';
    const recorded = rounds.record(attempt.draft, trial, number);
    proof.raiseBound(true);
    const round = {
      ...recorded,
      realisedValue: priced.evaluation.value,
      value,
      provenBound: stages.sign * proof.bound,
    };
    if (rounds.best!.round === recorded || !usable) this.best = { ...attempt, round, priced };
    this.history.push(round);
    plan.onRound(round);
    if (!usable) return 'stop';
    this.settled = known !== undefined && priced === proof.best;
    return known ? 'nothing new' : 'new decision';
  }

  /** Prices the decision that the cuts propose. Returns whether a further round can bring anything. */
  private async explore(number: number): Promise<boolean> {
    const { proof, rounds } = this;
    const decision = await propose(proof);
    if (this.isDone()) return false;
    const canFit = (): boolean => !this.settled && rounds.trials.length > 0;
    if (!decision || rounds.known(decision)) return canFit();
    if (proof.hasIntegerRecourse && proof.best) {
      // The integers are slow to solve, and can only add to the relaxed cost.
      const relaxed = await this.price(number, decision, 'relaxed');
      if (relaxed.cost >= proof.best.cost) {
        if (relaxed.newCuts === 0 || !isUsable(relaxed)) return canFit();
        this.relaxedTrials.push(asTrial(proof, relaxed));
        this.settled = false;
        return true;
      }
    }
    const priced = await this.price(number, decision, 'exact');
    if (!isUsable(priced)) return false;
    rounds.trials.push(this.trialOf(priced));
    if (priced === proof.best) this.settled = false;
    return true;
  }

  private price(number: number, decision: Float64Array, mode: 'exact' | 'relaxed'): Promise<Priced> {
    return this.proof.price(decision, mode, (done) => this.report(number, 0.4 + 0.6 * done, 'pricing'));
  }

  private trialOf(priced: Priced): CheckedTrial {
    const trial = asTrial(this.proof, priced);
    this.pricedAs.set(trial, priced);
    return trial;
  }

  private report(number: number, share: number, phase: string): void {
    this.plan.report((number - 1 + share) / this.plan.rounds, `round ${number}: ${phase}`);
  }
}

/** The costs are changed a little, so that the decision is the only optimal one. `value` leaves that change out. */
async function solveDraft(proof: Proof, plan: RoundsPlan, draft: Draft): Promise<Attempt> {
  const changes = tieBreakFor(proof.stages);
  const smaller = withFirstCosts(onScenarios(plan.given, draft), changes);
  const solution = await solveWhole(smaller, { seconds: proof.secondsLeft, relativeGap: plan.relativeGap });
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
    const { status, decision } = proof.raiseBound();
    if (status !== 'unbounded') return decision;
    if ((await proof.followDescent()) !== 'closed') break;
  }
  return undefined;
}

/** Whether every scenario has a cost, or is infeasible. */
function isUsable({ evaluation }: Priced): boolean {
  return evaluation.status !== 'unbounded' && !evaluation.values.some(Number.isNaN);
}

function asTrial({ stages }: Proof, { decision, evaluation, prices }: Priced): CheckedTrial {
  const { verdicts, cutKinds, intercepts, slopes } = prices;
  const shortfalls = intercepts.map((intercept, scenario) => {
    const own = slopes.subarray(scenario * decision.length, (scenario + 1) * decision.length);
    return cutKinds[scenario] === FEASIBILITY_CUT ? cutAt({ intercept, slopes: own }, decision).value : 0;
  });
  return {
    decision,
    // An unbounded scenario is not infeasible. It is left only where it has no probability.
    costs: evaluation.values.map((value, scenario) => (VERDICTS[verdicts[scenario]] === 'unbounded' ? 0 : value)),
    gradients: gradientsOf(stages, prices).map((slope) => slope || 0),
    shortfalls: Float64Array.from(shortfalls),
  };
}
