// Pictures of risk: a decision's costs with their tail, and what a lower CVaR costs in the mean.
import type { CostDistribution, RiskFigures } from '../core/risk-figures.js';
import { RankedCosts } from '../core/risk.js';
import { invalidData } from '../core/scenario-set.js';
import { axisOver, formatTick, valueAxis } from './axes.js';
import { checkPlotOptions, render, type LegendEntry, type Panel, type PlotOptions } from './figure.js';
import { BLUE, element, GREY, INK, pathData, percent, RED, stroke, text, type Point } from './svg.js';

const BINS = 60;
const BODY_COLOUR = '#a3bfe0';
const TAIL_COLOUR = '#e9a08c';
/** In pixels. One costly scenario in a million must still be seen. */
const LOWEST_BAR = 2;
/** Points that are closer, in pixels, share a label. */
const SAME_PLACE = 14;

const nounOf = ({ sense }: Pick<CostDistribution, 'sense'>): string => (sense === 'maximize' ? 'gain' : 'cost');
const shown = (value: number): string => formatTick(Number(value.toPrecision(6)));

function checked(result: Partial<RiskFigures>): RiskFigures {
  if (result?.distribution && result.tails) return result as RiskFigures;
  throw invalidData('Pass a result that was computed with `risk`, and whose decision is feasible in all scenarios.');
}

/** For each bin of equal width, its probability in percent, and the part of that in the tail. */
function histogram({ distribution, tails }: RiskFigures): { low: number; width: number; bars: Point[] } {
  const { sense, values, probabilities } = distribution;
  const costs = Float64Array.from(values, (value) => (sense === 'maximize' ? -value : value));
  const { shares } = new RankedCosts(probabilities, costs).tailAt(tails[0].level);
  const drawn = [...costs.keys()].filter((at) => probabilities[at] > 0 && Number.isFinite(values[at]));
  const least = drawn.reduce((own, at) => Math.min(own, values[at]), Infinity);
  const most = drawn.reduce((own, at) => Math.max(own, values[at]), -Infinity);
  const width = (most - least || Math.abs(least) || 1) / BINS;
  const low = most > least ? least : least - (width * (BINS + 1)) / 2;
  const bars = Array.from({ length: BINS }, (): Point => [0, 0]);
  for (const at of drawn) {
    const bar = bars[Math.min(Math.floor((values[at] - low) / width), BINS - 1)];
    bar[0] += 100 * probabilities[at];
    bar[1] += 100 * probabilities[at] * shares[at];
  }
  return { low, width, bars };
}

/** The distribution of a decision's costs or gains, with its tail at the first level. It takes any result that had `risk`. */
export function plotCosts(result: Partial<RiskFigures>, options: PlotOptions = {}): string {
  checkPlotOptions(options, 'plotCosts');
  const figures = checked(result);
  const { mean, valueAtRisk, cvar, tails, distribution } = figures;
  if (!Number.isFinite(mean)) throw invalidData('The decision is unbounded in some scenario, which cannot be drawn.');
  const { low, width, bars } = histogram(figures);
  const marks = [
    { name: 'mean', value: mean, colour: BLUE },
    { name: 'value at risk', value: valueAtRisk, colour: INK },
    { name: 'CVaR', value: cvar, colour: RED },
  ];
  const y = valueAxis(0, Math.max(...bars.map(([all]) => all)), 'probability in %', { fromZero: true });
  const panel: Panel = {
    y,
    draw(at) {
      const rectangle = (bin: number, share: number, fill: string): string => {
        const [left, top] = at(low + bin * width, share);
        const [right, base] = at(low + (bin + 1) * width, 0);
        const height = Math.max(base - top, LOWEST_BAR);
        return share > 0 ? element('rect', { x: left, y: base - height, width: right - left, height, fill }) : '';
      };
      return [
        ...bars.map(([all, inTail], bin) => rectangle(bin, all, BODY_COLOUR) + rectangle(bin, inTail, TAIL_COLOUR)),
        ...marks.map(({ value, colour }) => stroke(pathData([at(value, 0), at(value, y.max)]), colour, 1.5)),
      ].join('');
    },
  };
  const legend: LegendEntry[] = [
    { colour: TAIL_COLOUR, label: `the worst ${percent(1 - tails[0].level)}`, mark: 'area' },
    ...marks.map(({ name, value, colour }) => ({ colour, label: `${name} ${shown(value)}`, mark: 1.5 })),
  ];
  const noun = nounOf(distribution);
  const x = valueAxis(low, low + BINS * width, `total ${noun}`, { spacing: 90 });
  return render({ title: `The distribution of the ${noun}`, x, panels: [panel], legend, height: 220 }, options);
}

/** The mean against the CVaR at the first level, for results that differ in the `weight` of their `risk`. */
export function plotTradeOff(results: readonly Partial<RiskFigures>[], options: PlotOptions = {}): string {
  checkPlotOptions(options, 'plotTradeOff');
  if (!Array.isArray(results) || results.length === 0) throw invalidData('Pass a list of results, one per weight.');
  const sorted = results.map(checked).sort((first, second) => first.tails[0].weight - second.tails[0].weight);
  const [{ level }] = sorted[0].tails;
  const other = sorted.find(({ tails }) => tails[0].level !== level);
  if (other) throw invalidData(`The results must have one level; got ${level} and ${other.tails[0].level}.`);
  const finite = sorted.filter(({ mean }) => Number.isFinite(mean));
  const noun = nounOf(sorted[0].distribution);
  const x = axisOver(
    finite.map(({ cvar }) => cvar),
    `CVaR at level ${level}`,
    { spacing: 90 },
  );
  const panel: Panel = {
    y: axisOver(
      finite.map(({ mean }) => mean),
      `mean ${noun}`,
    ),
    draw(at) {
      const points = finite.map(({ cvar, mean }) => at(cvar, mean));
      const groups: { point: Point; weights: number[] }[] = [];
      points.forEach((point, index) => {
        const near = groups.find((own) => Math.hypot(own.point[0] - point[0], own.point[1] - point[1]) < SAME_PLACE);
        const { weight } = finite[index].tails[0];
        if (near) near.weights.push(weight);
        else groups.push({ point, weights: [weight] });
      });
      const [middle] = at((x.min + x.max) / 2, 0);
      const labels = groups.map(({ point: [left, top], weights }) => {
        const [offset, anchor] = left < middle ? [8, 'start'] : [-8, 'end'];
        return text(weights.map(shown).join(', '), left + offset, top - 6, { 'text-anchor': anchor });
      });
      const dots = points.map((point) => pathData([point])).join('');
      return points.length > 0 ? stroke(pathData(points), GREY, 1) + stroke(dots, BLUE, 7) + labels.join('') : '';
    },
  };
  const legend: LegendEntry[] = [{ colour: BLUE, label: 'a decision, with its weight on the CVaR', mark: 'dot' }];
  return render({ title: `The mean ${noun} against the CVaR`, x, panels: [panel], legend, height: 240 }, options);
}
