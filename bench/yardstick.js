// A store of one unit that is full whenever its node expects the price to rise. It tells what a tree or lattice
// promises, and what its decisions earn on new paths.
import { route } from 'fantree';
import { normal } from 'fantree/samplers';

/** For each node, by how much it expects the first component to rise. */
function expectedRises({ tree, lattice }) {
  const { parent, transitions, probability, values, dimension } = tree ?? lattice;
  const rises = new Float64Array(probability.length);
  const add = (from, to, share) => (rises[from] += share * (values[to * dimension] - values[from * dimension]));
  parent?.forEach(
    (from, to) => from >= 0 && probability[from] > 0 && add(from, to, probability[to] / probability[from]),
  );
  transitions?.from.forEach((from, move) => add(from, transitions.to[move], transitions.probability[move]));
  return rises;
}

/** With the process's `rise`, a trade counts with its expected gain, which has the same mean and far less noise. */
export function trade(result, unseen, rise) {
  const rises = expectedRises(result);
  const { probability } = result.tree ?? result.lattice;
  const { nodes, distance } = route(result, unseen);
  const { count, periods, dimension, values } = unseen;
  let earned = 0;
  for (let at = 0; at < nodes.length; at++) {
    const t = at % periods;
    if (t === periods - 1 || rises[nodes[at]] <= 0) continue;
    earned += rise?.(values.subarray(at * dimension), t) ?? values[(at + 1) * dimension] - values[at * dimension];
  }
  const promises = rises.reduce((sum, rise, node) => sum + probability[node] * Math.max(rise, 0), 0);
  return { promises, earns: earned / count, distance };
}

const PERIODS = 24;

/** Paths that start at 0. `step` gets the state, standard normal draws and the period, and gives the next state. */
function paths(dimension, draws, step) {
  return (count, seed) => {
    const noise = normal({ count, periods: PERIODS, dimension: draws, seed }).values;
    const values = new Float64Array(count * PERIODS * dimension);
    for (let at = 0; at < count * PERIODS; at++) {
      if (at % PERIODS === 0) continue;
      const state = values.subarray((at - 1) * dimension, at * dimension);
      values.set(step(state, noise.subarray(at * draws, (at + 1) * draws), at % PERIODS), at * dimension);
    }
    return { count, periods: PERIODS, dimension, values };
  };
}

const wave = (t) => Math.sin((2 * Math.PI * t) / PERIODS);
/** A standard normal value passes this with probability 0.04. */
const RARE = 1.7507;

/** Each process with the rise of its price that a state makes one expect. */
export const PROCESSES = {
  'mean-reverting': { draw: paths(1, 1, ([x], [z]) => [0.9 * x + z]), rise: ([x]) => -0.1 * x },
  spikes: {
    draw: paths(1, 2, ([x], [z, jump]) => [0.7 * x + z + (jump > RARE ? 8 : 0)]),
    rise: ([x]) => -0.3 * x + 0.04 * 8,
  },
  seasons: {
    draw: paths(1, 1, ([x], [z], t) => [wave(t) + 0.8 * (x - wave(t - 1)) + (1 + 0.5 * wave(t)) * z]),
    rise: ([x], t) => wave(t + 1) + 0.8 * (x - wave(t)) - x,
  },
  'price and wind': {
    draw: paths(2, 2, ([x, wind], [a, b]) => [0.8 * x - 0.3 * wind + a, 0.9 * wind + 0.6 * b - 0.3 * a]),
    rise: ([x, wind]) => -0.2 * x - 0.3 * wind,
  },
};

/** What the best possible policy can expect on these paths. */
export function bestOn({ count, periods, dimension, values }, rise) {
  let sum = 0;
  for (let at = 0; at < count * periods; at++) {
    if (at % periods < periods - 1) sum += Math.max(rise(values.subarray(at * dimension), at % periods), 0);
  }
  return sum / count;
}
