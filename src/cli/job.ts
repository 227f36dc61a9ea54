// What `reduce`, `tree` and `lattice` share: from a file, through a compute function, to files and a summary.
import type { Command } from 'commander';
import { compareExpanded } from '../aggregation/expansion-errors.js';
import { conflict } from '../core/options.js';
import type { ScenarioSet } from '../core/types.js';
import { compareStatistics, type Comparable } from '../distances/statistics.js';
import { describeResult } from '../frontend/figures.js';
import { withRisk } from '../frontend/flags.js';
import { choosePicture, isStepwise, picturesFor, type Picture } from '../frontend/pictures.js';
import {
  contentOf,
  describeChanges,
  expansionRows,
  operationOf,
  spreadWarning,
  tradeOffRows,
  VALUES_ONLY,
  withLabels,
  type JobCommand,
  type Result,
} from '../frontend/summary.js';
import { expandedPieces, withTimes } from '../frontend/year.js';
import { jsonPieces } from '../io/formats/json.js';
import { READ_OPTIONS } from '../io/options.js';
import { writePieces, type Format, type LatticeFormat } from '../io/write.js';
import type { Reduction } from '../reduction/results.js';
import {
  addComputeFlags,
  addCostFlags,
  addReadFlags,
  addResultFlags,
  addRootFlag,
  addSamplesFlag,
  INPUT_FILE,
  pick,
  SMPS_FILE,
  type Flags,
} from './arguments.js';
import { compute } from './compute.js';
import { announce, listFiles, load, parse, withGroups } from './input.js';
import {
  checkPlotName,
  checkTargets,
  formatFor,
  latticeFormatFor,
  print,
  programFormatFor,
  writeFiles,
  type Pieces,
} from './output.js';
import { isSmps } from './smps-files.js';
import type { Source } from './source.js';
import { say, sayReport, sayTable, warn } from './terminal.js';

interface OutputFlags {
  output?: string;
  format?: Format;
  json?: boolean;
  report?: boolean;
  plot?: string;
  plotKind?: Picture;
  expand?: string;
  tradeOff?: boolean;
}

export interface JobKind {
  command: JobCommand;
  optionNames: readonly string[];
  /** Refuses a wrong call before the input is read. */
  check(options: Flags): void;
}

export function defineJob(command: Command, kind: JobKind): void {
  const takesSmps = kind.command !== 'lattice';
  command.argument('<file...>', takesSmps ? `${INPUT_FILE}; or ${SMPS_FILE}` : INPUT_FILE);
  addCostFlags(command, kind.command === 'reduce', takesSmps ? 'both' : 'tables');
  addReadFlags(command);
  if (takesSmps) addSamplesFlag(command);
  addResultFlags(command, kind.command === 'lattice');
  if (kind.command === 'reduce') addRootFlag(command);
  addComputeFlags(command);
  command.action(async (paths: string[], flags: Flags) =>
    flags.stream ? (await import('./stream-job.js')).reduceStream(paths, flags) : runJob(kind, paths, withRisk(flags)),
  );
}

async function tableSource(
  paths: string[],
  flags: Flags,
  options: Flags,
  targets: (string | undefined)[],
  programFormat?: string,
): Promise<Source> {
  if (programFormat) throw conflict(`Writing ${programFormat} needs a model, so the input must be a problem in SMPS.`);
  if (flags.samples !== undefined) {
    throw conflict('`samples` draws from a problem in SMPS. For other input, see `method` sample.');
  }
  if (flags.sampling !== undefined) throw conflict('`sampling` has no use without `samples`.');
  if (flags.risk && !options.risk) {
    throw conflict('`risk` is written into a model, so the input must be a problem in SMPS.');
  }
  if (flags.rounds !== undefined) {
    throw conflict(
      '`rounds` needs a model, so the input must be a problem in SMPS. For a model of your own, see `trials`.',
    );
  }
  checkTargets(targets, await listFiles(paths));
  const input = await parse(await load(paths), pick(flags, READ_OPTIONS));
  announce(input);
  const warning = options.scale === undefined && options.weights === undefined && spreadWarning(input.scenarios);
  if (warning) warn(warning);
  // JSON without any routing was built with the defaults, while other formats do not tell.
  const routing = input.routing ?? (input.detected.format === 'json' ? {} : undefined);
  return { scenarios: input.scenarios, tree: input.tree, routing, options: withGroups(options, input), timed: input };
}

/** Refuses output flags that do not go together, before the input is read. */
function checkOutputFlags(flags: Flags, root: number[] | undefined): void {
  const { output, format, json, plot, plotKind, tradeOff } = flags as OutputFlags;
  const printsJson = json && (output === undefined || output === '-');
  if (root && printsJson) {
    throw conflict('`root` changes the written scenarios, not the result that `json` prints. Add `output`.');
  }
  if (printsJson && format && format !== 'json') {
    throw conflict('`json` and `format` both ask for standard output. Add `output` to get both.');
  }
  if (plotKind && !plot) throw conflict('`plotKind` needs `plot` with a file name.');
  checkPlotName(plot);
  const proving = ['maxLoss', 'maxGap', 'kernel'].find((name) => flags[name] !== undefined);
  if (proving && flags.rounds === undefined) {
    throw conflict(`\`${proving}\` has no use here without \`rounds\`.`);
  }
  if (flags.onePass) throw conflict('`onePass` has no use without `stream`.');
  if (tradeOff && flags.timeSteps === undefined) throw conflict('`tradeOff` has no use without `timeSteps`.');
}

/** The output may replace this file, as it does in a job that runs every hour. */
async function loadPrevious(path: string): Promise<{ scenarios: ScenarioSet }> {
  return { scenarios: (await parse(await load([path]), {})).scenarios };
}

async function runJob({ command, optionNames, check }: JobKind, paths: string[], flags: Flags): Promise<void> {
  const { output: target, format: wanted, json, report, plot, plotKind, expand, tradeOff } = flags as OutputFlags;
  const output = target === '-' ? undefined : target;
  const options = pick<Flags>(flags, optionNames);
  const root = command === 'reduce' ? (flags.root as number[] | undefined) : undefined;
  check(options);
  checkOutputFlags(flags, root);
  const expandedFormat = formatFor(expand, undefined);
  const programFormat = command === 'lattice' ? undefined : programFormatFor(output, wanted);
  let format: Format | LatticeFormat | undefined;
  if (command === 'lattice') format = latticeFormatFor(output, wanted as LatticeFormat);
  else if (!programFormat) format = formatFor(output, wanted);

  const previous = typeof flags.previous === 'string' ? await loadPrevious(flags.previous) : undefined;
  const trialFiles = flags.trials as string[] | undefined;
  if (trialFiles) checkTargets([output, plot, expand], await listFiles(trialFiles));
  const input =
    command !== 'lattice' && (await isSmps(paths))
      ? await (await import('./smps-job.js')).smpsSource(command, paths, flags, options, programFormat)
      : await tableSource(paths, flags, options, [output, plot, expand], programFormat);
  const { scenarios, tree, reported = (paths): Comparable => paths } = input;
  const picture = choosePicture(
    picturesFor(scenarios, {
      command,
      hasTree: command === 'tree' || tree !== undefined,
      stepwise: isStepwise(flags),
    }),
    plotKind,
  );
  const [operation, subject] = operationOf(command, input);
  if (trialFiles) input.options.trials = await (await import('./trials.js')).loadTrials(trialFiles, scenarios);
  if (options.previous) input.options.previous = previous;
  const computed = input.result ?? (await compute<Result>(operation, [subject], input.options, [scenarios], flags));
  const needsTimes = command === 'reduce' && (json || expand || format === 'json');
  const result = needsTimes ? withTimes(computed, input.timed ?? { scenarios }) : computed;
  describeResult(result).forEach(say);
  if ('changes' in result) say(describeChanges(result as Reduction, previous!.scenarios));
  if (tradeOff) sayTable(tradeOffRows(result as Reduction));
  result.warnings.forEach(warn);
  const comparison = report ? compareStatistics(reported(scenarios), reported(contentOf(result))) : undefined;
  const errors =
    report && operation === 'reduce' && !input.reported ? compareExpanded(scenarios, result as Reduction) : undefined;
  if (comparison) sayReport(comparison);
  if (errors) sayTable(expansionRows(errors));

  if (format === 'npy') say(`Note: ${VALUES_ONLY}`);
  const [own, ...companions] = input.programFiles?.(result) ?? [];
  const data = (): Pieces => own?.[1] ?? writePieces(withLabels(result), format!, { root, onWarning: warn });
  const files: [string, Pieces][] = output ? [[output, data()], ...companions] : [];
  if (plot) files.push([plot, [(await import('../frontend/draw.js')).drawPicture(picture, scenarios, result)]]);
  if (expand) files.push([expand, expandedPieces(result as Reduction, undefined, expandedFormat, warn)]);
  await writeFiles(files);
  if (json) await print([...jsonPieces({ ...result, report: comparison, expansionErrors: errors }), '\n']);
  else if (!output) await print(data());
}
