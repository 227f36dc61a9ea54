import { expand } from '../aggregation/expand.js';
import { compareExpanded } from '../aggregation/expansion-errors.js';
import { resample } from '../aggregation/resample.js';
import { segment } from '../aggregation/segment.js';
import { costMatrix, reducedCosts, reducedCostsFrom } from '../costs/cost-matrix.js';
import { filtrationDistance } from '../distances/filtration-distance.js';
import { nestedDistance } from '../distances/nested-distance.js';
import { compareStatistics } from '../distances/statistics.js';
import { distance, transportPlan } from '../distances/transport.js';
import { buildLattice } from '../lattices/build-lattice.js';
import { reduce } from '../reduction/reduce.js';
import { reduceCosts } from '../reduction/reduce-costs.js';
import { assign } from '../routing/assign.js';
import { route } from '../routing/route.js';
import { simulate } from '../simulation/simulate.js';
import { summarize } from '../streams/reducer.js';
import { buildTree } from '../trees/build-tree.js';
import { reduceTree } from '../trees/reduce-tree.js';

/** The compute functions that a pool offers. */
export const OPERATIONS = {
  reduce,
  reduceCosts,
  buildTree,
  reduceTree,
  buildLattice,
  route,
  assign,
  simulate,
  costMatrix,
  reducedCosts,
  reducedCostsFrom,
  distance,
  transportPlan,
  nestedDistance,
  filtrationDistance,
  compareStatistics,
  summarize,
  segment,
  resample,
  expand,
  compareExpanded,
};

export type Operation = keyof typeof OPERATIONS;
