export { filtrationDistance, type FiltrationOptions, type SolvedTree } from '../distances/filtration-distance.js';
export { buildProgram, type ProgramOptions } from './build.js';
export type { Constraint, Model, NodeState, PeriodModel, Program, Variable } from './model.js';
export { solveProgram, type Incumbent, type Optimum, type Solution, type SolveOptions } from './solve.js';
export { writeProgram } from './write.js';
