// The value columns of a file, each with a box to tick and a small picture of its values.
import type { ScenarioSet } from '../core/types.js';
import { figure } from '../frontend/summary.js';
import { BLUE, element, pathData, stroke, type Point } from '../plot/svg.js';
import { byId, make } from './dom.js';

const MOST_CHOICES = 300;
const SKETCH = { width: 150, height: 30 };

/** A column of the file became a component, or else a scenario. */
function valuesOfColumn(set: ScenarioSet, name: string): { length: number; at(index: number): number } | undefined {
  const { count, periods, dimension, values, labels, componentLabels } = set;
  const component = componentLabels?.indexOf(name) ?? -1;
  if (component >= 0) return { length: count * periods, at: (index) => values[index * dimension + component] };
  const scenario = dimension === 1 ? (labels?.indexOf(name) ?? -1) : -1;
  return scenario < 0 ? undefined : { length: periods, at: (index) => values[scenario * periods + index] };
}

/** The lowest and the highest value under each pixel, so that no spike is lost. */
function sketchOf(set: ScenarioSet, name: string): HTMLElement[] | undefined {
  const column = valuesOfColumn(set, name);
  if (!column) return undefined;
  const { width, height } = SKETCH;
  const slices = Math.min(width, column.length);
  const lows = new Float64Array(slices).fill(Infinity);
  const highs = new Float64Array(slices).fill(-Infinity);
  for (let index = 0; index < column.length; index++) {
    const slice = Math.floor((index * slices) / column.length);
    lows[slice] = Math.min(lows[slice], column.at(index));
    highs[slice] = Math.max(highs[slice], column.at(index));
  }
  const low = Math.min(...lows);
  const high = Math.max(...highs);
  const place = (slice: number, value: number): Point => [
    (width * slice) / Math.max(slices - 1, 1),
    1 + (height - 2) * (high > low ? (high - value) / (high - low) : 0.5),
  ];
  const points = Array.from(lows, (least, slice) => [place(slice, least), place(slice, highs[slice])]).flat();
  const picture = Object.assign(make('span'), { className: 'sketch', ariaHidden: 'true' });
  const attributes = { viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: 'none', fill: 'none' };
  picture.innerHTML = element('svg', attributes, stroke(pathData(points), BLUE, 0.8));
  return [picture, make('small', `${figure(low, 3)} to ${figure(high, 3)}`)];
}

export class ColumnChoice {
  private readonly list = byId('columns');
  /** Kept from earlier readings, since a later one holds only the ticked columns. */
  private readonly sketches = new Map<string, HTMLElement[]>();

  get names(): string[] {
    return this.boxes.map(({ value }) => value);
  }

  get ticked(): string[] {
    return this.boxes.filter(({ checked }) => checked).map(({ value }) => value);
  }

  reset(): void {
    this.list.replaceChildren();
    this.sketches.clear();
  }

  offer(names: string[] | undefined, set: ScenarioSet | undefined): void {
    // The list stays as it is where it can, so that it keeps the keyboard's place.
    if (names && names.join('\n') !== this.names.join('\n')) {
      this.replace(names.length > MOST_CHOICES ? [] : names, this.ticked);
    }
    for (const box of this.boxes) {
      const sketch = this.sketches.get(box.value) ?? (set && sketchOf(set, box.value));
      if (!sketch) continue;
      this.sketches.set(box.value, sketch);
      box.parentElement!.append(...sketch);
    }
    byId('column-choice').hidden = this.list.childElementCount === 0;
  }

  replace(names: string[], ticked: string[]): void {
    const cards = names.map((value) => {
      const box = Object.assign(make('input'), { type: 'checkbox', value, checked: ticked.includes(value) });
      return make('label', box, Object.assign(make('span', value), { title: value }));
    });
    this.list.replaceChildren(...cards);
  }

  private get boxes(): HTMLInputElement[] {
    return [...this.list.querySelectorAll('input')];
  }
}
