export { filtrationDistance, type FiltrationOptions, type SolvedTree } from '../distances/filtration-distance.js';
export { readSmps, type SmpsInput, type SmpsOptions } from '../smps/read.js';
export type { SmpsFiles, SmpsProblem } from '../smps/types.js';
export { writeSmps } from '../smps/write.js';
export { buildProgram, type ProgramOptions } from './build.js';
export { evaluateDecision, type EvaluateOptions, type Evaluation } from './evaluate.js';
export type { Constraint, Model, NodeState, PeriodModel, Program, Variable } from './model.js';
export { solveProgram, type Incumbent, type Optimum, type Solution, type SolveOptions } from './solve.js';
export { writeProgram } from './write.js';
