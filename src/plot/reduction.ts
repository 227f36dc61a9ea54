import { counted, grouped } from '../core/errors.js';
import { checkSameShape, invalidData, readSet } from '../core/scenario-set.js';
import { inFullLength, type MaybeSegmented } from '../core/segments.js';
import { asResult } from '../core/sequence.js';
import type { ScenarioInput, ScenarioSet } from '../core/types.js';
import { periodAxis, valueAxis } from './axes.js';
import { checkPlotOptions, render, type LegendEntry, type Panel, type PlotOptions } from './figure.js';
import {
  BLUE,
  COLOURS,
  element,
  GREY,
  PALE,
  pathData,
  percent,
  RED,
  shortened,
  stroke,
  widthBy,
  type Point,
} from './svg.js';
import {
  componentName,
  Envelope,
  MOST_POINTS,
  shownComponents,
  spread,
  Steps,
  type PanelOptions,
} from './time-panels.js';

/** A result of `reduce`, or any set of kept scenarios. */
export type Kept = ScenarioInput | (MaybeSegmented & { indices?: ArrayLike<number> });

const MOST_GREY_LINES = 400;
const MOST_KEPT_LINES = 300;
const MOST_GREY_DOTS = 40_000;
const MOST_KEPT_DOTS = 3000;

interface Comparison {
  all: ScenarioSet;
  kept: ScenarioSet;
  /** The kept scenarios, the most probable first. */
  ranked: number[];
  nameOf(scenario: number): string;
  title: string;
}

function compare(input: ScenarioInput, result: Kept): Comparison {
  const given = asResult<Exclude<Kept, ScenarioInput>>(result);
  const { indices } = given;
  const all = readSet(input);
  const kept = inFullLength(given);
  checkSameShape(all, kept);
  return {
    all,
    kept,
    ranked: [...kept.probabilities.keys()].sort((a, b) => kept.probabilities[b] - kept.probabilities[a]),
    nameOf: (scenario) => kept.labels?.[scenario] ?? `no. ${indices?.[scenario] ?? scenario}`,
    title: `${grouped(kept.count)} of ${counted(all.count, 'scenario')}`,
  };
}

function outOf(shown: number, count: number, what: string): string {
  return shown < count ? `${what} (${grouped(shown)} of ${grouped(count)} drawn)` : what;
}

/** The input in grey under the kept scenarios, whose width shows their probability. One panel per component. */
export function plotReduction(input: ScenarioInput, result: Kept, options: PanelOptions = {}): string {
  checkPlotOptions(options, 'plotReduction', ['components']);
  const { all, kept, ranked, nameOf, title } = compare(input, result);
  const { periods, dimension } = all;
  const components = shownComponents(options, dimension);
  const steps = new Steps(periods);
  const lines = MOST_POINTS / (components.length * steps.count);
  const front = ranked.slice(0, Math.min(MOST_KEPT_LINES, lines / 2));
  const back = spread(all.count, Math.min(MOST_GREY_LINES, lines - front.length));
  const named = kept.count <= COLOURS.length;
  const width = widthBy(
    kept.probabilities[ranked[0]],
    (named ? 3.6 : 2.4) * (steps.count > 150 ? 0.5 : 1),
    named ? 1.1 : 0.7,
  );

  const panels = components.map((component): Panel => {
    const lineOf = ({ values }: ScenarioSet, scenario: number): Point[] =>
      steps.line((t) => values[(scenario * periods + t) * dimension + component]);
    const envelope = new Envelope();
    for (const set of [all, kept]) {
      for (let scenario = 0; scenario < set.count; scenario++) envelope.add(lineOf(set, scenario));
    }
    return {
      y: valueAxis(envelope.low, envelope.high, componentName(all.componentLabels, component, dimension)),
      draw(at) {
        const data = (set: ScenarioSet, scenario: number): string =>
          pathData(lineOf(set, scenario).map(([x, y]) => at(x, y)));
        const grey = back.map((scenario) => element('path', { d: data(all, scenario) })).join('');
        const coloured = front.map((scenario, rank) =>
          stroke(
            data(kept, scenario),
            named ? COLOURS[rank] : BLUE,
            width(kept.probabilities[scenario]) * (periods === 1 ? 4 : 1),
            named ? 1 : 0.7,
          ),
        );
        const style = {
          fill: 'none',
          stroke: GREY,
          'stroke-width': periods === 1 ? 4 : 0.6,
          'stroke-opacity': back.length > 60 ? 0.3 : 0.6,
        };
        return (back.length < all.count ? envelope.draw(at) : '') + element('g', style, grey) + coloured.join('');
      },
    };
  });
  const entry = (scenario: number, label: string, colour: string): LegendEntry => ({
    label,
    colour,
    mark: width(kept.probabilities[scenario]),
  });
  const share = (scenario: number): string => percent(kept.probabilities[scenario]);
  const heaviest = front[0];
  const lightest = front[front.length - 1];
  const legend: LegendEntry[] = [
    ...(named
      ? front.map((scenario, rank) =>
          entry(scenario, `${shortened(nameOf(scenario), 150)}: ${share(scenario)}`, COLOURS[rank]),
        )
      : [
          entry(heaviest, `${outOf(front.length, kept.count, 'kept')}: ${share(heaviest)}`, BLUE),
          entry(lightest, share(lightest), BLUE),
        ]),
    { label: outOf(back.length, all.count, 'input'), colour: GREY, mark: 0.8 },
    ...(back.length < all.count ? [{ label: 'range of the input', colour: PALE, mark: 'area' as const }] : []),
    ...steps.remarks(components, dimension),
  ];
  return render({ title, x: periodAxis(periods, all.periodLabels), panels, legend }, options);
}

/** For scenarios of two numbers: the input as grey dots, and the kept ones as discs whose area shows their probability. */
export function plotScatter(input: ScenarioInput, result: Kept, options: PlotOptions = {}): string {
  checkPlotOptions(options, 'plotScatter');
  const { all, kept, ranked, title } = compare(input, result);
  if (all.periods * all.dimension !== 2) {
    throw invalidData(`A scatter needs scenarios of 2 numbers; these have ${all.periods * all.dimension}.`);
  }
  const names = all.dimension === 2 ? all.componentLabels : all.periodLabels;
  const [x, y] = [0, 1].map((axis) => {
    const envelope = new Envelope();
    for (const { values } of [all, kept]) for (let k = axis; k < values.length; k += 2) envelope.add([[0, values[k]]]);
    return valueAxis(
      envelope.low,
      envelope.high,
      names?.[axis] ?? `${all.dimension === 2 ? 'component' : 'period'} ${axis}`,
      { spacing: axis === 0 ? 80 : 42 },
    );
  });
  const back = spread(all.count, MOST_GREY_DOTS);
  const front = ranked.slice(0, MOST_KEPT_DOTS);
  const heaviest = kept.probabilities[ranked[0]];
  const largest = Math.max(2.5, Math.min(11, 50 / Math.sqrt(kept.count)));
  const draw: Panel['draw'] = (at) => {
    const dots = back.map((scenario) => pathData([at(all.values[2 * scenario], all.values[2 * scenario + 1])]));
    const discs = front.map((scenario) => {
      const [cx, cy] = at(kept.values[2 * scenario], kept.values[2 * scenario + 1]);
      return element('circle', {
        cx,
        cy,
        r: Math.max(1.5, largest * Math.sqrt(kept.probabilities[scenario] / heaviest)),
      });
    });
    return (
      stroke(dots.join(''), GREY, all.count > 1000 ? 2 : 4, 0.6) +
      element('g', { fill: RED, stroke: '#fff', 'stroke-width': 0.8 }, discs.join(''))
    );
  };
  const legend: LegendEntry[] = [
    {
      label: `${outOf(front.length, kept.count, 'kept')}, area by probability (largest ${percent(heaviest)})`,
      colour: RED,
      mark: 'dot',
    },
    { label: outOf(back.length, all.count, 'input'), colour: GREY, mark: 'dot' },
  ];
  return render({ title, x, panels: [{ y, draw }], legend, aspect: 0.72 }, options);
}
