// Solves batches of nodes: on this thread, and with helpers once the work has proven long.
//
// That moment is set by an estimate of the work, not by the clock, and all lanes start afresh there on any number of
// threads. From then on each lane stays with its thread, which keeps its solvers and receives the new cuts.
import type { Highs } from 'highs';
import { FantreeError } from '../../core/errors.js';
import { bucketsOf, membersAt } from '../../core/sorting.js';
import { Turns, unlessAborted } from '../../core/stopping.js';
import { openHighs } from '../solver/open.js';
import { hasLaterIntegers } from '../staged/problem.js';
import type { Anchors } from './anchors.js';
import { lanesOf, ranksOf, type Assignment } from './assignment.js';
import { resultsFor, type Batch, type Results } from './batch.js';
import { familiesOf } from './dense/dense-nodes.js';
import { Helper } from './helper.js';
import { Lanes } from './lanes.js';
import { scatterResults } from './packets.js';
import type { CutChange, PolicyCuts } from './policy-cuts.js';

/** A thread takes about 100 ms to start and load HiGHS, so it pays from about this much work on. */
const THREADED_FROM_MS = 300;
/** A rough time for one warm solve, and for each number of its program. Integers multiply it. */
const SOLVE_MS = 0.05;
const NUMBER_MS = 1e-4;
const INTEGER_FACTOR = 30;
/** The clock is read only once in so many of the kernel's solves. */
const QUICK_SOLVES = 16;
/** The kernel takes about this share of that time. */
const KERNEL_SHARE = 0.06;

export interface TeamOptions {
  threads?: number;
  signal?: AbortSignal;
  kernel?: Assignment['kernel'];
}

/** How many numbers each node's program has. */
function sizesOf({ problem, wholeBranches }: Assignment): Float64Array {
  const sizes = Float64Array.from(problem.templateOf, (index) => problem.templates[index].numbers.length);
  for (let node = sizes.length - 1; wholeBranches && node > 0; node--) {
    const above = problem.tree!.parent[node];
    if (above > 0) sizes[above] += sizes[node];
  }
  return sizes;
}

/** The lanes are dealt out back and forth, since the work often rises from the first to the last. */
function threadOf(lane: number, threads: number): number {
  const place = lane % (2 * threads);
  return place < threads ? place : 2 * threads - 1 - place;
}

export class Team {
  /** Whether any node after period 0 has integer variables. */
  readonly hasIntegers: boolean;
  private readonly own: Lanes;
  private readonly sizes: Float64Array;
  private readonly ranks: Int32Array;
  private readonly laneOf: Int32Array;
  private readonly turns: Turns;
  /** Thread 0 is this one. A helper that could not start has left its lanes to it. */
  private threads: (Helper | undefined)[] = [undefined];
  private estimatedMs = 0;

  /** Runs `body`, and then frees the solver's models and threads. */
  static async with<Result>(
    assignment: Assignment,
    options: TeamOptions,
    body: (team: Team) => Promise<Result>,
  ): Promise<Result> {
    const team = new Team(await openHighs(), { ...assignment, kernel: options.kernel }, options);
    try {
      return await body(team);
    } finally {
      await Promise.all(team.threads.map((helper) => helper?.stop()));
      team.own.close();
    }
  }

  private constructor(
    readonly highs: Highs,
    private readonly assignment: Assignment,
    private readonly options: TeamOptions,
  ) {
    this.hasIntegers = hasLaterIntegers(assignment.problem);
    this.sizes = sizesOf(assignment);
    const families = familiesOf(assignment);
    this.ranks = ranksOf(assignment, (node) => families[assignment.problem.templateOf[node]] !== undefined);
    this.laneOf = lanesOf(assignment, this.sizes, this.ranks);
    this.own = new Lanes(highs, assignment, this.laneOf);
    this.turns = new Turns(options.signal);
  }

  get cuts(): PolicyCuts {
    return this.own.cuts;
  }

  /** Those of the calling thread. */
  get anchors(): Anchors {
    return this.own.anchors;
  }

  changeCuts(changes: CutChange[]): void {
    this.own.changeCuts(changes);
    for (const helper of this.threads) if (helper) for (const change of changes) helper.unsent.push(change);
  }

  /** `report` gets the share of the nodes that are done. */
  async solve(given: Batch, report?: (fraction: number) => void): Promise<Results> {
    if (this.hasJustProvenLong(given)) await this.startHelpers();
    const results = resultsFor(given);
    const batch = { ...given, start: this.firstBasis(given) };
    const { threads } = this;
    const shares = this.sharesOf(batch);
    threads.forEach((helper, thread) => shares[thread].length > 0 && helper?.send(partOf(batch, shares[thread])));
    for (let thread = 0; thread < threads.length; thread++) {
      const helper = threads[thread];
      const items = shares[thread];
      if (items.length === 0) continue;
      const reply = helper && (helper.pollReply() ?? (await unlessAborted(helper.awaitReply(), this.options.signal)));
      if (reply?.packet) scatterResults(reply.packet, items, results);
      else {
        if (reply) this.dismiss(thread, reply.failure!);
        await this.solveHere(batch, items, results, report);
      }
    }
    return results;
  }

  /** Each thread's items: state by state, and at each state by rank. */
  private sharesOf({ nodes, stateOf }: Batch): Int32Array[] {
    const { threads, laneOf, ranks } = this;
    const order = new Int32Array(nodes.length);
    for (let first = 0; first < nodes.length;) {
      let end = first + 1;
      while (end < nodes.length && stateOf[end] === stateOf[first] && nodes[end] === nodes[end - 1] + 1) end++;
      // Ranks count where they are those of the run's own nodes, as for a whole period.
      const lowest = nodes[first];
      let isClosed = true;
      for (let at = first; at < end; at++) {
        isClosed &&= ranks[nodes[at]] >= lowest && ranks[nodes[at]] < lowest + end - first;
      }
      for (let at = first; at < end; at++) order[isClosed ? first + ranks[nodes[at]] - lowest : at] = at;
      first = end;
    }
    if (threads.length === 1) return [order];
    const places = bucketsOf(
      order.map((item) => threadOf(laneOf[nodes[item]], threads.length)),
      threads.length,
    );
    return threads.map((_, thread) => membersAt(places, thread).map((place) => order[place]));
  }

  /** The first branch is solved alone, so that no other lane has to begin without a basis. */
  private firstBasis(batch: Batch): Uint8Array | undefined {
    const [first] = batch.nodes;
    if (!this.assignment.wholeBranches || batch.nodes.length < 2 || this.own.dense.takes(first)) return undefined;
    const alone: Batch = { ...batch, mode: 'relaxed', nodes: Int32Array.of(first) };
    if (!this.own.bases[first]) this.own.solveItem(alone, 0, resultsFor(alone));
    return this.own.bases[first];
  }

  /** The threads have about equal shares, so this one's progress stands for all. */
  private async solveHere(
    batch: Batch,
    items: Int32Array,
    results: Results,
    report?: (fraction: number) => void,
  ): Promise<void> {
    for (let at = 0; at < items.length; at++) {
      const isQuick = this.own.dense.takes(batch.nodes[items[at]]) && !this.hasIntegers;
      if ((!isQuick || at % QUICK_SOLVES === 0) && this.turns.isDue()) await this.turns.take();
      this.own.solveItem(batch, items[at], results);
      report?.((at + 1) / items.length);
    }
  }

  /** A page may forbid workers. That only costs time, but a helper that fails later takes its solvers with it. */
  private dismiss(thread: number, failure: string): void {
    const helper = this.threads[thread]!;
    if (helper.hasAnswered) {
      throw new FantreeError('solver-failed', `A thread that solved scenarios failed: ${failure}`);
    }
    void helper.stop();
    this.threads[thread] = undefined;
  }

  private hasJustProvenLong({ nodes, mode }: Batch): boolean {
    if (this.estimatedMs >= THREADED_FROM_MS) return false;
    const factor = this.hasIntegers && mode === 'exact' ? INTEGER_FACTOR : 1;
    for (const node of nodes) {
      const share = factor === 1 && this.own.dense.takes(node) ? KERNEL_SHARE : factor;
      this.estimatedMs += share * (SOLVE_MS + NUMBER_MS * this.sizes[node]);
    }
    return this.estimatedMs >= THREADED_FROM_MS;
  }

  private async startHelpers(): Promise<void> {
    this.own.restart();
    const lastLane = this.laneOf.reduce((most, lane) => Math.max(most, lane));
    const helpers = await Helper.start(
      { assignment: this.assignment, laneOf: this.laneOf, bases: this.own.bases },
      lastLane,
      this.options.threads,
    );
    for (const helper of helpers) helper.unsent = this.own.cuts.all();
    this.threads.push(...helpers);
  }
}

/** The batch of these items, with only the states that they need. */
function partOf(batch: Batch, items: Int32Array): Batch {
  const places = new Map<number, number>();
  const stateOf = items.map(
    (item) => places.get(batch.stateOf[item]) ?? places.set(batch.stateOf[item], places.size).size - 1,
  );
  return {
    ...batch,
    nodes: items.map((item) => batch.nodes[item]),
    stateOf,
    states: Array.from(places.keys(), (state) => batch.states[state]),
  };
}
