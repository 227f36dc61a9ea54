// What the pricings of a two-stage problem have shown so far: the incumbent, and a bound on the optimum.
//
// All costs here are those of a minimisation.
import { riskFiguresIn } from '../../core/risk-figures.js';
import { ascending } from '../../core/sorting.js';
import { gapOf, isWithin, LARGEST_OVERSHOOT, lossOf, type Limits, type Margin } from '../limits.js';
import type { NodeSolution, Task } from '../nodes/node-solver.js';
import type { Team } from '../nodes/team.js';
import { solverFailed } from '../outlier.js';
import { price, priceAgain, withPricingTeam, type Priced } from '../pricing/price.js';
import type { Stages } from '../pricing/stages.js';
import type { Proven, ProvenStatus } from '../results.js';
import type { Bounds } from '../solver/linear.js';
import { equivalentOfBranch } from '../staged/equivalent.js';
import { byName } from '../staged/problem.js';
import { Master } from './master.js';

/** The master's integers are solved at least this closely, since its gap stays in the bound. */
const MASTER_GAP = 1e-7;
/** More parts end a pricing sooner after it has lost, and leave more threads idle at the end of each. */
const MOST_PARTS = 10;
const LEAST_IN_PART = 8;
/** A decision has lost only if it costs more than the best by this share of its terms. */
const TIE = 1e-9;

export interface Tried extends Priced {
  /** How many of its cuts were new. */
  newCuts: number;
  /** Whether some scenarios have only their relaxed cost, since the decision could not be the best even so. */
  isCutShort?: boolean;
}

export class Proof {
  /** The cheapest decision that has been priced exactly. */
  incumbent?: Priced;
  /** No decision costs less. Infinity once the problem is shown to be infeasible. */
  bound = -Infinity;
  pricings = 0;

  /** Runs `body`, and then frees the solver's models and threads. */
  static with<Result>(stages: Stages, limits: Limits, body: (proof: Proof) => Promise<Result>): Promise<Result> {
    return withPricingTeam(stages, { ...limits, repeated: true }, (team) => {
      const master = new Master(team.highs, stages);
      return body(new Proof(stages, limits, team, master)).finally(() => master.dispose());
    });
  }

  private constructor(
    readonly stages: Stages,
    readonly limits: Limits,
    private readonly team: Team,
    private readonly master: Master,
  ) {}

  get hasIntegerRecourse(): boolean {
    return this.team.hasIntegers;
  }

  /** The status with which a search ends whose best decision is this one, if it can end now. */
  ending(margin: Margin, best = this.incumbent): ProvenStatus | undefined {
    if (best?.cost === -Infinity) return 'unbounded';
    if (this.bound === Infinity) return 'infeasible';
    if (best && isWithin(best, this.bound, margin)) return 'optimal';
    return this.limits.seconds === 0 ? 'time-limit' : undefined;
  }

  /** What the pricings have shown of the whole problem, if they show that it has no optimum. */
  get withoutOptimum(): 'infeasible' | 'unbounded' | undefined {
    if (this.incumbent?.cost === -Infinity) return 'unbounded';
    return this.bound === Infinity ? 'infeasible' : undefined;
  }

  /** Prices a decision, and keeps its cuts. Only an `exact` pricing can make it the incumbent. */
  async price(decision: Float64Array, mode: Task['mode'], report?: (fraction: number) => void): Promise<Tried> {
    const priced = await price(this.team, this.stages, decision, this.limits.task(mode, true), report);
    return this.keep(priced, mode === 'exact');
  }

  /**
   * The same as an exact pricing, unless the decision costs more than `toBeat`. A second stage's integers are slow to solve,
   * and can only add to the relaxed cost. So they are solved part by part, and only while the decision may still win.
   */
  async priceToBeat(decision: Float64Array, toBeat: number, report?: (fraction: number) => void): Promise<Tried> {
    if (!this.hasIntegerRecourse || toBeat === Infinity) return this.price(decision, 'exact', report);
    const { team, stages, limits } = this;
    let priced = await price(team, stages, decision, limits.task('relaxed', true));
    const all = ascending(stages.branches.nodes.slice());
    const parts = Math.min(Math.ceil(all.length / LEAST_IN_PART), MOST_PARTS);
    for (let part = 0; part < parts; part++) {
      const hasLost = priced.evaluation.status !== 'time-limit' && priced.cost > toBeat + TIE * priced.size;
      if (hasLost) return { ...this.keep(priced, false), isCutShort: true };
      // The parts interleave, so that each has branches for every thread.
      const branches = all.filter((branch) => branch % parts === part);
      priced = await priceAgain(team, stages, priced, branches, limits.task('exact', true));
      report?.((part + 1) / parts);
    }
    return this.keep(priced, true);
  }

  /** Solves the master without a box, which gives the bound. */
  raiseBound(mode: 'exact' | 'relaxed'): NodeSolution {
    const relativeGap = Math.min(this.limits.relativeGap, MASTER_GAP);
    const solution = this.master.solve({ ...this.limits.task(mode, false), relativeGap });
    this.setBound(Math.max(this.bound, solution.bound));
    return solution;
  }

  /** Solves the master's relaxation within a box. */
  solveWithin(box: Bounds): NodeSolution {
    return this.master.solve(this.limits.task('relaxed', false), box);
  }

  /** A decision that breaks no feasibility cut. */
  anyDecision(): NodeSolution {
    return this.master.solve(this.limits.task('feasible', false));
  }

  /**
   * Where the master is unbounded, prices the direction in which it falls. Either the problem's own cost falls there
   * without end too, or the direction's cuts close it.
   */
  async followDescent(): Promise<'unbounded' | 'closed' | 'stuck'> {
    const direction = this.master.descent(this.limits.seconds);
    if (!direction) return 'stuck';
    const { cost, size, newCuts } = await this.price(direction, 'direction');
    if (cost === -Infinity || cost < -1e-9 * size) return 'unbounded';
    return newCuts > 0 ? 'closed' : 'stuck';
  }

  /** What is proven of a decision, in the user's terms. `status` is that with which the search for a proof ended. */
  resultFor(priced: Priced | undefined, provenOn: Proven['provenOn'], status?: ProvenStatus): Proven {
    const { stages, bound, pricings } = this;
    const decided = status === 'infeasible' || status === 'unbounded' ? undefined : priced;
    return {
      ...(decided && {
        firstStage: byName(stages.names, decided.decision),
        realisedValue: decided.evaluation.value,
        ...riskFiguresIn(decided.evaluation),
        evaluation: decided.evaluation,
      }),
      provenBound: stages.problem.sign * (status === 'unbounded' ? -Infinity : bound) + 0,
      provenLoss: lossOf(decided, bound),
      provenGap: gapOf(decided, bound),
      provenOn,
      pricings,
      warnings: this.warningsOn(status),
    };
  }

  private keep(priced: Priced, isExact: boolean): Tried {
    const trial = { ...priced, newCuts: this.master.add(priced.results) };
    this.pricings++;
    if (isExact && trial.cost < (this.incumbent?.cost ?? Infinity)) {
      this.incumbent = trial;
      this.setBound(this.bound);
    }
    return trial;
  }

  private warningsOn(status?: ProvenStatus): string[] {
    if (!status && this.bound === Infinity) return ['The cuts prove that no decision is feasible in all scenarios.'];
    if (status !== 'unproven') return [];
    const mayBeZero = lossOf(this.incumbent, this.bound) === Infinity && gapOf(this.incumbent, this.bound) < Infinity;
    const remedy = mayBeZero ? ' The optimum may be 0, of which no share can be proven: give `maxGap`.' : '';
    const cause = this.hasIntegerRecourse
      ? 'The second stage has integers, and the cuts come from its relaxation'
      : 'The cuts are at the limit of their accuracy';
    return [
      `${cause}, so the bound stays open: \`maxLoss\` cannot be proven. The decision may be better than the bound shows.${remedy}`,
    ];
  }

  private setBound(bound: number): void {
    const { incumbent } = this;
    if (incumbent && bound > incumbent.cost + LARGEST_OVERSHOOT * incumbent.size) {
      throw solverFailed(equivalentOfBranch(this.stages.problem, 1));
    }
    this.bound = Math.min(bound, incumbent?.cost ?? Infinity);
  }
}
