// `fantree solve` for a problem of many stages.
import { counted } from '../core/errors.js';
import { conflict } from '../core/options.js';
import { riskFiguresIn } from '../core/risk-figures.js';
import { linesOf } from '../frontend/figures.js';
import { policyFigures } from '../frontend/policy.js';
import { plotTraining } from '../plot/policy.js';
import type { PolicyOptions } from '../program/policy/types.js';
import { readSampling, type SmpsOptions } from '../smps/read.js';
import type { SmpsProblem } from '../smps/types.js';
import { forPolicy, policyPieces, readPolicyFile } from '../workflow/policy-file.js';
import { solveByPolicy } from '../workflow/solve-by-policy.js';
import { figuresOfPolicy, type SolveAt } from '../workflow/trade-off.js';
import { pick, type Flags } from './arguments.js';
import { loadBytes } from './input.js';
import { checkPlotName, checkTargets, print, writeFiles, type Pieces } from './output.js';
import type { Opened } from './policy-input.js';
import { riskPictures, riskPictureTargets } from './risk-pictures.js';
import { PROVING_FLAGS } from './rounds.js';
import { describeDecision } from './solution.js';
import { inCommandWords, progressBar, say, warn } from './terminal.js';

/** Flags that only a policy has, and so ask for one. */
export const POLICY_FLAGS = ['iterations', 'simulations', 'prove', 'policy', 'output', 'plot'];
const TRAINING_FLAGS = [...PROVING_FLAGS, 'iterations', 'simulations', 'prove', 'seed'];

export async function trainAloud({ problem: original, source, paths }: Opened, flags: Flags): Promise<void> {
  const {
    output,
    plot,
    policy: earlierPath,
    samples,
    sampling,
    seed,
  } = flags as SmpsOptions & Partial<Record<'output' | 'plot' | 'policy', string>>;
  const known = [
    ...TRAINING_FLAGS,
    ...POLICY_FLAGS,
    'model',
    'sense',
    'json',
    'plotCosts',
    'plotTradeOff',
    ...(source.kind === 'smps' ? ['samples', 'sampling'] : []),
  ];
  const useless = Object.keys(flags).find((name) => flags[name] !== undefined && !known.includes(name));
  if (useless) throw conflict(`\`${useless}\` has no use with a policy, which is trained on all nodes of its problem.`);
  if (output !== undefined && !/\.json$/i.test(output)) {
    throw conflict(`A policy is written as JSON, so \`output\` must end in .json; got ${output}.`);
  }
  checkPlotName(plot);
  checkTargets([output, plot, ...riskPictureTargets(flags)], paths);
  const sample = { samples, sampling, seed: samples === undefined ? undefined : seed };
  readSampling(sample);
  const problem = source.kind === 'smps' ? forPolicy(original as SmpsProblem, sample, say) : original;
  const earlier =
    earlierPath === undefined ? undefined : readPolicyFile(earlierPath, await loadBytes(earlierPath)).policy;

  const options = { ...pick<PolicyOptions>(flags, TRAINING_FLAGS), policy: earlier };
  const frontEnd = { listenerFor: progressBar, onNote: say, onWarning: warn };
  const { outcome, policy } = await solveByPolicy(problem, options, frontEnd);
  say(`Trained for ${counted(policy.iterations - (earlier?.iterations ?? 0), 'iteration')}. ${outcome.verdict}`);
  const files: [string, Pieces][] = [];
  if (output && outcome.firstStage) {
    files.push([output, policyPieces(policy, source.kind === 'smps' ? { ...source, sampling: sample } : source)]);
  } else if (output) warn(`There is no policy, so ${output} was not written.`);
  if (plot) files.push([plot, [plotTraining(policy)]]);
  await writeFiles(files);
  const solveAt: SolveAt = (risk) => figuresOfPolicy(problem, options, risk, frontEnd);
  await writeFiles(await riskPictures(flags, riskFiguresIn(policy), solveAt));
  const lines = [
    `Status: ${outcome.status}`,
    ...linesOf(policyFigures(outcome)),
    ...(outcome.firstStage ? describeDecision(outcome.firstStage) : []),
  ];
  await print((flags.json ? [JSON.stringify(outcome)] : lines.map(inCommandWords)).map((line) => `${line}\n`));
}
