import { plotDecisions, plotMarginalValue, plotTraining } from 'fantree/plot';
import { runPolicy, trainPolicy } from 'fantree/program';
import { expect, it } from 'vitest';
import { expectFault } from '../support/helpers.js';
import { inflows, reservoir } from '../support/multistage.js';

const problem = { lattice: inflows(5), model: reservoir };
const policy = await trainPolicy(problem, { iterations: 30 });

/** The heights of the points of the line in this colour, in pixels from the top. */
function heightsOf(svg, colour) {
  const [, data] = new RegExp(`<path d="M([^"]*)" fill="none" stroke="${colour}"`).exec(svg);
  return data
    .split(' ')
    .map(Number)
    .filter((_, at) => at % 2 === 1);
}
const isSorted = (numbers) => numbers.every((number, at) => at === 0 || number >= numbers[at - 1]);

it('draws a bound that never falls, and an empty history', () => {
  const heights = heightsOf(plotTraining(policy), '#c8401e');
  expect([heights.length > 20, isSorted(heights.toReversed())]).toEqual([true, true]);
  expect(plotTraining({ history: [{ provenBound: -Infinity }] })).not.toMatch(/NaN|Infinity/);
});

it('draws a water value that falls with the level', () => {
  const heights = heightsOf(plotMarginalValue(policy, 'stored', { period: 1 }), '#1f5fa8');
  expect([isSorted(heights), heights.at(-1) > heights[0]]).toEqual([true, true]);
  expectFault(() => plotMarginalValue(policy, 'fuel'), 'invalid-option', /one of stored/);
  expectFault(() => plotMarginalValue(policy, 'stored', { period: 4 }), 'invalid-option', /0, 1, 2, 3/);
});

it('draws the median of a variable, without the paths that have no value', async () => {
  const run = await runPolicy(problem, policy, [
    [2, 0, 0],
    [2, 8, -50],
    [2, 30, 40],
  ]);
  const svg = plotDecisions(run, 'stored');
  expect([heightsOf(svg, '#1f5fa8').length, svg.includes('NaN')]).toEqual([3, false]);
  expectFault(() => plotDecisions(run, 'level'), 'invalid-option', /stored/);
});
