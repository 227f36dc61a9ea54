// A reduction laid out over its whole input again: the duration curves, and the sequence of all periods.

import type { Expandable } from '../aggregation/expand.js';
import { besideExpanded } from '../aggregation/expansion-errors.js';
import { allPeriodsOf, type Distribution } from '../core/distribution.js';
import { sortedOrder } from '../core/sorting.js';
import type { ScenarioInput, ScenarioSet } from '../core/types.js';
import { periodAxis, valueAxis } from './axes.js';
import { checkPlotOptions, render, type LegendEntry, type Panel } from './figure.js';
import { BLUE, GREY, pathData, stroke, type Point } from './svg.js';
import { componentName, Envelope, shownComponents, Steps, type PanelOptions } from './time-panels.js';

/** A duration curve is drawn through so many values, at equal shares of the time. */
const CURVE_POINTS = 400;

/** The highest value first, over the percentage of the time in which it is reached. */
function durationCurve({ values, weights }: Distribution): Point[] {
  const points: Point[] = [];
  const order = sortedOrder(values).filter((row) => weights[row] > 0);
  let passed = 0;
  let next = 0;
  for (const row of order.reverse()) {
    passed += weights[row];
    for (; next < CURVE_POINTS && next <= passed * CURVE_POINTS; next++) {
      points.push([(100 * next) / CURVE_POINTS, values[row]]);
    }
  }
  return [...points, [100, values[order[order.length - 1]]]];
}

/** A panel for each component, with the input's line in grey under that of the expanded set. */
function comparingPanels(
  sets: [ScenarioSet, ScenarioSet],
  components: number[],
  lineOf: (set: ScenarioSet, component: number) => Point[],
  widths: [number, number],
): Panel[] {
  const [{ componentLabels, dimension }] = sets;
  return components.map((component) => {
    const lines = sets.map((set) => lineOf(set, component));
    const envelope = new Envelope();
    lines.forEach((line) => envelope.add(line));
    return {
      y: valueAxis(envelope.low, envelope.high, componentName(componentLabels, component, dimension)),
      draw: (at) =>
        lines
          .map((line, index) => stroke(pathData(line.map(([x, y]) => at(x, y))), [GREY, BLUE][index], widths[index]))
          .join(''),
    };
  });
}

const LEGEND: LegendEntry[] = [
  { label: 'input', colour: GREY, mark: 2 },
  { label: 'kept scenarios, expanded', colour: BLUE, mark: 2 },
];

/** Each component's values of all periods, sorted from the highest: the input's, and those of the expanded result. */
export function plotDuration(
  input: ScenarioInput,
  result: Expandable | ScenarioInput,
  options: PanelOptions = {},
): string {
  checkPlotOptions(options, 'plotDuration', ['components']);
  const sets = besideExpanded(input, result);
  const { dimension } = sets[0];
  const components = shownComponents(options, dimension);
  const panels = comparingPanels(
    sets,
    components,
    (set, component) => durationCurve(allPeriodsOf(set, component)),
    [3.5, 1.4],
  );
  const x = {
    ...valueAxis(0, 100, 'share of the time in which the value is reached, in %', { spacing: 70 }),
    min: 0,
    max: 100,
  };
  const legend = [...LEGEND, ...new Steps(1).remarks(components, dimension)];
  return render({ title: 'Duration curves', x, panels, legend }, options);
}

/** All periods of the input one after another, under those of the expanded result. */
export function plotExpanded(
  input: ScenarioInput,
  result: Expandable | ScenarioInput,
  options: PanelOptions = {},
): string {
  checkPlotOptions(options, 'plotExpanded', ['components']);
  const sets = besideExpanded(input, result);
  const { count, periods, dimension, labels } = sets[0];
  const components = shownComponents(options, dimension);
  const steps = new Steps(count * periods);
  const lineOf = ({ values }: ScenarioSet, component: number): Point[] =>
    steps.line((row) => values[row * dimension + component]).map(([row, value]) => [row / periods, value]);
  const panels = comparingPanels(sets, components, lineOf, [1.2, 1.2]);
  const x = { ...periodAxis(count, labels), min: 0, max: count, label: 'scenario' };
  const legend = [...LEGEND, ...steps.remarks(components, dimension)];
  return render({ title: 'The expanded result over the input', x, panels, legend }, options);
}
