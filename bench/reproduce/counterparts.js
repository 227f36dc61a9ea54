// The published experiments, on the synthetic samplers.
import { writeFileSync } from 'node:fs';
import { buildTree, reduce } from 'fantree';
import { plotScatter } from 'fantree/plot';
import { buildProgram, solveProgram } from 'fantree/program';
import { bookings, loadInflow, loadPriceHeat, loadTree, normal } from 'fantree/samplers';
import { airlineModel, STAGE_TOLERANCES } from '../../examples/airline-model.js';
import { cost, digits, percent, table } from '../report.js';
import * as published from './published.js';

const whole = (value) => Math.round(value).toLocaleString('en-US');
const beside = (ours, theirs, show = (value) => value.toFixed(3)) => `${show(ours)} (${show(theirs)})`;
const spanOf = (values, show) => `${show(Math.min(...values))} to ${show(Math.max(...values))}`;
const seconds = (value) => cost({ seconds: value });

function timed(call) {
  const start = performance.now();
  const result = call();
  return { ...result, seconds: (performance.now() - start) / 1000 };
}

function figure() {
  const points = normal();
  const result = reduce(points, { count: 20 });
  writeFileSync(new URL('../../docs/images/normal.svg', import.meta.url), plotScatter(points, result, { width: 560 }));
  return `## Figure 5.1: 10,000 normal draws to 20

Forward selection reaches a relative distance of ${result.relativeDistance.toFixed(3)}.

![10,000 grey points and 20 red discs](images/normal.svg)`;
}

function metrics() {
  const set = loadTree();
  const orders = [1, 2, 3, 4, 5, 6, 7];
  const [chained, direct] = ['fortet-mourier', 'monge-kantorovich'].map((metric) =>
    orders.map((order) => timed(() => reduce(set, { method: 'forward', count: 300, metric, order }))),
  );
  const tableOf = (runs, figures) =>
    table(
      ['kept', ...orders.map((order) => `r = ${order}`)],
      Object.entries(figures).map(([count, theirs]) => [
        count,
        ...runs.map((run, r) => beside(run.stepDistances[count - 1] / chained[r].stepDistances[0], theirs[r])),
      ]),
    );
  const pairs = chained
    .slice(1)
    .flatMap((run, r) =>
      Array.from(run.stepDistances, (value, step) => value <= direct[r + 1].stepDistances[step] * (1 + 1e-9)),
    );
  return `## Tables 7.1 and 7.2: a ternary load tree, 729 × 168

Forward selection on \`loadTree()\`. Distances are divided by that of the best single scenario under Fortet–Mourier.

Fortet–Mourier:

${tableOf(chained, published.FORTET_MOURIER)}

Monge–Kantorovich:

${tableOf(direct, published.MONGE_KANTOROVICH)}

Fortet–Mourier is at most Monge–Kantorovich in ${whole(pairs.filter(Boolean).length)} of the ${whole(pairs.length)} cases with r from 2 to 7 and 1 to 300 kept.
For one and the same selection it always is, but forward selection picks another for each metric.
A Fortet–Mourier run takes ${spanOf(
    chained.slice(1).map((run) => run.seconds),
    seconds,
  )} (10 s, and 9 s more for the reduced costs).`;
}

function againstOptimum() {
  const set = loadTree({ count: 243 });
  const excess = { forward: [], backward: [] };
  const rows = Object.entries(published.AGAINST_CPLEX).map(([kept, theirs]) => {
    const count = Number(kept);
    const best = timed(() => reduce(set, { count, refine: 'certify' }));
    const greedy = Object.keys(excess).map((method, index) => {
      const { relativeDistance } = reduce(set, { count, method });
      excess[method].push(relativeDistance / best.relativeDistance - 1);
      return beside(relativeDistance, theirs[index]);
    });
    return [
      count,
      ...greedy,
      beside(best.relativeDistance, theirs[2]),
      `${(100 * best.gap).toFixed(2)}%`,
      `${cost(best)} (${whole(theirs[3])} s)`,
    ];
  });
  return `## Table 7.3: against the optimum, 243 scenarios

Relative distances. The published best solution is CPLEX's, at a gap of about 1%.

${table(['kept', 'forward', 'backward', '`certify`', 'its gap', 'its time'], rows)}

In these rows forward is up to ${percent(Math.max(...excess.forward))} above the certified solution (4.6%), and backward up to ${percent(Math.max(...excess.backward))} (5.3%).`;
}

function loadAndInflow() {
  const fan = loadInflow();
  const tolerances = [0.1, 0.2, 0.3, 0.4, 0.5];
  const times = [];
  const rows = Object.entries(published.LOAD_INFLOW_NODES).flatMap(([method, byStep]) =>
    Object.entries(byStep).map(([step, theirs]) => {
      const cells = tolerances.map((relativeTolerance, index) => {
        const built = timed(() => buildTree(fan, { method, relativeTolerance, branchEvery: Number(step) }));
        times.push(built.seconds);
        return beside(built.tree.parent.length, theirs[index], whole);
      });
      return [method, { 1: 'every period', 3: 'daily', 21: 'weekly' }[step], ...cells];
    }),
  );
  return `## Tables 7.6 to 7.11: load and inflow, 456 × 2,184 × 2

Nodes left of 995,449, by relative tolerance, on \`loadInflow()\` at order 1. A tree takes ${spanOf(times, seconds)} (105 to 202 s).

${table(['method', 'branching', ...tolerances], rows)}

How fast the nodes fall with the tolerance depends on the data. Paths that soon forget their past, as the weather in
this sampler does, cannot share a branch for long.`;
}

function utility() {
  const fan = loadPriceHeat();
  const branchAt = [1, ...[31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334].map((day) => 24 * day)];
  const rows = published.UTILITY_TREES.map(([relativeTolerance, leaves, nodes]) => {
    const built = timed(() => buildTree(fan, { relativeTolerance, order: 2, q: 0.2, branchAt }));
    return [
      relativeTolerance,
      beside(built.stages.at(-1).nodes, leaves, whole),
      beside(built.tree.parent.length, nodes, whole),
      `${cost(built)} (25 s)`,
    ];
  });
  return `## Table 7.14: load, price and heat, 100 × 8,760 × 3

Forward trees of \`loadPriceHeat()\` at order 2 with q = 0.2, branching monthly, from 875,901 nodes.

${table(['relative tolerance', 'scenarios', 'nodes', 'time'], rows)}`;
}

async function airline() {
  const revenues = [];
  const rows = [];
  for (const [count, nodes, leaves, revenue] of published.AIRLINE) {
    const fan = bookings({ count, seed: count });
    const { tree, stages } = buildTree(fan, { relativeStageTolerances: STAGE_TOLERANCES });
    const { value } = await solveProgram(buildProgram(tree, airlineModel(fan.componentLabels), { sense: 'maximize' }));
    revenues.push(value);
    rows.push([
      count,
      beside(tree.parent.length, nodes, whole),
      beside(stages.at(-1).nodes, leaves, whole),
      beside(value, revenue, whole),
    ]);
  }
  return `## Table 7.17: airline bookings

Forward trees of \`bookings()\` with the published stage tolerances, and the optimum of the
[airline example](../examples/airline-model.js). Its fares, seats and model are our own, so only the trend compares.

${table(['scenarios drawn', 'nodes', 'leaves', 'expected revenue'], rows)}

The revenue moves by ${digits(100 * (Math.max(...revenues) / Math.min(...revenues) - 1), 2)}% over the sample sizes.`;
}

export const COUNTERPARTS = [figure, metrics, againstOptimum, loadAndInflow, utility, airline];
