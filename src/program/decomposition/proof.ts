// What the pricings of a two-stage problem have shown so far: the best decision, and a bound on the optimum.
//
// All costs here are those of a minimisation.
import type { Highs } from 'highs';
import { solverFailed } from '../outlier.js';
import { evaluationOf } from '../pricing/evaluation.js';
import { Pricer } from '../pricing/pricer.js';
import { firstStageOf, type Stages } from '../pricing/stages.js';
import { VERDICTS, type Prices, type Request } from '../pricing/task.js';
import type { Evaluation } from '../results.js';
import { runnerOf, type Runner } from '../solver/highs.js';
import { dot, type Bounds, type Linear } from '../solver/linear.js';
import { openHighs } from '../solver/open.js';
import type { Ending } from './close-gap.js';
import { Master, type MasterSolution } from './master.js';

export interface ProofSettings {
  /** For each problem that is solved. */
  seconds: number;
  /** The time at which all work stops, as `performance.now` counts it. */
  deadline: number;
  relativeGap: number;
  threads?: number;
  signal?: AbortSignal;
}

/** A decision that has been priced on all scenarios. */
export interface Priced {
  decision: Float64Array;
  evaluation: Evaluation;
  prices: Prices;
  /** Its expected cost: Infinity if it is infeasible, or its pricing did not end. */
  cost: number;
  /** The sum of that cost's terms, without their signs. */
  size: number;
  /** How many of its cuts were new. */
  newCuts: number;
}

/** A bound may pass the best cost by this share of its terms, since a decision may miss its constraints by a little. */
const LARGEST_OVERSHOOT = 1e-5;
/** A gap below this share of a cost's terms is rounding. */
const CLOSED = 1e-10;
/** The master's integers are solved at least this closely, since its gap stays in the bound. */
const MASTER_GAP = 1e-7;

export class Proof {
  /** The first stage alone. */
  readonly first: Linear;
  best?: Priced;
  /** No decision costs less. Infinity once the problem is shown to be infeasible. */
  bound = -Infinity;
  pricings = 0;
  private readonly master: Master;

  /** Runs `body`, and then frees the solver's models and threads. */
  static async with<Result>(
    stages: Stages,
    settings: ProofSettings,
    body: (proof: Proof) => Promise<Result>,
  ): Promise<Result> {
    const highs = await openHighs();
    const pricer = await Pricer.open(stages.source, stages.probabilities.length, { ...settings, repeated: true });
    try {
      return await body(new Proof(stages, settings, highs, pricer));
    } finally {
      await pricer.close();
    }
  }

  private constructor(
    readonly stages: Stages,
    private readonly settings: ProofSettings,
    private readonly highs: Highs,
    private readonly pricer: Pricer,
  ) {
    this.first = firstStageOf(stages);
    this.master = new Master(this.first, stages.probabilities);
  }

  get hasIntegerRecourse(): boolean {
    return this.pricer.hasIntegers;
  }

  get relativeGap(): number {
    return this.settings.relativeGap;
  }

  get secondsLeft(): number {
    return Math.min(this.settings.seconds, Math.max(this.settings.deadline - performance.now(), 0) / 1000);
  }

  /** |cost − bound| / |cost|: the most that a decision loses against the optimum. */
  lossOf(priced: Priced | undefined): number {
    const cost = priced?.cost ?? Infinity;
    if (!Number.isFinite(cost)) return Infinity;
    return this.isWithin(priced!, this.bound, 0) && cost === 0 ? 0 : Math.max(cost - this.bound, 0) / Math.abs(cost);
  }

  isWithin({ cost, size }: Priced, bound: number, maxLoss: number): boolean {
    return cost - bound <= Math.max(maxLoss * Math.abs(cost), CLOSED * size);
  }

  /** How a search ends whose best decision is this one, if it can end now. */
  ending(maxLoss: number, best = this.best): Ending | undefined {
    if (best?.cost === -Infinity) return 'unbounded';
    if (this.bound === Infinity) return 'infeasible';
    if (best && this.isWithin(best, this.bound, maxLoss)) return 'proven';
    return this.secondsLeft === 0 ? 'time-limit' : undefined;
  }

  /** Prices a decision, and keeps its cuts. Only an `exact` pricing can make it the best. */
  async price(decision: Float64Array, mode: Request['mode'], report?: (fraction: number) => void): Promise<Priced> {
    const { relativeGap, signal } = this.settings;
    signal?.throwIfAborted();
    const request = { decision, cuts: true, mode, seconds: this.secondsLeft, relativeGap };
    const prices = await this.pricer.price(request, report, this.settings.deadline);
    const evaluation = evaluationOf(this.stages, decision, prices);
    const cost = Number.isNaN(evaluation.value) ? Infinity : this.stages.sign * evaluation.value;
    const priced = {
      decision,
      evaluation,
      prices,
      cost,
      size: this.sizeOf(decision, prices),
      newCuts: this.master.add(prices),
    };
    this.pricings++;
    if (mode === 'exact' && cost < (this.best?.cost ?? Infinity)) {
      this.best = priced;
      this.setBound(this.bound);
    }
    return priced;
  }

  /** Solves the master without a box, which gives the bound. */
  raiseBound(relaxed = false): MasterSolution {
    const solution = this.master.solve(this.runner(), Math.min(this.relativeGap, MASTER_GAP), { relaxed });
    this.setBound(Math.max(this.bound, solution.bound));
    return solution;
  }

  /** Solves the master's relaxation within a box. */
  solveWithin(box: Bounds): MasterSolution {
    return this.master.solve(this.runner(), 0, { box, relaxed: true });
  }

  /** A decision that breaks no feasibility cut. */
  anyDecision(): MasterSolution {
    return this.master.solve(this.runner(), 0, { costless: true });
  }

  /**
   * Where the master is unbounded, prices the direction in which it falls. Either the problem's own cost falls there
   * without end too, or the direction's cuts close it.
   */
  async followDescent(): Promise<'unbounded' | 'closed' | 'stuck'> {
    const direction = this.master.descent(this.runner());
    if (!direction) return 'stuck';
    const { cost, size, newCuts } = await this.price(direction, 'direction');
    if (cost === -Infinity || cost < -1e-9 * size) return 'unbounded';
    return newCuts > 0 ? 'closed' : 'stuck';
  }

  private sizeOf(decision: Float64Array, { costs, verdicts }: Prices): number {
    const finite = costs.map((cost, scenario) => (VERDICTS[verdicts[scenario]] === 'optimal' ? Math.abs(cost) : 0));
    return dot(this.first.columns.cost.map(Math.abs), decision.map(Math.abs)) + dot(this.stages.probabilities, finite);
  }

  private setBound(bound: number): void {
    const { best } = this;
    if (best && bound > best.cost + LARGEST_OVERSHOOT * best.size) throw solverFailed(this.stages.first);
    this.bound = Math.min(bound, best?.cost ?? Infinity);
  }

  private runner(): Runner {
    this.settings.signal?.throwIfAborted();
    return runnerOf(this.highs, this.secondsLeft);
  }
}
