import { isList } from '../core/errors.js';
import { invalidData } from '../core/scenario-set.js';
import type { CostReduction } from '../reduction/results.js';
import { valueAxis } from './axes.js';
import { checkPlotOptions, render, type LegendEntry, type Panel, type PlotOptions } from './figure.js';
import { BLUE, element, pathData, RED, stroke, type Point } from './svg.js';
import { spread } from './time-panels.js';

const MOST_STEPS = 2000;

/** The distance against the number of scenarios kept, over the steps that a reduction took. */
export function plotDistances(result: CostReduction, options: PlotOptions = {}): string {
  checkPlotOptions(options, 'plotDistances');
  if (!isList(result?.stepDistances)) throw invalidData('plotDistances takes the result of reduce or reduceCosts.');
  const { stepDistances, method, assignment, indices, distance, lowerBound } = result;
  if (method !== 'forward' && method !== 'backward') {
    throw invalidData(
      `The ${method} \`method\` adds no scenarios one by one, so it has no curve of distances. Use forward.`,
    );
  }
  const steps = Array.from(stepDistances, (value, step): Point => [
    method === 'forward' ? step + 1 : assignment.length - step - 1,
    value,
  ]);
  if (method === 'backward') steps.unshift([assignment.length, 0]);
  const curve = [...spread(steps.length - 1, MOST_STEPS), steps.length - 1].map((step) => steps[step]);
  const counts = [indices.length, ...curve.map(([count]) => count)];
  const marks = [
    { value: distance, colour: RED, label: 'result' },
    ...(lowerBound === undefined ? [] : [{ value: lowerBound, colour: '#1a8a5a', label: 'lower bound' }]),
  ];
  const panel: Panel = {
    y: valueAxis(0, Math.max(distance, ...curve.map(([, value]) => value)), 'distance', { fromZero: true }),
    draw(at) {
      const points = curve.map(([count, value]) => at(count, value));
      const dots = points.length <= 60 ? stroke(points.map((point) => pathData([point])).join(''), BLUE, 5) : '';
      const discs = marks.map(({ value, colour }, index) => {
        const [cx, cy] = at(indices.length, value);
        return element('circle', { cx, cy, r: index === 0 ? 5 : 3, fill: colour });
      });
      return stroke(pathData(points), BLUE, 1.8) + dots + discs.join('');
    },
  };
  const legend: LegendEntry[] = [
    { label: method === 'forward' ? 'forward selection' : 'backward reduction', colour: BLUE, mark: 1.8 },
    ...marks.map(({ value, colour, label }): LegendEntry => ({
      label: `${label}: ${Number(value.toPrecision(5))}`,
      colour,
      mark: 'dot',
    })),
  ];
  const x = valueAxis(Math.min(...counts), Math.max(...counts), 'scenarios kept', { spacing: 70, whole: true });
  return render({ title: 'Distance against scenarios kept', x, panels: [panel], legend }, options);
}
