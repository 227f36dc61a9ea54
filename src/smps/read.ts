import { show } from '../core/errors.js';
import { checkKeys, choice, conflict, seedOption, wholeNumber } from '../core/options.js';
import { invalidData } from '../core/scenario-set.js';
import { constantEntry, labelOf, SUITED_SCALE, suitedOrder } from './entries.js';
import { fitsASet, MOST_LISTED } from './limits.js';
import { switchSemicontinuous } from './parsing/bounds.js';
import { readCore } from './parsing/core.js';
import { inEitherFormat, openFile, type Remarks, type SourceFile } from './parsing/records.js';
import { readStoch } from './parsing/stoch.js';
import { readTime } from './parsing/time.js';
import { countScenarios, listAll, type Sampling } from './scenarios/outcomes.js';
import { sampled, withPaths } from './scenarios/problem.js';
import { SAMPLINGS, type SmpsProblem } from './types.js';

type Content = string | Uint8Array | ArrayBuffer;

/** The three files, each as its text or bytes, or with a name for messages. */
export type SmpsInput = Record<'core' | 'time' | 'stoch', Content | { name: string; content: Content }>;

/** The options of {@link readSmps}. */
export interface SmpsOptions {
  /** Draws so many scenarios, where otherwise all are listed. */
  samples?: number;
  /** 1 by default. */
  seed?: number;
  /** `latin` draws each random entry once from each of as many equally likely slices. `random` by default. */
  sampling?: 'random' | 'latin';
}

function sourceOf(files: SmpsInput, role: keyof SmpsInput, notes: string[]): SourceFile {
  const given = files?.[role];
  const { name, content } =
    typeof given === 'object' && given !== null && 'content' in given
      ? given
      : { name: `The ${role} file`, content: given };
  if (typeof content === 'string' || content instanceof Uint8Array) return openFile(name, content, notes);
  if (content instanceof ArrayBuffer) return openFile(name, new Uint8Array(content), notes);
  throw invalidData(
    `readSmps takes { core, time, stoch }, each the text or bytes of a file; ${role} is ${show(given)}.`,
  );
}

/** Checked options, or undefined without `samples`. */
export function readSampling({ samples, seed, sampling }: SmpsOptions): Sampling | undefined {
  if (samples !== undefined) {
    return {
      samples: wholeNumber('samples', samples, 1),
      seed: seedOption(seed),
      sampling: choice('sampling', sampling, SAMPLINGS),
    };
  }
  if (seed !== undefined) throw conflict('`seed` has no use without `samples`.');
  if (sampling !== undefined) throw conflict('`sampling` has no use without `samples`.');
  return undefined;
}

/** The problem with the scenarios that its file lists, if any. */
export function parseSmps(files: SmpsInput): SmpsProblem {
  const remarks: Remarks = { notes: [], warnings: [] };
  const [coreFile, timeFile, stochFile] = (['core', 'time', 'stoch'] as const).map((role) =>
    sourceOf(files, role, remarks.notes),
  );
  const file = inEitherFormat(coreFile, remarks, readCore);
  const { core } = file;
  const periodLabels = inEitherFormat(timeFile, remarks, (records) => readTime(records, file));
  const { entries, factors, paths, labels } = inEitherFormat(stochFile, remarks, (records) =>
    readStoch(records, file, periodLabels),
  );
  switchSemicontinuous(core, file.bounds);
  if (paths && entries.length === 0) {
    entries.push(constantEntry(periodLabels.length));
    paths.values = new Float64Array(paths.parents.length).fill(core.offset);
  }
  const problem: SmpsProblem = {
    name: file.name,
    periodLabels,
    componentLabels: entries.map((entry) => labelOf(core, entry)),
    scenarioCount: paths?.parents.length ?? countScenarios(factors),
    costs: { order: suitedOrder(entries, periodLabels.length).order, scale: SUITED_SCALE },
    ...remarks,
    model: { core, entries, factors },
  };
  return paths ? { ...withPaths(problem, paths), labels } : problem;
}

/** The problem with all its scenarios, unless they are too many. */
export function listed(problem: SmpsProblem): SmpsProblem {
  const { tree, scenarioCount, periodLabels, model } = problem;
  // One block with very many outcomes is a list already.
  const most = model.factors.reduce(
    (longest, { probabilities }) => Math.max(longest, probabilities.length),
    MOST_LISTED,
  );
  const few = scenarioCount <= most && fitsASet(scenarioCount, periodLabels.length, model.entries.length);
  return few && !tree ? withPaths(problem, listAll(model, periodLabels.length)) : problem;
}

/**
 * Reads a stochastic program in SMPS. `solveProgram`, `writeProgram` and `evaluateDecision` take the result.
 *
 * @example const smaller = { ...problem, tree: reduceTree(problem.tree, { count: 20, ...problem.costs }).tree }
 */
export function readSmps(files: SmpsInput, options: SmpsOptions = {}): SmpsProblem {
  checkKeys(options, ['samples', 'seed', 'sampling'], 'readSmps');
  const sampling = readSampling(options);
  const problem = parseSmps(files);
  return sampling ? sampled(problem, sampling) : listed(problem);
}
