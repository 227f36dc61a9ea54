// What the sample method works with: a weighted sample as a problem of its own, and the points that are worth keeping.

import { addChancesByCost, chancesOf, sampleByChances, type Sample } from '../../core/sampling.js';
import { ascending, bucketsOf, gather, selectLeast } from '../../core/sorting.js';
import { changedCosts, computeWork, streamedCosts, type Costs } from '../../costs/costs.js';
import { spareRows } from '../../costs/points.js';
import { fastestCosts } from '../../costs/storage.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { Selection } from '../helpers/ties.js';
import type { Problem } from './greedy.js';

const LLOYD_ROUNDS = 3;
/** This share of the contenders are points that their kept one serves badly. */
const COSTLY_SHARE = 1 / 4;

/** Half of the draws go by weight, and half by weight times cost, which finds the rare and costly points. */
export function drawSample(weights: Float64Array, costs: Float64Array, draws: number, random: () => number): Sample {
  if (weights.length <= draws) return { members: ascending(new Int32Array(weights.length)), weights };
  const chances = chancesOf(weights, draws / 2);
  addChancesByCost(chances, weights, costs, draws / 2);
  return sampleByChances(weights, chances, random);
}

interface Subproblem {
  members: Int32Array;
  costs: Costs;
  weights: Float64Array;
}

/** The points `first`, and then the rest of the sample. A point has a weight only if it was drawn. */
export function streamedSubproblem(workspace: Workspace, all: Costs, first: number[], sample: Sample): Subproblem {
  const rowOf = new Map(first.map((point, row) => [point, row]));
  const rest = sample.members.filter((point) => !rowOf.has(point));
  const size = first.length + rest.length;
  const members = new Int32Array(size);
  members.set(first);
  members.set(rest, first.length);
  const weights = workspace.f64(size);
  let nextRow = first.length;
  sample.members.forEach((point, at) => (weights[rowOf.get(point) ?? nextRow++] = sample.weights[at]));
  const { stride } = all;
  const values = workspace.f64((size + spareRows(size)) * stride);
  members.forEach((point, row) => {
    for (let k = 0; k < stride; k++) values[row * stride + k] = all.values[point * stride + k];
  });
  const factors = all.factors && gather(all.factors, members, workspace.f64(size));
  return { members, weights, costs: streamedCosts(workspace, { ...all, size, values, factors }) };
}

/** The same, with costs that are ready for many passes. */
export function subproblem({ workspace, costs: all }: Problem, first: number[], sample: Sample): Subproblem {
  const { members, weights, costs } = streamedSubproblem(workspace, all, first, sample);
  return { members, weights, costs: fastestCosts(workspace, costs, weights) };
}

/** About `count` points: those nearest to the middle of each cluster, and the costliest ones. */
export function findContenders(problem: Problem, start: Selection, sample: Sample, count: number): number[] {
  const { workspace, costs, weights } = problem;
  const { size } = costs;
  const centres = workspace.i32Of(start.kept);
  const slotOf = new Int32Array(size);
  start.kept.forEach((point, slot) => (slotOf[point] = slot));
  const slots = gatherIndices(slotOf, start.owner);
  let toCentre = start.nearest;
  // Free centres need spare rows, which only a selection of a large share of the points lacks.
  if (centres.length < spareRows(size)) {
    moveCentres(problem, centres, sample);
    toCentre = workspace.f64(size);
    const groupStart = workspace.i32Of(gatherIndices(centres, slots));
    const groupEnd = workspace.i32(size);
    for (let point = 0; point < size; point++) groupEnd[point] = groupStart[point] + 1;
    const toOwn = changedCosts(workspace, toFreePoints(problem), { groupStart, groupEnd });
    workspace.run('nearestNodes', { count: size, work: 4 * computeWork(costs) }, toOwn, workspace.i32(size), toCentre);
  }
  const { starts, members } = bucketsOf(slots, centres.length);
  const perCluster = Math.ceil(((1 - COSTLY_SHARE) * count) / centres.length);
  const central = start.kept.map((_, slot) =>
    withLeast(toCentre, members.subarray(starts[slot], starts[slot + 1]), perCluster),
  );
  const savings = new Float64Array(size);
  for (const point of sample.members) savings[point] = -weights[point] * start.nearest[point];
  return [...central.flat(), ...withLeast(savings, sample.members.slice(), Math.ceil(COSTLY_SHARE * count))];
}

function gatherIndices(values: Int32Array, indices: Int32Array): Int32Array {
  const out = new Int32Array(indices.length);
  for (let at = 0; at < indices.length; at++) out[at] = values[indices[at]];
  return out;
}

/** Costs that also reach the spare rows, which have no factors, stored costs or bounds. */
function toFreePoints({ workspace, costs }: Problem): Costs {
  return changedCosts(workspace, costs, { factors: null, matrix: null, rowOffsets: null, screen: null });
}

/** Those `count` of the points that have the least keys, in ascending order. It reorders the points. */
export function withLeast(keys: Float64Array, points: Int32Array, count: number): number[] {
  if (count < points.length) selectLeast(gather(keys, points), points, points.length, count);
  return Array.from(points.slice(0, count).sort());
}

/**
 * Lloyd's iteration on the sample, which moves each free centre to the mean of those nearest to it. Kept points alone
 * hardly move in many dimensions, since each cluster forms around its own.
 */
function moveCentres(problem: Problem, centres: Int32Array, sample: Sample): void {
  const { workspace, costs, keep } = problem;
  const { size, stride, values } = costs;
  const rowOf = (point: number): Float64Array => values.subarray(point * stride, (point + 1) * stride);
  const locked = new Set(keep);
  centres.forEach((point, slot) => {
    if (locked.has(point)) return;
    centres[slot] = size + slot;
    rowOf(size + slot).set(rowOf(point));
  });
  const drawn = workspace.i32Of(sample.members);
  const toCentres = toFreePoints(problem);
  const owner = workspace.i32(size);
  const ownerCosts = workspace.f64(size);
  const items = { count: drawn.length, work: centres.length * computeWork(costs) };
  const sums = new Float64Array(centres.length * stride);
  const masses = new Float64Array(centres.length);
  for (let round = 0; round < LLOYD_ROUNDS; round++) {
    workspace.run('neighbours', items, toCentres, drawn, centres, centres.length, 1, owner, ownerCosts);
    sums.fill(0);
    masses.fill(0);
    drawn.forEach((point, at) => {
      const centre = owner[point];
      if (centre < size) return;
      const weight = sample.weights[at];
      masses[centre - size] += weight;
      // Offsets from the old centre keep their digits far from zero.
      for (let k = 0; k < stride; k++) {
        sums[(centre - size) * stride + k] += weight * (values[point * stride + k] - values[centre * stride + k]);
      }
    });
    sums.forEach((sum, at) => (values[size * stride + at] += sum / (masses[Math.floor(at / stride)] || 1)));
  }
}
