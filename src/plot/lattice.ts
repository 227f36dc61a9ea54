import { counted, grouped } from '../core/errors.js';
import { readLattice } from '../core/scenario-lattice.js';
import type { ScenarioLattice } from '../core/types.js';
import { periodAxis, valueAxis } from './axes.js';
import { checkPlotOptions, render, type LegendEntry, type Panel } from './figure.js';
import { BLUE, element, pathData, RED, stroke, widthBy, type Point } from './svg.js';
import { componentName, shownComponents, type PanelOptions } from './time-panels.js';

/** Over all panels. At some 100 bytes each, they keep a picture below 2 MB. */
const MOST_MARKS = 8000;
const MOST_PERIODS = 200;

/** A lattice's nodes over time, with area by probability, and its moves, with width by probability. */
export function plotLattice(given: ScenarioLattice | { lattice: ScenarioLattice }, options: PanelOptions = {}): string {
  checkPlotOptions(options, 'plotLattice', ['components']);
  const lattice = readLattice((given as { lattice?: ScenarioLattice })?.lattice ?? (given as ScenarioLattice));
  const { dimension, period, probability, values, transitions, periodLabels, componentLabels } = lattice;
  const components = shownComponents(options, dimension);
  const periods = Math.min(lattice.periods, MOST_PERIODS);
  const flowOf = (move: number): number => probability[transitions.from[move]] * transitions.probability[move];
  const likeliest = (all: number[], weightOf: (item: number) => number): number[] =>
    [...all].sort((a, b) => weightOf(b) - weightOf(a)).slice(0, MOST_MARKS / components.length);
  const early = [...period.keys()].filter((node) => period[node] < periods);
  const nodes = likeliest(early, (node) => probability[node]);
  const moves = likeliest(
    [...transitions.to.keys()].filter((move) => period[transitions.to[move]] < periods),
    flowOf,
  );
  const typical = periods / early.length;
  const width = widthBy(typical, 2, 0.3);
  const radius = (node: number): number =>
    Math.min(Math.max(Math.sqrt(probability[node] / typical) * Math.min(3, 100 / periods), 0.8), 6);

  const panels = components.map((component): Panel => {
    const valueOf = (node: number): number => values[node * dimension + component];
    const [low, high] = [Math.min, Math.max].map((pick) => early.map(valueOf).reduce((a, b) => pick(a, b)));
    return {
      y: valueAxis(low, high, componentName(componentLabels, component, dimension)),
      draw(at) {
        const place = (node: number): Point => at(period[node], valueOf(node));
        const lines = moves.map((move) =>
          stroke(
            pathData([transitions.from[move], transitions.to[move]].map(place)),
            BLUE,
            Math.min(width(flowOf(move)), 3),
            Math.min(0.08 + flowOf(move) / typical, 0.6),
          ),
        );
        const discs = nodes.map((node) =>
          element('circle', { cx: place(node)[0], cy: place(node)[1], r: radius(node) }),
        );
        return lines.join('') + element('g', { fill: RED }, discs.join(''));
      },
    };
  });
  const remarks = [
    periods < lattice.periods && `the first ${periods} of ${grouped(lattice.periods)} periods`,
    moves.length >= Math.floor(MOST_MARKS / components.length) && 'the likeliest only',
    components.length < dimension && `${components.length} of ${counted(dimension, 'component')}`,
  ];
  const legend: LegendEntry[] = [
    { label: 'nodes, area by probability', colour: RED, mark: 'dot' },
    { label: 'moves, width by probability', colour: BLUE, mark: 1.5 },
    ...remarks.flatMap((label) => (label ? [{ label, colour: '#666' }] : [])),
  ];
  const title = `A lattice of ${counted(period.length, 'node')}`;
  return render({ title, x: periodAxis(periods, periodLabels), panels, legend }, options);
}
