// Solves one node after another on a dense tableau. It gives only optima that have passed the check, and nothing otherwise.
import type { SimplexMemory } from '../../../kernels/simplex-memory.js';
import { GAVE_UP, INFEASIBLE, OPTIMAL } from '../../../kernels/tableau.js';
import type { NodeProgram } from '../../staged/problem.js';
import type { FutureCost } from '../future-cost.js';
import type { NodeSolution } from '../node-solver.js';
import type { AnswerCheck } from './answer-check.js';
import { LoadedTableau } from './loaded-tableau.js';
import type { Shape } from './shape.js';

/** The dual simplex may stall. It is given up after so many pivots for each row, and a few more. */
const MOST_PIVOTS = { aRow: 10, more: 50 };
/** Each answer earns a credit, up to `most`, and each failure costs some. Without any left, the kernel is not tried again. */
const CREDIT = { most: 40, aFailure: 3 };

export class DenseSolver {
  private readonly loaded: LoadedTableau;
  private readonly mostPivots: number;
  private credit = CREDIT.most;

  constructor(
    private readonly memory: SimplexMemory,
    shape: Shape,
    private readonly check: AnswerCheck,
  ) {
    this.loaded = new LoadedTableau(memory, shape);
    this.mostPivots = MOST_PIVOTS.aRow * (shape.size.ownRows + shape.size.slots) + MOST_PIVOTS.more;
  }

  /** From now on its answers depend on nothing that it has solved before. */
  forget(): void {
    this.loaded.forget();
    this.credit = CREDIT.most;
  }

  startFrom(other: DenseSolver): void {
    this.loaded.copyFrom(other.loaded);
    this.credit = CREDIT.most;
  }

  /** The optimum of the relaxation. It is valid until the next program of this shape is solved. */
  solve(program: NodeProgram, state: Float64Array, future: FutureCost): NodeSolution | undefined {
    if (this.credit <= 0) return undefined;
    const { loaded, check } = this;
    loaded.load(program, state, future);
    for (let isRebuilt = false; ; isRebuilt = true) {
      const { tableau, costSize } = loaded;
      const { numbers, groups } = future;
      const status = this.memory.kernels.solveTableau(tableau, numbers, groups.length, costSize, this.mostPivots);
      if (status === OPTIMAL && check.passes(loaded, program, state, future)) {
        this.credit = Math.min(this.credit + 1, CREDIT.most);
        return check.solution;
      }
      // Only HiGHS's elastic program shows that, and the basis is still good for the next solve.
      if (status === INFEASIBLE) return undefined;
      if (isRebuilt || status === GAVE_UP) break;
      loaded.rebuild();
    }
    this.credit -= CREDIT.aFailure;
    loaded.forget();
    return undefined;
  }
}
