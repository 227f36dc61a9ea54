/**
 * Stochastic programs: building, solving, pricing and SMPS.
 *
 * @module fantree/program
 */
export { filtrationDistance, type FiltrationOptions, type SolvedTree } from '../distances/filtration-distance.js';
export { readSmps, type SmpsInput, type SmpsOptions } from '../smps/read.js';
export type { SmpsFiles, SmpsProblem } from '../smps/types.js';
export { writeSmps } from '../smps/write.js';
export { buildProgram, type ProgramOptions } from './build.js';
export type { ProofOptions } from './options.js';
export { estimateGap, type GapEstimate, type GapOptions } from './estimate-gap.js';
export { evaluateDecision, type EvaluateOptions } from './evaluate.js';
export type { Evaluation } from './results.js';
export type { Constraint, Model, NodeState, PeriodModel, Program, Variable } from './model.js';
export type { SolveOptions } from './options.js';
export { reduceProblem, type ProblemOptions, type ProblemReduction } from './reduce-problem.js';
export type { ProblemRound } from './results.js';
export { solveProgram, type ProvenSolution } from './solve.js';
export type { Incumbent, Optimum, Solution } from './whole.js';
export { writeProgram } from './write.js';
