import { readFileSync } from 'node:fs';
import { buildLattice, route, scenarios } from 'fantree';
import { read, write } from 'fantree/io';
import { plotLattice } from 'fantree/plot';
import { randomWalk, simulate } from 'fantree/samplers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bestOn, PROCESSES, trade } from '../../bench/yardstick.js';
import { check, fans, normOptions, wideFans } from '../support/arbitraries.js';
import { expectClose, expectFault, nodesPerPeriod, range, sum } from '../support/helpers.js';

const small = buildLattice(
  scenarios(
    [
      [0, 1, 10],
      [0, 3, 20],
      [0, 9, 20],
      [0, 11, 20],
    ],
    { componentLabels: ['price'] },
  ),
  { nodes: 2 },
);

describe('buildLattice', () => {
  it('gives clusters their means, and moves their shares', () => {
    const { period, probability, values, transitions } = small.lattice;
    expect([period, probability, values, ...Object.values(transitions)].map((list) => [...list])).toEqual([
      [0, 1, 1, 2, 2],
      [1, 0.5, 0.5, 0.25, 0.75],
      [0, 2, 10, 10, 20],
      [0, 0, 1, 1, 2],
      [1, 2, 3, 4, 4],
      [0.5, 0.5, 0.5, 0.5, 1],
    ]);
    expect([small.distance, small.rootDistance]).toEqual([1, 0]);
  });

  it('is a valid lattice with the means of any input, at the routed distance, on both back ends', async () => {
    await check(
      fc.asyncProperty(
        fc.oneof(fans(30), wideFans(30)),
        normOptions,
        fc.integer({ min: 1, max: 40 }),
        async ({ paths, p }, norms, nodes) => {
          const set = scenarios(paths, { probabilities: p });
          const [result, onJs] = ['wasm', 'js'].map((backend) => buildLattice(set, { ...norms, nodes, backend }));
          const { lattice, distance, rootDistance } = result;
          expect([onJs.lattice, (await read(write(result))).lattice]).toEqual([lattice, lattice]);
          expect(Math.max(...nodesPerPeriod(lattice))).toBeLessThanOrEqual(nodes);
          for (const t of range(set.periods)) {
            const mean = sum(
              lattice.probability.map((own, node) =>
                lattice.period[node] === t ? own * lattice.values[node * set.dimension] : 0,
              ),
            );
            const terms = paths.map((path, i) => p[i] * path[t][0]);
            expect(Math.abs(mean - sum(terms))).toBeLessThanOrEqual(1e-9 * sum(terms.map(Math.abs)));
          }
          expectClose(
            route(lattice, set, norms).distance ** norms.order,
            distance ** norms.order + rootDistance ** norms.order,
          );
        },
      ),
    );
  });

  it('takes a list of sizes and a root, and finds rare values in a large set', () => {
    const walks = randomWalk({ count: 200, periods: 3 });
    for (const nodes of [
      [2, 3, 4],
      [1, 2, 3, 4],
    ]) {
      expect(nodesPerPeriod(buildLattice(walks, { nodes, root: 0 }).lattice)).toEqual([1, 2, 3, 4]);
    }
    expectFault(() => buildLattice(walks, { nodes: [2, 3, 4] }), 'invalid-option', /list of 2/);
    expectFault(() => buildLattice(walks, {}), 'invalid-option', /`nodes`/);
    expect([
      ...buildLattice(
        range(50_000).map((i) => [0, i === 777 ? 9 : 0]),
        { nodes: 3 },
      ).lattice.values,
    ]).toEqual([0, 0, 9]);
  });

  it('earns nearly the best from a simulated history, and warns without the simulation', () => {
    const { draw, rise } = PROCESSES['mean-reverting'];
    const unseen = draw(5000, 100);
    const best = bestOn(unseen, rise);
    const trials = range(4).map((seed) =>
      trade(buildLattice(simulate(draw(365, seed), { count: 20_000 }), { nodes: 16 }), unseen, rise),
    );
    expect(sum(trials.map(({ earns }) => earns)) / 4).toBeGreaterThan(0.93 * best);
    expect(Math.abs(sum(trials.map(({ promises }) => promises)) / 4 / best - 1)).toBeLessThan(0.15);
    expect(buildLattice(draw(365, 1), { nodes: 16 }).warnings).toEqual([expect.stringMatching(/23 paths.*simulate/)]);
  });
});

describe('a lattice in a file', () => {
  it('opens from format version 1', async () => {
    const stored = await read(readFileSync(new URL('../fixtures/lattice.json', import.meta.url)));
    expect(stored.lattice).toEqual(small.lattice);
    expectFault(() => stored.scenarios, 'invalid-file', /holds a lattice/);
  });

  it('has matrices for SDDP.jl, and nodes for MSPFormat', () => {
    expect(JSON.parse(write(small, 'sddp'))).toEqual({
      components: ['price'],
      transition_matrices: [
        [[1]],
        [[0.5, 0.5]],
        [
          [0.5, 0.5],
          [0, 1],
        ],
      ],
      arcs: [
        [1, 1, 1, 1],
        [2, 1, 1, 0.5],
        [2, 1, 2, 0.5],
        [3, 1, 1, 0.5],
        [3, 1, 2, 0.5],
        [3, 2, 2, 1],
      ],
      states: [[[0]], [[2], [10]], [[10], [20]]],
    });
    const nodes = JSON.parse(write(small.lattice, 'mspformat'));
    expect([nodes[0], nodes[2], nodes[4]]).toEqual([
      { stage: 0, state: { price: 0 }, successors: { 1: 0.5, 2: 0.5 } },
      { stage: 1, state: { price: 10 }, successors: { 4: 1 } },
      { stage: 2, state: { price: 20 }, successors: {} },
    ]);
    expectFault(() => write(small, 'csv'), 'invalid-option', /json, sddp, mspformat/);
  });

  it('is refused if its parts disagree', () => {
    const changed = (fields) => () =>
      route({ ...small.lattice, transitions: { ...small.lattice.transitions, ...fields } }, [[0]]);
    expectFault(changed({ to: [1, 2, 3, 4, 1] }), 'invalid-data', /Transition 4/);
    expectFault(changed({ probability: [0.5, 0.5, 0.25, 0.25, 0.5] }), 'invalid-probabilities', /node 1 sum to 0.5/);
  });

  it('has a picture with a disc for each node', () => {
    expect(plotLattice(small).match(/<circle/g).length).toBe(5 + 1);
    expect(plotLattice(buildLattice(randomWalk({ periods: 300, dimension: 2 }), { nodes: 30 })).length).toBeLessThan(
      2e6,
    );
  });
});

it('writes for SDDP.jl rows that sum to exactly 1 in any order, and no arc that cannot happen', () => {
  const { lattice } = buildLattice(randomWalk({ count: 30_000, periods: 4 }), { nodes: 24 });
  const { transition_matrices: matrices, arcs } = JSON.parse(write(lattice, 'sddp'));
  const sums = matrices.flat().flatMap((row) => [row, row.toReversed()].map((own) => own.reduce((a, b) => a + b)));
  expect(new Set(sums)).toEqual(new Set([1]));
  const possible = matrices.flatMap((rows, t) =>
    rows.flatMap((row, from) => row.flatMap((share, to) => (share > 0 ? [[t + 1, from + 1, to + 1, share]] : []))),
  );
  expect(arcs).toEqual(possible);

  const transitions = { from: [0, 0], to: [1, 2], probability: [1, 0] };
  const own = { periods: 2, dimension: 1, period: [0, 1, 1], probability: [1, 1, 0], values: [0, 1, 2], transitions };
  expect(JSON.parse(write(own, 'mspformat'))[0].successors).toEqual({ 1: 1 });
});
