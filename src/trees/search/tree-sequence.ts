// One family's trees from the coarsest on, at steps that adapt to how fast they grow.
import type { Outline } from '../construction.js';

export interface SizedTree {
  built: Outline;
  /** In nodes or leaves. */
  size: number;
  distance: number;
}

/** Steps are in natural logarithms of the coarseness. */
const LONGEST_STEP = 0.7;
/** The longest steps pass from the first coarseness to 0 in fewer. */
const MOST_RUNGS = 2000;

export class Ladder {
  /** Undefined once the ladder has ended. */
  rung: SizedTree | undefined;
  /** The largest size so far. */
  height: number;
  private at = Math.log(1.5);
  /** The step that makes a tree e times as large, as far as known. */
  private pace = 0.2;
  private rungs = 0;

  constructor(
    private readonly build: (coarseness: number) => SizedTree,
    first: SizedTree,
  ) {
    this.rung = first;
    this.height = first.size;
  }

  /** Moves on to a tree that is larger by about the factor e^stride, or that much closer. */
  climb(stride: number): void {
    const last = this.rung!;
    this.rung = undefined;
    for (let step = this.pace * stride; last.distance > 0 && this.rungs++ < MOST_RUNGS; step *= 1.5) {
      step = Math.min(step, LONGEST_STEP);
      const tree = this.build(Math.exp((this.at -= step)));
      const rise = Math.max(Math.log(tree.size / last.size), 2 * Math.log(last.distance / tree.distance));
      if (tree.size === last.size && tree.distance === last.distance) continue;
      this.pace = Math.sqrt(this.pace * Math.min(Math.max(step / Math.abs(rise), 0.05), 5));
      this.rung = tree;
      this.height = Math.max(this.height, tree.size);
      return;
    }
  }
}
