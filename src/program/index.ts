/**
 * Stochastic programs: building, solving, pricing, policies, SMPS and MSPFormat.
 *
 * @module fantree/program
 */
export { filtrationDistance, type FiltrationOptions, type SolvedTree } from '../distances/filtration-distance.js';
export { readSmps, type SmpsInput, type SmpsOptions } from '../smps/read.js';
export type { SmpsFiles, SmpsProblem } from '../smps/types.js';
export { readMsp, type MspInput } from '../msp/read.js';
export type { MspFiles, MspProblem } from '../msp/types.js';
export { runPolicy, type PolicyRun, type RunOptions } from './policy/run.js';
export { trainPolicy } from './policy/train.js';
export type {
  FutureCuts,
  Iteration,
  ModelProblem,
  Policy,
  PolicyOptions,
  PolicyProblem,
  PolicyStatus,
} from './policy/types.js';
export { buildProgram, type ProgramOptions } from './build.js';
export type { ProofOptions } from './options.js';
export { estimateGap, type GapEstimate, type GapOptions } from './estimate-gap.js';
export { evaluateDecision, type EvaluateOptions } from './evaluate.js';
export {
  valueOfInformation,
  type InformationOptions,
  type InformationValue,
  type MeanScenario,
} from './information.js';
export type { Evaluation } from './results.js';
export type { Constraint, Model, NodeState, PeriodModel, Program, Variable } from './model.js';
export type { SolveOptions } from './options.js';
export { reduceProblem, type ProblemOptions, type ProblemReduction } from './reduce-problem.js';
export type { ProblemRound } from './results.js';
export { solveProgram, type ProvenSolution } from './solve.js';
export type { Incumbent, Optimum, Solution } from './whole.js';
export { writeMsp, writeProgram, writeSmps, type WriteProgramOptions } from './write.js';
