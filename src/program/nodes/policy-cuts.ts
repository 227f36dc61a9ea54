// The future costs of all nodes, as one thread holds them.
import type { SimplexMemory } from '../../kernels/simplex-memory.js';
import { NO_FUTURE, periodOfFuture } from '../staged/graph.js';
import { outgoingOf, type Outgoing, type StagedProblem, type Template } from '../staged/problem.js';
import type { Cut } from './cuts.js';
import { FutureCost, NOTHING_TO_COME } from './future-cost.js';
import { withoutFuture, WorkingSet } from './working-set.js';

export interface NewCut extends Cut {
  future: number;
  /** 0, or `FEASIBILITY`. */
  group: number;
}

/** A cut to add, or the indices of those of a future that stay when all others are dropped. */
export type CutChange = NewCut | { future: number; kept: Int32Array };

export class PolicyCuts {
  /** By future. Those that have not been asked for are missing. */
  readonly futures: FutureCost[] = [];
  private readonly outgoing = new WeakMap<Template, Outgoing>();

  constructor(
    private readonly problem: StagedProblem,
    private readonly memory?: SimplexMemory,
  ) {}

  of(future: number): FutureCost {
    const { graph, states } = this.problem;
    this.futures[future] ??= new FutureCost(states[periodOfFuture(graph, future) - 1].length, undefined, this.memory);
    return this.futures[future];
  }

  after(node: number): FutureCost {
    const future = this.problem.graph.futureOf[node];
    return future === NO_FUTURE ? NOTHING_TO_COME : this.of(future);
  }

  change(changes: CutChange[]): void {
    for (const change of changes) {
      if ('kept' in change) this.of(change.future).keepOnly(change.kept);
      else this.of(change.future).add(change, change.group);
    }
  }

  /** A copy of every cut so far, in an order that gives the same future costs again. */
  all(): NewCut[] {
    return this.futures.flatMap((cost, future) =>
      cost.groups.map((group, index) => {
        const { intercept, slopes } = cost.cut(index);
        return { intercept, slopes: slopes.slice(), future, group };
      }),
    );
  }

  /** A working set without any cut in use, for a node whose program has the shape of `template`. */
  emptyWorkingSet(node: number, template: Template): WorkingSet {
    const future = this.problem.graph.futureOf[node];
    if (!this.outgoing.has(template)) this.outgoing.set(template, outgoingOf(this.problem, template));
    const outgoing = this.outgoing.get(template)!;
    return future === NO_FUTURE ? withoutFuture(undefined, outgoing) : new WorkingSet(this.of(future), outgoing);
  }
}
