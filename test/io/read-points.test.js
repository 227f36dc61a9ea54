import { buildTree, reduce, route } from 'fantree';
import { inspect, read, write } from 'fantree/io';
import { describe, expect, it } from 'vitest';
import { expectRejection } from '../support/helpers.js';

const MODELS = 'model,warming,rain\nA,1.0,500\nB,1.1,900\nC,4.0,520\nD,4.1,880\nE,4.2,700\n';

describe('the points layout', () => {
  it('takes a row as one period of several components, also from an array', async () => {
    const { scenarios, detected } = await read(MODELS, { layout: 'points' });
    expect(scenarios).toMatchObject({ count: 5, periods: 1, dimension: 2, componentLabels: ['warming', 'rain'] });
    expect([scenarios.labels[2], scenarios.periodLabels, detected.layout]).toEqual(['C', undefined, 'points']);
    expect((await read(write(scenarios))).scenarios).toEqual(scenarios);
    expect((await inspect(MODELS, { layout: 'points' })).options.layout).toBe('points');
    const array = await read(write([[1, 2, 3]], 'npy'), { layout: 'points' });
    expect(array.scenarios).toMatchObject({ count: 1, periods: 1, dimension: 3 });
    const cube = write({ count: 1, periods: 2, dimension: 2, values: [1, 2, 3, 4] }, 'npy');
    await expectRejection(read(cube, { layout: 'points' }), 'conflicting-options', /three axes/);
  });

  it('lets a scale weigh the columns, and is named where a scale is idle without it', async () => {
    const options = { count: 2, scale: 'std', refine: 'swap' };
    const points = reduce((await read(MODELS, { layout: 'points' })).scenarios, options);
    const [a, b, c, d] = points.assignment;
    expect([a === b, c === d, a === c, points.warnings]).toEqual([true, true, false, []]);
    const rows = reduce((await read(MODELS)).scenarios, options);
    expect(rows.warnings).toEqual([expect.stringMatching(/changes nothing.*"warming".*points/)]);
    const months = await read('year,Jan,Feb\n2001,1,100\n2002,2,900\n');
    expect(reduce(months.scenarios, options).warnings).toEqual([]);
  });
});

it('the range scale divides by the span of the values that can happen, and is recorded', () => {
  const values = [0, 10, 0, 10, 0, 10, -2, 30, 0, 10, 6, 20, 0, 10, 1e9, 1e9];
  const set = { count: 4, periods: 2, dimension: 2, values, probabilities: [1, 1, 1, 0] };
  const result = reduce(set, { count: 2, scale: 'range' });
  expect(result).toEqual(reduce(set, { count: 2, scale: [8, 20] }));
  const built = buildTree(set, { maxScenarios: 3, scale: 'range' });
  expect(route(built, set, { scale: 'range' })).toEqual(route(built, set, { scale: [8, 20] }));
});
