import type { ScenarioSet } from '../core/types.js';
import type { LatticeResult } from '../lattices/build-lattice.js';
import { plotCalendar } from '../plot/calendar.js';
import {
  plotBranching,
  plotDistances,
  plotLattice,
  plotReduction,
  plotScatter,
  plotTree,
  type PlotOptions,
} from '../plot/index.js';
import { plotDuration, plotExpanded } from '../plot/year.js';
import type { Reduction } from '../reduction/results.js';
import type { TreeResult } from '../trees/build-tree.js';
import type { Picture } from './pictures.js';
import type { Result } from './summary.js';

export function drawPicture(picture: Picture, input: ScenarioSet, result: Result, options: PlotOptions = {}): string {
  if (picture === 'tree' || picture === 'branching') {
    return (picture === 'tree' ? plotTree : plotBranching)(result as TreeResult, options);
  }
  if (picture === 'lattice') return plotLattice(result as LatticeResult, options);
  if (picture === 'distance') return plotDistances(result as Reduction, options);
  if (picture === 'calendar') return plotCalendar(result as Reduction, options);
  const plot = { fan: plotReduction, scatter: plotScatter, duration: plotDuration, expanded: plotExpanded }[picture];
  return plot(input, result as Reduction, options);
}
