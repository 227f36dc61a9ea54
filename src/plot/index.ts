/**
 * Pictures, as SVG.
 *
 * @module fantree/plot
 */
export { plotCalendar } from './calendar.js';
export { plotDistances } from './distances.js';
export type { PlotOptions } from './figure.js';
export { plotLattice } from './lattice.js';
export { plotDecisions, plotMarginalValue, plotTraining, type MarginalValueOptions } from './policy.js';
export { plotReduction, plotScatter, type Kept } from './reduction.js';
export { plotCosts, plotTradeOff } from './risk.js';
export type { PanelOptions } from './time-panels.js';
export { plotBranching, plotTree, type TreeLike } from './tree.js';
export { plotValidation } from './validation.js';
export { plotDuration, plotExpanded } from './year.js';
