// The worker that makes a problem in SMPS smaller, solves it, and proves what the decision loses.
import type { Outcome } from '../workflow/outcome.js';
import type { Progress } from '../core/types.js';
import { smpsFiles } from '../frontend/smps-output.js';
import { zipPieces } from '../io/containers/zip.js';
import type { Standing } from '../program/reduce-problem.js';
import type { DecisionRequest, FrontEnd } from '../workflow/decide.js';
import { checkRequest, solveProblem } from '../workflow/solve-problem.js';
import { reduce } from '../reduction/reduce.js';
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
  outcome: Outcome;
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

function reply(message: SolverReply): void {
  self.postMessage(message);
}

const frontEnd: FrontEnd = {
  shrink: async ({ options }, { scenarios, tree }) => (tree ? reduceTree(tree, options) : reduce(scenarios, options)),
  listenerFor: () => (progress) => reply({ progress }),
  onStanding: (standing) => reply({ standing }),
};

function zipped(problem: SmpsProblem, list: string): Uint8Array[] {
  const encoder = new TextEncoder();
  const bytesOf = (pieces: Iterable<string>): Uint8Array => encoder.encode([...pieces].join(''));
  return [...zipPieces(smpsFiles(problem, list).map(([name, pieces]) => [name, bytesOf(pieces)]))];
}

async function solve({ files, settings, list }: SolveRequest): Promise<Solved> {
  const { count, ...others } = settings;
  const request: DecisionRequest = {
    ...others,
    shrinking: { command: 'reduce', options: { count } },
    keepsSmaller: true,
  };
  checkRequest(request);
  const { outcome, smaller } = await solveProblem((await readProblem(files)).problem, request, frontEnd);
  return { outcome, smallerValue: smaller!.realisedValue, archive: zipped(smaller!.problem, list) };
}

self.onmessage = async ({ data: request }: MessageEvent<SolveRequest>): Promise<void> => {
  try {
    reply({ solved: await solve(request) });
  } catch (error) {
    reply({ error: (error as Error).message });
  }
};
