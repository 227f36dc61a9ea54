// What trials have shown of each scenario, as a vector φ whose mean the kept scenarios must reproduce.
//
// A few scenarios decide well if, near the optimum, their expected cost has the whole's differences and slopes. So φ has
// these blocks, where x* is the best decision so far:
//
//     for each trial x   f(x) − f(x*)    the scenario's cost, less that under x*
//     for each trial x   g(x) ∘ reach    its gradient, each entry times how far that variable may yet move
//     once               the mean of those gradients, which is the slope over the whole region of the trials
//
// Each block is centred, and scaled to a size that says how much it counts. Good trials count more, since the few
// scenarios cannot be right everywhere.
import { hypot } from '../../core/hypot.js';
import { isAverse } from '../../core/risk-option.js';
import { bestOf, scoreOf, signOfSense, type CheckedTrial, type Objective, type Score } from '../trials.js';
import { withThresholds } from './risk-trials.js';

/** Scenario by scenario, `length` numbers. Their mean is 0 and their mean square 1, unless all are 0. */
export interface Features {
  length: number;
  values: Float64Array;
  /** 1 where the best trial is feasible. The other scenarios have no numbers yet, and their zeros say nothing. */
  known: Uint8Array;
  /** How much the energy distance counts beside them. */
  energyWeight: number;
}

interface Block {
  width: number;
  /** Scenario by scenario, and centred. */
  values: Float64Array;
  weight: number;
}

/** How much each thing counts in the fit. */
interface Emphasis {
  /** A difference is one number and is soon matched. If it counted like a gradient, it would crowd the slopes out. */
  difference: number;
  /** A variable that no trial has moved may move next, so its slope counts with at least this share of an average one. */
  leastSlope: number;
  /** A trial's weight falls with this root of its loss. Unlike powers, square roots are rounded alike in all engines. */
  root: (loss: number) => number;
  /**
   * The energy distance need only choose among sets that fit the trials about equally well. More pulls the weights towards
   * typical scenarios and away from the rare ones that decide, and less fits the trials' accidents.
   */
  energy: number;
}

const FOR_MEAN: Emphasis = { difference: 0.3, leastSlope: 0.5, root: Math.sqrt, energy: 1e-4 };
/** Each trial shows only the scenarios of its own tail, so poor trials tell more, and typical scenarios less. */
const FOR_RISK: Emphasis = { difference: 0.6, leastSlope: 1, root: (loss) => Math.sqrt(Math.sqrt(loss)), energy: 1e-6 };

/** A variable is taken to move by at least this share of its value. */
const LEAST_MOVE = 0.02;
/** Losses below this share of the median count alike, so that two trials that tie do not silence all others. */
const SMALL_LOSS = 1e-3;
/** Variation below this share of the numbers' own size is rounding, which scaling must not turn into a signal. */
const ROUNDING = 1e-12;
/** The gradients of single trials take at most so many numbers, 256 MB. Those of poorer trials are then only in the mean. */
const MOST_GRADIENT_VALUES = 2 ** 25;

export function featuresOf(given: CheckedTrial[], probabilities: Float64Array, objective: Objective): Features {
  const { sense, risk } = objective;
  const emphasis = isAverse(risk) ? FOR_RISK : FOR_MEAN;
  const scores = given.map((trial) => scoreOf(trial, probabilities, objective));
  const trials = isAverse(risk)
    ? given.map((trial) => withThresholds(trial, probabilities, risk, signOfSense(sense)))
    : given;
  const bestIndex = bestOf(scores);
  const best = trials[bestIndex];
  const weights = trialWeights(scores, scores[bestIndex], emphasis);
  const gradients = gradientBlocks(trials, weights, best, probabilities, emphasis);
  const differences = trials.map(({ costs }, index): Block => {
    // Where the best trial is infeasible there is nothing to take off, and the scenario's entry stays open.
    const values = costs.map((cost, scenario) => cost - best.costs[scenario]);
    return {
      width: 1,
      values: centred(values, 1, values, probabilities, costs),
      weight: emphasis.difference * weights[index],
    };
  });
  const varying = [...differences, ...gradients].filter((block) => sizeOf(block, probabilities) > 0);
  const known = Uint8Array.from(best.costs, (cost) => Number(Number.isFinite(cost)));
  if (varying.length > 0) return { ...joined(varying, probabilities), known, energyWeight: emphasis.energy };
  // One decision without gradients shows only which scenarios are costly.
  const costs = { width: 1, values: centred(best.costs, 1, best.costs, probabilities), weight: 1 };
  return { ...joined([costs], probabilities), known, energyWeight: emphasis.energy };
}

/** 1 for the best trial, and falling with the loss. An infeasible trial counts like the worst feasible one. */
function trialWeights(scores: Score[], best: Score, { root }: Emphasis): number[] {
  const losses = scores.map(({ cost, infeasibleCount }) => (infeasibleCount > 0 ? NaN : Math.max(cost - best.cost, 0)));
  const positive = losses.filter((loss) => loss > 0).sort((a, b) => a - b);
  if (positive.length === 0) return losses.map(() => 1);
  const unit = Math.max(positive[0], SMALL_LOSS * positive[positive.length >> 1]);
  return losses.map((loss) => 1 / root(1 + (Number.isNaN(loss) ? positive.at(-1)! : loss) / unit));
}

function gradientBlocks(
  trials: CheckedTrial[],
  weights: number[],
  best: CheckedTrial,
  probabilities: Float64Array,
  { leastSlope }: Emphasis,
): Block[] {
  const width = best.decision.length;
  const blocks = trials.flatMap(({ gradients, costs }, index): Block[] =>
    gradients ? [{ width, values: centred(gradients, width, costs, probabilities), weight: weights[index] }] : [],
  );
  if (blocks.length === 0) return [];
  const reach = reachOf(trials, weights, best, slopeSpreads(blocks, probabilities), leastSlope);
  const mean: Block = { width, values: new Float64Array(blocks[0].values.length), weight: 0 };
  for (const { values, weight } of blocks) {
    for (let at = 0; at < values.length; at++) {
      values[at] *= reach[at % width];
      mean.values[at] += weight * values[at];
    }
    mean.weight = hypot(mean.weight, weight);
  }
  const most = Math.floor(MOST_GRADIENT_VALUES / mean.values.length);
  return [...blocks.sort((a, b) => b.weight - a.weight).slice(0, most), mean];
}

/** By how much each variable's slope differs between scenarios. */
function slopeSpreads(blocks: Block[], probabilities: Float64Array): Float64Array {
  const spreads = new Float64Array(blocks[0].width);
  for (const block of blocks) {
    columnSizes(block, probabilities).forEach((size, at) => (spreads[at] = hypot(spreads[at], block.weight * size)));
  }
  return spreads;
}

/** How far each variable may yet move: as far as the good trials lie from the best one. */
function reachOf(
  trials: CheckedTrial[],
  weights: number[],
  best: CheckedTrial,
  spreads: Float64Array,
  leastSlope: number,
): Float64Array {
  const totalWeight = hypot(...weights);
  const moves = best.decision.map((value, variable) => {
    const steps = trials.map(({ decision }, index) => weights[index] * (decision[variable] - value));
    return hypot(...steps) / totalWeight + LEAST_MOVE * Math.abs(value);
  });
  const total = moves.reduce((sum, move, variable) => hypot(sum, move * spreads[variable]), 0);
  const average = total / Math.sqrt(moves.length) || 1;
  return moves.map((move, at) => (spreads[at] > 0 ? hypot(move, (leastSlope * average) / spreads[at]) : 0));
}

/**
 * Takes each column's mean off. Rows whose `costs` are not finite become 0, and so do columns that vary only by the
 * rounding of `origin`, the numbers that they were computed from.
 */
function centred(
  values: Float64Array,
  width: number,
  costs: Float64Array,
  probabilities: Float64Array,
  origin = values,
): Float64Array {
  const rows = Int32Array.from(costs.keys()).filter((row) => Number.isFinite(costs[row]) && probabilities[row] > 0);
  const total = rows.reduce((sum, row) => sum + probabilities[row], 0);
  const result = new Float64Array(values.length);
  for (let column = 0; column < width; column++) {
    let mean = 0;
    for (const row of rows) mean += (probabilities[row] / total) * values[row * width + column];
    const varies = (row: number): boolean =>
      Math.abs(values[row * width + column] - mean) > ROUNDING * Math.abs(origin[row * width + column]);
    if (!rows.some(varies)) continue;
    for (const row of rows) result[row * width + column] = values[row * width + column] - mean;
  }
  return result;
}

/** The root mean square of each column, in steps that do not overflow. */
function columnSizes({ width, values }: Block, probabilities: Float64Array): Float64Array {
  const largest = new Float64Array(width);
  for (let at = 0; at < values.length; at++) largest[at % width] = Math.max(largest[at % width], Math.abs(values[at]));
  const squares = new Float64Array(width);
  for (let at = 0; at < values.length; at++) {
    squares[at % width] += probabilities[Math.floor(at / width)] * (values[at] / (largest[at % width] || 1)) ** 2;
  }
  return largest.map((most, column) => most * Math.sqrt(squares[column]));
}

function sizeOf(block: Block, probabilities: Float64Array): number {
  return columnSizes(block, probabilities).reduce((sum, size) => hypot(sum, size), 0);
}

function joined(blocks: Block[], probabilities: Float64Array): Pick<Features, 'length' | 'values'> {
  const length = blocks.reduce((sum, { width }) => sum + width, 0);
  const totalWeight = hypot(...blocks.map(({ weight }) => weight));
  const values = new Float64Array(probabilities.length * length);
  let offset = 0;
  for (const block of blocks) {
    const { width } = block;
    const size = sizeOf(block, probabilities) || 1;
    for (let at = 0; at < block.values.length; at++) {
      values[Math.floor(at / width) * length + offset + (at % width)] =
        (block.values[at] / size) * (block.weight / totalWeight);
    }
    offset += width;
  }
  return { length, values };
}
