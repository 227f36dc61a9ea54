// The L-shaped method with a trust region (Linderoth and Wright, 2003), for a first stage without integrality.
//
// Cuts are accurate only near the decisions that gave them, and the master's best decision jumps to wherever they are
// worst. So each step prices its best decision within a box around the best one so far. The box doubles after a step
// that gains much of what the cuts promised, and halves after steps that lose. The bound is the master's minimum
// without the box.
//
// Once the box has little left to gain, the bound may still be far below, because no cut has been made in some
// direction. The step then goes a short way from the best decision towards the master's (Ben-Ameur and Neto, 2007). By
// convexity, that either finds a better decision or gives a cut that rules the master's out.
//
// A step is one pricing, and one or two solutions of the master.
import { allowedGap, isWithin, type Margin } from '../limits.js';
import type { NodeSolution } from '../nodes/node-solver.js';
import type { Priced } from '../pricing/price.js';
import { firstStageUnits } from '../pricing/tie-break.js';
import type { ProvenStatus } from '../results.js';
import type { Bounds } from '../solver/linear.js';
import type { Proof, Tried } from './proof.js';

/** The box starts at this share of the variables' size. A larger one wastes steps where the start is good. */
const FIRST_RADIUS = 0.05;
/** Past this radius the box holds nothing back, and the problem may be unbounded. */
const LARGEST_RADIUS = 1000;
/** The box grows after a step that gains this share of the promised gain. */
const GOOD_STEP = 0.5;
/** It shrinks after a step that loses as much as was promised to be gained, or after so many that gain nothing. */
const MOST_FAILURES = 3;
/** The bound is found at least once in so many steps, so that a search that is stopped has a recent one. */
const BOUND_EVERY = 3;
/** A step within the box must promise this share of the margin. Less would polish the decision and neglect the bound. */
const LEAST_PROMISE = 0.5;
/** A step towards the master's decision goes so far that it promises this share of the margin. */
const SHORT_STEP_PROMISE = 0.3;
/** It goes at least this share of the way, so that it moves where the margin is 0. */
const SHORTEST_STEP = 1e-4;

/** A step that ends the search gives its status. `unbounded` holds only if the problem is feasible. */
type Ending = ProvenStatus | undefined;

export class TrustRegion {
  /** The cheapest decision of this search. In a relaxation, that need not be a decision of the problem. */
  centre?: Priced;
  /** While no decision has been feasible, the box lies around the latest one. */
  private latest?: Priced;
  private radius = FIRST_RADIUS;
  private steps = 0;
  /** The steps in a row that have gained nothing. */
  private failures = 0;
  private readonly units: Float64Array;

  constructor(
    private readonly proof: Proof,
    private readonly mode: 'exact' | 'relaxed',
    private readonly margin: Margin,
  ) {
    this.units = firstStageUnits(proof.stages).units;
  }

  async run(start: Priced | undefined, onStep: () => void): Promise<ProvenStatus> {
    if (start) this.moveTo(start);
    for (;;) {
      const ending = this.ending() ?? (await this.step());
      if (ending) return ending;
      onStep();
    }
  }

  private ending(): Ending {
    return this.proof.ending(this.margin) ?? this.proof.ending(this.margin, this.centre);
  }

  private async step(): Promise<Ending> {
    const boxed = this.hasBox()
      ? this.proof.solveWithin(this.boxAround((this.centre ?? this.latest)!.decision))
      : undefined;
    const isDue = this.steps % BOUND_EVERY === 0;
    this.steps++;
    // Without the box the minimum can only be lower, so there is no proof while the box has much to gain.
    if (!isDue && this.promises(boxed, 1)) return this.stepInBox(boxed!);
    const free = this.proof.raiseBound('relaxed');
    if (this.ending()) return this.ending();
    if (this.promises(boxed, LEAST_PROMISE)) return this.stepInBox(boxed!);
    if (free.status === 'unbounded') return this.stepAlongRay();
    if (free.status === 'optimal') return this.stepTowards(free);
    return free.status === 'time-limit' ? 'time-limit' : 'unproven';
  }

  private hasBox(): boolean {
    return this.latest !== undefined && this.radius <= LARGEST_RADIUS;
  }

  /** Whether the cuts promise that this solution gains more than a part of the margin. */
  private promises(solution: NodeSolution | undefined, part: number): boolean {
    const margin = { share: part * this.margin.share, money: part * this.margin.money };
    return solution?.status === 'optimal' && (!this.centre || !isWithin(this.centre, solution.bound, margin));
  }

  private async stepInBox({ decisions, bound }: NodeSolution): Promise<Ending> {
    const tried = await this.proof.price(decisions!, this.mode);
    this.adaptBox(tried, bound);
    return this.learnFrom(tried, true);
  }

  /** Prices a point between the centre and the master's decision. */
  private async stepTowards({ decisions, bound }: NodeSolution): Promise<Ending> {
    const { centre } = this;
    const hadBox = this.hasBox();
    let point = decisions!;
    if (centre && hadBox) {
      const wanted = (SHORT_STEP_PROMISE * allowedGap(this.margin, centre.cost)) / (centre.cost - bound);
      const share = Math.max(wanted, SHORTEST_STEP);
      point = centre.decision.map((value, variable) => value + share * (decisions![variable] - value));
    }
    if (centre) this.radius *= 2;
    return this.learnFrom(await this.proof.price(point, this.mode), hadBox);
  }

  /** Prices the direction in which the master falls without end. */
  private async stepAlongRay(): Promise<Ending> {
    const outcome = await this.proof.followDescent();
    if (outcome === 'stuck') return this.ending() ?? 'unproven';
    return outcome === 'unbounded' ? outcome : undefined;
  }

  /** A step that teaches nothing would be repeated for ever. So the box is given up, and after that the search. */
  private learnFrom(tried: Tried, hadBox: boolean): Ending {
    this.moveTo(tried);
    if (this.centre === tried || tried.newCuts > 0) return undefined;
    this.radius = Infinity;
    return hadBox ? undefined : (this.ending() ?? 'unproven');
  }

  private moveTo(priced: Priced): void {
    this.latest = priced;
    if (priced.cost < (this.centre?.cost ?? Infinity)) this.centre = priced;
  }

  private adaptBox({ cost }: Priced, promised: number): void {
    const { centre } = this;
    if (!centre || cost === Infinity) return;
    const achieved = (centre.cost - cost) / (centre.cost - promised);
    if (achieved >= GOOD_STEP) this.radius *= 2;
    this.failures = achieved > 0 ? 0 : this.failures + 1;
    if (achieved > -1 && this.failures < MOST_FAILURES) return;
    this.radius /= 2;
    this.failures = 0;
  }

  /** Each variable may move by a share of its own size and of the mean size, so that one at 0 can move too. */
  private boxAround(decision: Float64Array): Bounds {
    const { units, radius } = this;
    const { min, max } = this.proof.stages.first.columns;
    const sizes = decision.map((value, variable) => Math.abs(value) / units[variable]);
    const meanSize = sizes.reduce((sum, size) => sum + size, 0) / sizes.length || 1;
    const reach = sizes.map((size, variable) => (radius * units[variable] * (size + meanSize)) / 2);
    return {
      min: min.map((bound, variable) => Math.max(bound, decision[variable] - reach[variable])),
      max: max.map((bound, variable) => Math.min(bound, decision[variable] + reach[variable])),
    };
  }
}
