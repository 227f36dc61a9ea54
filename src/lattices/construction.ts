// Clusters each period, and counts the moves between clusters. The time is linear in the paths: a large set is
// clustered on a sample, and only routed as a whole.
import { weightedMean } from '../core/mean.js';
import { weightedSum } from '../core/probabilities.js';
import { sampleOf, type Sample } from '../core/sampling.js';
import { withAxisLabels } from '../core/scenario-set.js';
import { ascending, bucketsOf, type Buckets } from '../core/sorting.js';
import type { ScenarioLattice, ScenarioSet } from '../core/types.js';
import type { CostModel } from '../costs/cost-model.js';
import { checkRange, type Paths } from '../costs/points.js';
import type { Workspace } from '../kernels/workspace.js';
import { seat, settle, split } from '../routing/clusters.js';
import { StagePoints } from '../routing/stage-points.js';

const SAMPLE_A_NODE = 200;
const LEAST_SAMPLE = 4096;
const MOST_ROUNDS = 100;
/** Lloyd's iteration gets this many costs between a path and a node in each period, and at least a few rounds. */
const SETTLING_COSTS = 1e6;
const LEAST_ROUNDS = 12;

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
      price: 0,
    });
    const found = clusters.starts.length - 1;
    seat(stage, clusters);
    settle(
      stage,
      weights,
      found,
      found,
      Math.max(Math.min(SETTLING_COSTS / (size * found), MOST_ROUNDS), LEAST_ROUNDS),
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

export function constructLattice(
  workspace: Workspace,
  set: ScenarioSet,
  model: CostModel,
  sizes: number[],
): { lattice: ScenarioLattice; errors: number[]; foresight: number } {
  const { count, periods, dimension, probabilities } = set;
  const sample = sampleOf(
    probabilities,
    Math.max(LEAST_SAMPLE, SAMPLE_A_NODE * sizes.reduce((a, b) => Math.max(a, b))),
  );
  const own: Paths = { count, periods: 1, dimension, values: new Float64Array(count * dimension) };
  const [period, probability, values, errors]: number[][] = [[], [], [], []];
  const moves: Record<keyof ScenarioLattice['transitions'], number[]> = { from: [], to: [], probability: [] };
  let alone = 0;
  let earlier: { clusters: Buckets; ids: number[] } | undefined;

  const routed = (appended: Float64Array): StagePoints => {
    const stage = new StagePoints(workspace, own, model, { appended });
    stage.offerAll(appended.length / dimension);
    stage.route(appended.length / dimension);
    return stage;
  };
  const addPeriod = (t: number): void => {
    for (let path = 0; path < count; path++) {
      for (let c = 0; c < dimension; c++) {
        own.values[path * dimension + c] = set.values[(path * periods + t) * dimension + c];
      }
    }
    let appended = findCentres(workspace, own, model, sample, sizes[t]);
    // The sample has fewer different values than there may be nodes, so the rare ones that it missed can have theirs.
    if (appended.length < sizes[t] * dimension && sample.members.length < count) {
      appended = findCentres(workspace, own, model, sampleOf(probabilities), sizes[t]);
    }
    const nodes = appended.length / dimension;
    const stage = routed(appended);
    checkRange(workspace, stage.costs, (path) => `scenario ${path} in period ${t}`);
    const clusters = bucketsOf(stage.nodeOf, nodes);
    const means = meansOf(own, probabilities, clusters);
    const ids = means.map(({ means: mean, mass }, node) => {
      if (mass === 0) return -1;
      if (clusters.starts[node + 1] - clusters.starts[node] === 1 && t < periods - 1) alone += mass;
      for (const value of mean) values.push(value);
      probability.push(nodes === 1 ? 1 : mass);
      return period.push(t) - 1;
    });
    const flow = new Float64Array(nodes);
    earlier?.ids.forEach((id, node) => {
      const { starts, members } = earlier!.clusters;
      let mass = 0;
      for (let index = starts[node]; index < starts[node + 1]; index++) {
        flow[stage.nodeOf[members[index]]] += probabilities[members[index]];
        mass += probabilities[members[index]];
      }
      for (let next = 0; next < nodes; flow[next++] = 0) {
        if (flow[next] === 0) continue;
        moves.from.push(id);
        moves.to.push(ids[next]);
        moves.probability.push(flow[next] / mass);
      }
    });
    earlier = { clusters, ids };
    // The means have moved a little from the sample's, so some paths are now nearer to another node.
    const final = Float64Array.from(means.flatMap(({ means: mean, mass }) => (mass > 0 ? mean : [])));
    errors.push(weightedSum(probabilities, routed(final).nearest));
  };
  workspace.progress.steps('building the lattice', 0, 1, (report) => {
    for (let t = 0; t < periods; report(++t / periods)) workspace.scoped(() => addPeriod(t));
  });
  const lattice: ScenarioLattice = {
    periods,
    dimension,
    period: Int32Array.from(period),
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
