// Independent blocks of SMPS as a staged problem, without listing their scenarios. A node is one outcome of each block
// that bears on its period. A block that spans several periods stays a part of the nodes until its last one.
import { FantreeError, grouped, show } from '../../core/errors.js';
import { leafCount } from '../../core/scenario-tree.js';
import { ascending } from '../../core/sorting.js';
import { changed, valueOf } from '../../smps/entries.js';
import { fitsASet } from '../../smps/limits.js';
import { listed } from '../../smps/read.js';
import { countScenarios, describeCount } from '../../smps/scenarios/outcomes.js';
import type { Factor, SmpsProblem } from '../../smps/types.js';
import { sameItems } from './draft.js';
import { NO_FUTURE, type Graph } from './graph.js';

/** A period with more outcomes than this has to be sampled. */
const MOST_OUTCOMES = 1_000_000;

/** The blocks of one period. Those that became known earlier come first, and change most slowly from node to node. */
interface PeriodBlocks {
  factors: Factor[];
  /** How many of them became known earlier. */
  earlier: number;
  firstNode: number;
}

/** The outcome of each factor in this combination. */
function picksOf(factors: Factor[], combination: number): Map<Factor, number> {
  const picks = new Map<Factor, number>();
  let rest = combination;
  for (const factor of factors.toReversed()) {
    picks.set(factor, rest % factor.probabilities.length);
    rest = Math.floor(rest / factor.probabilities.length);
  }
  return picks;
}

function blocksByPeriod(problem: SmpsProblem): PeriodBlocks[] {
  const { entries, factors } = problem.model;
  const lastOf = (factor: Factor): number =>
    factor.entries.reduce((last, entry) => Math.max(last, entries[entry].period), factor.period);
  let nodes = 0;
  return problem.periodLabels.map((label, period) => {
    const earlier = factors.filter((factor) => factor.period < period && lastOf(factor) >= period);
    const own = [...earlier, ...factors.filter((factor) => factor.period === period)];
    const outcomes = countScenarios(own);
    if (outcomes > MOST_OUTCOMES || !fitsASet(nodes + outcomes, 1, entries.length)) {
      throw new FantreeError(
        'too-large',
        `The problem has ${describeCount(problem)} scenarios, and period ${show(label)} alone has too many outcomes to go through: the limit is ${grouped(MOST_OUTCOMES)}, and lower with very many random entries. Draw some with \`samples\`.`,
      );
    }
    nodes += outcomes;
    return { factors: own, earlier: earlier.length, firstNode: nodes - outcomes };
  });
}

function graphOfBlocks(blocks: PeriodBlocks[]): Graph {
  const period = blocks.flatMap(({ factors }, own) => new Array<number>(countScenarios(factors)).fill(own));
  const futureOf = new Int32Array(period.length).fill(NO_FUTURE);
  const probabilities = new Float64Array(period.length).fill(1);
  const start: number[] = [];
  blocks.forEach(({ factors, earlier, firstNode }, own) => {
    const known = factors.slice(0, earlier);
    const fresh = factors.slice(earlier);
    const width = countScenarios(fresh);
    const firstFuture = start.length;
    for (let combination = 0; combination < countScenarios(factors); combination++) {
      if (combination % width === 0) start.push(firstNode + combination);
      for (const [factor, pick] of picksOf(fresh, combination % width)) {
        probabilities[firstNode + combination] *= factor.probabilities[pick];
      }
    }
    const before = blocks[own - 1];
    for (let node = before?.firstNode ?? 0; node < firstNode; node++) {
      const picks = picksOf(before.factors, node - before.firstNode);
      futureOf[node] =
        firstFuture + known.reduce((index, factor) => index * factor.probabilities.length + picks.get(factor)!, 0);
    }
  });
  const successors = {
    start: Int32Array.from([...start, period.length]),
    nodes: ascending(futureOf.slice()),
    probabilities,
  };
  return { periods: blocks.length, period: Int32Array.from(period), futureOf, successors };
}

/** `values` has each node's value for each entry, which is 0 outside that entry's period. */
export function blocksOf(problem: SmpsProblem): { graph: Graph; values: Float64Array } {
  const { core, entries, factors } = problem.model;
  const blocks = blocksByPeriod(problem);
  const graph = graphOfBlocks(blocks);
  const values = new Float64Array(graph.period.length * entries.length);
  const original = entries.map((entry) => valueOf(core, entry));
  graph.period.forEach((period, node) => {
    const own = values.subarray(node * entries.length, (node + 1) * entries.length);
    const picks = picksOf(blocks[period].factors, node - blocks[period].firstNode);
    own.set(original);
    for (const factor of factors.filter((each) => picks.has(each))) {
      const first = picks.get(factor)! * factor.entries.length;
      factor.entries.forEach(
        (entry, at) => (own[entry] = changed(factor.change, own[entry], factor.values[first + at])),
      );
    }
    entries.forEach((entry, at) => (own[at] = entry.period === period ? own[at] : 0));
  });
  return { graph, values };
}

/** Whether the problem's tree, if it has one, is still just the list of all outcomes of its blocks. */
export function hasIndependentBlocks(problem: SmpsProblem): boolean {
  const { tree, model, sampling, scenarioCount } = problem;
  if (model.factors.length === 0 || sampling) return false;
  if (!tree) return true;
  const whole = leafCount(tree) === scenarioCount ? listed({ ...problem, tree: undefined }).tree : undefined;
  return (['parent', 'probability', 'values'] as const).every((field) => whole && sameItems(whole[field], tree[field]));
}
