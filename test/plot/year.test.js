import { reduce } from 'fantree';
import { plotCalendar, plotDuration, plotExpanded, plotReduction } from 'fantree/plot';
import { expect, it } from 'vitest';
import { expectFault } from '../support/helpers.js';
import { energyYear } from '../support/year.js';

const year = energyYear();
const days = reduce(year, { count: 5, segments: 4, scale: 'std' });
const linesIn = (svg, colour) =>
  Array.from(svg.matchAll(new RegExp(`d="([^"]{200,})" fill="none" stroke="${colour}"`, 'g')), ([, data]) => data);

it.each([plotDuration, plotExpanded])('%o draws both lines alike only if nothing was lost', (plot) => {
  const [lossless, lossy] = [year, days].map((result) => plot(year, result));
  expect(linesIn(lossless, '#1f5fa8')).toHaveLength(3);
  expect(linesIn(lossless, '#1f5fa8')).toEqual(linesIn(lossless, '#8c8c8c'));
  expect(linesIn(lossy, '#1f5fa8')).not.toEqual(linesIn(lossy, '#8c8c8c'));
  expect(lossy + plotReduction(year, days)).not.toMatch(/NaN|undefined/);
});

it('gives each day a cell of its own, in the colour of the day that stands for it', () => {
  const svg = plotCalendar(days);
  const cells = [...svg.matchAll(/<rect (x="[^"]+" y="[^"]+") width="[^"]+" height="16.2" fill="([^"]+)"/g)];
  expect(new Set(cells.map(([, place]) => place)).size).toBe(365);
  expect(new Set(cells.map(([, , fill], day) => `${fill} ${days.assignment[day]}`)).size).toBe(5);
  expect(svg.match(/<circle/g)).toHaveLength(5);
  expect(plotCalendar(reduce([1, 2, 9], { count: 2 }))).toContain('seven to a column');
  expectFault(() => plotCalendar(days.scenarios), 'invalid-data', /assignment/);
});
