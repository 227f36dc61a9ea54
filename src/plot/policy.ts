// Pictures of a policy: its training, its decisions on paths, and what it takes a state to be worth.
import { counted } from '../core/errors.js';
import { invalidOption } from '../core/options.js';
import { isAverse, type RiskMeasure } from '../core/risk-option.js';
import { invalidData } from '../core/scenario-set.js';
import { listed } from '../io/options.js';
import { axisOver, periodAxis, valueAxis } from './axes.js';
import { checkPlotOptions, render, type LegendEntry, type Panel, type PlotOptions } from './figure.js';
import { BLUE, COLOURS, element, GREY, pathData, RED, stroke, type Point } from './svg.js';

/** What these pictures need of the result of `trainPolicy`. */
export interface PlottedPolicy {
  history: readonly { provenBound: number; simulatedValue?: number }[];
  states: readonly (readonly string[])[];
  cuts: readonly { period: number; optimality: readonly number[] }[];
  visited: readonly (readonly number[])[];
  risk?: RiskMeasure;
}

/** What they need of the result of `runPolicy`. */
export interface PlottedRun {
  periods: number;
  periodLabels?: string[];
  probabilities: ArrayLike<number>;
  decisions: Record<string, ArrayLike<number>>;
}

const MOST_DOTS = 1000;
const MOST_CURVES = 12;
const LEVELS = 200;
const BANDS = [
  { from: 0.05, to: 0.95, colour: '#d6e2f1', label: '5% to 95% of the paths' },
  { from: 0.25, to: 0.75, colour: '#a3bfe0', label: '25% to 75%' },
];

/** At most `most` of the items, evenly spaced, with the first and the last. */
function thinned<Item>(items: readonly Item[], most: number): Item[] {
  if (items.length <= most) return [...items];
  return Array.from({ length: most }, (_, at) => items[Math.round((at * (items.length - 1)) / (most - 1))]);
}

/** The proven bound after each iteration of `trainPolicy`, and the values of its forward passes with their running mean. */
export function plotTraining(
  { history, risk }: Pick<PlottedPolicy, 'history' | 'risk'>,
  options: PlotOptions = {},
): string {
  checkPlotOptions(options, 'plotTraining');
  if (!Array.isArray(history)) throw invalidData('Pass the result of trainPolicy.');
  const pointsOf = (field: 'provenBound' | 'simulatedValue'): Point[] =>
    history.flatMap((own, at): Point[] => (Number.isFinite(own[field]) ? [[at + 1, own[field]]] : []));
  const passes = pointsOf('simulatedValue');
  const window = Math.ceil(passes.length / 5);
  const means = thinned([...passes.keys()], MOST_DOTS).map((at): Point => {
    const recent = passes.slice(Math.max(at + 1 - window, 0), at + 1);
    return [passes[at][0], recent.reduce((sum, [, value]) => sum + value, 0) / recent.length];
  });
  const bounds = thinned(pointsOf('provenBound'), MOST_DOTS);
  // The first iterations can be absurdly far off, so they do not set the axis.
  const isSettled = ([iteration]: Point): boolean => iteration > history.length / 10;
  const y = axisOver(
    [...bounds, ...passes, ...means].filter(isSettled).map(([, value]) => value),
    'value',
  );
  const panel: Panel = {
    y,
    draw(at) {
      const placed = (points: Point[]): Point[] =>
        points.filter(([, value]) => value >= y.min && value <= y.max).map((point) => at(...point));
      const line = (points: Point[], colour: string): string =>
        points.length > 0 ? stroke(pathData(points), colour, 1.8) : '';
      const dots = placed(thinned(passes, MOST_DOTS)).map((point) => pathData([point]));
      return (
        (dots.length > 0 ? stroke(dots.join(''), GREY, 3.5) : '') +
        line(placed(means), BLUE) +
        line(placed(bounds), RED)
      );
    },
  };
  const legend: LegendEntry[] = [
    { colour: GREY, label: 'one forward pass', mark: 'dot' },
    { colour: BLUE, label: `mean of the last ${window}`, mark: 1.8 },
    { colour: RED, label: 'proven bound', mark: 1.8 },
  ];
  if (isAverse(risk)) {
    legend.push({ colour: GREY, label: 'the bound includes the risk, so the mean does not reach it' });
  }
  const x = valueAxis(1, Math.max(history.length, 2), 'iteration', { spacing: 50, whole: true });
  return render({ title: 'The bound and the simulated value', x, panels: [panel], legend, height: 220 }, options);
}

/** The value that this share of the probability does not pass, among the paths that have one. */
function quantilesAt(
  values: ArrayLike<number>,
  { periods, probabilities }: PlottedRun,
  period: number,
): ((share: number) => number) | undefined {
  const paths = Array.from(probabilities, (weight, path) => ({ weight, value: values[path * periods + period] }))
    .filter(({ weight, value }) => weight > 0 && Number.isFinite(value))
    .sort((first, second) => first.value - second.value);
  const total = paths.reduce((sum, { weight }) => sum + weight, 0);
  if (paths.length === 0) return undefined;
  return (share) => {
    let passed = 0;
    for (const { weight, value } of paths) {
      passed += weight;
      if (passed >= share * total) return value;
    }
    return paths.at(-1)!.value;
  };
}

/** A fan chart of one variable over the paths of `runPolicy`: its median, and bands for the middle half and nine tenths. */
export function plotDecisions(run: PlottedRun, variable: string, options: PlotOptions = {}): string {
  checkPlotOptions(options, 'plotDecisions');
  if (!run?.decisions) throw invalidData('Pass the result of runPolicy.');
  if (!Object.hasOwn(run.decisions, variable)) {
    throw invalidOption('variable', `one of ${listed(Object.keys(run.decisions))}`, variable);
  }
  const periods = thinned(
    Array.from({ length: run.periods }, (_, period) => period),
    MOST_DOTS,
  );
  const known = periods.flatMap((period) => {
    const quantile = quantilesAt(run.decisions[variable], run, period);
    return quantile ? { period, quantile } : [];
  });
  const curve = (share: number): Point[] => known.map(({ period, quantile }) => [period, quantile(share)]);
  const panel: Panel = {
    y: axisOver(
      [...curve(BANDS[0].from), ...curve(BANDS[0].to)].map(([, value]) => value),
      variable,
    ),
    draw(at) {
      if (known.length === 0) return '';
      const data = (points: Point[]): string => pathData(points.map((point) => at(...point)));
      const bands = BANDS.map(({ from, to, colour }) =>
        element('path', { d: `${data([...curve(from), ...curve(to).reverse()])}Z`, fill: colour, stroke: colour }),
      );
      return bands.join('') + stroke(data(curve(0.5)), BLUE, 2);
    },
  };
  const legend: LegendEntry[] = [
    { colour: BLUE, label: 'median', mark: 2 },
    ...BANDS.map(({ colour, label }) => ({ colour, label, mark: 'area' as const })),
  ];
  const title = `${variable} on ${counted(run.probabilities.length, 'path')}`;
  return render({ title, x: periodAxis(run.periods, run.periodLabels), panels: [panel], legend }, options);
}

/** Minus the slope, in one component, of the highest cut at a state. */
function marginalValueAt(cuts: readonly number[], state: number[], component: number): number {
  let highest = -Infinity;
  let slope = NaN;
  for (let first = 0; first < cuts.length; first += state.length + 1) {
    const value = state.reduce((sum, level, at) => sum + level * cuts[first + 1 + at], cuts[first]);
    if (value <= highest) continue;
    highest = value;
    slope = cuts[first + 1 + component];
  }
  return 0 - slope;
}

/** The options of {@link plotMarginalValue}. */
export interface MarginalValueOptions extends PlotOptions {
  /** The period at whose end the state is left. By default the middle one of those that pass it on. */
  period?: number;
}

/**
 * What one more unit of a state is worth against its level, with a curve for each node of a period. It covers the levels
 * that training has visited, and holds the other states at their means.
 */
export function plotMarginalValue(policy: PlottedPolicy, state: string, options: MarginalValueOptions = {}): string {
  checkPlotOptions(options, 'plotMarginalValue', ['period']);
  if (!Array.isArray(policy?.states)) throw invalidData('Pass the result of trainPolicy.');
  const { states, visited, cuts } = policy as PlottedPolicy;
  const passing = [...states.keys()].filter((period) => states[period].includes(state));
  if (passing.length === 0) throw invalidOption('state', `one of ${listed([...new Set(states.flat())])}`, state);
  const { period = passing[passing.length >> 1] } = options;
  if (!passing.includes(period)) {
    throw invalidOption('period', `one that passes on ${state}: ${listed(passing.map(String))}`, period);
  }
  // The end of a cycle leads where period 0 does, and shares its visited states.
  const seenIn = visited[period].length > 0 ? period : 0;
  const levelsOf = (own: number, name: string): number[] =>
    visited[own].filter((_, at) => states[own][at % states[own].length] === name);
  const usual = states[period].map((name) =>
    levelsOf(seenIn, name).reduce((sum, level, _, all) => sum + level / all.length, 0),
  );
  const component = states[period].indexOf(state);
  const x = axisOver(
    passing.flatMap((own) => levelsOf(own, state)),
    `${state} at the end of period ${period}`,
  );
  const futures = cuts.filter((own) => own.period === period && own.optimality.length > 0);
  const curves = thinned(futures, MOST_CURVES).map(({ optimality }) =>
    Array.from({ length: LEVELS }, (_, step): Point => {
      const level = x.min + (x.max - x.min) * (0.04 + (0.92 * step) / (LEVELS - 1));
      return [level, marginalValueAt(optimality, usual.with(component, level), component)];
    }),
  );
  const panel: Panel = {
    y: axisOver(
      curves.flat().map(([, value]) => value),
      'value of one more unit',
    ),
    draw: (at) =>
      curves
        .map((points, curve) => stroke(pathData(points.map((point) => at(...point))), COLOURS[curve], 1.6))
        .join(''),
  };
  const remark = `a curve for each of ${curves.length < futures.length ? `${curves.length} of the ` : 'the '}${futures.length} nodes`;
  const legend = futures.length > 1 ? [{ colour: GREY, label: remark }] : [];
  return render({ title: `The marginal value of ${state}`, x, panels: [panel], legend }, options);
}
