// Moves one component of the kept scenarios until it has the input's mean.
//
// Every value moves by the same share of the room that it has. At first that room is small near both ends of the
// period's range. Only if that is not enough may values move up to the ends, and at last within the range of all
// periods.
import { weightedMean } from '../../core/mean.js';
import { ascending } from '../../core/sorting.js';
import type { ScenarioSet } from '../../core/types.js';

/** How far a value may move, up or down, given the range that it must stay in. */
type Room = (value: number, least: number, most: number, up: boolean) => number;

/** Nearly a rescaling for values low in their range. A value at either end, such as no sun or full load, stays. */
const inside: Room = (value, least, most) => (most > least ? ((value - least) / (most - least)) * (most - value) : 0);
const toEnd: Room = (value, least, most, up) => (up ? most - value : value - least);
const GENTLE_ROUNDS = 8;

/** Only the scenarios at `free` move, at first within each period's range. Returns whether the mean was reached. */
export function matchMean(input: ScenarioSet, kept: ScenarioSet, free: number[], component: number): boolean {
  const { count, periods, dimension } = input;
  const at = (scenario: number, t: number): number => (scenario * periods + t) * dimension + component;
  const [least, most] = [Infinity, -Infinity].map((start) => new Float64Array(periods).fill(start));
  for (let scenario = 0; scenario < count; scenario++) {
    if (input.probabilities[scenario] === 0) continue;
    for (let t = 0; t < periods; t++) {
      least[t] = Math.min(least[t], input.values[at(scenario, t)]);
      most[t] = Math.max(most[t], input.values[at(scenario, t)]);
    }
  }
  const all = ascending(new Int32Array(count));
  const mean = new Float64Array(1);
  const targets = least.map((_, t) => {
    weightedMean(input.values, periods * dimension, at(0, t), input.probabilities, all, mean);
    return mean[0];
  });
  /** By how much the sum over the periods falls short, or 0 if that is rounding. */
  const shortfall = (): number => {
    let sum = 0;
    let size = 0;
    kept.probabilities.forEach((probability, scenario) => {
      for (let t = 0; t < periods; t++) {
        sum += probability * (targets[t] - kept.values[at(scenario, t)]);
        size += probability * (Math.abs(targets[t]) + Math.abs(kept.values[at(scenario, t)]));
      }
    });
    return Math.abs(sum) > 1e-14 * size ? sum : 0;
  };
  const move = (room: Room): void => {
    const wanted = shortfall();
    const roomAt = (scenario: number, t: number): number =>
      room(kept.values[at(scenario, t)], least[t], most[t], wanted > 0);
    let available = 0;
    for (const scenario of free) {
      for (let t = 0; t < periods; t++) available += kept.probabilities[scenario] * roomAt(scenario, t);
    }
    if (wanted === 0 || available <= 0) return;
    const share = Math.sign(wanted) * Math.min(Math.abs(wanted) / available, 1);
    for (const scenario of free) {
      for (let t = 0; t < periods; t++) {
        const value = kept.values[at(scenario, t)] + share * roomAt(scenario, t);
        kept.values[at(scenario, t)] = Math.max(Math.min(value, most[t]), least[t]);
      }
    }
  };
  for (let round = 0; round < GENTLE_ROUNDS; round++) move(inside);
  move(toEnd);
  least.fill(least.reduce((a, b) => Math.min(a, b)));
  most.fill(most.reduce((a, b) => Math.max(a, b)));
  move(toEnd);
  move(toEnd);
  return shortfall() === 0;
}
