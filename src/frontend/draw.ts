import type { ScenarioSet } from '../core/types.js';
import type { LatticeResult } from '../lattices/build-lattice.js';
import {
  plotBranching,
  plotDistances,
  plotLattice,
  plotReduction,
  plotScatter,
  plotTree,
  type PlotOptions,
} from '../plot/index.js';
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
  return (picture === 'fan' ? plotReduction : plotScatter)(input, result as Reduction, options);
}
