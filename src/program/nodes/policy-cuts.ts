// The future costs of all nodes, as one thread holds them.
import { NO_FUTURE, periodOfFuture } from '../staged/graph.js';
import { outgoingOf, type Outgoing, type StagedProblem, type Template } from '../staged/problem.js';
import type { Cut } from './cuts.js';
import { FutureCost } from './future-cost.js';
import { withoutFuture, WorkingSet } from './working-set.js';

export interface NewCut extends Cut {
  future: number;
  /** 0, or `FEASIBILITY`. */
  group: number;
}

export class PolicyCuts {
  /** By future. Those that have not been asked for are missing. */
  readonly futures: FutureCost[] = [];
  private readonly outgoing = new WeakMap<Template, Outgoing>();

  constructor(private readonly problem: StagedProblem) {}

  of(future: number): FutureCost {
    const { graph, states } = this.problem;
    this.futures[future] ??= new FutureCost(states[periodOfFuture(graph, future) - 1].length);
    return this.futures[future];
  }

  add(cuts: NewCut[]): void {
    for (const cut of cuts) this.of(cut.future).add(cut, cut.group);
  }

  /** Every cut so far, in an order that gives the same future costs again. */
  all(): NewCut[] {
    return this.futures.flatMap((cost, future) =>
      cost.groups.map((group, index) => ({ ...cost.cut(index), future, group })),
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
