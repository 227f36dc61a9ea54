// Simultaneous backward reduction: keep deleting the point whose loss raises the expected cost least (Heitsch and
// Römisch, 2003).
//
// Deleting a point sends those that it serves to their second-nearest survivor. So each point watches its two nearest
// survivors, and a deletion updates only the points that watched the deleted one. A short list of further neighbours
// supplies the replacement, and is searched for again when it is used up.
//
// O(N²) costs for the first lists, and usually less than that again for all deletions.
import { lowerBound } from '../../core/sorting.js';
import { byServed, screenedRowsOf, type Costs } from '../../costs/costs.js';
import { Tournament } from '../../kernels/tournament.js';
import { TOGETHER } from '../../kernels/types.js';
import type { Workspace } from '../../kernels/workspace.js';
import { NEAR_TIE, settleTies, TIE, type Selection } from '../helpers/ties.js';

/**
 * Deletes points one at a time. Point j has the watches 2j and 2j + 1, so `watch >> 1` is a watch's point and `watch ^
 * 1` its other watch.
 */
export class BackwardReduction {
  /** Surviving points. */
  count: number;
  /** The weighted sum of every point's nearest cost. */
  total = 0;

  private readonly survivors: Int32Array;
  private readonly alive: Int32Array;
  /** Scores are the negated cost of deleting a point. */
  private readonly queue: Tournament;
  private readonly depth: number;
  private readonly neighbours: Int32Array;
  private readonly neighbourCosts: Float64Array;
  /** How many of a point's neighbours are used up. */
  private readonly used: Int32Array;
  private readonly watched: Int32Array;
  private readonly watchedCost: Float64Array;
  // The watches on one point form a linked list.
  private readonly firstWatch: Int32Array;
  private readonly nextWatch: Int32Array;
  private readonly exhausted: Int32Array;

  /** Only the `members`, in ascending order, take part. Those that are `locked` are never deleted. */
  constructor(
    private readonly workspace: Workspace,
    private readonly costs: Costs,
    private readonly weights: Float64Array,
    private readonly members: Int32Array,
    locked: readonly number[] = [],
  ) {
    const { size } = costs;
    // Longer lists are searched for less often, which pays where costs must be computed again.
    const depth = costs.matrix || costs.screen?.stored ? 4 : 12;
    this.depth = depth;
    this.count = members.length;
    this.survivors = workspace.i32Of(members);
    this.alive = workspace.i32(size);
    this.queue = new Tournament(workspace, size);
    this.neighbours = workspace.i32(size * depth);
    this.neighbourCosts = workspace.f64(size * depth);
    this.used = workspace.i32(size);
    this.watched = workspace.i32(2 * size).fill(-1);
    this.watchedCost = workspace.f64(2 * size);
    this.firstWatch = workspace.i32(size).fill(-1);
    this.nextWatch = workspace.i32(2 * size);
    this.exhausted = workspace.i32(size);

    const losses = workspace.f64(size);
    for (const point of members) this.alive[point] = 1;
    this.findNeighbours(this.survivors, this.count);
    for (const point of members) {
      this.moveWatch(2 * point);
      this.moveWatch(2 * point + 1);
      losses[this.watched[2 * point]] +=
        weights[point] * (this.watchedCost[2 * point + 1] - this.watchedCost[2 * point]);
    }
    for (const point of locked) losses[point] = Infinity;
    for (const point of members) this.queue.set(point, -losses[point]);
  }

  /** The point whose deletion raises the total least, or −1 if none may go. */
  next(): number {
    const { queue } = this;
    if (this.count === 1 || queue.highest === -Infinity) return -1;
    return queue.firstAtLeast(queue.highest - TIE * (this.total - queue.highest));
  }

  /** By how much deleting a point raises the total. */
  lossOf(point: number): number {
    return -this.queue.score(point);
  }

  remove(point: number): void {
    const { queue, watched, watchedCost, nextWatch, survivors } = this;
    this.total += this.lossOf(point);
    queue.set(point, -Infinity);
    this.alive[point] = 0;
    const index = lowerBound(survivors, point, this.count);
    survivors.copyWithin(index, index + 1, this.count--);
    if (this.count === 1) return;

    let exhausted = 0;
    for (let watch = this.firstWatch[point]; watch >= 0; watch = nextWatch[watch]) {
      if (this.replacement(watch) < 0) this.exhausted[exhausted++] = watch >> 1;
    }
    if (exhausted > 0) this.findNeighbours(this.exhausted, exhausted);
    for (let watch = this.firstWatch[point]; watch >= 0;) {
      const following = nextWatch[watch];
      // The other watch is now the nearest, and its point is the one that gets dearer to delete.
      const nearest = watched[watch ^ 1];
      const counted = Math.max(watchedCost[watch], watchedCost[watch ^ 1]);
      this.moveWatch(watch);
      queue.set(nearest, queue.score(nearest) - this.weights[watch >> 1] * (watchedCost[watch] - counted));
      watch = following;
    }
  }

  finish(): Selection {
    const { workspace, watched, watchedCost, alive } = this;
    const owner = workspace.i32(this.costs.size);
    const nearest = workspace.f64(this.costs.size);
    const tied = workspace.i32(this.costs.size);
    for (const point of this.members) {
      const a = 2 * point;
      const b = 2 * point + 1;
      const firstIsNearer = this.count === 1 ? alive[watched[a]] : watchedCost[a] <= watchedCost[b];
      const near = firstIsNearer ? a : b;
      owner[point] = watched[near];
      nearest[point] = watchedCost[near];
      tied[point] = Number(watchedCost[near ^ 1] <= watchedCost[near] * (1 + NEAR_TIE));
    }
    const kept = Array.from(this.survivors.subarray(0, this.count));
    return settleTies(workspace, this.costs, { kept, owner, nearest }, (point) => tied[point] === 1);
  }

  private findNeighbours(rows: Int32Array, count: number): void {
    const { costs, survivors, depth } = this;
    this.workspace.run(
      'neighbours',
      { ...screenedRowsOf(costs, count), together: costs.screen ? TOGETHER : 0 },
      byServed(costs),
      rows,
      survivors,
      this.count,
      depth,
      this.neighbours,
      this.neighbourCosts,
    );
    for (let index = 0; index < count; index++) this.used[rows[index]] = 0;
  }

  /** Where the nearest unwatched survivor stands in the neighbour lists, or −1 if the list is used up. */
  private replacement(watch: number): number {
    const { neighbours, used, depth } = this;
    const point = watch >> 1;
    for (; used[point] < depth; used[point]++) {
      const neighbour = neighbours[point * depth + used[point]];
      if (neighbour >= 0 && this.alive[neighbour] && neighbour !== this.watched[watch ^ 1]) {
        return point * depth + used[point];
      }
    }
    return -1;
  }

  private moveWatch(watch: number): void {
    const entry = this.replacement(watch);
    // Only a single member has no second neighbour.
    if (entry < 0) return;
    const neighbour = this.neighbours[entry];
    this.watched[watch] = neighbour;
    this.watchedCost[watch] = this.neighbourCosts[entry];
    this.nextWatch[watch] = this.firstWatch[neighbour];
    this.firstWatch[neighbour] = watch;
  }
}
