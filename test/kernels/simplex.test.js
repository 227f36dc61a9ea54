import loadHighs from 'highs';
import { describe, expect, it } from 'vitest';
import {
  AnswerCheck,
  DenseSolver,
  FutureCost,
  Models,
  NodeSolver,
  patternOf,
  Shape,
  SimplexMemory,
  tableauSize,
  WorkingSet,
} from '../../build/.internals.js';
import { range, sum } from '../support/helpers.js';
import { dice } from '../support/smps.js';

const highs = await loadHighs();
const TASK = { mode: 'relaxed', cuts: true, seconds: Infinity, relativeGap: 0 };
const STATES = 3;

/** A node whose numbers are small and whole, and so degenerate, each in a unit of up to `decades` powers of ten. */
function randomNode(seed, decades) {
  const { random, pick } = dice(seed);
  range(5).forEach(random);
  const whole = (least, most) => least + Math.floor(random() * (most - least + 1));
  const unit = () => 10 ** whole(-decades, decades);
  const [own, height, money] = [whole(3, 14), whole(1, 9), unit()];
  const rowUnits = range(height).map(unit);
  const hasSlacks = rowUnits.map(() => random() < 0.85);
  const slackRows = range(height).flatMap((row) => (hasSlacks[row] ? [row, row] : []));
  const units = [...range(own).map(unit), ...slackRows.map((row) => rowUnits[row])];
  const bounds = units.map((_, at) =>
    at >= own
      ? [0, Infinity]
      : pick([
          [0, 4],
          [0, 4],
          [-2, 3],
          [1, 1],
          [0, Infinity],
          [0, 1e6],
          [-Infinity, 5],
        ]),
  );
  const rows = rowUnits.map((_, row) => [
    ...range(own).flatMap((column) => (random() < 0.5 ? [[column, pick([1, 1, -1, 2, 0.3, 0]) / units[column]]] : [])),
    ...slackRows.flatMap((owner, at) => (owner === row ? [[own + at, (at % 2 ? 1 : -1) / rowUnits[row]]] : [])),
    [~whole(0, STATES - 1), pick([1, -1, 0.5])],
  ]);
  const sides = rows.map(() => pick(['min', 'max', 'equals', 'range']));
  const costOf = (at) => {
    if (at >= own) return 20;
    if (bounds[at][1] === Infinity) return whole(0, 5);
    return bounds[at][0] === -Infinity ? whole(-3, 0) : whole(-3, 5);
  };
  const costs = units.map((_, at) => costOf(at));
  const varies = { costs: random() < 0.4, matrix: random() < 0.2, bounds: true };
  const draw = () => {
    const targets = rows.map(() => pick([0, 0, 1, 2, 6 * random() - 2]));
    const side = (open, width) =>
      Float64Array.from(
        targets,
        (target, row) =>
          (sides[row] === open ? width * Infinity : target + (sides[row] === 'range' ? width : 0)) * rowUnits[row],
      );
    return {
      constant: money,
      kindOf: Int32Array.from(units.keys()),
      columns: {
        cost: Float64Array.from(
          units,
          (size, at) => ((varies.costs && random() < 0.3 ? costOf(at) : costs[at]) * money) / size,
        ),
        min: Float64Array.from(units, (size, at) => bounds[at][0] * size),
        max: Float64Array.from(units, (size, at) => bounds[at][1] * size),
        integer: new Uint8Array(units.length),
      },
      rows: {
        min: side('max', -1),
        max: side('min', 1),
        start: Int32Array.from(range(height + 1), (row) => rows.slice(0, row).flat().length),
      },
      entries: {
        column: Int32Array.from(rows.flat(), ([column]) => column),
        coefficient: Float64Array.from(
          rows.flatMap((terms, row) =>
            terms.map(([, factor]) => factor * rowUnits[row] * (varies.matrix ? pick([1, 1, 0.9]) : 1)),
          ),
        ),
      },
    };
  };
  // The last component is only carried on.
  const outgoing = Int32Array.of(0, 1, ~0);
  const stateUnits = [units[0], units[1], 1];
  /** A tangent of a convex function, or now and then a feasibility cut. */
  const drawCut = (isFirst) => {
    const point = range(STATES).map(() => pick([0, 1, 6 * random() - 2]));
    const slopes = Float64Array.from(point, (value, at) => (value * money) / stateUnits[at]);
    if (!isFirst && random() < 0.03) return [{ intercept: -15 * money, slopes }, -1];
    return [{ intercept: (-money * sum(point.map((value) => value * value))) / 2, slopes }, 0];
  };
  const drawState = () => Float64Array.from(range(STATES), () => pick([0, 1, 3 * random()]));
  return { draw, drawCut, drawState, outgoing, varies, money };
}

function kernelFor({ outgoing, varies }, usual, backend, bytes = 2 ** 20) {
  const memory = new SimplexMemory(backend, bytes);
  const shape = new Shape(usual, STATES, outgoing, tableauSize(patternOf(usual), outgoing, true), varies);
  const future = new FutureCost(STATES, undefined, memory);
  return { memory, future, solver: new DenseSolver(memory, shape, new AnswerCheck(shape)) };
}

/** Solves one program after another, and holds every so manyth answer against HiGHS. Returns how many of those the kernel gave. */
function compare(seed, decades, { solves, every, meddle }) {
  const node = randomNode(seed, decades);
  const usual = node.draw();
  const [wasm, js] = ['wasm', 'js'].map((backend) => kernelFor(node, usual, backend));
  const models = new Models(highs);
  const reference = (program, state) =>
    new NodeSolver(models).solve(program, state, new WorkingSet(js.future, node.outgoing), TASK);
  const counts = { optimal: 0, answered: 0 };
  for (let step = 0; step < solves; step++) {
    if (step >= 2 && (step < 12 || step % 10 === 0)) {
      const cut = node.drawCut(step === 2);
      for (const { future } of [wasm, js]) future.add(...cut);
    }
    const [program, state] = [node.draw(), node.drawState()];
    meddle?.(wasm.solver.loaded.tableau);
    const answer = wasm.solver.solve(program, state, wasm.future);
    if (!meddle) expect(js.solver.solve(program, state, js.future)?.value).toBe(answer?.value);
    if (step % every !== 0) continue;
    const { status, value } = reference(program, state);
    counts.optimal += Number(status === 'optimal');
    if (!answer) continue;
    counts.answered++;
    const slack = 1e-7 * (Math.abs(value) + 100 * node.money);
    expect(status).toBe('optimal');
    // A damaged tableau may overlook a cut, which only lowers the value.
    expect(meddle ? answer.value - value : Math.abs(answer.value - value)).toBeLessThanOrEqual(slack);
    if (!answer.optimalityCut) continue;
    const elsewhere = node.drawState();
    const { intercept, slopes } = answer.optimalityCut;
    const truth = reference(program, elsewhere);
    if (truth.status !== 'optimal') continue;
    expect(intercept + sum(slopes.map((slope, at) => slope * elsewhere[at]))).toBeLessThanOrEqual(truth.value + slack);
  }
  models.dispose();
  wasm.memory.release();
  return counts;
}

function shareAnswered(seeds, decades, plan) {
  const counts = seeds.map((seed) => compare(seed, decades, plan));
  return sum(counts.map(({ answered }) => answered)) / sum(counts.map(({ optimal }) => optimal));
}

describe('the dense dual simplex', () => {
  const first = 1000 * Number(process.env.SEED ?? 1);

  it.each([0, 3, 9])('agrees with HiGHS and its twin on degenerate programs, in units up to 1e%d apart', (decades) => {
    const seeds = range(50).map((seed) => first + 100 * decades + seed);
    expect(shareAnswered(seeds, decades, { solves: 16, every: 1 })).toBeGreaterThan(0.95);
  });

  it('stays exact over long runs', () => {
    const seeds = range(6).map((seed) => first + seed);
    expect(shareAnswered(seeds, 2, { solves: 6000, every: 150 })).toBeGreaterThan(0.95);
  });

  it('gives no false cut from a damaged tableau', () => {
    const { random, pick } = dice(first);
    const meddle = (tableau) => {
      const numbers = tableau[pick(['entries', 'entries', 'reduced', 'upper', 'slotUnits'])];
      for (let left = 5; left > 0; left--) {
        numbers[Math.floor(random() * numbers.length)] *= pick([-1, 0, 1.001, 2, NaN]);
      }
    };
    expect(shareAnswered(range(30), 1, { solves: 20, every: 1, meddle })).toBeGreaterThan(0.3);
  });

  it('goes on in JavaScript once its memory is full', () => {
    const node = randomNode(3, 0);
    const usual = node.draw();
    const [wasm, js] = ['wasm', 'js'].map((backend) => kernelFor(node, usual, backend));
    const before = wasm.memory.kernels;
    while (wasm.memory.kernels === before) wasm.memory.array(Float64Array, 2 ** 18);
    for (const at of range(40)) {
      const cut = node.drawCut(at === 0);
      for (const { future } of [wasm, js]) future.add(...cut);
    }
    const state = node.drawState();
    const [own, twin] = [wasm, js].map(({ solver, future }) => solver.solve(usual, state, future).value);
    expect(own).toBe(twin);
  });
});
