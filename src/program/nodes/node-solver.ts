// Solves a node: it takes an incoming state and the node's program, and gives the value, the decisions, the outgoing state
// and a cut. Pricing, the master of the L-shaped method and policies are all loops over this.
//
// It solves the relaxation from its last basis, brings in the cuts that the solution breaks, and repeats. Whatever that
// leaves in doubt is solved from the start. Integers come last, if the relaxation's optimum is not whole already.
import type { Highs } from 'highs';
import type { Arrays } from '../solver/arrays.js';
import type { Answer } from '../solver/continuous.js';
import { dualBound } from '../solver/duality.js';
import { isBroken, runnerOf, type Runner, type Verdict } from '../solver/highs.js';
import { dot, recessionOf, relaxationOf } from '../solver/linear.js';
import {
  inUnits,
  SCALINGS,
  unitsFit,
  unitsFor,
  unitsOfFirstRows,
  unscaled,
  withUnitsOfCuts,
  type Units,
} from '../solver/scaling.js';
import { steepestDescent } from '../solver/verdicts.js';
import { fits, WarmModel, type Steps } from '../solver/warm-model.js';
import { outgoingState, type NodeProgram } from '../staged/problem.js';
import { atState, solveCold, STATE_ROUNDING, type AtState } from './at-state.js';
import { cutAt, cutFrom, elasticOf, type Cut } from './cuts.js';
import { WorkingSet } from './working-set.js';

/** How a node is solved. */
export interface Task {
  /**
   * `exact` solves the node as it is, and `relaxed` without integrality. `direction` takes the state for a direction, and
   * finds the rate at which the relaxed cost changes far out along it. `feasible` ignores all costs.
   */
  mode: 'exact' | 'relaxed' | 'direction' | 'feasible';
  /** Whether to derive a cut. */
  cuts: boolean;
  seconds: number;
  relativeGap: number;
  /** Where the node is unbounded, its outgoing state is taken from so far along the direction in which the value falls. */
  reach?: number;
}

export interface NodeSolution {
  status: Verdict;
  /** The node's own cost and its future's, by the cuts. Infinity if infeasible, −Infinity if unbounded, NaN if not found. */
  value: number;
  /** Of a node without an incoming state: no decision has a lower value. −Infinity while a part of the future has no cut. */
  bound: number;
  /** The node's own part of the value. */
  ownCost: number;
  decisions?: Float64Array;
  /** Of the node's own rows, and then of the cuts in use. With integers, those count as fixed. */
  duals?: Float64Array;
  outgoing?: Float64Array;
  /** From an anchor, where there are duals: the slopes of the future cost at the outgoing state. */
  futureSlopes?: Float64Array;
  /** From the relaxation: a bound on the value at every state, or else a condition that every feasible state meets. */
  optimalityCut?: Cut;
  feasibilityCut?: Cut;
}

/** The models of HiGHS in which solvers work. Each takes much memory, so solvers that take turns share them. */
export class Models {
  readonly main: WarmModel;
  readonly elastic: WarmModel;

  constructor(
    readonly highs: Highs,
    steps?: Steps,
  ) {
    this.main = new WarmModel(highs, steps);
    this.elastic = new WarmModel(highs);
  }

  dispose(): void {
    if (isBroken(this.highs)) return;
    this.main.dispose();
    this.elastic.dispose();
  }
}

/** What one call of `solve` is about. */
interface Call extends Task {
  own: NodeProgram;
  state: Float64Array;
  cutsInUse: WorkingSet;
  run: Runner;
}

/** An answer, and the program with cuts that it is for. */
interface Solved extends Answer {
  program: NodeProgram;
  fixed: AtState;
  feasibilityCut?: Cut;
}

const VALUE_WITHOUT_SOLUTION: Partial<Record<Verdict, number>> = { infeasible: Infinity, unbounded: -Infinity };
/** A shortfall of this share of its terms is more than the rounding of a state can explain. */
const CLEARLY_INFEASIBLE = 10 * STATE_ROUNDING;
/** Rounding may add this share of a sum's terms. */
export const ROUNDING = 1e-13;

export class NodeSolver {
  /** The units of the columns and own rows, which are kept as long as they lead to exact answers. */
  private units?: Units & { isFutureKnown: boolean };
  private elasticUnits?: Units;

  constructor(private readonly models: Models) {}

  solve(own: NodeProgram, state: Float64Array, cutsInUse: WorkingSet, task: Task): NodeSolution {
    const { mode, cuts, seconds, relativeGap } = task;
    const call = { mode, cuts, seconds, relativeGap, own, state, cutsInUse, run: runnerOf(this.models.highs, seconds) };
    const keepsIntegers = (mode === 'exact' || mode === 'feasible') && own.columns.integer.includes(1);
    cutsInUse.followDrops();
    // Cuts that only a whole solution needs would leave again and again, and each return costs a solve with integers.
    if (!keepsIntegers) cutsInUse.retireIdle();
    cutsInUse.takeNewest();
    const relaxed = this.withAllCuts(call, () => this.solveRelaxation(call));
    const isFinal = !keepsIntegers || relaxed.status === 'infeasible' || isWholeOptimum(relaxed);
    const final = isFinal ? relaxed : this.withAllCuts(call, () => this.solveWithIntegers(call));
    const solution = solutionOf(call, final, relaxed);
    if (final.status === 'unbounded' && task.reach) solution.outgoing = this.stateFarOut(call, task.reach);
    return solution;
  }

  /** A solver that goes on from where this one is, and leaves it there. */
  copy(): NodeSolver {
    return Object.assign(new NodeSolver(this.models), { units: this.units });
  }

  /** Where the node is unbounded: a direction of its decisions in which its value falls without end. */
  descent(own: NodeProgram, state: Float64Array, cutsInUse: WorkingSet, seconds: number): Float64Array | undefined {
    cutsInUse.takeAll();
    const { program, kindOf } = atState(cutsInUse.appendTo(own), state);
    const relaxed = relaxationOf(program);
    const units = unitsFor(relaxed, kindOf, SCALINGS[0]);
    const { values } = steepestDescent(runnerOf(this.models.highs, seconds), inUnits(relaxed, units));
    return values?.slice(0, own.columns.cost.length).map((value, column) => value * units.columns[column]);
  }

  /** Cuts made there are steep enough to close the direction, unless the problem itself is unbounded. */
  private stateFarOut({ own, state, cutsInUse, seconds }: Call, reach: number): Float64Array | undefined {
    const direction = this.descent(own, state, cutsInUse, seconds);
    const { decisions } = this.solve(relaxationOf(own), state, cutsInUse, {
      mode: 'feasible',
      cuts: false,
      seconds,
      relativeGap: 0,
    });
    const farOut = direction && decisions?.map((value, column) => value + reach * direction[column]);
    return farOut && outgoingState(cutsInUse.outgoing, farOut, state);
  }

  /** Solves again until the answer also holds with the cuts that are not in use. */
  private withAllCuts({ own, state, cutsInUse }: Call, solveOnce: () => Solved): Solved {
    for (;;) {
      const solved = solveOnce();
      const { status, values } = solved;
      if (status === 'unbounded' && cutsInUse.takeAll()) continue;
      if (!values) return solved;
      const outgoing = outgoingState(cutsInUse.outgoing, values, state);
      if (!cutsInUse.takeBroken(outgoing, values.subarray(own.columns.cost.length))) return solved;
    }
  }

  private solveRelaxation(call: Call): Solved {
    const { cutsInUse, state } = call;
    const program = cutsInUse.appendTo(call.own);
    const arrays = this.models.main.spareArrays();
    const fixed = atState(shaped(relaxationOf(program), call), state, arrays);
    const warm = this.solveWarm(call, fixed, arrays);
    cutsInUse.basis = warm.basis ?? cutsInUse.basis;
    if (warm.status === 'optimal') {
      return { status: 'optimal', values: warm.values, multipliers: warm.multipliers, program, fixed };
    }

    // HiGHS also gives up without a verdict on programs that are infeasible.
    const mayBeInfeasible = warm.status === 'infeasible' || (warm.status === 'failed' && !warm.basis);
    const quickCut = mayBeInfeasible && state.length > 0 && this.feasibilityCut(call, program, 'warm');
    if (quickCut && isClearlyBroken(quickCut, call)) {
      return { status: 'infeasible', program, fixed, feasibilityCut: quickCut };
    }

    this.units = undefined;
    const cold = solveCold(call.run, fixed, 0, fits(cutsInUse.basis, fixed.program) ? cutsInUse.basis : undefined);
    cutsInUse.basis = cold.basis ?? cutsInUse.basis;
    const needsCut = cold.status === 'infeasible' && call.cuts;
    return {
      ...cold,
      program,
      fixed,
      feasibilityCut: needsCut ? this.feasibilityCut(call, program, 'cold') : undefined,
    };
  }

  private solveWarm({ own, cutsInUse, seconds }: Call, { program, kindOf }: AtState, arrays: Arrays): Answer {
    const firstCut = own.rows.min.length;
    const isFutureKnown = cutsInUse.future.isComplete;
    if (!unitsFit(this.units, program, firstCut) || this.units.isFutureKnown !== isFutureKnown) {
      this.units = { ...unitsOfFirstRows(program, kindOf, firstCut), isFutureKnown };
    }
    const units = withUnitsOfCuts(this.units, program);
    return unscaled(
      this.models.main.solve(inUnits(program, units, arrays), { firstCut, seconds, basis: cutsInUse.basis }),
      units,
    );
  }

  private solveWithIntegers(call: Call): Solved {
    const program = call.cutsInUse.appendTo(call.own);
    const fixed = atState(shaped(program, call), call.state);
    return { ...solveCold(call.run, fixed, call.relativeGap), program, fixed };
  }

  /** From the duals of the elastic program. */
  private feasibilityCut(call: Call, program: NodeProgram, start: 'warm' | 'cold'): Cut | undefined {
    const { state, seconds } = call;
    const elastic = elasticOf(program);
    const fixed = atState(call.mode === 'direction' ? shaped(elastic, call) : elastic, state);
    let answer: Answer;
    if (start === 'cold') {
      this.elasticUnits = undefined;
      answer = solveCold(call.run, fixed, 0);
      // Bounds that cross leave even the elastic program without a solution, whatever the state.
      if (answer.status === 'infeasible') return { intercept: 1, slopes: new Float64Array(state.length) };
    } else {
      const firstCut = elastic.rows.min.length;
      if (!unitsFit(this.elasticUnits, fixed.program, firstCut)) {
        this.elasticUnits = unitsFor(fixed.program, fixed.kindOf, SCALINGS[0]);
      }
      answer = unscaled(
        this.models.elastic.solve(inUnits(fixed.program, this.elasticUnits), { firstCut, seconds }),
        this.elasticUnits,
      );
    }
    return answer.multipliers && cutFrom(elastic, answer.multipliers, state.length);
  }
}

/** The program that the task's mode asks for. Far out along a direction, every finite bound is as good as 0. */
function shaped(program: NodeProgram, { mode }: Task): NodeProgram {
  if (mode === 'direction') return { ...program, ...recessionOf(program), constant: 0 };
  if (mode !== 'feasible') return program;
  return { ...program, columns: { ...program.columns, cost: program.columns.cost.map(() => 0) } };
}

function isWholeOptimum({ status, values, program }: Solved): boolean {
  return status === 'optimal' && values!.every((value, at) => !program.columns.integer[at] || Number.isInteger(value));
}

function isClearlyBroken(cut: Cut, { mode, state }: Call): boolean {
  const { value, size } = cutAt(mode === 'direction' ? { ...cut, intercept: 0 } : cut, state);
  return value > CLEARLY_INFEASIBLE * size;
}

function boundOf({ status, fixed, multipliers, bound = -Infinity }: Solved): number {
  if (status !== 'optimal' || !multipliers) return status === 'optimal' ? bound : -Infinity;
  const { value, size } = dualBound(fixed.program, multipliers);
  return value - ROUNDING * size;
}

function solutionOf({ own, state, cutsInUse, mode, cuts }: Call, final: Solved, relaxed: Solved): NodeSolution {
  const { status, values } = final;
  const { isComplete } = cutsInUse.future;
  const constant = mode === 'direction' ? 0 : own.constant;
  const solution: NodeSolution = {
    status,
    value: values ? dot(final.fixed.program.columns.cost, values) + constant : (VALUE_WITHOUT_SOLUTION[status] ?? NaN),
    bound: isComplete && state.length === 0 ? boundOf(final) + constant : -Infinity,
    ownCost: values ? dot(own.columns.cost, values) + constant : NaN,
    decisions: values?.subarray(0, own.columns.cost.length),
    duals: final.multipliers?.duals ?? final.fixedDuals,
    outgoing: values && outgoingState(cutsInUse.outgoing, values, state),
    feasibilityCut: relaxed.feasibilityCut,
  };
  if (status === 'infeasible') solution.bound = Infinity;
  if (cuts && isComplete && relaxed.multipliers) {
    solution.optimalityCut = cutFrom(relaxed.program, relaxed.multipliers, state.length);
  }
  return solution;
}
