// Grows trees whose nodes are the means of the paths that route to them. The paths are laid out once for many trees.
import { centreOnMedians, placeNodes, iterateLloyd, split, type Clusters } from '../../clustering/lloyd.js';
import { ascending, bucketsOf } from '../../core/sorting.js';
import { StagePoints } from '../../costs/stage-points.js';
import { nodeCount, type Fan, type Layer } from '../helpers/fan.js';

/** The limits on a tree. Lists have an entry for each stage. */
export interface Limits {
  /** In the whole tree. */
  size: number;
  nodes: number[];
  children: number[];
  /** What a split must take off its stage's squared error. */
  leastGains?: number[];
}

/** All scenarios of the fan must have probability. */
export class Grower {
  private readonly stages: StagePoints[];
  private readonly weights: Float64Array;

  /** No stage will have more nodes than `widest`. */
  constructor(
    readonly fan: Fan,
    widest: number,
  ) {
    const { workspace, set, model, stageStarts } = fan;
    const appended = Math.min(widest, set.count);
    this.weights = workspace.f64Of(set.probabilities);
    this.stages = stageStarts
      .slice(1)
      .map(
        (endPeriod, stage) =>
          new StagePoints(workspace, set, model, { firstPeriod: stageStarts[stage], endPeriod, appended }),
      );
  }

  /** The nodes and the squared error of each stage, from greedy splits alone. */
  sketch(limits: Limits): { nodes: number[]; errors: number[] } {
    const errors: number[] = [];
    const nodes = this.splitStages(limits, (stage, clusters) => {
      errors.push(squaredError(stage, this.weights, clusters));
      return clusters.starts;
    });
    return { nodes, errors };
  }

  /** The partitions of a tree. Each stage's splits are followed by so many rounds of Lloyd's iteration. */
  grow(limits: Limits, rounds: number): Layer[] {
    const layers: Layer[] = [];
    const centre = this.fan.representative === 'median' ? centreOnMedians : undefined;
    this.splitStages(limits, (stage, clusters) => {
      const { members, runs } = clusters;
      let { starts } = clusters;
      if (starts.length > runs.length) {
        placeNodes(stage, clusters);
        iterateLloyd(stage, this.weights, starts.length - 1, (starts.length - 1) / (runs.length - 1), rounds, centre);
        const settled = bucketsOf(stage.nodeOf, starts.length - 1);
        members.set(settled.members);
        starts = [...new Set(settled.starts)];
      }
      const representative = new Int32Array(members.length);
      for (let node = 0; node < starts.length - 1; node++) {
        for (let at = starts[node]; at < starts[node + 1]; at++) representative[members[at]] = members[starts[node]];
      }
      layers.push({ representative, nodes: starts.length - 1, error: 0 });
      return starts;
    });
    return layers;
  }

  /**
   * Splits stage after stage, and returns the nodes of each. `finish` may improve a stage's clusters, and says where
   * each starts among the members.
   */
  private splitStages(
    { size, nodes, children, leastGains }: Limits,
    finish: (stage: StagePoints, clusters: Clusters) => number[],
  ): number[] {
    const { workspace, set, stageStarts } = this.fan;
    return workspace.scoped(() => {
      const members = ascending(workspace.i32(set.count));
      let groups = [0, set.count];
      let used = nodeCount(stageStarts, []);
      return this.stages.map((stage, index) => {
        // A new node needs a successor in every later period, which all count against the size.
        const room = Math.floor((size - used) / (set.periods - stageStarts[index]));
        const rule = {
          nodes: Math.min(nodes[index], room),
          children: children[index],
          leastGain: leastGains?.[index] ?? 0,
        };
        groups = finish(stage, split(stage, this.weights, members, groups, rule));
        used += (groups.length - 1) * (stageStarts[index + 1] - stageStarts[index]);
        return groups.length - 1;
      });
    });
  }
}

/** The weighted sum of squared distances between the paths and their clusters' means. */
function squaredError({ costs }: StagePoints, weights: Float64Array, { members, starts }: Clusters): number {
  const { values, stride } = costs;
  let error = 0;
  for (let node = 0; node < starts.length - 1; node++) {
    // Rows have an even length. Offsets from one member keep the digits of large values that differ little.
    for (let k = 0, first = members[starts[node]] * stride; k < stride; k += 2) {
      let mass = 0;
      let even = 0;
      let odd = 0;
      let squares = 0;
      for (let at = starts[node]; at < starts[node + 1]; at++) {
        const weight = weights[members[at]];
        const a = values[members[at] * stride + k] - values[first + k];
        const b = values[members[at] * stride + k + 1] - values[first + k + 1];
        mass += weight;
        even += weight * a;
        odd += weight * b;
        squares += weight * (a * a + b * b);
      }
      error += Math.max(squares - (even * even + odd * odd) / mass, 0);
    }
  }
  return error;
}
