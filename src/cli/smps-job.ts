// What `reduce`, `tree` and `solve` do differently for a problem in SMPS.
import { conflict } from '../core/options.js';
import { readRisk } from '../core/risk-option.js';
import { isTree, treeScenarios } from '../core/scenario-tree.js';
import type { ScenarioSet } from '../core/types.js';
import { smpsTargets } from '../frontend/smps-names.js';
import { smpsFiles } from '../frontend/smps-output.js';
import { READ_OPTIONS } from '../io/options.js';
import { formOf } from '../program/forms.js';
import { programPieces } from '../program/write.js';
import { checkExclusions } from '../reduction/option-table.js';
import { scipWarnings } from '../smps/other-readers.js';
import { readSampling, type SmpsOptions } from '../smps/read.js';
import { flattened, scenariosOf, smallerProblem } from '../smps/scenarios/smaller.js';
import type { SmpsProblem } from '../smps/types.js';
import { withScenarios } from '../workflow/scenarios.js';
import { draws, suitedOptions, unfittedWarnings } from '../workflow/suited-options.js';
import type { Flags } from './arguments.js';
import { checkTargets, type Pieces, type ProgramFormat } from './output.js';
import { findSmps } from './smps-files.js';
import { openProblem } from './smps-input.js';
import type { Source } from './source.js';
import { say, warn } from './terminal.js';

export function samplingOf(flags: Flags): SmpsOptions {
  const { samples, seed, sampling } = flags as SmpsOptions;
  return { samples, sampling, seed: samples === undefined && draws(flags) ? undefined : seed };
}

function programFiles(problem: SmpsProblem, format: ProgramFormat, output: string): [string, Pieces][] {
  if (format !== 'smps') return [[output, programPieces(problem, format)]];
  const written = formOf(problem).asSmps();
  scipWarnings(written).forEach(warn);
  return smpsFiles(written, output);
}

export async function smpsSource(
  command: 'reduce' | 'tree',
  given: string[],
  flags: Flags,
  options: Flags,
  format?: ProgramFormat,
): Promise<Source> {
  const useless = [...READ_OPTIONS, 'root', 'expand'].find((name) => flags[name] !== undefined);
  if (useless) throw conflict(`\`${useless}\` has no use with a problem in SMPS.`);
  if (command === 'reduce') checkExclusions(options, 'problem');
  if (flags.risk && !format && flags.rounds === undefined && !options.trials) {
    throw conflict('`risk` has no use here unless the problem is written, as by `output` small.smps.');
  }
  const output = flags.output === '-' ? undefined : (flags.output as string | undefined);
  if (format === 'smps' && !output) {
    throw conflict('SMPS is a list and three files, so it needs `output`, such as small.smps.');
  }
  const paths = await findSmps(given);
  checkTargets(
    [...(format === 'smps' ? smpsTargets(output!) : [output]), flags.plot as string],
    [...given, ...Object.values(paths).map(({ name }) => name)],
  );
  readSampling(samplingOf(flags));
  const problem = withScenarios(await openProblem(paths), samplingOf(flags), command === 'tree', say);
  const risk = readRisk(flags.risk);
  const input = scenariosOf(problem, command === 'reduce');
  const { options: suited, notes } = suitedOptions(problem, input.scenarios, options, command === 'reduce');
  notes.forEach(say);
  const rounds =
    flags.rounds === undefined ? undefined : await (await import('./rounds.js')).reduceInRounds(problem, suited, flags);
  return {
    ...input,
    reported: (paths) => flattened(problem, isTree(paths) ? treeScenarios(paths) : (paths as ScenarioSet)),
    // Without trials the measure goes only into the written problem.
    options: command === 'reduce' && !options.trials ? { ...suited, risk: undefined } : suited,
    result: rounds?.result,
    programFiles:
      format &&
      ((result): [string, Pieces][] => {
        const smaller = rounds?.smaller ?? smallerProblem(problem, result as Parameters<typeof smallerProblem>[1]);
        if (!rounds) unfittedWarnings({ ...smaller, risk }, options).forEach(warn);
        return programFiles({ ...smaller, risk }, format, output ?? '-');
      }),
  };
}
