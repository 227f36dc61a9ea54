// The frame of every picture: a title, stacked panels over one horizontal axis, and a legend.
import { checkKeys, finiteNumber, invalidOption } from '../core/options.js';
import type { Axis } from './axes.js';
import { CHARACTER_WIDTH, element, escapeXml, INK, pathData, shortened, stroke, text, type Point } from './svg.js';

/** The options of every picture. */
export interface PlotOptions {
  /** Replaces the title above the picture. */
  title?: string;
  /** In pixels, from 280 to 4,000. The default is 760. */
  width?: number;
}

export interface Panel {
  y: Axis;
  /** Returns the panel's content. `at` turns data into pixels. */
  draw(at: (x: number, y: number) => Point): string;
}

export interface LegendEntry {
  label: string;
  colour: string;
  /** A line of this width, or another mark. Without one, the entry is a remark. */
  mark?: number | 'dot' | 'area';
}

export interface Figure {
  title: string;
  x: Axis;
  panels: Panel[];
  legend: LegendEntry[];
  /** A single panel's height as a share of its width. */
  aspect?: number;
  /** Each panel's height in pixels, where the width must not decide it. */
  height?: number;
}

/** An option for the workbench alone: a list that gets each panel's way from data to pixels. */
export const PANEL_PLACES = Symbol('panel places');
/** Another one: the most pixels that a panel may be high, so that it fits the window. */
export const PANEL_ROOM = Symbol('panel room');
export type Placing = PlotOptions & { [PANEL_PLACES]?: ((x: number, y: number) => Point)[]; [PANEL_ROOM]?: number };

const LINE = 18;
const PANEL_GAP = 26;

export function checkPlotOptions(options: PlotOptions, owner: string, more: string[] = []): void {
  checkKeys(options, ['title', 'width', ...more], owner);
  if (options.title !== undefined && typeof options.title !== 'string') {
    throw invalidOption('title', 'a text', options.title);
  }
  if (options.width !== undefined) finiteNumber('width', options.width, 280, 4000);
}

export function render(figure: Figure, options: Placing): string {
  const { title = figure.title, width = 760, [PANEL_PLACES]: places, [PANEL_ROOM]: room = Infinity } = options;
  const { x, panels } = figure;
  const wanted = Math.min((width * (figure.aspect ?? 0.46)) / Math.sqrt(panels.length), room);
  const height = figure.height ?? Math.round(Math.max(panels.length > 1 ? 140 : 220, wanted));
  const yTicks = panels.map(({ y }) => y.ticks(height));
  const left = Math.round(18 + CHARACTER_WIDTH * Math.max(0, ...yTicks.flat().map(({ label }) => label.length)));
  const right = width - 18;
  const xTicks = x.ticks(right - left);
  const across = (value: number): number => left + ((value - x.min) / (x.max - x.min)) * (right - left);
  const parts = [text(shortened(title, (width - 20) * 0.85), 10, 22, { 'font-size': 14, 'font-weight': 'bold' })];

  let bottom = 24;
  panels.forEach(({ y, draw }, index) => {
    const top = bottom + PANEL_GAP;
    const base = top + height;
    bottom = base;
    const up = (value: number): number => base - ((value - y.min) / (y.max - y.min)) * height;
    const at = (a: number, b: number): Point => [across(a), up(b)];
    places?.push(at);
    const grid = yTicks[index].map(({ value }) =>
      pathData([
        [left, up(value)],
        [right, up(value)],
      ]),
    );
    const marks = xTicks.map(({ value }) =>
      pathData([
        [across(value), base],
        [across(value), base + 4],
      ]),
    );
    parts.push(
      text(shortened(y.label, right - left), left, top - 7),
      ...yTicks[index].map(({ value, label }) => text(label, left - 7, up(value) + 4, { 'text-anchor': 'end' })),
      grid.length > 0 ? stroke(grid.join(''), '#e2e2e2', 0.7) : '',
      draw(at),
      stroke(
        pathData([
          [left, top],
          [left, base],
          [right, base],
        ]) + marks.join(''),
        INK,
        0.8,
      ),
    );
  });
  for (const { value, label } of xTicks) {
    const half = (label.length * CHARACTER_WIDTH) / 2;
    parts.push(
      text(label, Math.max(half, Math.min(across(value), width - half)), bottom + 18, { 'text-anchor': 'middle' }),
    );
  }
  parts.push(text(shortened(x.label, right - left), (left + right) / 2, bottom + 35, { 'text-anchor': 'middle' }));
  const legend = drawLegend(figure.legend, width, bottom + 58);
  const size = { width, height: legend.bottom, viewBox: `0 0 ${width} ${legend.bottom}` };
  const style = {
    'font-family': 'Helvetica, Arial, sans-serif',
    'font-size': 12,
    fill: INK,
    'stroke-linecap': 'round',
    'stroke-linejoin': 'round',
  };
  const content = [
    element('title', {}, escapeXml(title)),
    element('rect', { width, height: legend.bottom, fill: '#fff' }),
    ...parts,
    legend.content,
  ];
  return `${element('svg', { xmlns: 'http://www.w3.org/2000/svg', role: 'img', ...size, ...style }, `\n${content.join('\n')}\n`)}\n`;
}

function legendSymbol(mark: LegendEntry['mark'], colour: string, x: number, y: number): string {
  if (mark === undefined) return '';
  if (mark === 'area') return element('rect', { x, y: y - 9, width: 22, height: 10, fill: colour });
  if (mark === 'dot') return element('circle', { cx: x + 11, cy: y - 4, r: 4, fill: colour });
  const ends: Point[] = [
    [x + 2, y - 4],
    [x + 20, y - 4],
  ];
  return stroke(pathData(ends), colour, mark);
}

function drawLegend(entries: LegendEntry[], width: number, top: number): { content: string; bottom: number } {
  let x = 12;
  let y = top;
  const parts = entries.map(({ label: whole, colour, mark }) => {
    const indent = mark === undefined ? 0 : 28;
    const label = shortened(whole, (width - 20 - indent) * 1.15);
    const room = indent + label.length * CHARACTER_WIDTH * 0.92 + 16;
    if (x > 12 && x + room > width) {
      x = 12;
      y = y + LINE;
    }
    const entry =
      legendSymbol(mark, colour, x, y) + text(label, x + indent, y, mark === undefined ? { fill: colour } : {});
    x += room;
    return entry;
  });
  return { content: parts.join('\n'), bottom: y + 12 };
}
