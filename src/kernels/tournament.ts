import type { Workspace } from './workspace.js';

/**
 * A tournament tree: scores in fixed slots, with the highest and the first above a threshold found in O(log n). An
 * empty slot has −Infinity. Node 1 is the root, and node k holds the higher score of nodes 2k and 2k + 1.
 */
export class Tournament {
  private readonly leaves: number;
  private readonly scores: Float64Array;

  constructor(workspace: Workspace, slots: number) {
    this.leaves = 1 << (32 - Math.clz32(Math.max(slots, 2) - 1));
    this.scores = workspace.f64(2 * this.leaves).fill(-Infinity);
  }

  get highest(): number {
    return this.scores[1];
  }

  score(slot: number): number {
    return this.scores[this.leaves + slot];
  }

  set(slot: number, score: number): void {
    const { scores } = this;
    for (let node = this.leaves + slot; node > 0 && scores[node] !== score; node >>= 1) {
      scores[node] = score;
      const rival = scores[node ^ 1];
      if (rival > score) score = rival;
    }
  }

  /** The lowest slot whose score is at least `threshold`. There must be one. */
  firstAtLeast(threshold: number): number {
    const { scores, leaves } = this;
    let node = 1;
    while (node < leaves) node = 2 * node + Number(scores[2 * node] < threshold);
    return node - leaves;
  }
}
