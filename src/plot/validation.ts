import { invalidData } from '../core/scenario-set.js';
import { valueAxis } from './axes.js';
import { checkPlotOptions, render, type Panel, type PlotOptions } from './figure.js';
import { BLUE, pathData, RED, stroke } from './svg.js';

/** A result that was built with `validate: true`. */
export interface ValidatedResult {
  distance: number;
  heldOutDistance?: number;
  rootDistance?: number;
  routing?: { order?: number };
  indices?: ArrayLike<number>;
  tree?: { period: ArrayLike<number> };
  lattice?: { period: ArrayLike<number> };
}

/** The distance on the sample and on held-out paths, against the size, for results of several sizes. */
export function plotValidation(results: readonly ValidatedResult[], options: PlotOptions = {}): string {
  checkPlotOptions(options, 'plotValidation');
  if (
    !Array.isArray(results) ||
    results.length === 0 ||
    !results.every((result) => Number.isFinite(result?.heldOutDistance))
  ) {
    throw invalidData('plotValidation takes a list of results that were built with `validate` set to true.');
  }
  const rows = (results as ValidatedResult[])
    .map(({ distance, heldOutDistance, rootDistance = 0, routing: { order = 1 } = {}, indices, tree, lattice }) => ({
      size: (indices ?? (tree ?? lattice)!.period).length,
      // The held-out distance includes the common start.
      seen: (distance ** order + rootDistance ** order) ** (1 / order),
      unseen: heldOutDistance!,
    }))
    .sort((a, b) => a.size - b.size);
  const curves = [
    { field: 'seen', colour: BLUE, label: 'on the sample' },
    { field: 'unseen', colour: RED, label: 'on held-out paths' },
  ] as const;
  const panel: Panel = {
    y: valueAxis(0, Math.max(...rows.flatMap(({ seen, unseen }) => [seen, unseen])), 'distance', { fromZero: true }),
    draw: (at) =>
      curves
        .map(({ field, colour }) => {
          const points = rows.map((row) => at(row.size, row[field]));
          return (
            stroke(pathData(points), colour, 1.8) + stroke(points.map((point) => pathData([point])).join(''), colour, 6)
          );
        })
        .join(''),
  };
  const x = valueAxis(rows[0].size, rows[rows.length - 1].size, results[0].indices ? 'scenarios kept' : 'nodes', {
    spacing: 70,
    whole: true,
  });
  const legend = curves.map(({ colour, label }) => ({ colour, label, mark: 1.8 }));
  return render({ title: 'Distance against size', x, panels: [panel], legend }, options);
}
