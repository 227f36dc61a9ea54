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
import { firstStageUnits } from '../rounds/tie-break.js';
import type { Bounds } from '../solver/linear.js';
import type { Ending } from './close-gap.js';
import type { MasterSolution } from './master.js';
import type { Priced, Proof } from './proof.js';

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
/** A step within the box must promise this share of `maxLoss`. Less would polish the decision and neglect the bound. */
const LEAST_PROMISE = 0.5;
/** A step towards the master's decision goes so far that it promises this share of `maxLoss`. */
const SHORT_STEP_PROMISE = 0.3;
/** It goes at least this share of the way, so that it moves where `maxLoss` is 0. */
const SHORTEST_STEP = 1e-4;

export class TrustRegion {
  /** The best decision of this search. In a relaxation, that need not be a decision of the problem. */
  centre?: Priced;
  private radius = FIRST_RADIUS;
  private latest?: Priced;
  private steps = 0;
  private failures = 0;
  private readonly units: Float64Array;

  constructor(
    private readonly proof: Proof,
    private readonly mode: 'exact' | 'relaxed',
  ) {
    this.units = firstStageUnits(proof.stages).units;
  }

  /** Takes note of a decision that was priced, here or elsewhere. Returns whether it is the new centre. */
  consider(priced: Priced | undefined): boolean {
    this.latest = priced ?? this.latest;
    const gains = priced !== undefined && priced.cost < (this.centre?.cost ?? Infinity);
    if (gains) this.centre = priced;
    return gains;
  }

  /** Prices one more decision, or says why the search ends. `unbounded` holds only if the problem is feasible. */
  async step(maxLoss: number): Promise<Priced | Ending> {
    const { proof } = this;
    const ending = (): Ending | undefined => proof.ending(maxLoss) ?? proof.ending(maxLoss, this.centre);
    if (ending()) return ending()!;
    const boxed = this.solveInBox();
    // Without the box the minimum can only be lower, so there is no proof while the box has much to gain.
    const needsBound = !this.promises(boxed, maxLoss) || this.steps % BOUND_EVERY === 0;
    const free = needsBound ? proof.raiseBound(true) : undefined;
    this.steps++;
    if (ending()) return ending()!;

    const staysInBox = this.promises(boxed, LEAST_PROMISE * maxLoss);
    if (!staysInBox && free!.status === 'unbounded') {
      const outcome = await proof.followDescent();
      if (outcome === 'closed') return this.step(maxLoss);
      return outcome === 'unbounded' ? outcome : (ending() ?? 'open');
    }
    if (!staysInBox && !free!.decision) return free!.status === 'time-limit' ? 'time-limit' : 'open';
    const priced = await proof.price(staysInBox ? boxed!.decision! : this.towards(free!, maxLoss), this.mode);
    const wasHeldBack = boxed !== undefined;
    if (staysInBox) this.adaptBox(priced, boxed!.bound);
    else if (this.centre) this.radius *= 2;
    if (this.consider(priced) || priced.newCuts > 0) return priced;
    // A step that teaches nothing would be repeated for ever.
    if (!wasHeldBack) return ending() ?? 'open';
    this.radius = Infinity;
    return priced;
  }

  private solveInBox(): MasterSolution | undefined {
    const near = this.centre ?? this.latest;
    return near && this.radius <= LARGEST_RADIUS ? this.proof.solveWithin(this.boxAround(near.decision)) : undefined;
  }

  /** Whether the cuts promise that this solution gains more than a share of the centre's cost. */
  private promises(solution: MasterSolution | undefined, share: number): boolean {
    if (!solution?.decision) return false;
    return !this.centre || !this.proof.isWithin(this.centre, solution.bound, share);
  }

  /** A point between the centre and the master's decision. */
  private towards({ decision, bound }: MasterSolution, maxLoss: number): Float64Array {
    const { centre } = this;
    if (!centre || this.radius > LARGEST_RADIUS) return decision!;
    const wanted = (SHORT_STEP_PROMISE * maxLoss * Math.abs(centre.cost)) / (centre.cost - bound);
    const share = Math.max(wanted, SHORTEST_STEP);
    return centre.decision.map((value, variable) => value + share * (decision![variable] - value));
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
    const { min, max } = this.proof.first.columns;
    const sizes = decision.map((value, variable) => Math.abs(value) / units[variable]);
    const meanSize = sizes.reduce((sum, size) => sum + size, 0) / sizes.length || 1;
    const reach = sizes.map((size, variable) => (radius * units[variable] * (size + meanSize)) / 2);
    return {
      min: min.map((bound, variable) => Math.max(bound, decision[variable] - reach[variable])),
      max: max.map((bound, variable) => Math.min(bound, decision[variable] + reach[variable])),
    };
  }
}
