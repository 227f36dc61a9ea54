// The figures of a result, rounded for people, each with a line on what it means and whether it is good.

import { atMost } from '../core/shares.js';
import { toDistance } from '../costs/cost-model.js';
import { HIGH_FORESIGHT } from '../routing/foresight.js';
import { OVERFITTED } from '../routing/held-out.js';
import type { Routing } from '../routing/recorded.js';
import type { TreeResult } from '../trees/build-tree.js';
import type { TreeReduction } from '../trees/reduce-tree.js';
import { describeOutput, figure, percentage, type Result } from './summary.js';

export interface Figure {
  name: string;
  value: string;
  meaning: string;
}

/** Below the first share a result is close to its input, and from the second on it is coarse. */
const RELATIVE = { close: 0.25, coarse: 0.65 };
/** Up to this many times the distance on the sample, that on held-out paths counts as about the same. */
const ABOUT_THE_SAME = 1.2;

/** For a distance, whose later digits decide nothing. */
export function roughly(value: number): string {
  return figure(value, 4);
}

export function distanceFigure(distance: number, routing?: Routing): Figure {
  const unit =
    (routing?.scale ?? routing?.weights) === undefined || routing?.scale === 'none' ? '' : ', in scaled units';
  return {
    name: 'Distance',
    value: roughly(distance),
    meaning: `On average, a scenario lies this far from what stands for it${unit}. Less is better.`,
  };
}

export function relativeFigure(share: number): Figure {
  let verdict = 'The main patterns are kept, and detail is lost.';
  if (share < RELATIVE.close) verdict = share === 0 ? 'Nothing is lost.' : 'This is close to the input.';
  else if (share >= RELATIVE.coarse) verdict = 'This is coarse, so check that it keeps the extremes that matter.';
  return {
    name: 'Relative distance',
    value: percentage(share),
    meaning: `The best single scenario has 100%. ${verdict}`,
  };
}

function heldOutFigure(heldOut: number, { distance, rootDistance = 0, routing }: Partial<TreeResult>): Figure {
  const order = routing?.order ?? 1;
  const inSample = rootDistance > 0 ? toDistance(distance! ** order + rootDistance ** order, order) : distance!;
  let verdict = 'It is about that on your data, so the result should hold on new paths.';
  if (heldOut > ABOUT_THE_SAME * inSample) verdict = 'It is above that on your data, so new paths will fit less well.';
  if (heldOut > OVERFITTED * inSample) verdict = 'It is far above that on your data, so the result fits noise.';
  return {
    name: 'Held-out distance',
    value: roughly(heldOut),
    meaning: `The distance on paths left out of the building. ${verdict}`,
  };
}

function foresightFigure(foresight: number): Figure {
  const verdict =
    foresight < HIGH_FORESIGHT ? 'This is low, as it should be.' : 'This is high, so a solver will promise too much.';
  return {
    name: 'Foresight',
    value: percentage(foresight),
    meaning: `How often a node knows its whole future. ${verdict}`,
  };
}

function gapFigure(gap: number, lowerBound: number): Figure {
  const verdict = gap < 1e-9 ? 'so this one is the best possible' : 'so at most this share could be gained';
  const meaning = `No selection of this size has a distance below ${figure(lowerBound)}, ${verdict}.`;
  return { name: 'Proven gap', value: gap < 1e-9 ? '0%' : atMost(gap), meaning };
}

export function figuresOf(result: Result): Figure[] {
  const fields = result as Partial<TreeReduction & TreeResult>;
  const {
    relativeDistance,
    rootDistance,
    energyDistance,
    nestedDistance,
    heldOutDistance,
    foresight,
    simulatedShare,
    gap,
  } = fields;
  const figures = [distanceFigure(result.distance, result.routing)];
  const add = (name: string, value: string, meaning: string): number => figures.push({ name, value, meaning });
  if (relativeDistance !== undefined) figures.push(relativeFigure(relativeDistance));
  if (gap !== undefined) figures.push(gapFigure(gap, fields.lowerBound!));
  if (rootDistance) {
    add(
      'Root distance',
      roughly(rootDistance),
      'What it adds that all paths start at their mean. If the present is known, `root` avoids that.',
    );
  }
  if (energyDistance !== undefined) {
    add(
      'Energy distance',
      roughly(energyDistance),
      "How far the result is from the input's centre and spread. Less is better.",
    );
  }
  if (nestedDistance !== undefined) {
    add(
      'Nested distance',
      roughly(nestedDistance),
      'The distance, if it also counts when things become known. Less is better.',
    );
  }
  if (heldOutDistance !== undefined) figures.push(heldOutFigure(heldOutDistance, fields));
  if (foresight !== undefined) figures.push(foresightFigure(foresight));
  if (simulatedShare) {
    add(
      'Simulated paths',
      percentage(simulatedShare),
      'This share of the paths that shaped the tree was simulated, since your history is short.',
    );
  }
  return figures;
}

/** For a terminal. The value ends its line, so that a script can take it from there. */
export function linesOf(figures: Figure[]): string[] {
  return figures.flatMap(({ name, value, meaning }) => [`${name}: ${value}`, `  ${meaning}`]);
}

/** What was built, and then its figures. */
export function describeResult(result: Result): string[] {
  return [...describeOutput(result), ...linesOf(figuresOf(result))];
}
