// The worker that makes a problem in SMPS smaller, solves it, and proves what the decision loses.
import type { Progress } from '../core/types.js';
import { proofFields, realisedFields, type Outcome } from '../frontend/decision.js';
import { smpsFiles } from '../frontend/smps-output.js';
import { zipPieces } from '../io/containers/zip.js';
import { beyondSample } from '../program/decide.js';
import { evaluateDecision } from '../program/evaluate.js';
import { decideInRounds, type Standing } from '../program/reduce-problem.js';
import { solveProgram } from '../program/solve.js';
import { suitedOptions } from '../program/suited-options.js';
import { reduce } from '../reduction/reduce.js';
import { listed, readSampling } from '../smps/read.js';
import { sampled } from '../smps/scenarios/problem.js';
import { scenariosOf, smallerProblem } from '../smps/scenarios/smaller.js';
import type { SmpsProblem } from '../smps/types.js';
import { reduceTree } from '../trees/reduce-tree.js';
import { readProblem } from './problem-files.js';

/** The flags of `fantree solve`. Only two stages have `rounds` and `maxLoss`. */
export interface SolveSettings {
  count: number;
  rounds?: number;
  maxLoss?: number;
  samples?: number;
  timeLimit?: number;
}

export interface SolveRequest {
  files: File[];
  settings: SolveSettings;
  /** The name of the smaller problem's list. */
  list: string;
}

export interface Solved {
  outcome: Partial<Outcome>;
  isSample: boolean;
  /** What the smaller problem's own decision comes to, where the proof found a better one. */
  smallerValue?: number;
  /** The smaller problem, as a zip archive. */
  archive: Uint8Array[];
}

export interface SolverReply {
  progress?: Progress;
  standing?: Standing;
  solved?: Solved;
  error?: string;
}

type Found = Pick<Solved, 'outcome' | 'smallerValue'> & { smaller: SmpsProblem };

function reply(message: SolverReply): void {
  self.postMessage(message);
}

function onProgress(progress: Progress): void {
  reply({ progress });
}

async function inRounds(problem: SmpsProblem, { count, rounds, maxLoss, timeLimit }: SolveSettings): Promise<Found> {
  const { options } = suitedOptions(problem, scenariosOf(problem, true).scenarios, { count }, true);
  const all = { ...options, rounds, maxLoss, timeLimit, onProgress };
  const found = await decideInRounds(problem, all, 'the smaller problem', (standing) => reply({ standing }));
  const { status, firstStage, value, round, reduction, evaluation, warnings, history } = found;
  const outcome = {
    status,
    firstStage,
    value,
    round,
    warnings,
    solvedScenarios: reduction.indices.length,
    ...proofFields(found),
    ...(evaluation && realisedFields(problem, evaluation)),
  };
  const sign = problem.model.core.sense === 'maximize' ? -1 : 1;
  const bestOfRounds = sign * Math.min(...history.map(({ realisedValue }) => sign * realisedValue));
  return {
    outcome,
    smaller: found.problem,
    smallerValue: firstStage && round === undefined ? bestOfRounds : undefined,
  };
}

async function once(problem: SmpsProblem, { count, timeLimit }: SolveSettings): Promise<Found> {
  const { scenarios, tree } = scenariosOf(problem, true);
  const { options } = suitedOptions(problem, scenarios, { count }, true);
  const reduction = tree ? reduceTree(tree, options) : reduce(scenarios, options);
  const smaller = smallerProblem(problem, reduction);
  const { status, value, firstStage, gap } = await solveProgram(smaller, { timeLimit });
  const { warnings, indices } = reduction;
  return { outcome: { status, value, firstStage, gap, warnings, solvedScenarios: indices.length }, smaller };
}

function zipped(problem: SmpsProblem, list: string): Uint8Array[] {
  const encoder = new TextEncoder();
  const bytesOf = (pieces: Iterable<string>): Uint8Array => encoder.encode([...pieces].join(''));
  return [...zipPieces(smpsFiles(problem, list).map(([name, pieces]) => [name, bytesOf(pieces)]))];
}

async function solve({ files, settings, list }: SolveRequest): Promise<Solved> {
  const { samples, timeLimit } = settings;
  const { problem: original } = await readProblem(files);
  const sampling = readSampling({ samples });
  const problem = sampling ? sampled(original, sampling, 'tree') : listed(original);
  const { outcome, smaller, smallerValue } = await (settings.maxLoss === undefined ? once : inRounds)(
    problem,
    settings,
  );
  // A decision looks too good on the sample that chose it.
  const test = sampling ? beyondSample(original, { samples: sampling.samples }) : { problem };
  if (outcome.firstStage && (sampling || !outcome.realisedStatus)) {
    const evaluation = await evaluateDecision(test.problem, outcome.firstStage, { timeLimit, onProgress });
    Object.assign(outcome, realisedFields(test.problem, evaluation));
  }
  return { outcome, isSample: test.fresh !== undefined, smallerValue, archive: zipped(smaller, list) };
}

self.onmessage = async ({ data: request }: MessageEvent<SolveRequest>): Promise<void> => {
  try {
    reply({ solved: await solve(request) });
  } catch (error) {
    reply({ error: (error as Error).message });
  }
};
