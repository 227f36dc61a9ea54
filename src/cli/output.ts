// Writes files whole or not at all, and never over an input.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { accessSync, constants, fstatSync, realpathSync, renameSync, rmSync, statSync, type Stats } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { FantreeError } from '../core/errors.js';
import { conflict } from '../core/options.js';
import type { ScenarioSet } from '../core/types.js';
import {
  FORMATS,
  LATTICE_ENDINGS,
  LATTICE_FORMATS,
  writePieces,
  type Format,
  type LatticeFormat,
} from '../io/write.js';
import { PROGRAM_FORMATS } from '../program/model.js';
import type { Flags } from './arguments.js';
import { fileFault } from './input.js';
import { interruptible, warn } from './terminal.js';

export type Pieces = Iterable<string | Uint8Array>;

const BY_ENDING: Record<string, Format> = {
  '.csv': 'csv',
  '.tsv': 'tsv',
  '.json': 'json',
  '.npy': 'npy',
  '.npz': 'npz',
  '.parquet': 'parquet',
  '.dat': 'scenred2',
  '.dot': 'dot',
  '.gv': 'dot',
  '.inc': 'gams',
  '.gms': 'gams',
};
const BATCH_CHARACTERS = 2 ** 18;

export function formatFor(path: string | undefined, format: Format | undefined): Format {
  if (format || path === undefined) return format ?? 'csv';
  const found = /ScenarioStructure\.dat$/i.test(path) ? 'pysp' : BY_ENDING[extname(path).toLowerCase()];
  if (found) return found;
  const message = `The ending of ${path} names no format. Use ${Object.keys(BY_ENDING).join(', ')}, or set \`format\` to one of ${FORMATS.join(', ')}.`;
  throw new FantreeError('invalid-option', message);
}

export type ProgramFormat = (typeof PROGRAM_FORMATS)[number];

/** Undefined for the formats of scenarios. */
export function programFormatFor(path: string | undefined, format: string | undefined): ProgramFormat | undefined {
  return PROGRAM_FORMATS.find(
    (name) =>
      name ===
      (format ??
        extname(path ?? '')
          .slice(1)
          .toLowerCase()),
  );
}

export function latticeFormatFor(path: string | undefined, format: LatticeFormat | undefined): LatticeFormat {
  if (format || path === undefined) return format ?? 'json';
  const found = LATTICE_FORMATS.findLast((name) => path.toLowerCase().endsWith(LATTICE_ENDINGS[name]));
  if (found) return found;
  const message = `The ending of ${path} names no format for a lattice. Use ${Object.values(LATTICE_ENDINGS).join(', ')}, or set \`format\`.`;
  throw new FantreeError('invalid-option', message);
}

/** For the commands whose result is a set. Checks the flags at once, and returns what writes the set. */
export function setWriter(
  flags: Flags,
  inputs: string[],
): (set: ScenarioSet | { scenarios: ScenarioSet; warnings: string[]; durations?: Int32Array }) => Promise<void> {
  const output = flags.output === '-' ? undefined : (flags.output as string | undefined);
  const format = formatFor(output, flags.format as Format | undefined);
  checkTargets([output], inputs);
  return async (set) => {
    const pieces = (chosen: Format): Pieces =>
      writePieces(set, chosen, { root: flags.root as number[], onWarning: warn });
    if (output) await writeFiles([[output, pieces(format)]]);
    if (flags.json || !output) await print(pieces(flags.json ? 'json' : format));
  };
}

function statOf(path: string): Stats | undefined {
  try {
    return path === '-' ? fstatSync(0) : statSync(path);
  } catch {
    return undefined;
  }
}

function isSameFile(a: string, b: string): boolean {
  const first = statOf(a);
  const second = statOf(b);
  if (!first || !second) return resolve(a) === resolve(b);
  return first.isFile() && first.dev === second.dev && first.ino === second.ino;
}

/** Refuses, before any work is done, outputs that cannot be written or would replace an input or each other. */
export function checkTargets(targets: (string | undefined)[], inputs: string[]): void {
  const paths = targets.filter((path) => path !== undefined);
  paths.forEach((path, index) => {
    if (inputs.some((input) => isSameFile(input, path))) {
      throw conflict(`${path} is the input, and will not be overwritten. Choose another name.`);
    }
    if (paths.slice(0, index).some((other) => isSameFile(other, path))) {
      throw conflict(`Two of \`output\`, \`plot\` and \`expand\` both name ${path}.`);
    }
    const stats = statOf(path);
    try {
      if (stats?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
      accessSync(stats ? path : dirname(path), constants.W_OK);
    } catch (error) {
      throw fileFault('write', path, error);
    }
  });
}

export function checkPlotName(plot: string | undefined): void {
  if (plot && !/\.svg$/i.test(plot)) {
    throw conflict(`\`plot\` writes SVG, so its file name must end in .svg; got ${plot}.`);
  }
}

function* batched(pieces: Pieces): Pieces {
  let batch = '';
  for (const piece of pieces) {
    if (typeof piece !== 'string') yield piece;
    else batch += piece;
    if (batch.length >= BATCH_CHARACTERS) {
      yield batch;
      batch = '';
    }
  }
  if (batch) yield batch;
}

export async function print(pieces: Pieces): Promise<void> {
  for (const piece of batched(pieces)) if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
}

/** Writes each file beside its place, and moves them all there once all are complete. */
export async function writeFiles(files: [path: string, pieces: Pieces][]): Promise<void> {
  const moves: [draft: string, target: string][] = [];
  const removeDrafts = (): void => moves.forEach(([draft]) => rmSync(draft, { force: true }));
  let current = '';
  try {
    for (const [path, pieces] of files) {
      current = path;
      const stats = statOf(path);
      // A device or a pipe cannot be replaced. A link is followed, so that it stays one.
      const direct = stats !== undefined && !stats.isFile();
      const target = stats && !direct ? realpathSync(path) : path;
      const draft = direct ? path : join(dirname(target), `.${basename(target).slice(0, 60)}.${randomUUID()}.tmp`);
      if (!direct) moves.push([draft, target]);
      await interruptible(
        () => writeFile(draft, batched(pieces), { flag: direct ? 'w' : 'wx', mode: stats?.mode, flush: !direct }),
        removeDrafts,
      );
    }
    for (const [draft, target] of moves) {
      current = target;
      renameSync(draft, target);
    }
  } catch (error) {
    removeDrafts();
    throw fileFault('write', current, error);
  }
}
