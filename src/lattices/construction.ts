// Clusters each period, and counts the moves between clusters. The time is linear in the paths: a large set is
// clustered on a sample, and only routed as a whole. Where the whole then lies further from the nodes than the sample
// does, the sample has missed rare paths. It is drawn again, with more chance for those that lie far from their node.
import { placeNodes, iterateLloyd, split } from '../clustering/lloyd.js';
import { weightedMean } from '../core/mean.js';
import { weightedSum } from '../core/probabilities.js';
import { addChancesByCost, chancesOf, sampleByChances, sampleOf, type Sample } from '../core/sampling.js';
import { withAxisLabels } from '../core/scenario-set.js';
import { gather, ascending, bucketsOf, type Buckets } from '../core/sorting.js';
import type { ScenarioLattice, ScenarioSet } from '../core/types.js';
import type { CostModel } from '../costs/cost-model.js';
import { checkRange, type Paths } from '../costs/points.js';
import { StagePoints } from '../costs/stage-points.js';
import type { Workspace } from '../kernels/workspace.js';

/**
 * A sample has so many paths for each node. More would place the nodes a little better, in proportionally more time.
 */
const SAMPLED_PER_NODE = 200;
const LEAST_SAMPLE = 4096;
const MOST_ROUNDS = 100;
/**
 * Lloyd's iteration may compute this many costs between a path and a node in each period, within the limits on its
 * rounds.
 */
const LLOYD_COSTS = 1e6;
const LEAST_ROUNDS = 12;
/** A sample is drawn again while the whole's error passes its own by this factor. Less would chase its noise. */
const MISSED = 1.1;
/** Each draw finds at least the costliest of the missed paths, which may have hidden the next. */
const MOST_DRAWS = 8;

function meansOf(
  { dimension, values }: Paths,
  weights: Float64Array,
  { starts, members }: Buckets,
): { means: number[]; mass: number }[] {
  const mean = new Float64Array(dimension);
  return Array.from({ length: starts.length - 1 }, (_, node) => {
    const own = members.subarray(starts[node], starts[node + 1]);
    const mass = own.length > 0 ? weightedMean(values, dimension, 0, weights, own, mean) : 0;
    return { means: [...mean], mass };
  });
}

/** Node values for one period, found on a sample. They are in ascending order of their first components. */
function findCentres(
  workspace: Workspace,
  period: Paths,
  model: CostModel,
  sample: Sample,
  nodes: number,
): Float64Array {
  return workspace.scoped(() => {
    const size = sample.members.length;
    const stage = new StagePoints(workspace, period, model, { members: sample.members, appended: nodes });
    const weights = workspace.f64Of(sample.weights);
    const clusters = split(stage, weights, ascending(workspace.i32(size)), [0, size], {
      nodes,
      children: Infinity,
      leastGain: 0,
    });
    const found = clusters.starts.length - 1;
    placeNodes(stage, clusters);
    iterateLloyd(
      stage,
      weights,
      found,
      found,
      Math.max(Math.min(LLOYD_COSTS / (size * found), MOST_ROUNDS), LEAST_ROUNDS),
    );
    const { dimension } = period;
    const values = new Float64Array(size * dimension).map(
      (_, k) => period.values[sample.members[Math.floor(k / dimension)] * dimension + (k % dimension)],
    );
    const centres = meansOf({ ...period, values }, weights, bucketsOf(stage.nodeOf, found)).filter(
      ({ mass }) => mass > 0,
    );
    return Float64Array.from(centres.sort((a, b) => a.means[0] - b.means[0]).flatMap(({ means }) => means));
  });
}

/** One period of all paths. */
interface Period extends Paths {
  index: number;
  probabilities: Float64Array;
}

function periodOf({ count, periods, dimension, values, probabilities }: ScenarioSet, index: number): Period {
  const own = new Float64Array(count * dimension);
  for (let path = 0; path < count; path++) {
    for (let c = 0; c < dimension; c++) own[path * dimension + c] = values[(path * periods + index) * dimension + c];
  }
  return { count, periods: 1, dimension, values: own, index, probabilities };
}

/** Each path's nearest centre, and the cost to it. */
interface Routed {
  centres: number;
  nodeOf: Int32Array;
  costs: Float64Array;
}

function routeTo(workspace: Workspace, period: Period, model: CostModel, values: Float64Array): Routed {
  const centres = values.length / period.dimension;
  return workspace.scoped(() => {
    const stage = new StagePoints(workspace, period, model, { appended: values });
    checkRange(workspace, stage.costs, (path) => `scenario ${path} in period ${period.index}`);
    stage.offerAll(centres);
    stage.route(centres);
    return { centres, nodeOf: stage.nodeOf.slice(), costs: stage.nearest.slice() };
  });
}

function clusterPeriod(workspace: Workspace, period: Period, model: CostModel, first: Sample, nodes: number): Routed {
  const { count, probabilities } = period;
  const size = first.members.length;
  let sample = first;
  let chances: Float64Array | undefined;
  for (let draw = 1; ; draw++) {
    const routed = routeTo(workspace, period, model, findCentres(workspace, period, model, sample, nodes));
    const ofSample = weightedSum(sample.weights, gather(routed.costs, sample.members));
    const missed = weightedSum(probabilities, routed.costs) > MISSED * ofSample;
    if (!missed || nodes === 1 || sample.members.length === count || draw === MOST_DRAWS) return routed;
    chances ??= chancesOf(probabilities, Math.max(size, LEAST_SAMPLE));
    addChancesByCost(chances, probabilities, routed.costs, LEAST_SAMPLE / 2);
    sample = sampleByChances(probabilities, chances);
  }
}

/** A period's nodes, in ascending order of their first components. */
interface Nodes {
  nodes: { means: number[]; mass: number; paths: Int32Array }[];
  nodeOf: Int32Array;
}

function nodesOf(period: Period, routed: Routed): Nodes {
  const clusters = bucketsOf(routed.nodeOf, routed.centres);
  const nodes = meansOf(period, period.probabilities, clusters)
    .map((node, at) => ({ ...node, paths: clusters.members.subarray(clusters.starts[at], clusters.starts[at + 1]) }))
    .filter(({ mass }) => mass > 0)
    .sort((a, b) => a.means[0] - b.means[0]);
  const nodeOf = new Int32Array(period.count);
  nodes.forEach(({ paths }, node) => {
    for (const path of paths) nodeOf[path] = node;
  });
  return { nodes, nodeOf };
}

type Moves = Record<keyof ScenarioLattice['transitions'], number[]>;

/** `firstLater` is the number in the lattice of the later period's first node. */
function addMoves(moves: Moves, earlier: Nodes, later: Nodes, firstLater: number, probabilities: Float64Array): void {
  const flows = new Float64Array(later.nodes.length);
  earlier.nodes.forEach(({ paths, mass }, node) => {
    flows.fill(0);
    for (const path of paths) flows[later.nodeOf[path]] += probabilities[path];
    flows.forEach((flow, next) => {
      if (flow === 0) return;
      moves.from.push(firstLater - earlier.nodes.length + node);
      moves.to.push(firstLater + next);
      moves.probability.push(flow / mass);
    });
  });
}

/** All paths must have probability. `errors` has each period's expected cost. */
export function constructLattice(
  workspace: Workspace,
  set: ScenarioSet,
  model: CostModel,
  sizes: number[],
): { lattice: ScenarioLattice; errors: number[]; foresight: number } {
  const { periods, dimension, probabilities } = set;
  const widest = sizes.reduce((a, b) => Math.max(a, b));
  const sample = sampleOf(probabilities, Math.max(LEAST_SAMPLE, SAMPLED_PER_NODE * widest));
  const periodOfNode: number[] = [];
  const probability: number[] = [];
  const values: number[] = [];
  const errors: number[] = [];
  const moves: Moves = { from: [], to: [], probability: [] };
  let alone = 0;
  let earlier: Nodes | undefined;
  workspace.progress.steps('building the lattice', 0, 1, (report) => {
    for (let t = 0; t < periods; t++) {
      const period = periodOf(set, t);
      const own = nodesOf(period, clusterPeriod(workspace, period, model, sample, sizes[t]));
      if (earlier) addMoves(moves, earlier, own, periodOfNode.length, probabilities);
      for (const { means, mass, paths } of own.nodes) {
        if (paths.length === 1 && t < periods - 1) alone += mass;
        for (const value of means) values.push(value);
        probability.push(own.nodes.length === 1 ? 1 : mass);
        periodOfNode.push(t);
      }
      // The means have moved a little from the sample's, so some paths are now nearer to another node.
      const final = Float64Array.from(own.nodes.flatMap(({ means }) => means));
      errors.push(weightedSum(probabilities, routeTo(workspace, period, model, final).costs));
      earlier = own;
      report((t + 1) / periods);
    }
  });
  const lattice: ScenarioLattice = {
    periods,
    dimension,
    period: Int32Array.from(periodOfNode),
    probability: Float64Array.from(probability),
    values: Float64Array.from(values),
    transitions: {
      from: Int32Array.from(moves.from),
      to: Int32Array.from(moves.to),
      probability: Float64Array.from(moves.probability),
    },
  };
  return { lattice: withAxisLabels(lattice, set), errors, foresight: alone / Math.max(periods - 1, 1) };
}
