// The Lagrangian bound of one branch, in which some candidates are fixed as kept or as deleted. lagrangian.ts explains
// the bound.
//
// Each multiplier moves in steps of its own scale, so that weights and costs of any magnitude converge together. A step
// reads only the list entries that are below the multipliers.
import { selectLeast } from '../../core/sorting.js';
import type { ServingLists } from '../accelerations/serving-lists.js';
import { ROUNDING } from './lagrangian.js';

export const FREE = 0;
export const KEPT = 1;
export const DELETED = 2;
/** The share of the last direction that the next one keeps, which damps the zigzag. */
const MOMENTUM = 0.7;
/** How much of a candidate's share comes from the last step. */
const AVERAGING = 0.05;
/**
 * The lists are cut to what the multipliers can reach every so many steps. More often costs more copying than it saves.
 */
const NARROW_EVERY = 40;

export interface Branch {
  /** Of each candidate. */
  states: Uint8Array;
  multipliers: Float64Array;
  /** At most the total of any selection in the branch that could beat the best known. */
  bound: number;
}

/** The step length starts at `first`, and halves after `patience` steps without progress until it is below `last`. */
export interface Schedule {
  first: number;
  last: number;
  patience: number;
}

export class BranchBound {
  /** How often each candidate was chosen of late, which nears its value in the linear relaxation. */
  readonly shares: Float64Array;
  /** Marks the candidates that gave the best bound. */
  readonly bestChosen: Uint8Array;
  /** List entries visited so far, as a measure of time that is the same on every machine. */
  work = 0;

  private readonly near: Omit<ServingLists, 'grain'>;
  /** Up to its cap, a multiplier touches no entry but those in `near`. */
  private readonly caps: Float64Array;
  private readonly direction: Float64Array;
  private readonly gains: Float64Array;
  private readonly chosen: Uint8Array;
  private readonly free: Int32Array;
  private readonly keys: Float64Array;

  constructor(
    private readonly lists: ServingLists,
    private readonly scales: Float64Array,
    candidates: number,
    private readonly count: number,
  ) {
    const { starts, servers, weightedCosts } = lists;
    this.near = {
      starts: starts.slice(),
      servers: new Int32Array(servers.length),
      weightedCosts: new Float64Array(weightedCosts.length),
    };
    this.caps = scales.slice();
    this.direction = scales.slice();
    [this.shares, this.gains, this.keys] = [0, 1, 2].map(() => new Float64Array(candidates));
    [this.chosen, this.bestChosen] = [0, 1].map(() => new Uint8Array(candidates));
    this.free = new Int32Array(candidates);
  }

  /** Raises the branch's bound towards `best`, until it reaches `cutoff`, and fixes what its reduced costs allow. */
  raise(branch: Branch, best: number, cutoff: number, { first, last, patience }: Schedule, stop: () => boolean): void {
    const { chosen, shares } = this;
    const multipliers = branch.multipliers.slice();
    this.direction.fill(0);
    let highest = -Infinity;
    for (let step = 0, length = first, stalled = 0; length > last; step++) {
      if (step % NARROW_EVERY === 0) this.narrow(branch.states, multipliers);
      const value = this.choose(branch.states, multipliers, cutoff);
      const weight = Math.max(AVERAGING, 1 / (step + 1));
      for (let place = 0; place < shares.length; place++) shares[place] += weight * (chosen[place] - shares[place]);
      stalled = step === 0 || value > highest + 2e-3 * (best - highest) ? 0 : stalled + 1;
      if (value > highest) {
        highest = value;
        branch.bound = Math.max(branch.bound, value);
        branch.multipliers.set(multipliers);
        this.bestChosen.set(chosen);
      }
      if (branch.bound >= cutoff || stop()) return;
      if (stalled === patience) {
        length = length / 2;
        stalled = 0;
      }
      this.move(multipliers, length * (best - value));
    }
  }

  /** Copies the entries that the next steps can reach. None past a kept candidate can matter. */
  private narrow(states: Uint8Array, multipliers: Float64Array): void {
    const { starts, servers, weightedCosts } = this.lists;
    const { near, caps, scales } = this;
    let length = 0;
    for (let point = 0; point < caps.length; point++) {
      const reach = multipliers[point] + 0.5 * scales[point];
      let entry = starts[point];
      for (const end = starts[point + 1] - 1; entry < end && weightedCosts[entry] <= reach; entry++) {
        const state = states[servers[entry]];
        if (state === KEPT) break;
        near.servers[length] = servers[entry];
        near.weightedCosts[length] = weightedCosts[entry];
        if (state === FREE) length++;
      }
      while (entry < starts[point + 1] - 1 && states[servers[entry]] === DELETED) entry++;
      this.work += entry - starts[point];
      near.starts[point + 1] = length;
      caps[point] = weightedCosts[entry];
      multipliers[point] = Math.min(multipliers[point], caps[point]);
    }
  }

  /** Marks the best set for these multipliers as `chosen`, and returns its bound. */
  private choose(states: Uint8Array, multipliers: Float64Array, cutoff: number): number {
    const { starts, servers, weightedCosts } = this.near;
    const { gains, chosen, free, keys } = this;
    gains.fill(0);
    let paid = 0;
    for (let point = 0; point < multipliers.length; point++) {
      const multiplier = multipliers[point];
      paid += multiplier;
      let entry = starts[point];
      for (const end = starts[point + 1]; entry < end && weightedCosts[entry] < multiplier; entry++) {
        gains[servers[entry]] += multiplier - weightedCosts[entry];
      }
      this.work += 2 * (entry - starts[point]) + 20;
    }
    let gained = 0;
    let freeCount = 0;
    let wanted = this.count;
    for (let place = 0; place < states.length; place++) {
      chosen[place] = states[place] === KEPT ? 1 : 0;
      if (states[place] === FREE) {
        free[freeCount] = place;
        keys[freeCount++] = -gains[place];
      } else if (states[place] === KEPT) {
        gained += gains[place];
        wanted--;
      }
    }
    if (wanted < freeCount) selectLeast(keys, free, freeCount, wanted);
    let weakest = Infinity;
    let strongestLeft = -Infinity;
    for (let n = 0; n < wanted; n++) {
      chosen[free[n]] = 1;
      gained -= keys[n];
      weakest = Math.min(weakest, -keys[n]);
    }
    for (let n = wanted; n < freeCount; n++) strongestLeft = Math.max(strongestLeft, -keys[n]);
    const bound = paid - gained - ROUNDING * (paid + gained);
    // Where the other choice would lift the bound to the cutoff, this one is final.
    for (let n = 0; n < freeCount; n++) {
      if (bound + (n < wanted ? -keys[n] - strongestLeft : weakest + keys[n]) >= cutoff) {
        states[free[n]] = n < wanted ? KEPT : DELETED;
      }
    }
    return bound;
  }

  private move(multipliers: Float64Array, rise: number): void {
    const { starts, servers, weightedCosts } = this.near;
    const { chosen, direction, caps, scales } = this;
    let square = 0;
    for (let point = 0; point < multipliers.length; point++) {
      const multiplier = multipliers[point];
      let served = 0;
      for (
        let entry = starts[point], end = starts[point + 1];
        entry < end && weightedCosts[entry] < multiplier;
        entry++
      ) {
        served += chosen[servers[entry]];
      }
      const slope = MOMENTUM * direction[point] + 1 - served;
      direction[point] = (slope > 0 ? multiplier < caps[point] : multiplier > 0) ? slope : 0;
      square += scales[point] * direction[point] * direction[point];
    }
    const length = rise / square;
    if (!(length < Infinity)) return;
    for (let point = 0; point < multipliers.length; point++) {
      multipliers[point] = Math.min(
        Math.max(multipliers[point] + length * scales[point] * direction[point], 0),
        caps[point],
      );
    }
  }
}
