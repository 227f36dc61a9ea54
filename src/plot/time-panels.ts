// What the pictures over time share. They stay small and readable by averaging long horizons and capping their lines.
import { counted } from '../core/errors.js';
import { listOf, wholeNumber } from '../core/options.js';
import type { LegendEntry, PlotOptions } from './figure.js';
import { element, PALE, pathData, type Point } from './svg.js';

/** The options of the pictures with a panel per component. */
export interface PanelOptions extends PlotOptions {
  /** The components to show, at most 12. By default the first 6. */
  components?: number[];
}

/** At about 12 bytes each, these keep a picture below 2 MB. */
export const MOST_POINTS = 120_000;
const MOST_STEPS = 400;
const DEFAULT_PANELS = 6;
const MOST_PANELS = 12;

export function shownComponents({ components }: PanelOptions, dimension: number): number[] {
  if (components === undefined) return [...Array(Math.min(dimension, DEFAULT_PANELS)).keys()];
  const shown = listOf('components', components, (name, component) => wholeNumber(name, component, 0, dimension - 1));
  wholeNumber('components.length', shown.length, 1, MOST_PANELS);
  return shown;
}

export function componentName(labels: string[] | undefined, component: number, dimension: number): string {
  return labels?.[component] ?? (dimension > 1 ? `component ${component}` : 'value');
}

/** Runs of periods that are drawn as one point. */
export class Steps {
  readonly length: number;
  readonly count: number;

  constructor(private readonly periods: number) {
    const least = periods / MOST_STEPS;
    // Whole days and weeks average their cycles out, where other lengths would beat against them.
    this.length = [1, 2, 3, 6, 12, 24, 96, 168].find((length) => length >= least) ?? 168 * Math.ceil(least / 168);
    this.count = Math.ceil(periods / this.length);
  }

  /** The mean of each step, for the periods from `from` up to `to`, at the middle of those periods. */
  line(valueAt: (period: number) => number, from = 0, to = this.periods): Point[] {
    const points: Point[] = [];
    for (let start = from; start < to;) {
      const end = Math.min(start - (start % this.length) + this.length, to);
      let sum = 0;
      for (let t = start; t < end; t++) sum += valueAt(t);
      points.push([(start + end - 1) / 2, sum / (end - start)]);
      start = end;
    }
    return points;
  }

  remarks(shown: number[], dimension: number): LegendEntry[] {
    const remarks = [
      this.length > 1 && `means of ${this.length} periods`,
      shown.length < dimension && `${shown.length} of ${counted(dimension, 'component')}`,
    ];
    return remarks.flatMap((label) => (label ? [{ label, colour: '#666' }] : []));
  }
}

/** The least and the most of many lines over the same steps. */
export class Envelope {
  private readonly lower: Point[] = [];
  private readonly upper: Point[] = [];
  low = Infinity;
  high = -Infinity;

  add(line: Point[]): void {
    line.forEach(([x, y], step) => {
      if (!(y >= this.lower[step]?.[1])) this.lower[step] = [x, y];
      if (!(y <= this.upper[step]?.[1])) this.upper[step] = [x, y];
      this.low = Math.min(this.low, y);
      this.high = Math.max(this.high, y);
    });
  }

  draw(at: (x: number, y: number) => Point): string {
    const outline = [...this.lower, ...[...this.upper].reverse()].map(([x, y]) => at(x, y));
    return element('path', { d: `${pathData(outline)}Z`, fill: PALE, 'fill-opacity': 0.8 });
  }
}

/** At most `most` indices below `count`, evenly spread. */
export function spread(count: number, most: number): number[] {
  const shown = Math.min(count, Math.floor(most));
  return Array.from({ length: shown }, (_, index) => Math.floor((index * count) / shown));
}
