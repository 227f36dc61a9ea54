// One stage of many paths, laid out for the kernels, with the nodes that they can go to in the rows after them.
import type { Workspace } from '../kernels/workspace.js';
import type { CostModel } from './cost-model.js';
import { streamedCosts, type Costs } from './costs.js';
import { packPoints, type Paths, type Window } from './points.js';

export class StagePoints {
  readonly costs: Costs;
  /** Each path's node after `route`, and the cost to it. */
  readonly nodeOf: Int32Array;
  readonly nearest: Float64Array;

  constructor(
    readonly workspace: Workspace,
    paths: Paths,
    model: CostModel,
    window: Window,
  ) {
    const points = packPoints(workspace, paths, model, window);
    this.costs = streamedCosts(workspace, points, [0]);
    this.nodeOf = workspace.i32(points.size);
    this.nearest = workspace.f64(points.size);
  }

  /** Lets a path choose among the nodes from `from` up to `to`. */
  offer(path: number, from: number, to: number): void {
    const { size, groupStart, groupEnd } = this.costs;
    groupStart[path] = size + from;
    groupEnd[path] = size + to;
  }

  offerAll(nodes: number): void {
    const { size, groupStart, groupEnd } = this.costs;
    groupStart.fill(size);
    groupEnd.fill(size + nodes);
  }

  /** Sends each path to the nearest node on offer, of which it has about `choices`. */
  route(choices: number): void {
    const { costs } = this;
    this.workspace.run(
      'nearestNodes',
      { count: costs.size, work: choices * costs.pairWork },
      costs,
      this.nodeOf,
      this.nearest,
    );
  }
}
