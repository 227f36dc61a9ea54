// The trees of one family of stopping rules, from the coarsest on. How fast they grow with falling coarseness is not
// known beforehand, so each step is sized by what the steps before it did.
import type { Outline } from '../construction.js';

export interface SizedTree {
  built: Outline;
  /** In nodes or leaves. */
  size: number;
  distance: number;
}

/** Steps are in natural logarithms of the coarseness, so this one halves it. */
const LONGEST_STEP = 0.7;
/** This ends a sequence whose trees no longer change. By then the coarseness has reached 0. */
const MOST_STEPS = 2000;

export class TreeSequence {
  /** Undefined once the sequence has ended. */
  current: SizedTree | undefined;
  /** The size of the largest tree so far. A finer rule may give a smaller one. */
  largestSize: number;
  private logCoarseness = Math.log(1.5);
  /** An estimate of the step that makes a tree e times as large. */
  private stepPerGrowth = 0.2;
  private steps = 0;

  constructor(
    private readonly build: (coarseness: number) => SizedTree,
    first: SizedTree,
  ) {
    this.current = first;
    this.largestSize = first.size;
  }

  /** Moves on to a tree that is larger by about the factor e^stride, or that much closer. */
  advance(stride: number): void {
    const last = this.current!;
    this.current = undefined;
    for (let step = this.stepPerGrowth * stride; last.distance > 0 && this.steps++ < MOST_STEPS; step *= 1.5) {
      step = Math.min(step, LONGEST_STEP);
      this.logCoarseness -= step;
      const tree = this.build(Math.exp(this.logCoarseness));
      const growth = Math.max(Math.log(tree.size / last.size), 2 * Math.log(last.distance / tree.distance));
      if (tree.size === last.size && tree.distance === last.distance) continue;
      // The geometric mean of the old estimate and this step's smooths out the jumps in size.
      this.stepPerGrowth = Math.sqrt(this.stepPerGrowth * Math.min(Math.max(step / Math.abs(growth), 0.05), 5));
      this.current = tree;
      this.largestSize = Math.max(this.largestSize, tree.size);
      return;
    }
  }
}
