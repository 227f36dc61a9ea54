// The kernels. src/kernels/types.ts states what each takes and gives.
export { bisect } from './bisect';
export { chainBelow, chainWithin, mirrorChains } from './chains';
export { fillRectangle, fillSymmetric } from './cost-matrix';
export { highestCut } from './cut-pool';
export { relaxFrom } from './dijkstra';
export { solveTableau } from './dual-simplex';
export { addBlockPairs, exchangeCosts } from './energy';
export { closePivotTile, mirrorTiles, relaxPivotCross, relaxRemainder } from './floyd-warshall';
export { addListed, closer, gains, totals } from './gains';
export { momentGains, momentTotals } from './moments';
export { nearestNodes } from './nearest-node';
export { neighbours } from './neighbours';
export { addChildTransport } from './nested-distance';
export { solveTransport } from './network-simplex';
export { costsTo } from './pair-costs';
export { keepRowsAndColumns, shortenCosts } from './running-costs';
export { setScreenLimits } from './screen';
export { fillScreen } from './screen-fill';
export { quantise } from './screen-grid';
export { gainBounds, totalBounds } from './screen-bounds';
export { leastErrors, segmentErrors } from './segments';
export { bestSwaps } from './swap';
export { appendCut, pivotTableau, reduceCosts } from './tableau-rows';

/** The first address past the module's own constants. */
export function firstFreeAddress(): usize {
  return __heap_base;
}

/** Several times faster than JavaScript's `fill` where the memory is shared. */
export function clear(address: usize, bytes: usize): void {
  memory.fill(address, 0, bytes);
}
