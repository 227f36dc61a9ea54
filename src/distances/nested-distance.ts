// The nested distance (Pflug and Pichler, 2012), which also counts when two trees reveal what.
//
// The cost between two nodes is that of their own values, plus the optimal transport between their children. It is
// computed for all pairs of nodes of a period, from the leaves to the roots, so the time grows with the product of the
// two trees' widths.
import { MAX_MATRIX_SIZE } from '../core/limits.js';
import { checkKeys } from '../core/options.js';
import { checkSameShape } from '../core/scenario-set.js';
import { periodStarts, readTree, selectNodes, sumProbabilitiesUp, treeScenarios } from '../core/scenario-tree.js';
import { bucketsOf } from '../core/sorting.js';
import type { ComputeOptions, NormOptions, ScenarioTree } from '../core/types.js';
import { NORM_OPTIONS, readCostModel, toDistance } from '../costs/cost-model.js';
import { checkRange, packPoints, pointBytes, type Paths } from '../costs/points.js';
import { COMPUTE_OPTIONS, readJob, runJob } from '../kernels/job.js';
import type { Workspace } from '../kernels/workspace.js';
import { toMasses, UNITS } from './masses.js';
import { optimalFlow } from './optimal-flow.js';
import { checkPairs, joined, rectangle } from './transport.js';

const OPTION_NAMES = [...NORM_OPTIONS, ...COMPUTE_OPTIONS];

/** Where each node's children start in the next period, and their conditional masses. */
type Children = [offsets: Int32Array, masses: Float64Array];

/** A tree whose children lie side by side, without the nodes that are never reached. */
class Levels {
  private readonly tree: ScenarioTree;
  private readonly starts: Int32Array;

  constructor(whole: ScenarioTree) {
    const { parent, probability, period, periods } = whole;
    const reached = new Uint8Array(parent.length);
    for (let node = parent.length - 1; node > 0; node--) {
      if (period[node] === periods - 1 && probability[node] > 0) reached[node] = 1;
      reached[parent[node]] |= reached[node];
    }
    const { starts, members } = bucketsOf(
      parent.map((above, node) => (reached[node] ? above : -1)),
      parent.length,
    );
    const order = [0];
    for (const node of order) {
      for (let index = starts[node]; index < starts[node + 1]; index++) order.push(members[index]);
    }
    this.tree = selectNodes(whole, order);
    sumProbabilitiesUp(this.tree);
    this.starts = periodStarts(this.tree);
  }

  width(period: number): number {
    return this.starts[period + 1] - this.starts[period];
  }

  /** A period's nodes, each as a path of its own. */
  states(period: number): Paths {
    const { dimension, values } = this.tree;
    const [from, to] = this.starts.subarray(period, period + 2);
    return { count: to - from, periods: 1, dimension, values: values.subarray(from * dimension, to * dimension) };
  }

  children(workspace: Workspace, period: number): Children {
    const { parent, probability } = this.tree;
    const [first, firstChild, end] = this.starts.subarray(period, period + 3);
    const offsets = workspace.i32(firstChild - first + 1);
    const masses = workspace.f64(2 * (end - firstChild));
    for (let child = firstChild; child < end; child++) offsets[parent[child] - first + 1] = child - firstChild + 1;
    for (let node = 0; node < firstChild - first; node++) {
      const from = offsets[node];
      const to = offsets[node + 1];
      if (to - from === 1) masses[2 * from] = UNITS;
      else toMasses(probability.subarray(firstChild + from, firstChild + to), masses.subarray(2 * from));
    }
    return [offsets, masses];
  }
}

/** The nested distance between two trees. A `scale` of `max`, `std` or `range` is taken from the first. */
export function nestedDistance(a: ScenarioTree, b: ScenarioTree, options: NormOptions & ComputeOptions = {}): number {
  checkKeys(options, OPTION_NAMES, 'nestedDistance');
  const first = readTree(a);
  const second = readTree(b);
  checkSameShape(first, second);
  const model = readCostModel({ ...options, metric: 'stagewise' }, first, () => treeScenarios(first));
  const rows = new Levels(first);
  const columns = new Levels(second);
  const { periods } = first;
  const pairs = (period: number): number => (period < 0 ? 0 : rows.width(period) * columns.width(period));
  checkPairs(rows.width(periods - 1), columns.width(periods - 1), 'leaves', MAX_MATRIX_SIZE ** 2 / 2);
  const leaves = rows.width(periods - 1) + columns.width(periods - 1);
  const bytes =
    16 * pairs(periods - 1) +
    pointBytes({ count: leaves, periods: 1, dimension: first.dimension }, true) +
    128 * leaves;

  return runJob(readJob(options), { points: 2 * leaves, bytes }, (workspace) => {
    let costs = workspace.f64(pairs(periods - 1));
    let childCosts = workspace.f64(pairs(periods - 2));
    workspace.progress.steps('comparing the trees', 0, 1, (report) => {
      for (let period = periods - 1; period >= 0; period--) {
        workspace.scoped(() => {
          const height = rows.width(period);
          const width = columns.width(period);
          const points = packPoints(workspace, joined(rows.states(period), columns.states(period)), model);
          checkRange(workspace, points, () => `a node of period ${period}`);
          rectangle(workspace, points, height, width, costs);
          if (period === periods - 1) return;
          const children = [rows, columns].map((levels) => levels.children(workspace, period));
          addChildTransport(workspace, costs, childCosts, children[0], children[1]);
        });
        [costs, childCosts] = [childCosts, costs];
        report(1 - period / periods);
      }
    });
    return toDistance(childCosts[0], model.order);
  });
}

/** Adds to the cost of each pair of nodes the optimal transport between their children. */
function addChildTransport(
  workspace: Workspace,
  costs: Float64Array,
  childCosts: Float64Array,
  [tops, rowMasses]: Children,
  [lefts, columnMasses]: Children,
): void {
  const height = tops.length - 1;
  const width = lefts.length - 1;
  const stride = lefts[width];
  const items = { count: height, work: (40 * tops[height] * stride) / height };
  workspace.run('addChildTransport', items, costs, width, childCosts, tops, lefts, rowMasses, columnMasses);
  // The kernel turns the sign of a pair whose optimum rounding leaves in doubt, also that of a 0. Those are solved
  // again, with refinement.
  for (let a = 0; a < height; a++) {
    const rows = tops[a + 1] - tops[a];
    for (let b = 0; rows > 1 && b < width; b++) {
      const marked = costs[a * width + b];
      if (marked > 0 || Object.is(marked, 0)) continue;
      const { total } = optimalFlow(workspace, {
        costs: childCosts.subarray(tops[a] * stride + lefts[b]),
        stride,
        rows,
        columns: lefts[b + 1] - lefts[b],
        supply: rowMasses.subarray(2 * tops[a]),
        demand: columnMasses.subarray(2 * lefts[b]),
      });
      costs[a * width + b] = total - marked;
    }
  }
}
