// Which kept scenario stands for which input, as a calendar. Inputs that are no days fill columns of seven in turn.

import type { Expandable } from '../aggregation/expand.js';
import { FantreeError, grouped } from '../core/errors.js';
import { readSet } from '../core/scenario-set.js';
import { asResult, placesOf } from '../core/sequence.js';
import { blankAxis } from './axes.js';
import { checkPlotOptions, render, type LegendEntry, type Panel, type PlotOptions } from './figure.js';
import { COLOURS, element, INK, percent, shortened, type Point } from './svg.js';

/** More cells than this would be narrower than a pixel. */
export const MOST_CALENDAR_CELLS = 4400;
const MOST_YEARS = 12;
const MOST_NAMED = 36;
const DAY_MS = 86_400_000;
const WEEKDAY_NAMES = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];
const MONTH_NAMES = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

interface Cell {
  panel: string;
  column: number;
  row: number;
}

/** Undefined unless the labels are different dates within a few years. */
function datedCells(labels: string[] | undefined): Cell[] | undefined {
  const isDate = (label: string): boolean => /^\d{4}-\d\d-\d\d$/.test(label) && !Number.isNaN(Date.parse(label));
  if (!labels?.every(isDate) || new Set(labels).size < labels.length) return undefined;
  const cells = labels.map((label) => {
    const year = label.slice(0, 4);
    const row = (new Date(label).getUTCDay() + 6) % 7;
    const dayOfYear = (Date.parse(label) - Date.parse(year)) / DAY_MS;
    return { panel: year, column: Math.ceil((dayOfYear - row) / 7), row };
  });
  return new Set(cells.map(({ panel }) => panel)).size <= MOST_YEARS ? cells : undefined;
}

/** Past the twelve that are easy to tell apart, hues follow each other by the golden angle. */
function colourOf(rank: number): string {
  return COLOURS[rank] ?? `hsl(${Math.round((rank * 137.5) % 360)},55%,${rank % 2 === 0 ? 72 : 58}%)`;
}

/** A cell for each input, in the colour of the kept scenario that stands for it. A dot marks the kept ones. */
export function plotCalendar(reduction: Expandable, options: PlotOptions = {}): string {
  checkPlotOptions(options, 'plotCalendar');
  const result = asResult<Expandable>(reduction);
  const kept = readSet(result.scenarios);
  const places = placesOf(result, kept.count);
  if (places.length > MOST_CALENDAR_CELLS) {
    throw new FantreeError(
      'too-large',
      `A calendar shows at most ${grouped(MOST_CALENDAR_CELLS)} inputs; got ${grouped(places.length)}.`,
    );
  }
  const indices = Array.from(result.indices!);
  const dated = result.inputLabels?.length === places.length ? datedCells(result.inputLabels) : undefined;
  const cells =
    dated ?? Array.from(places, (_, input) => ({ panel: '', column: Math.floor(input / 7), row: input % 7 }));
  // Colours go by probability, as in the picture of the scenarios, while the legend reads like the year.
  const ranked = [...indices.keys()].sort((a, b) => kept.probabilities[b] - kept.probabilities[a]);
  const rankOf = new Map(ranked.map((place, rank) => [place, rank]));
  const named = ranked.slice(0, MOST_NAMED).sort((a, b) => indices[a] - indices[b]);
  const drawCell = (input: number, at: (x: number, y: number) => Point): string => {
    const { column, row } = cells[input];
    const [x, y] = at(column + 0.05, 6.95 - row);
    const [right, bottom] = at(column + 0.95, 6.05 - row);
    const box = element('rect', {
      x,
      y,
      width: right - x,
      height: bottom - y,
      fill: colourOf(rankOf.get(places[input])!),
    });
    if (indices[places[input]] !== input) return box;
    return box + element('circle', { cx: (x + right) / 2, cy: (y + bottom) / 2, r: 3, fill: '#fff', stroke: INK });
  };
  const weekdays = dated ? WEEKDAY_NAMES.map((label, row) => ({ value: 6.5 - row, label })) : [];
  const panels = [...new Set(cells.map(({ panel }) => panel))].sort().map((name): Panel => ({
    y: { min: 0, max: 7, label: name, ticks: () => weekdays },
    draw: (at) => cells.map(({ panel }, input) => (panel === name ? drawCell(input, at) : '')).join(''),
  }));
  const months = MONTH_NAMES.map((label, month) => ({ value: 0.5 + ((month + 0.5) * 52.2) / 12, label }));
  const x = dated
    ? {
        min: 0,
        max: 54,
        label: '',
        ticks: (pixels: number) => months.filter((_, month) => pixels > 400 || month % 2 === 0),
      }
    : blankAxis(0, Math.ceil(places.length / 7), 'the inputs in their order, seven to a column');
  const legend: LegendEntry[] = named.map((place) => ({
    label: `${shortened(kept.labels?.[place] ?? `no. ${indices[place]}`, 150)}: ${percent(kept.probabilities[place])}`,
    colour: colourOf(rankOf.get(place)!),
    mark: 'area',
  }));
  const unnamed = kept.count > MOST_NAMED ? `and ${kept.count - MOST_NAMED} more; ` : '';
  legend.push({ label: `${unnamed}a dot marks each kept one`, colour: '#666' });
  return render({ title: 'Which kept scenario stands for which input', x, panels, legend, height: 126 }, options);
}
