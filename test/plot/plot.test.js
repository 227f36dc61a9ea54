import { buildTree, reduce, scenarios } from 'fantree';
import { plotBranching, plotDistances, plotReduction, plotScatter, plotTree } from 'fantree/plot';
import { normal, randomWalk } from 'fantree/samplers';
import { expect, it } from 'vitest';
import { expectFault, HOSTILE_LABELS } from '../support/helpers.js';

const textsOf = (svg) =>
  [...svg.matchAll(/<text[^>]*>([^<]*)</g)].map(([, text]) =>
    text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
  );

function expectDrawable(svg) {
  expect(svg).toMatch(/^<svg xmlns=.*<\/svg>\n$/s);
  expect(svg).not.toMatch(/NaN|Infinity|undefined/);
  expect(Buffer.byteLength(svg)).toBeLessThan(2e6);
}

function allPictures(set, count) {
  const [kept, built] = [reduce(set, { count }), buildTree(set, { relativeTolerance: 0.2 })];
  const scatter = set.periods * set.dimension === 2 ? [plotScatter(set, kept)] : [];
  return [plotReduction(set, kept), plotDistances(kept), plotTree(built), plotBranching(built.tree), ...scatter];
}

it('draws a panel per component, with a legend, and the likelier scenario wider', () => {
  const set = scenarios(
    [
      [
        [0, 5],
        [1, 6],
      ],
      [
        [9, 7],
        [8, 8],
      ],
    ],
    { probabilities: [9, 1], labels: ['calm', 'storm'], componentLabels: ['wind', 'price'] },
  );
  const svg = plotReduction(set, reduce(set, { count: 2 }));
  expect(textsOf(svg)).toEqual(expect.arrayContaining(['wind', 'price', 'period', 'calm: 90%', 'storm: 10%', 'input']));
  const [calm, storm] = ['#1f5fa8', '#c8401e'].map((colour) =>
    Number(new RegExp(`stroke="${colour}" stroke-width="([\\d.]+)"`).exec(svg)[1]),
  );
  expect(calm / storm).toBeCloseTo(3, 1);
});

it('draws each run between two branchings once', () => {
  const { tree } = buildTree(randomWalk({ count: 50, periods: 9 }), { branchAt: [2, 5], branching: [2, 3] });
  for (const svg of [plotTree(tree), plotBranching(tree)]) {
    expect(svg.match(/stroke="#1f5fa8"/g).length - 3).toBe(1 + 2 + 6);
  }
});

it('copes with one scenario, one period, constant values and values near 1e9', () => {
  for (const paths of [
    [[1, 2, 3]],
    [1, 2, 3],
    [
      [0, 0],
      [0, 0],
    ],
    [
      [1e9, 1e9 + 1],
      [1e9 + 2, 1e9],
    ],
    [
      [1e-30, 0],
      [0, 2e-30],
    ],
  ]) {
    allPictures(scenarios(paths), 1).forEach(expectDrawable);
  }
});

it('stays under 2 MB for 10,000 scenarios and for 500,000 nodes', () => {
  allPictures(normal(), 4000).forEach(expectDrawable);
  const wide = randomWalk({ count: 10_000, periods: 100, dimension: 7 });
  expectDrawable(plotReduction(wide, wide));
  for (const size of [
    { count: 250, periods: 2100, dimension: 6 },
    { count: 2500, periods: 210 },
  ]) {
    const { tree } = buildTree(randomWalk(size), { relativeTolerance: 0.01 });
    expect(tree.parent.length).toBeGreaterThan(500_000);
    [plotTree(tree), plotBranching(tree)].forEach(expectDrawable);
  }
});

it('keeps labels as text', () => {
  const size = HOSTILE_LABELS.length;
  const set = scenarios(randomWalk({ count: size, periods: size, dimension: 2 }), {
    labels: HOSTILE_LABELS,
    periodLabels: HOSTILE_LABELS,
    componentLabels: HOSTILE_LABELS.slice(1, 3),
  });
  const pictures = allPictures(set, size);
  for (const svg of pictures) expect(svg).not.toMatch(/<script|&(?!#\d+;)/);
  expect(textsOf(pictures[0])).toContain(HOSTILE_LABELS[1]);
});

it('refuses what it cannot draw', () => {
  const set = randomWalk({ count: 5, periods: 3 });
  expectFault(() => plotScatter(set, set), 'invalid-data', /2 numbers/);
  expectFault(() => plotDistances(reduce(set, { count: 2, method: 'sample' })), 'invalid-data', /forward/);
  expectFault(() => plotReduction(set, set, { components: [1] }), 'invalid-option', /components/);
});
