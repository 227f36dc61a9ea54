// What a few tests need beyond the package's exports. build.js bundles it, since Vitest runs source many times slower.
export { readCostModel } from '../../src/costs/cost-model.js';
export { setLimits, streamedCosts } from '../../src/costs/costs.js';
export { RunMoments } from '../../src/costs/moments.js';
export { packPoints } from '../../src/costs/points.js';
export { screenedCosts } from '../../src/costs/screen.js';
export { readJob, runJob } from '../../src/kernels/job.js';
export { GainBounds } from '../../src/reduction/accelerations/gain-bounds.js';
export { runnerOf } from '../../src/program/solver/highs.js';
export { RECORD_WORDS, SCREEN_FIELDS, SOURCE_FIELDS } from '../../src/kernels/wasm/records.js';
