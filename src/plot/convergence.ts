import { valueAxis, type Axis } from './axes.js';
import { render, type LegendEntry, type Panel, type PlotOptions } from './figure.js';
import { BLUE, GREY, pathData, RED, stroke, type Point } from './svg.js';

interface Step {
  realisedValue?: number;
  provenBound: number;
  isRound: boolean;
}

/** The first bounds can be absurdly far off. The axis goes at most so many times the last value's size away from it. */
const REACH = 0.5;
/** The axis spans at least this share of the values' size, or rounding errors would look like a gap. */
const LEAST_SPAN = 1e-4;

function axisFor(values: number[]): Axis {
  if (values.length === 0) return valueAxis(0, 1, 'value');
  const low = Math.min(...values);
  const high = Math.max(...values);
  const widening = Math.max(LEAST_SPAN * Math.abs(high) - (high - low), 0) / 2;
  return valueAxis(low - widening, high + widening, 'value');
}

/** The best realised value and the proven bound, after each round and each later step of the proof. */
export function plotConvergence(steps: readonly Step[], options: PlotOptions = {}): string {
  const curves = [
    { field: 'realisedValue', colour: BLUE, label: 'realised value of the best decision' },
    { field: 'provenBound', colour: RED, label: 'proven bound' },
  ] as const;
  const pointsOf = (field: (typeof curves)[number]['field']): Point[] =>
    steps.flatMap((step, at): Point[] => (Number.isFinite(step[field]) ? [[at + 1, step[field]!]] : []));
  const all = curves.map(({ field }) => pointsOf(field));
  const lastValues = all.flatMap((points) => points.at(-1)?.[1] ?? []);
  const isNear = ([, value]: Point): boolean =>
    lastValues.some((last) => last === 0 || Math.abs(value - last) <= REACH * Math.abs(last));
  const shown = all.map((points) => points.filter(isNear));
  const values = shown.flat().map(([, value]) => value);
  const y = axisFor(values);
  const rounds = steps.filter(({ isRound }) => isRound).length;
  const hasProofSteps = steps.length > rounds;
  const panel: Panel = {
    y,
    draw(at) {
      const border = pathData([at(rounds + 0.5, y.min), at(rounds + 0.5, y.max)]);
      const lines = curves.map(({ colour }, curve) => {
        const points = shown[curve].map(([step, value]) => at(step, value));
        const dots = points.map((point) => pathData([point])).join('');
        return points.length > 0 ? stroke(pathData(points), colour, 1.8) + stroke(dots, colour, 5) : '';
      });
      return (hasProofSteps ? stroke(border, GREY, 1) : '') + lines.join('');
    },
  };
  const legend: LegendEntry[] = curves.map(({ colour, label }) => ({ colour, label, mark: 1.8 }));
  if (hasProofSteps) legend.push({ colour: GREY, label: 'end of the rounds', mark: 1 });
  if (values.length < all.flat().length) legend.push({ colour: GREY, label: 'values far off are left out' });
  const label = hasProofSteps ? 'round, and then step of the proof' : 'round';
  const x = valueAxis(1, Math.max(steps.length, 2), label, { spacing: 50, whole: true });
  return render({ title: 'The optimum lies between these lines', x, panels: [panel], legend, height: 220 }, options);
}
