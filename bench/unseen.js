// What trees and lattices are worth on paths that they have not seen. These figures do not depend on the machine.
import { writeFileSync } from 'node:fs';
import { buildLattice, buildTree, compareStatistics, scenarios } from 'fantree';
import { read } from 'fantree/io';
import { plotLattice, plotValidation } from 'fantree/plot';
import { simulate } from 'fantree/samplers';
import { sharedFile, smardPrices } from './inputs.js';
import { atLeast, atMost, digits, mean, table } from './report.js';
import { bestOn, PROCESSES, trade } from './yardstick.js';

const HISTORIES = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const tree = (options) => (history) => buildTree(history, options);
const TREES = {
  'the mean path': tree({ cells: 1 }),
  'forward, relative tolerance 0.3': tree({ relativeTolerance: 0.3 }),
  'forward, 300 nodes': tree({ maxNodes: 300 }),
  'backward, 300 nodes': tree({ method: 'backward', maxNodes: 300 }),
  'forward, 300 nodes, means': tree({ maxNodes: 300, representative: 'mean' }),
  'predictive, 300 nodes': tree({ method: 'predictive', maxNodes: 300 }),
};
const BUILDERS = {
  ...TREES,
  'lattice of 16': (history) => buildLattice(history, { nodes: 16 }),
  '20,000 simulated, lattice of 16': (history) => buildLattice(simulate(history, { count: 20_000 }), { nodes: 16 }),
};

const range = (length) => [...Array(length).keys()];
const fixed = (value) => value.toFixed(2);
const showTargets = (rows) => console.log(`${table(['', 'measured', 'target', ''], rows)}\n`);
const savePicture = (name, svg) => writeFileSync(new URL(`../docs/images/${name}.svg`, import.meta.url), svg);

/** For each zone, its even days and its odd days. */
async function zones() {
  const bytes = sharedFile('smard-prices-2024.csv');
  if (!bytes) return [];
  const { values, dimension } = (await read(bytes, { period: 'day' })).scenarios;
  const days = (zone, first) =>
    range(183).map((day) => range(24).map((t) => values[((2 * day + first) * 24 + t) * dimension + zone]));
  return range(dimension).map((zone) => [0, 1].map((first) => scenarios(days(zone, first))));
}

function correlation({ count, periods, dimension, values }, [t, c], [s, d]) {
  const [a, b] = [t * dimension + c, s * dimension + d].map((offset) => {
    const own = range(count).map((path) => values[path * periods * dimension + offset]);
    const centre = mean(own);
    return own.map((value) => value - centre);
  });
  const product = (x, y) => mean(x.map((value, path) => value * y[path]));
  return product(a, b) / Math.sqrt(product(a, a) * product(b, b));
}

/** Each gives the Markdown of one marked place in the docs. */
export const UNSEEN = {
  async storage() {
    const markets = Object.values(PROCESSES).map(({ draw, rise }) => {
      const unseen = draw(10_000, 0);
      return { draw, rise, unseen, best: bestOn(unseen, rise) };
    });
    const prices = (await zones()).map(([even, odd]) => ({
      even,
      odd,
      plain: trade(TREES['the mean path'](even), odd).earns,
    }));
    const measured = Object.entries(BUILDERS).map(([name, build]) => ({
      name,
      shares: markets.map(({ draw, rise, unseen, best }) => {
        const trials = HISTORIES.map((seed) => trade(build(draw(365, seed)), unseen, rise));
        return ['promises', 'earns'].map((field) => mean(trials.map((trial) => trial[field])) / best);
      }),
      byZone: prices.map(({ even, odd, plain }) => trade(build(even), odd).earns / plain),
    }));
    const [predictive, lattice] = [/predictive/, /simulated/].map((pattern) =>
      measured.find(({ name }) => pattern.test(name)),
    );
    showTargets([
      atLeast('predictive tree earns', predictive.shares[0][1], 0.6, fixed),
      atMost('and promises', predictive.shares[0][0], 1.15, fixed),
      ...(prices.length > 0 ? [atLeast('its worst SMARD zone', Math.min(...predictive.byZone), 1, digits)] : []),
      atLeast('simulated lattice earns', lattice.shares[0][1], 0.93, fixed),
      atMost('and its promise is off by', Math.abs(lattice.shares[0][0] - 1), 0.15, fixed),
    ]);
    return table(
      ['promises → earns', ...Object.keys(PROCESSES), 'SMARD, earns'],
      measured.map(({ name, shares, byZone }) => [
        name,
        ...shares.map((pair) => pair.map(fixed).join(' → ')),
        byZone.length > 0 ? `${fixed(Math.min(...byZone))} to ${fixed(Math.max(...byZone))}` : 'no data',
      ]),
    );
  },

  async simulation() {
    const bytes = sharedFile('smard-prices-2024.csv');
    if (!bytes) return 'This needs the SMARD prices.';
    const history = (await read(bytes, { columns: ['Deutschland', 'Frankreich'], period: 'day' })).scenarios;
    const paths = simulate(history, { count: 20_000 });
    const atHour = ({ count, values }, t) => range(count).map((path) => values[(path * 24 + t) * 2]);
    const hourly = [4, 13, 19].map((t) => {
      const { input, result } = compareStatistics(atHour(history, t), atHour(paths, t))[0];
      const cells = [input, result].map((own) =>
        [own.mean, own.standardDeviation, own.cvar5, own.cvar95].map((value) => digits(value)).join(', '),
      );
      return [`at ${t}:00: mean, standard deviation, means of the 5% tails`, ...cells];
    });
    const both = (name, measure) => [name, ...[history, paths].map(measure)];
    const lagged = [1, 6, 12].map((lag) =>
      both(`correlation with ${lag} h before, mean over the hours`, (set) =>
        fixed(mean(range(24 - lag).map((t) => correlation(set, [t, 0], [t + lag, 0])))),
      ),
    );
    return table(
      ['German price in €/MWh', '366 days', '20,000 paths'],
      [
        ...hourly,
        ...lagged,
        both('correlation with the French price', (set) =>
          fixed(mean(range(24).map((t) => correlation(set, [t, 0], [t, 1])))),
        ),
      ],
    );
  },

  async pictures(write) {
    const history = await smardPrices();
    if (!history || !write) return 'Drawn with --write, from the SMARD prices.';
    const sizes = [24, 50, 100, 200, 400, 800, 1600, 3200];
    const results = sizes.map((maxNodes) => buildTree(history, { maxNodes, validate: true }));
    savePicture('validation', plotValidation(results, { title: 'Forward trees of German day-ahead prices' }));
    savePicture('lattice', plotLattice(buildLattice(simulate(PROCESSES.seasons.draw(365, 1)), { nodes: 6 })));
    return 'Drawn.';
  },
};
