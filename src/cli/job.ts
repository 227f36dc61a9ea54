// What `reduce`, `tree` and `lattice` share: from a file, through a compute function, to files and a summary.
import type { Command } from 'commander';
import { conflict } from '../core/options.js';
import { compareStatistics } from '../distances/statistics.js';
import { choosePicture, picturesFor, type Picture } from '../frontend/pictures.js';
import {
  contentOf,
  describeResult,
  operationOf,
  spreadWarning,
  withLabels,
  type JobCommand,
  type Result,
} from '../frontend/summary.js';
import { jsonPieces } from '../io/formats/json.js';
import { READ_OPTIONS } from '../io/options.js';
import { writePieces, type Format, type LatticeFormat } from '../io/write.js';
import {
  addComputeFlags,
  addCostFlags,
  addReadFlags,
  addResultFlags,
  addRootFlag,
  INPUT_FILE,
  pick,
  type Flags,
} from './arguments.js';
import { compute } from './compute.js';
import { announce, expand, load, parse } from './input.js';
import { checkTargets, formatFor, latticeFormatFor, print, writeFiles, type Pieces } from './output.js';
import { say, sayReport, warn } from './terminal.js';

interface OutputFlags {
  output?: string;
  format?: Format;
  json?: boolean;
  report?: boolean;
  plot?: string;
  plotKind?: Picture;
}

export interface JobKind {
  command: JobCommand;
  optionNames: readonly string[];
  /** Refuses a wrong call before the input is read. */
  check(options: Flags): void;
}

export function defineJob(command: Command, kind: JobKind): void {
  command.argument('<file...>', INPUT_FILE);
  addCostFlags(command, kind.command === 'reduce');
  addReadFlags(command);
  addResultFlags(command, kind.command === 'lattice');
  if (kind.command === 'reduce') addRootFlag(command);
  addComputeFlags(command);
  command.action((paths: string[], flags: Flags) => runJob(kind, paths, flags));
}

async function runJob({ command, optionNames, check }: JobKind, paths: string[], flags: Flags): Promise<void> {
  const { output: target, format: wanted, json, report, plot, plotKind } = flags as OutputFlags;
  const output = target === '-' ? undefined : target;
  const options = pick<Flags>(flags, optionNames);
  const root = command === 'reduce' ? (flags.root as number[] | undefined) : undefined;
  check(options);
  if (root && json && !output) {
    throw conflict('`root` changes the written scenarios, not the result that `json` prints. Add `output`.');
  }
  if (json && wanted && wanted !== 'json' && !output) {
    throw conflict('`json` and `format` both ask for standard output. Add `output` to get both.');
  }
  if (plotKind && !plot) throw conflict('`plotKind` needs `plot` with a file name.');
  if (plot && !/\.svg$/i.test(plot)) {
    throw conflict(`\`plot\` writes SVG, so its file name must end in .svg; got ${plot}.`);
  }
  const format = command === 'lattice' ? latticeFormatFor(output, wanted as LatticeFormat) : formatFor(output, wanted);
  checkTargets([output, plot], await expand(paths));

  const input = await parse(await load(paths), pick(flags, READ_OPTIONS));
  const { scenarios, tree } = input;
  announce(input);
  const warning = options.scale === undefined && options.weights === undefined && spreadWarning(scenarios);
  if (warning) warn(warning);
  const picture = choosePicture(
    picturesFor(scenarios, {
      command,
      hasTree: command === 'tree' || tree !== undefined,
      sampled: options.method === 'sample',
    }),
    plotKind,
  );
  const [operation, subject] = operationOf(command, input);
  const result = await compute<Result>(operation, [subject], options, [scenarios], flags);
  describeResult(result).forEach(say);
  result.warnings.forEach(warn);
  const comparison = report ? compareStatistics(scenarios, contentOf(result)) : undefined;
  if (comparison) sayReport(comparison);

  if (format === 'npy') say('Note: .npy holds the values only. Write CSV or JSON to keep the probabilities.');
  const data = (): Pieces => writePieces(withLabels(result), format, { root, onWarning: warn });
  const files: [string, Pieces][] = [];
  if (output) files.push([output, data()]);
  if (plot) files.push([plot, [(await import('../frontend/draw.js')).drawPicture(picture, scenarios, result)]]);
  await writeFiles(files);
  if (json) await print([...jsonPieces({ ...result, report: comparison }), '\n']);
  else if (!output) await print(data());
}
