export { plotDistances } from './distances.js';
export type { PlotOptions } from './figure.js';
export { plotReduction, plotScatter, type Kept } from './reduction.js';
export type { PanelOptions } from './time-panels.js';
export { plotBranching, plotTree, type TreeLike } from './tree.js';
