// The master problem of the L-shaped method (Van Slyke and Wets, 1969), with a cut for each group of scenarios (Birge
// and Louveaux, 1988):
//
//     minimise  c·x + Σ_g p_g θ_g   subject to   the first stage's own constraints,
//                                                θ_g ≥ each optimality cut of group g,   0 ≥ each feasibility cut
//
// No cut passes the true cost, so the minimum is a proven bound on the optimum of all scenarios.
//
// All cuts are kept, but the solver sees only those that were binding lately. A solution is held against the others,
// and those that it breaks come back.
import { cutAt, dropCancelled, type Cut } from '../pricing/cuts.js';
import { FEASIBILITY_CUT, OPTIMALITY_CUT, type Prices } from '../pricing/task.js';
import { solveChecked } from '../solver/checked.js';
import type { Answer } from '../solver/continuous.js';
import { dualBound } from '../solver/duality.js';
import { BASIC, type Basis, type Runner, type Verdict } from '../solver/highs.js';
import type { Bounds, Linear } from '../solver/linear.js';
import { inUnits, SCALINGS, unitsFor } from '../solver/scaling.js';
import { steepestDescent } from '../solver/verdicts.js';

/** More groups need fewer pricings, and make each solution of the master slower. That weighs more with integers. */
const MOST_GROUPS = 200;
const MOST_GROUPS_WITH_INTEGERS = 50;
/** A cut leaves the solver after so many solutions in which it did not bind. */
const MOST_IDLE = 2;
/** A cut counts as broken, or as new, from this share of its terms on. */
const BROKEN = 1e-10;
/** The group of a feasibility cut. */
const NO_GROUP = -1;

interface Row extends Cut {
  group: number;
  /** Whether the solver sees it, and if so its status in the last basis and for how long it has not been binding. */
  active: boolean;
  status: number;
  idle: number;
}

interface Variant {
  /** Limits in place of the variables' own. */
  box?: Bounds;
  /** Without integrality. */
  relaxed?: boolean;
  /** Without an objective. */
  costless?: boolean;
}

export interface MasterSolution {
  status: Verdict;
  decision?: Float64Array;
  /** No decision within the given limits costs less. */
  bound: number;
}

export class Master {
  private readonly cuts: Row[] = [];
  /** The cuts by their group and slopes. Of parallel cuts only the highest counts. */
  private readonly parallels = new Map<string, Row>();
  /** The scenarios of each group, all of which have probability, and their total probability. */
  private readonly groups: { members: Int32Array; probability: number; hasCut: boolean }[];
  private readonly variables: number;
  private readonly kindOf: Int32Array;
  private basis?: Basis;

  /** `first` is the first stage alone, as a minimisation. */
  constructor(
    private readonly first: Linear,
    private readonly probabilities: Float64Array,
  ) {
    const possible = Int32Array.from(probabilities.keys()).filter((scenario) => probabilities[scenario] > 0);
    const most = first.columns.integer.includes(1) ? MOST_GROUPS_WITH_INTEGERS : MOST_GROUPS;
    const count = Math.min(possible.length, most);
    const edge = (group: number): number => Math.floor((group * possible.length) / count);
    this.groups = Array.from({ length: count }, (_, group) => {
      const members = possible.subarray(edge(group), edge(group + 1));
      return { members, probability: members.reduce((sum, own) => sum + probabilities[own], 0), hasCut: false };
    });
    this.variables = first.columns.cost.length;
    // All θ measure the same thing, and so get one unit.
    this.kindOf = Int32Array.from({ length: this.variables + count }, (_, column) => Math.min(column, this.variables));
  }

  /** Adds the cuts of one pricing, and returns how many are new. */
  add({ cutKinds, intercepts, slopes }: Prices): number {
    const { variables, probabilities } = this;
    const slopesOf = (scenario: number): Float64Array =>
      slopes.subarray(scenario * variables, (scenario + 1) * variables);
    let added = 0;
    cutKinds.forEach((kind, scenario) => {
      if (kind !== FEASIBILITY_CUT) return;
      added += Number(this.addCut({ intercept: intercepts[scenario], slopes: slopesOf(scenario).slice() }, NO_GROUP));
    });
    this.groups.forEach((group, index) => {
      if (group.members.some((scenario) => cutKinds[scenario] !== OPTIMALITY_CUT)) return;
      const mean = { intercept: 0, slopes: new Float64Array(variables) };
      const sizes = new Float64Array(variables);
      for (const scenario of group.members) {
        const share = probabilities[scenario] / group.probability;
        const own = slopesOf(scenario);
        mean.intercept += share * intercepts[scenario];
        for (let variable = 0; variable < variables; variable++) {
          mean.slopes[variable] += share * own[variable];
          sizes[variable] += share * Math.abs(own[variable]);
        }
      }
      dropCancelled(mean.slopes, sizes);
      added += Number(this.addCut(mean, index));
      group.hasCut = true;
    });
    return added;
  }

  /** The best decision by the cuts so far. */
  solve(run: Runner, relativeGap: number, variant: Variant): MasterSolution {
    for (;;) {
      const active = this.cuts.filter((cut) => cut.active);
      const program = this.programOf(active, variant);
      const answer = solveChecked(run, program, this.kindOf, relativeGap, this.startFor(active));
      const { status, values } = answer;
      if (status === 'unbounded' && active.length < this.cuts.length) {
        this.cuts.forEach((cut) => this.activate(cut));
        continue;
      }
      if (status !== 'optimal') return { status, bound: status === 'infeasible' ? Infinity : -Infinity };
      this.remember(active, answer.basis);
      if (this.activateBroken(values!)) continue;
      if (answer.basis) this.retireIdle(active);
      const complete = this.groups.every(({ hasCut }) => hasCut);
      return {
        status,
        decision: values!.slice(0, this.variables),
        bound: complete ? boundOf(program, answer) : -Infinity,
      };
    }
  }

  /** Where the master is unbounded: a direction of the decision in which its cost falls without end. */
  descent(run: Runner): Float64Array | undefined {
    const program = this.programOf(this.cuts, { relaxed: true });
    const units = unitsFor(program, this.kindOf, SCALINGS[0]);
    const { values } = steepestDescent(run, inUnits(program, units));
    return values?.slice(0, this.variables).map((value, variable) => value * units.columns[variable]);
  }

  private addCut(cut: Cut, group: number): boolean {
    const key = `${group}:${hashOf(cut.slopes)}`;
    const known = this.parallels.get(key);
    const parallel = known?.slopes.every((slope, at) => Math.abs(slope - cut.slopes[at]) <= 1e-13 * Math.abs(slope));
    if (known && parallel) {
      if (cut.intercept <= known.intercept + BROKEN * Math.abs(known.intercept)) return false;
      Object.assign(known, cut);
      this.activate(known);
      return true;
    }
    const row: Row = { ...cut, group, active: false, status: BASIC, idle: 0 };
    // Feasibility cuts may be as many as the scenarios, so they wait until a solution breaks them.
    if (group !== NO_GROUP) this.activate(row);
    this.cuts.push(row);
    this.parallels.set(key, row);
    return true;
  }

  private activate(cut: Row): void {
    if (!cut.active) Object.assign(cut, { active: true, status: BASIC, idle: 0 });
  }

  /** Brings back each group's most broken cut, and the most broken feasibility cuts. Returns whether there was any. */
  private activateBroken(values: Float64Array): boolean {
    const broken: { cut: Row; excess: number }[] = [];
    for (const cut of this.cuts) {
      if (cut.active) continue;
      const { value, size } = cutAt(cut, values);
      const excess = cut.group === NO_GROUP ? value : value - values[this.variables + cut.group];
      if (excess > BROKEN * size) broken.push({ cut, excess });
    }
    const taken = new Map<number, number>();
    for (const { cut } of broken.sort((a, b) => b.excess - a.excess)) {
      const count = taken.get(cut.group) ?? 0;
      if (count < (cut.group === NO_GROUP ? MOST_GROUPS : 1)) this.activate(cut);
      taken.set(cut.group, count + 1);
    }
    return broken.length > 0;
  }

  private retireIdle(active: Row[]): void {
    for (const cut of active) {
      cut.idle = cut.status === BASIC ? cut.idle + 1 : 0;
      cut.active = cut.idle <= MOST_IDLE;
    }
  }

  private remember(active: Row[], basis: Basis | undefined): void {
    if (!basis) return;
    const ownRows = this.first.rows.min.length;
    this.basis = { colStatus: basis.colStatus, rowStatus: basis.rowStatus.slice(0, ownRows) };
    active.forEach((cut, index) => (cut.status = basis.rowStatus[ownRows + index]));
  }

  /** Cuts come and go only with their slack in the basis, so the last one stays valid. */
  private startFor(active: Row[]): Basis | undefined {
    if (!this.basis) return undefined;
    const rowStatus = Int32Array.from([...this.basis.rowStatus, ...active.map(({ status }) => status)]);
    return { colStatus: this.basis.colStatus, rowStatus };
  }

  /** A cut is the row θ_g − slopes · x ≥ intercept. The θ of a group without any cut stays 0. */
  private programOf(cuts: Row[], { box = this.first.columns, relaxed, costless }: Variant): Linear {
    const { first, groups, variables } = this;
    const start = Array.from(first.rows.start);
    const column = Array.from(first.entries.column);
    const coefficient = Array.from(first.entries.coefficient);
    for (const { slopes, group } of cuts) {
      for (let variable = 0; variable < variables; variable++) {
        if (slopes[variable] === 0) continue;
        column.push(variable);
        coefficient.push(-slopes[variable]);
      }
      if (group !== NO_GROUP) {
        column.push(variables + group);
        coefficient.push(1);
      }
      start.push(column.length);
    }
    const integer = new Uint8Array(variables + groups.length);
    if (!relaxed) integer.set(first.columns.integer);
    const cost = Float64Array.from([...first.columns.cost, ...groups.map(({ probability }) => probability)]);
    return {
      columns: {
        min: Float64Array.from([...box.min, ...groups.map(({ hasCut }) => (hasCut ? -Infinity : 0))]),
        max: Float64Array.from([...box.max, ...groups.map(({ hasCut }) => (hasCut ? Infinity : 0))]),
        cost: costless ? cost.fill(0) : cost,
        integer,
      },
      rows: {
        min: Float64Array.from([...first.rows.min, ...cuts.map(({ intercept }) => intercept)]),
        max: Float64Array.from([...first.rows.max, ...cuts.map(() => Infinity)]),
        start: Int32Array.from(start),
      },
      entries: { column: Int32Array.from(column), coefficient: Float64Array.from(coefficient) },
    };
  }
}

/** Rounding may add this share of a sum's terms. */
const ROUNDING = 1e-13;

function boundOf(program: Linear, { multipliers, bound }: Answer): number {
  if (!multipliers) return bound ?? -Infinity;
  const { value, size } = dualBound(program, multipliers);
  return value - ROUNDING * size;
}

/** The same for numbers that agree in their first seven digits or so. */
function hashOf(numbers: Float64Array): number {
  const words = new Int32Array(Float32Array.from(numbers).buffer);
  return words.reduce((hash, word) => Math.imul(hash ^ word ^ (hash >>> 15), 0x9e3779b1), 0);
}
