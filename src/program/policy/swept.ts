// What a risk measure needs of a sweep through all paths: not the sum of its costs, but how they follow each other.
import type { Distribution } from '../../core/distribution.js';
import type { RiskMeasure } from '../../core/risk-option.js';
import { measuredCost } from '../../core/risk.js';

/** A node, solved at one state. */
export interface SweptNode {
  /** Given the visit that it follows. */
  probability: number;
  cost: number;
  /** The same in the user's own model. */
  plainCost: number;
  /** The place of the visit that it leads to in the next step, or −1. */
  next: number;
}

/** Step by step and visit by visit, the successors. */
export type Swept = SweptNode[][][];

/** The policy's nested measure, from the last step back. Period 0 is known, so its nodes count by their mean. */
export function nestedCost(swept: Swept, risk: RiskMeasure): number {
  let later: number[] = [];
  for (let step = swept.length - 1; step >= 0; step--) {
    const after = later;
    later = swept[step].map((nodes) =>
      measuredCost(
        step > 0 ? risk : undefined,
        Float64Array.from(nodes, ({ probability }) => probability),
        Float64Array.from(nodes, ({ cost, next }) => cost + (after[next] ?? 0)),
      ),
    );
  }
  return later[0];
}

/** The total of each path, in the order of the tree's leaves. Undefined if there are more than `most`. */
export function totalsOfPaths(swept: Swept, most: number): Distribution | undefined {
  let paths = [{ total: 0, weight: 1, visit: 0 }];
  for (const visits of swept) {
    if (paths.reduce((count, { visit }) => count + (visits[visit]?.length ?? 1), 0) > most) return undefined;
    paths = paths.flatMap(
      (path) =>
        visits[path.visit]?.map(({ probability, plainCost, next }) => ({
          total: path.total + plainCost,
          weight: path.weight * probability,
          visit: next,
        })) ?? path,
    );
  }
  return {
    values: Float64Array.from(paths, ({ total }) => total),
    weights: Float64Array.from(paths, ({ weight }) => weight),
  };
}
