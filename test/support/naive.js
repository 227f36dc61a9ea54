// The formulas taken literally, on nested arrays, with no regard for speed.
import { range, sum } from './helpers.js';

const TIE = 1e-10;

function normOf(vector, norm = 'l2') {
  if (norm === 'l2') return Math.sqrt(sum(vector.map((x) => x * x)));
  return norm === 'l1' ? sum(vector.map(Math.abs)) : Math.max(...vector.map(Math.abs));
}

export function divisorsOf(paths, p, scale = 'none') {
  return paths[0][0].map((_, c) => {
    if (scale === 'none') return 1;
    if (scale === 'max') {
      return Math.max(...paths.flatMap((path, i) => path.map((state) => p[i] && Math.abs(state[c])))) || 1;
    }
    if (scale !== 'std') return scale[c] || 1;
    const variances = paths[0].map((_, t) => {
      const offsets = paths.map((path) => path[t][c] - paths[p.indexOf(Math.max(...p))][t][c]);
      const mean = sum(offsets.map((x, i) => p[i] * x));
      return sum(offsets.map((x, i) => p[i] * (x - mean) ** 2));
    });
    return Math.sqrt(sum(variances) / variances.length) || 1;
  });
}

const gaps = (x, y, divisors) => x.map((state, t) => state.map((value, c) => (value - y[t][c]) / divisors[c]));

export function stagewiseCost(x, y, { order = 1, norm }, divisors, from = 0, to = x.length) {
  return sum(
    gaps(x, y, divisors)
      .slice(from, to)
      .map((gap) => normOf(gap, norm) ** order),
  );
}

export function shortestPaths(costs, links = range(costs.length)) {
  const result = costs.map((row, i) => row.map((cost, j) => (i === j ? 0 : cost)));
  for (const k of links) {
    for (const row of result) for (const j of row.keys()) row[j] = Math.min(row[j], row[k] + result[k][j]);
  }
  return result;
}

/** Chains pass only through `links`. */
export function costsOf(paths, options, divisors, links) {
  const { metric = 'wasserstein', order = 1, norm, center = 0 } = options;
  const size = (x, y) => normOf(gaps(x, y, divisors).flat(), norm);
  const origin = paths[0].map((state) => state.map(() => center));
  const costs = paths.map((x) =>
    paths.map((y) => {
      if (metric === 'stagewise') return stagewiseCost(x, y, options, divisors);
      if (metric === 'wasserstein') return size(x, y) ** order;
      return Math.max(1, size(x, origin), size(y, origin)) ** (order - 1) * size(x, y);
    }),
  );
  return metric === 'fortet-mourier' ? shortestPaths(costs, links) : costs;
}

export const powerOf = ({ metric = 'wasserstein', order = 1 }) =>
  metric === 'wasserstein' || metric === 'stagewise' ? order : 1;
export const totalOf = (costs, p, kept) =>
  sum(p.map((weight, j) => weight * Math.min(...kept.map((i) => costs[i][j]))));
export const bestSingleTotal = (costs, p, candidates = candidatesOf(p)) =>
  Math.min(...candidates.map((u) => totalOf(costs, p, [u])));

/** Those that can happen or must stay, and as many others as it takes to reach `count`. */
export function candidatesOf(p, { keep = [], count = 1 } = {}) {
  const possible = range(p.length).filter((i) => p[i] > 0 || keep.includes(i));
  const others = range(p.length).filter((i) => !possible.includes(i));
  return [...possible, ...others.slice(0, Math.max(count - possible.length, 0))].sort((a, b) => a - b);
}

/** The different paths that can happen or must stay, filled up to `count`, with the probabilities of their copies. */
export function supportOf(paths, p, { count = 1, keep = [] } = {}) {
  const equal = (i, j) => String(paths[i]) === String(paths[j]);
  const possible = range(p.length).filter((i) => p[i] > 0);
  const different = [
    ...keep,
    ...possible.filter((i) => [...keep, ...possible].find((j) => equal(i, j)) === i && !keep.includes(i)),
  ];
  const members = [...new Set([...different, ...possible, ...range(p.length)])]
    .slice(0, Math.max(count, different.length))
    .sort((a, b) => a - b);
  const memberOf = (i) => (members.includes(i) ? i : members.find((j) => equal(i, j)));
  return {
    members,
    paths: members.map((i) => paths[i]),
    p: members.map((i) => sum(p.filter((_, j) => memberOf(j) === i))),
  };
}

const within = (total, budget) => total <= budget * (1 + TIE);

/** The lowest candidate that is tied for the least total. */
function winner(candidates, totalWith, before) {
  const totals = candidates.map(totalWith);
  const best = Math.min(...totals);
  return candidates[totals.findIndex((total) => total <= best + TIE * Math.max(before, best))];
}

export function ownersOf(costs, kept) {
  return costs.map((row, j) => {
    const nearest = Math.min(...kept.map((i) => row[i]));
    return kept.includes(j) ? j : Math.min(...kept.filter((i) => within(row[i], nearest)));
  });
}

/** A scenario of weight 0 is part of no chain, so under that metric its owner is left open. */
export const knownOwners = (owners, p, { metric }) =>
  [...owners].filter((_, j) => p[j] > 0 || metric !== 'fortet-mourier');

/** A method on the support, in the input's indices. `costs[i][j]` is the cost of i standing for j. */
export function onSupport(method, costs, { members, p }, { keep = [], ...goal }) {
  const own = members.map((i) => members.map((j) => costs[i][j]));
  return method(own, p, { ...goal, keep: keep.map((i) => members.indexOf(i)) }).map((place) => members[place]);
}

export function forward(costs, p, { count = p.length, budget = -1, keep = [] }) {
  const kept = [...keep];
  while (kept.length === 0 || (kept.length < count && !within(totalOf(costs, p, kept), budget))) {
    const others = range(p.length).filter((u) => !kept.includes(u));
    kept.push(winner(others, (u) => totalOf(costs, p, [...kept, u]), kept.length > 0 ? totalOf(costs, p, kept) : 0));
  }
  return kept;
}

export function backward(costs, p, { count = 1, budget = Infinity, keep = [] }, start = range(p.length)) {
  let kept = start;
  const without = (l) => kept.filter((i) => i !== l);
  while (kept.length > Math.max(count, keep.length)) {
    const leaving = winner(
      kept.filter((l) => !keep.includes(l)),
      (l) => totalOf(costs, p, without(l)),
      totalOf(costs, p, kept),
    );
    if (!within(totalOf(costs, p, without(leaving)), budget)) break;
    kept = without(leaving);
  }
  return kept;
}

/** For each stage, the scenario whose values each scenario's nodes carry. `goals` has a count or a budget per stage. */
export function treeRepresentatives(paths, p, options, starts, goals) {
  const divisors = divisorsOf(paths, p, options.scale);
  const costsOn = (from, to) => paths.map((x) => paths.map((y) => stagewiseCost(x, y, options, divisors, from, to)));
  const all = range(p.length);
  const layers = [];
  if (options.method === 'backward') {
    let representative = all;
    for (const stage of range(goals.length).reverse()) {
      const costs = costsOn(starts[0], starts[stage + 1]);
      const weights = all.map((i) => sum(p.filter((_, j) => representative[j] === i)));
      const owners = ownersOf(
        costs,
        backward(
          costs,
          weights,
          goals[stage],
          all.filter((i) => representative[i] === i),
        ),
      );
      layers.unshift((representative = representative.map((i) => owners[i])));
    }
    return layers;
  }
  let cluster = all.map(() => 0);
  for (const [stage, { count = p.length, budget = -1 }] of goals.entries()) {
    const plain = costsOn(starts[stage], starts[stage + 1]);
    const costs = plain.map((row, i) => row.map((cost, j) => (cluster[i] === cluster[j] ? cost : Infinity)));
    const kept = [...new Set(cluster)].map((name) => {
      const members = all.filter((i) => cluster[i] === name);
      return winner(members, (u) => sum(members.map((j) => p[j] * plain[u][j])), 0);
    });
    layers.push((cluster = ownersOf(costs, forward(costs, p, { count, budget, keep: kept }))));
  }
  return layers;
}

export function* subsetsOf(items, size) {
  if (size === 0) return yield [];
  for (const [index, item] of items.entries()) {
    for (const rest of subsetsOf(items.slice(index + 1), size - 1)) yield [item, ...rest];
  }
}
