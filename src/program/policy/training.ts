// The loop of training: an iteration, and then the question whether to stop.
//
// An iteration is a forward pass, a backward pass and the bound. Where all paths can be gone through, a sweep now and then
// gives the policy's exact cost, and its visits are the next forward pass. Elsewhere drawn paths estimate that cost.
import { isWithin, shareOnly, type Margin } from '../limits.js';
import { sizeAsTree } from '../staged/graph.js';
import { dropDominatedCuts } from './cut-selection.js';
import { AS_RUN, estimateOf, simulateByCuts, type Estimate } from './estimate.js';
import { innerBound } from './inner-bound.js';
import type { ForwardPass, Manner, Passes } from './passes.js';
import type { Iteration, PolicyStatus } from './types.js';
import { verdictOfWhole } from './whole-verdict.js';

export interface Goal {
  margin?: Margin;
  /** Infinity where the user set no limit. */
  iterations: number;
  /** The time at which training ends, as `Date.now` counts it, given what the final estimate will take. */
  endsAt(msASolve: number): number;
  prove: boolean;
  /** Whether the user left the end to us. */
  isOpen: boolean;
}

/** Up to so many nodes in the tree of all paths, they are gone through. */
export const MOST_SWEPT = 60_000;
/** Beyond that a sweep is tried for so many solves, since paths may meet in the same states. */
const MOST_TRIED = 20_000;
/** Without `maxLoss`, a policy that is proven to lose no more than this is optimal. */
export const NO_LOSS = shareOnly(1e-6);
/** The default rule: the bound has moved by less than this share in the last fifth of the iterations, and in at least 20. */
const STALL = { share: 5e-4, window: 0.2, iterations: 20 };
const MOST_OPEN_ITERATIONS = 2000;
/** Drawn passes are given up after at least so many that bring no cut. */
const MOST_IDLE = 100;
/** A claim with 95% confidence rests on so many paths. They come in parts, so that a poor policy is found out early. */
const TEST_PATHS = [10, 30, 60];
/** The reach grows by this factor while an unbounded node stays so, and up to a point at which digits run out. */
const REACH = { growth: 4, most: 2 ** 32, patience: 5 };

/** Dropping cuts holds each against all visited states, so it waits until the iterations have grown by this factor. */
const DROPS = { first: 50, growth: 1.4 };

export class Training {
  readonly history: Iteration[];
  /** No policy costs less. */
  bound = -Infinity;
  /** The cost of the policy as it stands, exact or estimated. They are dropped when a cut is added. */
  exact?: ForwardPass;
  estimate?: Estimate;
  /** The optimum costs no more. */
  innerBound = Infinity;
  private innerBoundAfter = -1;
  /** Whether all paths can be gone through. */
  isSweepable: boolean;
  private readonly isTree: boolean;
  private readonly treeNodes: number;
  private readonly earlierIterations: number;
  private readonly begun = Date.now();
  /** The sweep that the next backward pass will learn from. */
  private swept?: ForwardPass & { manner: Manner };
  /** Quick sweeps go from the last basis and without integers. Once they have no more to teach, sweeps are as the policy will be run. */
  private sweeping: Manner;
  private iterationsWithoutCuts = 0;
  private unboundedIterations = 0;
  /** The next test waits until so many nodes have been solved, so that tests take a bounded share of the work. */
  private testsFrom = 0;
  private triesSweepFrom = 0;
  /** The next iteration in which cuts are dropped. Never after a sweep, since few of its states are noted as visited. */
  private dropsFrom: number;

  constructor(
    private readonly passes: Passes,
    private readonly goal: Goal,
    private readonly random: () => number,
    earlier: Iteration[],
    private readonly onIteration: (iteration: Iteration, loss: number) => void,
  ) {
    this.history = [...earlier];
    this.earlierIterations = earlier.length;
    this.treeNodes = sizeAsTree(passes.graph).nodes;
    this.isTree = this.treeNodes <= passes.graph.period.length;
    this.isSweepable = this.isTree || this.treeNodes <= MOST_SWEPT;
    this.dropsFrom = this.isSweepable ? Infinity : Math.max(DROPS.first, DROPS.growth * earlier.length);
    this.sweeping = this.isTree ? { mode: 'relaxed' } : AS_RUN;
  }

  async run(): Promise<PolicyStatus> {
    this.bound = await this.passes.bound();
    for (;;) {
      const status = this.limitReached() ?? (await this.iterate()) ?? (await this.test());
      if (status) return status;
    }
  }

  /** Makes sure that `exact` is that of the policy as it stands, if the time allows. */
  async sweepAsRun(mostSolves?: number): Promise<void> {
    if (!this.exact) await this.sweep(AS_RUN, mostSolves);
  }

  /** Brings `innerBound` up to date. Returns whether it fell. */
  async boundFromAbove(): Promise<boolean> {
    if (this.innerBoundAfter === this.history.length) return false;
    const before = this.innerBound;
    this.innerBound = Math.min(before, await innerBound(this.passes));
    this.innerBoundAfter = this.history.length;
    return this.innerBound < before;
  }

  private get iterations(): number {
    return this.history.length - this.earlierIterations;
  }

  private get margin(): Margin {
    return this.goal.margin ?? NO_LOSS;
  }

  /** The margin as a share of the bound. */
  private get maxLoss(): number {
    return Math.max(this.margin.share, this.margin.money / Math.abs(this.bound) || 0);
  }

  private limitReached(): PolicyStatus | undefined {
    const { goal, iterations } = this;
    if (this.bound === Infinity) return 'infeasible';
    if (iterations >= (goal.isOpen ? MOST_OPEN_ITERATIONS : goal.iterations)) return 'iteration-limit';
    const msASolve = iterations > 0 ? (Date.now() - this.begun) / this.passes.solves : 0;
    return Date.now() >= goal.endsAt(msASolve) ? 'time-limit' : undefined;
  }

  private async iterate(): Promise<PolicyStatus | undefined> {
    const { passes } = this;
    if (this.isTree && !this.swept) await this.sweep(this.sweeping);
    const { swept } = this;
    const pass = swept ?? (await this.drawPass());
    const unboundedBefore = passes.troubles.unbounded;
    const newCuts = await passes.backward(pass.steps, !swept);
    this.swept = undefined;
    if (newCuts > 0) {
      this.exact = undefined;
      this.estimate = undefined;
      if (swept) this.dropsFrom = Infinity;
      this.dropCutsIfDue();
    }
    this.bound = Math.max(this.bound, await passes.bound());
    this.record(pass, swept?.manner);
    if (this.bound === Infinity) return 'infeasible';
    if (passes.limits.seconds === 0) return 'time-limit';
    this.iterationsWithoutCuts = newCuts > 0 ? 0 : this.iterationsWithoutCuts + 1;
    if (passes.troubles.unbounded > unboundedBefore) {
      this.unboundedIterations++;
      const verdict = this.unboundedIterations === passes.graph.periods ? await verdictOfWhole(passes) : undefined;
      if (verdict || this.reachFurther(newCuts)) return verdict;
    }
    return newCuts === 0 && swept ? this.afterIdleSweep(swept.manner) : undefined;
  }

  private dropCutsIfDue(): void {
    if (this.history.length < this.dropsFrom) return;
    this.dropsFrom = DROPS.growth * this.history.length;
    dropDominatedCuts(this.passes);
  }

  /** Every other pass goes where the last one found a future without a bound, and leaves integers out, whose states alone would give a poor bound. */
  private drawPass(): Promise<ForwardPass> {
    const { passes } = this;
    const isOdd = this.history.length % 2 === 1;
    return passes.forward(this.random, { mode: isOdd ? 'relaxed' : 'exact' }, isOdd ? passes.unexplored : undefined);
  }

  private record({ cost }: ForwardPass, manner?: Manner): void {
    const { problem, team } = this.passes;
    const wasRelaxed = team.hasIntegers && (manner ? manner.mode === 'relaxed' : this.history.length % 2 === 1);
    const iteration: Iteration = { iteration: this.history.length + 1, provenBound: problem.sign * this.bound + 0 };
    if (Number.isFinite(cost) && !wasRelaxed) iteration.simulatedValue = problem.sign * cost + 0;
    this.history.push(iteration);
    this.onIteration(iteration, this.recentMove(Math.ceil(this.iterations / 2)));
  }

  /** Returns whether there is still hope of closing the unbounded directions. */
  private reachFurther(newCuts: number): boolean {
    const { passes } = this;
    if (passes.reach >= REACH.most) return false;
    if (newCuts === 0 || this.unboundedIterations % REACH.patience === 0) passes.reach *= REACH.growth;
    return true;
  }

  /** The visits of all paths gave no new cut, so the same kind of sweep would give none again. */
  private afterIdleSweep(manner: Manner): PolicyStatus | undefined {
    this.sweeping = AS_RUN;
    if (this.isProven()) return 'optimal';
    // Drawn passes without integers may still raise the bound.
    const canRise = !this.isTree && this.passes.team.hasIntegers && this.iterationsWithoutCuts < STALL.iterations;
    return manner.anchored && !canRise ? 'unproven' : undefined;
  }

  private isProven(): boolean {
    return this.exact !== undefined && isWithin(this.exact, this.bound, this.margin);
  }

  /** By what share the bound has moved in the last so many iterations. Infinity while there are not as many, or no bound. */
  private recentMove(iterations: number): number {
    const [then, now] = [-1 - iterations, -1].map((place) => this.history.at(place)?.provenBound ?? NaN);
    if (!Number.isFinite(then) || !Number.isFinite(now)) return Infinity;
    return then === now ? 0 : Math.abs(now - then) / Math.abs(now);
  }

  private hasStalled(share: number, window: number, least: number): boolean {
    const iterations = Math.max(Math.ceil(window * this.history.length), least);
    return this.iterations > least && this.recentMove(iterations) <= share;
  }

  private async test(): Promise<PolicyStatus | undefined> {
    const { goal } = this;
    const isCounted = !goal.margin && goal.iterations < Infinity && !this.isTree;
    if (isCounted) return undefined;
    if (this.isSweepable) return this.testBySweep();
    if (this.bound === -Infinity) return this.hasNoHopeOfBound() ? 'unproven' : undefined;
    if (goal.margin) return this.testBySample();
    return goal.isOpen && this.hasStalled(STALL.share, STALL.window, STALL.iterations) ? 'stalled' : undefined;
  }

  private hasNoHopeOfBound(): boolean {
    const { reach, graph } = this.passes;
    const patience = MOST_IDLE + STALL.iterations * graph.periods;
    return reach >= REACH.most || this.unboundedIterations > patience || this.iterationsWithoutCuts > patience;
  }

  private async sweep(manner: Manner, mostSolves?: number): Promise<void> {
    const pass = await this.passes.sweep(manner, mostSolves);
    if (!pass) return;
    this.swept = { ...pass, manner };
    if (manner.anchored && !Number.isNaN(pass.cost)) this.exact = pass;
  }

  private async testBySweep(): Promise<PolicyStatus | undefined> {
    const { passes } = this;
    const isLikely = this.recentMove(3) <= this.maxLoss || this.iterationsWithoutCuts > 0;
    const isDue = passes.solves >= this.testsFrom + (isLikely ? 0 : this.treeNodes);
    if (!this.isTree && !isDue) return undefined;
    const before = passes.solves;
    await this.sweep(this.sweeping);
    if (!this.sweeping.anchored && isWithin(this.swept!, this.bound, this.margin)) {
      this.sweeping = AS_RUN;
      await this.sweep(AS_RUN);
    }
    // The backward pass from the sweep solves as many nodes again. Drawn passes then get half as many.
    this.testsFrom = passes.solves + 1.5 * (passes.solves - before);
    if (this.isProven()) return 'optimal';
    const isStuck = passes.team.hasIntegers && this.exact && this.hasStalled(this.maxLoss / 100, 0.5, STALL.iterations);
    return isStuck ? 'unproven' : undefined;
  }

  private async testBySample(): Promise<PolicyStatus | undefined> {
    const { passes, maxLoss } = this;
    if (passes.solves < this.testsFrom || !this.hasStalled(maxLoss, 0.1, 5)) return undefined;
    const before = passes.solves;
    if (before >= this.triesSweepFrom && !passes.graph.discount) {
      this.triesSweepFrom = 4 * (before + MOST_TRIED);
      await this.sweepAsRun(MOST_TRIED);
      if (this.exact) return this.isProven() ? 'optimal' : this.postponeTests(before, true);
    }
    // Drawn paths do not estimate a nested measure, so only the bound can say when to stop.
    if (passes.measure.nested) return this.testByBound();
    const afterSweep = passes.solves;
    if ((await this.isLikelyWithin()) && (await this.isIntervalWithin())) return 'converged';
    const isIdle = this.iterationsWithoutCuts > Math.max(this.iterations / 2, MOST_IDLE);
    const isStuck = passes.team.hasIntegers && this.hasStalled(maxLoss / 100, 0.5, 50);
    return isIdle || isStuck ? 'unproven' : this.postponeTests(afterSweep, false);
  }

  private async testByBound(): Promise<PolicyStatus | undefined> {
    const hasStalled = this.hasStalled(Math.min(this.maxLoss, STALL.share), STALL.window, STALL.iterations);
    return hasStalled && (await this.isIntervalWithin()) ? 'stalled' : undefined;
  }

  private postponeTests(solvesBefore: number, sweepsAgain: boolean): undefined {
    const { solves } = this.passes;
    this.testsFrom = Math.max(this.testsFrom, solves + 2 * (solves - solvesBefore), 1.1 * solves);
    if (sweepsAgain) this.triesSweepFrom = 0;
  }

  /** Whether the upper end of the policy's cost, with 95% confidence, is within `maxLoss` of the bound. */
  private async isLikelyWithin(): Promise<boolean> {
    const costs: number[] = [];
    for (const count of TEST_PATHS) {
      costs.push(...(await simulateByCuts(this.passes, count, this.random)));
      if (!isWithin(estimateOf(costs), this.bound, this.margin)) return false;
    }
    const estimate = estimateOf(costs);
    this.estimate = estimate;
    return isWithin({ cost: estimate.cost + estimate.margin, size: estimate.size }, this.bound, this.margin);
  }

  /** With `prove`, the interval must be as narrow, unless it is infinite or has stopped shrinking. */
  private async isIntervalWithin(): Promise<boolean> {
    if (!this.goal.prove) return true;
    const hasFallen = await this.boundFromAbove();
    // That took about as long as all training so far, which must grow by half before it is tried again.
    this.testsFrom = 1.5 * this.passes.solves;
    return !hasFallen || isWithin({ cost: this.innerBound, size: Math.abs(this.innerBound) }, this.bound, this.margin);
  }
}
