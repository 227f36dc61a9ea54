// Risk measures straight from their definitions, to hold the library against.
import { range, sum } from './helpers.js';
import { dice } from './smps.js';

/** The least of u + E max(0, cost − u) / (1 − level), which some cost attains. */
export function naiveCvar(costs, probabilities, level) {
  const possible = range(costs.length).filter((at) => probabilities[at] > 0);
  const at = (u) => u + sum(possible.map((own) => probabilities[own] * Math.max(costs[own] - u, 0))) / (1 - level);
  return possible.reduce((least, own) => Math.min(least, at(costs[own])), Infinity);
}

export function naiveMeasure(costs, probabilities, terms) {
  const mean = sum(range(costs.length).map((at) => (probabilities[at] > 0 ? probabilities[at] * costs[at] : 0)));
  return mean + sum(terms.map(({ level, weight }) => weight * (naiveCvar(costs, probabilities, level) - mean)));
}

export function randomRisk(seed) {
  const { random, pick } = dice(seed + 1000);
  range(5).forEach(random);
  const level = () => pick([0.3, 0.5, 0.8, 0.95]);
  return pick([
    [{ level: level(), weight: 1 }],
    [{ level: level(), weight: 0.5 }],
    [
      { level: level(), weight: 0.25 },
      { level: 0.9, weight: pick([0.25, 0.75]) },
    ],
  ]);
}

/** Adds free or positive columns, and rows "at least", to a program that is turned into a minimisation without costs. */
function extension(program) {
  const { columns, rows, entries } = program;
  const sign = program.sense === 'maximize' ? -1 : 1;
  const lists = (arrays) => Object.fromEntries(Object.entries(arrays).map(([name, list]) => [name, [...list]]));
  const { unweightedCost, ...own } = lists(columns);
  const grown = { columns: { ...own, cost: own.cost.map(() => 0) }, rows: lists(rows), entries: lists(entries) };
  const push = (target, fields) => Object.entries(fields).forEach(([name, value]) => target[name].push(value));
  return {
    costsAt: (node) =>
      own.node.flatMap((owner, at) =>
        owner === node && at < unweightedCost.length && unweightedCost[at] ? [[at, sign * unweightedCost[at]]] : [],
      ),
    column(name, node, min, cost = 0) {
      push(grown.columns, { name, node, min, max: Infinity, cost, integer: 0 });
      return grown.columns.name.length - 1;
    },
    row(terms) {
      for (const [column, coefficient] of terms) push(grown.entries, { column, coefficient });
      push(grown.rows, { min: 0, max: Infinity, start: grown.entries.column.length, node: 0 });
    },
    addCost: (terms, factor) => terms.forEach(([column, cost]) => (grown.columns.cost[column] += factor * cost)),
    finish() {
      const typed = (arrays, like) =>
        Object.fromEntries(Object.entries(arrays).map(([name, list]) => [name, like[name].constructor.from(list)]));
      const parts = ['columns', 'rows', 'entries'].map((part) => [part, typed(grown[part], program[part])]);
      return { sense: 'minimize', tree: program.tree, ...Object.fromEntries(parts) };
    },
  };
}

const negated = (terms) => terms.map(([column, coefficient]) => [column, -coefficient]);

/** The program whose optimum is the least measure of the total cost, with a long row for each leaf and level. */
export function totalRiskProgram(program, terms) {
  const { parent, probability, period, periods } = program.tree;
  const { costsAt, column, row, addCost, finish } = extension(program);
  const pathCosts = (node) => (node < 0 ? [] : [...pathCosts(parent[node]), ...costsAt(node)]);
  const leaves = range(parent.length).filter((node) => period[node] === periods - 1);
  const ofMean = 1 - sum(terms.map(({ weight }) => weight));
  for (const leaf of leaves) addCost(pathCosts(leaf), ofMean * probability[leaf]);
  terms.forEach(({ level, weight }, term) => {
    const threshold = column(`u${term}`, 0, -Infinity, weight);
    for (const leaf of leaves) {
      const excess = column(`z${term}`, leaf, 0, (weight * probability[leaf]) / (1 - level));
      row([[excess, 1], [threshold, 1], ...negated(pathCosts(leaf))]);
    }
  });
  return finish();
}

/** The same for the nested measure, with a variable for each node's value. */
export function nestedRiskProgram(program, terms) {
  const { parent, probability } = program.tree;
  const { costsAt, column, row, finish } = extension(program);
  const nodes = range(parent.length);
  const values = nodes.map((node) => column('value', node, -Infinity, Number(node === 0)));
  const ofMean = 1 - sum(terms.map(({ weight }) => weight));
  for (const node of nodes) {
    const children = nodes.filter((child) => parent[child] === node);
    const share = (child) => probability[child] / probability[node];
    const future = ofMean > 0 ? children.map((child) => [values[child], ofMean * share(child)]) : [];
    (children.length > 0 ? terms : []).forEach(({ level, weight }, term) => {
      const threshold = column(`u${term}`, node, -Infinity);
      future.push([threshold, weight]);
      for (const child of children) {
        const excess = column(`z${term}`, child, 0);
        row([
          [excess, 1],
          [threshold, 1],
          [values[child], -1],
        ]);
        future.push([excess, (weight * share(child)) / (1 - level)]);
      }
    });
    row([[values[node], 1], ...negated([...costsAt(node), ...future])]);
  }
  return finish();
}
