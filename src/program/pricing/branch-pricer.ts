// Prices branches on one thread: from a warm start, and from the start where that fails.
import type { Highs } from 'highs';
import type { Answer } from '../solver/continuous.js';
import { runnerOf, type Basis, type Runner } from '../solver/highs.js';
import { dot, recessionOf, relaxationOf } from '../solver/linear.js';
import { recourseAt, type Branch } from './branch.js';
import { FIRST_STAGE_ROUNDING, solveCold } from './cold.js';
import { cutAt, cutFrom, elasticOf, type Cut } from './cuts.js';
import type { BranchReader } from './sources.js';
import { claimBatch, FEASIBILITY_CUT, FINISHED, OPTIMALITY_CUT, VERDICTS, type Task } from './task.js';
import { WarmSolver } from './warm-solver.js';

const COST_WITHOUT_SOLUTION: Record<string, number> = { infeasible: Infinity, unbounded: -Infinity };

/** A shortfall of this share of its terms is more than the rounding of a first stage can explain. */
const CLEARLY_INFEASIBLE = 10 * FIRST_STAGE_ROUNDING;

export class BranchPricer {
  private readonly solver: WarmSolver;
  private readonly elasticSolver: WarmSolver;
  private readonly columns: number;
  /** The bytes of one branch in a task's `bases`. */
  readonly basisBytes: number;

  constructor(
    private readonly highs: Highs,
    private readonly read: BranchReader,
  ) {
    const { program, kindOf } = read(0);
    this.solver = new WarmSolver(highs);
    this.solver.expect(program, kindOf);
    this.elasticSolver = new WarmSolver(highs);
    this.columns = program.columns.min.length;
    this.basisBytes = 1 + this.columns + program.rows.min.length;
  }

  dispose(): void {
    this.solver.dispose();
    this.elasticSolver.dispose();
  }

  /** Prices the first branch, and returns its basis. */
  priceFirst(task: Task): Basis | undefined {
    this.reset();
    return this.price(task, 0, undefined);
  }

  /**
   * Claims a batch and prices it, unless none is left. Every batch starts afresh, so the prices do not depend on which
   * thread has which.
   */
  priceBatch(task: Task, onPriced?: () => void): boolean {
    const { first, end } = claimBatch(task);
    if (first === end) return false;
    this.reset();
    for (let index = first; index < end; index++) {
      this.price(task, index, index === first ? task.start : undefined);
      onPriced?.();
    }
    return true;
  }

  private reset(): void {
    this.solver.reset();
    this.elasticSolver.reset();
  }

  private price(task: Task, index: number, start: Basis | undefined): Basis | undefined {
    const { prices, decision, mode } = task;
    const branch = this.read(index);
    const run = runnerOf(this.highs, task.seconds);
    const recourse = recourseAt(shaped(branch, task), decision);
    const { program, kindOf } = recourse;
    const hasIntegers = mode === 'exact' && program.columns.integer.includes(1);

    let relaxed = this.solver.solve(program, kindOf, task.seconds, this.storedBasis(task, index) ?? start);
    let violated = relaxed.status === 'infeasible' ? this.feasibilityCut(task, branch) : undefined;
    const certain = relaxed.status === 'optimal' || (violated && isClearlyViolated(violated, task));
    if (!certain && (task.cuts || !hasIntegers)) {
      relaxed = solveCold(run, { ...recourse, program: relaxationOf(program) }, task.relativeGap);
      violated = relaxed.status === 'infeasible' && task.cuts ? this.feasibilityCut(task, branch, run) : undefined;
    }
    const whole = relaxed.values?.every((value, column) => !program.columns.integer[column] || Number.isInteger(value));
    const decided = certain ? relaxed.status === 'infeasible' || whole : false;
    const answer = hasIntegers && !decided ? solveCold(run, recourse, task.relativeGap) : relaxed;

    prices.verdicts[index] = VERDICTS.indexOf(answer.status);
    prices.costs[index] = answer.values
      ? dot(program.columns.cost, answer.values) + (mode === 'direction' ? 0 : branch.constant)
      : (COST_WITHOUT_SOLUTION[answer.status] ?? NaN);
    const cut = task.cuts && (relaxed.multipliers ? cutFrom(branch, relaxed.multipliers, decision.length) : violated);
    if (cut) {
      prices.cutKinds[index] = relaxed.multipliers ? OPTIMALITY_CUT : FEASIBILITY_CUT;
      prices.intercepts[index] = cut.intercept;
      prices.slopes.set(cut.slopes, index * decision.length);
    }
    this.storeBasis(task, index, relaxed.basis);
    Atomics.add(task.counters, FINISHED, 1);
    return relaxed.basis;
  }

  /** From the duals of the elastic program, which with `run` is solved from the start. */
  private feasibilityCut(task: Task, branch: Branch, run?: Runner): Cut | undefined {
    const elastic = elasticOf(branch);
    const recourse = recourseAt(shaped(elastic, task), task.decision);
    const answer: Answer = run
      ? solveCold(run, recourse, 0)
      : this.elasticSolver.solve(recourse.program, recourse.kindOf, task.seconds);
    // Bounds that cross leave even the elastic program without a solution, whatever the decision.
    if (run && answer.status === 'infeasible') return { intercept: 1, slopes: new Float64Array(task.decision.length) };
    return answer.multipliers && cutFrom(elastic, answer.multipliers, task.decision.length);
  }

  private storedBasis({ bases }: Task, index: number): Basis | undefined {
    const at = index * this.basisBytes;
    if (!bases?.[at]) return undefined;
    const statuses = new Int32Array(bases.subarray(at + 1, at + this.basisBytes));
    return { colStatus: statuses.subarray(0, this.columns), rowStatus: statuses.subarray(this.columns) };
  }

  private storeBasis({ bases }: Task, index: number, basis: Basis | undefined): void {
    if (!bases || basis?.colStatus.length !== this.columns) return;
    if (1 + this.columns + basis.rowStatus.length !== this.basisBytes) return;
    const at = index * this.basisBytes;
    bases[at] = 1;
    bases.set(basis.colStatus, at + 1);
    bases.set(basis.rowStatus, at + 1 + this.columns);
  }
}

/** Far out along a direction, every finite bound is as good as 0. */
function shaped(branch: Branch, { mode }: Task): Branch {
  return mode === 'direction' ? { ...branch, program: recessionOf(branch.program) } : branch;
}

function isClearlyViolated(cut: Cut, { mode, decision }: Task): boolean {
  const { value, size } = cutAt(mode === 'direction' ? { ...cut, intercept: 0 } : cut, decision);
  return value > CLEARLY_INFEASIBLE * size;
}
