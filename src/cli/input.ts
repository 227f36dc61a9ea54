import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { counted, FantreeError } from '../core/errors.js';
import { conflict } from '../core/options.js';
import { describeSet } from '../frontend/summary.js';
import { checkFileSize } from '../io/limits.js';
import type { ReadOptions } from '../io/options.js';
import { OWN_TABLE } from '../io/own-table.js';
import { read, type ReadResult } from '../io/read.js';
import { say } from './terminal.js';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is no folder',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
};

export function fileFault(verb: string, path: string, error: unknown): Error {
  if (error instanceof FantreeError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new Error(`Cannot ${verb} ${path}: ${REASONS[code] ?? message}.`);
}

/** The bytes of a file, or of standard input for `-`. */
export async function loadBytes(path: string): Promise<Uint8Array> {
  try {
    const stats = path === '-' ? undefined : await stat(path);
    if (stats?.isFile()) {
      checkFileSize(stats.size, path);
      return await readFile(path);
    }
    const pieces: Buffer[] = [];
    let size = 0;
    for await (const piece of stats ? createReadStream(path) : process.stdin) {
      checkFileSize((size += piece.length));
      pieces.push(piece);
    }
    return Buffer.concat(pieces);
  } catch (error) {
    throw fileFault('read', path, error);
  }
}

/** `read`, with the file's name in its errors. */
export async function parse(path: string, bytes: Uint8Array, options: ReadOptions): Promise<ReadResult> {
  try {
    return await read(bytes, options);
  } catch (error) {
    throw error instanceof FantreeError && path !== '-'
      ? new FantreeError(error.code, `${path}: ${error.message}`)
      : error;
  }
}

export function announce(input: ReadResult): void {
  if (input.lattice) return say(`Read a lattice of ${counted(input.lattice.period.length, 'node')}.`);
  const { scenarios, tree, detected, notes } = input;
  const how = tree
    ? `a tree of ${counted(tree.parent.length, 'node')}`
    : detected.layout
      ? `${detected.layout} layout`
      : detected.format;
  say(`Read ${describeSet(scenarios)} (${how}).`);
  for (const note of notes) say(`Note: ${note}`);
}

/** An export is often compared with its own reduction. Then the reading flags are for the export alone. */
export async function readBoth(paths: string[], options: ReadOptions): Promise<ReadResult[]> {
  if (paths.every((path) => path === '-')) throw conflict('Standard input can be only one of the two files.');
  const contents = [await loadBytes(paths[0]), await loadBytes(paths[1])];
  const starts = contents.map((bytes) => Buffer.from(bytes.subarray(0, 80)).toString('latin1'));
  const needsNoFlags = starts.map((start) => OWN_TABLE.test(start) || /^(\s*[[{]|.NUMPY|TYPE )/.test(start));
  const optionsFor = (index: number): ReadOptions =>
    needsNoFlags[index] && !needsNoFlags[1 - index] ? { missing: options.missing } : options;
  return [await parse(paths[0], contents[0], optionsFor(0)), await parse(paths[1], contents[1], optionsFor(1))];
}
