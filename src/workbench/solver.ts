// The worker that solves a problem, on fewer scenarios or by a policy, and proves what the decision loses.
import { riskFiguresIn, type RiskFigures } from '../core/risk-figures.js';
import type { Progress } from '../core/types.js';
import { withRisk } from '../frontend/flags.js';
import { smpsFiles } from '../frontend/smps-output.js';
import { zipPieces } from '../io/containers/zip.js';
import { isMsp } from '../msp/types.js';
import { plotMarginalValue } from '../plot/policy.js';
import { plotCosts, plotTradeOff } from '../plot/risk.js';
import { formOf } from '../program/forms.js';
import type { Iteration, PolicyOptions } from '../program/policy/types.js';
import type { Standing } from '../program/reduce-problem.js';
import { reduce } from '../reduction/reduce.js';
import { scipWarnings } from '../smps/other-readers.js';
import type { SmpsProblem } from '../smps/types.js';
import { reduceTree } from '../trees/reduce-tree.js';
import type { DecisionRequest, FrontEnd } from '../workflow/decide.js';
import type { Outcome } from '../workflow/outcome.js';
import { forPolicy, policyPieces } from '../workflow/policy-file.js';
import { solveByPolicy, type PolicyOutcome } from '../workflow/solve-by-policy.js';
import { checkRequest, solveProblem } from '../workflow/solve-problem.js';
import { figuresOfPolicy, figuresOfProblem, tradeOffFor, type SolveAt } from '../workflow/trade-off.js';
import { readProblem, type ReadProblem } from './problem-files.js';

/** The flags of `fantree solve`. Without a `count`, a policy is trained. */
export interface SolveSettings {
  count?: number;
  rounds?: number;
  maxLoss?: number;
  maxGap?: number;
  samples?: number;
  timeLimit?: number;
  riskLevel?: number[];
  riskWeight?: number[];
  plotTradeOff?: boolean;
  valueOfInformation?: boolean;
}

export interface SolveRequest {
  files: File[];
  settings: SolveSettings;
  /** The name of the smaller problem's list. */
  list: string;
  /** Of pictures. */
  width: number;
}

export interface Solved {
  outcome: Outcome;
  /** What the smaller problem's own decision comes to, where the proof found a better one. */
  smallerValue?: number;
  /** The smaller problem, as a zip archive. */
  archive: Uint8Array[];
  riskPictures: string[];
}

export interface Trained {
  outcome: PolicyOutcome;
  history: Iteration[];
  /** The marginal values of the first states, each as SVG. */
  pictures: string[];
  /** The policy's file. */
  pieces: string[];
  riskPictures: string[];
}

export interface SolverReply {
  iteration?: Iteration;
  trained?: Trained;
  progress?: Progress;
  standing?: Standing;
  solved?: Solved;
  error?: string;
}

const MOST_PICTURES = 4;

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

/** The distribution of the costs, and if it is asked for the trade-off, each as SVG. */
async function drawRisk(
  figures: RiskFigures | undefined,
  { settings, width }: SolveRequest,
  solveAt: SolveAt,
): Promise<string[]> {
  if (!figures || !Number.isFinite(figures.mean)) return [];
  const tradeOff = settings.plotTradeOff ? [plotTradeOff(await tradeOffFor(figures, solveAt), { width })] : [];
  return [plotCosts(figures, { width }), ...tradeOff];
}

async function train({ problem: original, source }: ReadProblem, request: SolveRequest): Promise<Trained> {
  const { settings, width } = request;
  const { samples, maxLoss, maxGap, timeLimit, risk } = withRisk(settings);
  const problem = isMsp(original) ? original : forPolicy(original, { samples });
  const options: PolicyOptions = { maxLoss, maxGap, timeLimit, risk, onIteration: (iteration) => reply({ iteration }) };
  const { outcome, policy } = await solveByPolicy(problem, options, frontEnd);
  const { history, states } = policy;
  const pictured = outcome.firstStage ? [...new Set(states.flat())].slice(0, MOST_PICTURES) : [];
  const pictures = pictured.map((state) => plotMarginalValue(policy, state, { width }));
  const riskPictures = await drawRisk(riskFiguresIn(policy), request, (own) =>
    figuresOfPolicy(problem, options, own, frontEnd),
  );
  return { outcome, history, pictures, riskPictures, pieces: [...policyPieces(policy, source({ samples }))] };
}

async function solve(request: SolveRequest): Promise<SolverReply> {
  const read = await readProblem(request.files);
  const { problem } = read;
  const { count, ...others } = withRisk(request.settings);
  if (isMsp(problem) || count === undefined) return { trained: await train(read, request) };
  const wishes: DecisionRequest = {
    ...others,
    shrinking: { command: 'reduce', options: { count } },
    keepsSmaller: true,
  };
  checkRequest(wishes);
  const { outcome, figures, smaller } = await solveProblem(problem, wishes, frontEnd);
  const written = formOf(smaller!.problem).asSmps();
  outcome.warnings.push(...scipWarnings(written).map((warning) => `On the download: ${warning}`));
  const riskPictures = await drawRisk(figures, request, (risk) => figuresOfProblem(problem, wishes, risk, frontEnd));
  return {
    solved: { outcome, smallerValue: smaller!.realisedValue, archive: zipped(written, request.list), riskPictures },
  };
}

self.onmessage = async ({ data: request }: MessageEvent<SolveRequest>): Promise<void> => {
  reply(await solve(request).catch((error: Error) => ({ error: error.message })));
};
