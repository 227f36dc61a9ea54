// Finds the node of a real path in each period, from the values up to that period alone.
import { counted } from '../../core/errors.js';
import { isLattice } from '../../core/scenario-lattice.js';
import { invalidData, withRoot } from '../../core/scenario-set.js';
import { ascending, lowerBound } from '../../core/sorting.js';
import type { ScenarioLattice, ScenarioSet, ScenarioTree } from '../../core/types.js';
import { listed } from '../../io/options.js';
import { route, type RouteOptions } from '../../routing/route.js';
import { successorsOf, type Graph } from '../staged/graph.js';

export interface RoutedPaths {
  /** With the root that the nodes have added, if any. */
  set: ScenarioSet;
  /** Path, then period. */
  nodes: Int32Array;
  warnings: string[];
}

function slicedPeriods(set: ScenarioSet, periods: number[]): ScenarioSet {
  const { count, dimension } = set;
  const values = new Float64Array(count * periods.length * dimension);
  for (let path = 0; path < count; path++) {
    periods.forEach((period, at) => {
      const from = (path * set.periods + period) * dimension;
      values.set(set.values.subarray(from, from + dimension), (path * periods.length + at) * dimension);
    });
  }
  return {
    ...set,
    periods: periods.length,
    values,
    periodLabels: set.periodLabels && periods.map((period) => set.periodLabels![period]),
  };
}

/** The paths with their components in the order of these names, if they have them all. */
function inOrderOf(names: string[] | undefined, set: ScenarioSet): ScenarioSet {
  const places = names?.map((name) => set.componentLabels?.indexOf(name) ?? -1);
  if (!places || places.includes(-1) || new Set(places).size < places.length) return set;
  const { length: dimension } = places;
  const values = new Float64Array(set.count * set.periods * dimension).map(
    (_, at) => set.values[Math.floor(at / dimension) * set.dimension + places[at % dimension]],
  );
  return { ...set, dimension, values, componentLabels: names };
}

/**
 * As `route` does, with two differences. In a stage of several periods, `route` looks at the whole stage, so each of its
 * periods is routed on its own. And a path may go round a cycle more than once.
 */
export function routeStepByStep(
  network: ScenarioTree | ScenarioLattice,
  paths: ScenarioSet,
  { root, ...options }: RouteOptions,
): RoutedPaths {
  const given = inOrderOf(network.componentLabels, paths);
  const set = root === undefined || given.dimension !== network.dimension ? given : withRoot(given, root);
  const { count, periods } = set;
  const nodes = new Int32Array(count * periods);
  const warnings = new Set<string>();
  const routeLast = (part: number[], taken: number): void => {
    const routed = route(network, slicedPeriods(set, part), options);
    routed.warnings.forEach((warning) => warnings.add(warning));
    for (let path = 0; path < count; path++) {
      for (let at = part.length - taken; at < part.length; at++) {
        nodes[path * periods + part[at]] = routed.nodes[path * part.length + at];
      }
    }
  };
  const all = Array.from({ length: periods }, (_, period) => period);
  if (isLattice(network) && network.cycle) {
    const length = network.periods - 1;
    routeLast([0], 1);
    for (let first = 1; first < periods; first += length) {
      routeLast([0, ...all.slice(first, first + length)], Math.min(length, periods - first));
    }
  } else if ((options.branchEvery ?? options.branchAt) === undefined) routeLast(all, periods);
  else for (const period of all.toReversed()) routeLast(all.slice(0, period + 1), 1);
  return { set, nodes, warnings: [...warnings] };
}

/** The values of the nodes of a problem from a file. */
export interface NodeValues {
  /** Node, then component. */
  values: Float64Array;
  componentLabels: string[];
  /** Whether a path can only move to a successor of its node, as in a tree. */
  followsMoves: boolean;
}

/** 1 over each component's standard deviation among these nodes, and 0 where they all agree. */
function inverseSpreads(values: Float64Array, dimension: number, nodes: Int32Array): Float64Array {
  return new Float64Array(dimension).map((_, component) => {
    const own = Float64Array.from(
      nodes,
      (node) => values[node * dimension + component] - values[nodes[0] * dimension + component],
    );
    const mean = own.reduce((sum, value) => sum + value) / own.length;
    const variance = own.reduce((sum, value) => sum + (value - mean) ** 2, 0) / own.length;
    return variance > 0 ? 1 / Math.sqrt(variance) : 0;
  });
}

/** The entries of a file come in any units, so each counts by its spread in that period. */
export function routeToNearest(
  graph: Graph,
  { values, componentLabels, followsMoves }: NodeValues,
  paths: ScenarioSet,
): RoutedPaths {
  const set = inOrderOf(componentLabels, paths);
  const { count, periods, dimension } = set;
  if (dimension !== componentLabels.length || periods > graph.periods) {
    throw invalidData(
      `The paths have ${counted(periods, 'period')} of ${counted(dimension, 'component')}, and the problem ${graph.periods} of ${componentLabels.length}: ${listed(componentLabels)}. Paths may be shorter, but not longer or of another width.`,
    );
  }
  const nodes = new Int32Array(count * periods);
  const allNodes = ascending(graph.period.slice());
  for (let period = 0; period < periods; period++) {
    const ofPeriod = allNodes.subarray(lowerBound(graph.period, period), lowerBound(graph.period, period + 1));
    const factors = inverseSpreads(values, dimension, ofPeriod);
    const areAlike = ofPeriod.every((node) => graph.futureOf[node] === graph.futureOf[ofPeriod[0]]);
    for (let at = period; at < nodes.length; at += periods) {
      const candidates =
        followsMoves && period > 0 ? successorsOf(graph, graph.futureOf[nodes[at - 1]]).nodes : ofPeriod;
      let least = Infinity;
      nodes[at] = candidates[0];
      for (const node of areAlike ? [] : candidates) {
        let cost = 0;
        for (let c = 0; c < dimension; c++) {
          cost += (factors[c] * (values[node * dimension + c] - set.values[at * dimension + c])) ** 2;
        }
        if (cost >= least) continue;
        least = cost;
        nodes[at] = node;
      }
    }
  }
  const isByPlace = set === paths && paths.componentLabels && dimension > 1;
  const warnings = isByPlace
    ? [
        `The paths' components have other names than the problem's, and were taken in order for ${listed(componentLabels)}.`,
      ]
    : [];
  return { set, nodes, warnings };
}
