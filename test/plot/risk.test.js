import { plotCosts, plotTradeOff } from 'fantree/plot';
import { solveProgram } from 'fantree/program';
import { expect, it } from 'vitest';
import { farmer } from '../support/farmer.js';
import { expectFault } from '../support/helpers.js';

const solvedAt = (weight, options, level = 0.6) => solveProgram(farmer(options), { risk: { level, weight } });
const tailBarsOf = (svg) => [...svg.matchAll(/<rect x="([\d.]+)"[^>]*fill="#e9a08c"/g)].map(([, left]) => Number(left));

it('draws the tail of costs on the right, and that of gains on the left', async () => {
  const costs = plotCosts(await solvedAt(0, {}, 0.9));
  const gains = plotCosts(await solvedAt(0, { sense: 'maximize' }, 0.9));
  expect(costs).toMatch(/the worst 10%[^]*mean [-−]108/);
  expect(Math.max(...tailBarsOf(costs))).toBeGreaterThan(500);
  expect(Math.max(...tailBarsOf(gains))).toBeLessThan(250);
});

it('draws a point for each weight, and refuses results that do not belong together', async () => {
  const results = await Promise.all([1, 0].map((weight) => solvedAt(weight)));
  expect(plotTradeOff(results)).toMatch(/>0<[^]*>1</);
  expect(plotTradeOff([results[0]])).not.toMatch(/NaN/);
  const other = await solvedAt(1, {}, 0.9);
  expectFault(() => plotTradeOff([...results, other]), 'invalid-data', /one level/);
  const neutral = await solveProgram(farmer());
  expectFault(() => plotCosts(neutral), 'invalid-data', /with `risk`/);
});
