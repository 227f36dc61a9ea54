// What a few tests need beyond the package's exports. build.js bundles it, since Vitest runs source many times slower.
export { readCostModel } from '../../src/costs/cost-model.js';
export { setLimits, streamedCosts } from '../../src/costs/costs.js';
export { RunMoments } from '../../src/costs/moments.js';
export { packPoints } from '../../src/costs/points.js';
export { screenedCosts } from '../../src/costs/screen.js';
export { readJob, runJob } from '../../src/kernels/job.js';
export { GainBounds } from '../../src/reduction/accelerations/gain-bounds.js';
export { runnerOf } from '../../src/program/solver/highs.js';
export { RECORD_WORDS, SCREEN_FIELDS, SOURCE_FIELDS, TABLEAU_FIELDS } from '../../src/kernels/wasm/records.js';
export { SimplexMemory } from '../../src/kernels/simplex-memory.js';
export { AnswerCheck } from '../../src/program/nodes/dense/answer-check.js';
export { DenseSolver } from '../../src/program/nodes/dense/dense-solver.js';
export { patternOf, Shape, tableauSize } from '../../src/program/nodes/dense/shape.js';
export { FutureCost } from '../../src/program/nodes/future-cost.js';
export { Models, NodeSolver } from '../../src/program/nodes/node-solver.js';
export { WorkingSet } from '../../src/program/nodes/working-set.js';
