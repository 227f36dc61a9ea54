// Each scenario's expected distance to all scenarios: m_i = Σ_j p_j d_ij.
//
// The points are cut into an odd number of blocks, which meet as in a round-robin tournament. In one round each block
// has one partner, so threads never add to the same mean, and the sums run in one order on any number of threads.
//
// N²/2 distances, and no stored matrix.
import { computeWork, type Costs } from '../../costs/costs.js';
import type { Workspace } from '../../kernels/workspace.js';

/** The coordinates of a block, which stay in the first-level cache while the rows of its partner pass over them. */
const CACHED_COORDINATES = 3072;
/** Smaller blocks spend their time on starting rows, and larger ones leave few pairs to share among threads. */
const SMALLEST_BLOCK = 16;
const LARGEST_BLOCK = 256;

export function meanDistances(workspace: Workspace, costs: Costs, weights: Float64Array): Float64Array {
  const fitting = 4 * Math.floor(CACHED_COORDINATES / (4 * costs.stride));
  const blockSize = Math.min(Math.max(fitting, SMALLEST_BLOCK), LARGEST_BLOCK);
  const blocks = Math.ceil(costs.size / blockSize) | 1;
  const pairs = { count: (blocks + 1) / 2, work: blockSize * blockSize * computeWork(costs) };
  const means = workspace.f64(costs.size);
  workspace.progress.steps('computing distances', 0, 1, (report) => {
    for (let centre = 0; centre < blocks; centre++) {
      workspace.run('addBlockPairs', pairs, costs, blockSize, blocks, centre, weights, means);
      report((centre + 1) / blocks);
    }
  });
  return means;
}
