import { createReadStream } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { counted, FantreeError } from '../core/errors.js';
import { conflict } from '../core/options.js';
import { describeSet } from '../frontend/summary.js';
import { withoutSegments } from '../frontend/year.js';
import { OWN_TABLE } from '../io/cells/own-table.js';
import { isAboutHistory } from '../io/layouts/uncut-history.js';
import { checkFileSize } from '../io/limits.js';
import type { ReadOptions } from '../io/options.js';
import { read, type ReadResult } from '../io/read.js';
import { byName, inFile, isClutter, type NamedInput } from '../io/several.js';
import type { Flags } from './arguments.js';
import { say, warn } from './terminal.js';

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
      size += piece.length;
      checkFileSize(size);
      pieces.push(piece);
    }
    return Buffer.concat(pieces);
  } catch (error) {
    throw fileFault('read', path, error);
  }
}

async function filesIn(path: string): Promise<string[]> {
  const isFolder = async (own: string): Promise<boolean> =>
    own !== '-' && Boolean((await stat(own).catch(() => undefined))?.isDirectory());
  if (!(await isFolder(path))) return [path];
  const names = await readdir(path).catch((error) => Promise.reject(fileFault('read', path, error)));
  const files: { name: string }[] = [];
  for (const name of names) {
    if (!isClutter(name) && !(await isFolder(join(path, name)))) files.push({ name: join(path, name) });
  }
  if (files.length === 0) throw new Error(`Cannot read ${path}: it is a folder without files of data.`);
  return files.sort(byName).map(({ name }) => name);
}

/** The files at these paths, and those in the folders among them. */
export async function listFiles(paths: string[]): Promise<string[]> {
  return (await Promise.all(paths.map(filesIn))).flat();
}

export async function load(paths: string[]): Promise<{ name: string; content: Uint8Array }[]> {
  const files = [];
  let size = 0;
  for (const name of await listFiles(paths)) {
    const content = await loadBytes(name);
    size += content.length;
    checkFileSize(size);
    files.push({ name, content });
  }
  return files;
}

/** `read`, with the file's name in its errors. */
export async function parseAsStored(files: NamedInput[], options: ReadOptions): Promise<ReadResult> {
  try {
    return await read(files, options);
  } catch (error) {
    throw files.length === 1 && files[0].name !== '-' ? inFile(files[0].name, error) : error;
  }
}

/** The same, with any segments undone. */
export async function parse(files: NamedInput[], options: ReadOptions): Promise<ReadResult> {
  return withoutSegments(await parseAsStored(files, options));
}

/** The reader has found the groups that `groupBy` asks for, since only it knows the columns. */
export function withGroups({ groupBy, ...options }: Flags, { groups }: ReadResult): Flags {
  return groupBy === undefined ? options : { ...options, groups };
}

export function announce(input: ReadResult): void {
  if (input.lattice) return say(`Read a lattice of ${counted(input.lattice.period.length, 'node')}.`);
  const { scenarios, tree, detected, notes } = input;
  const form = detected.layout ? `${detected.layout} layout` : detected.format;
  const how = tree ? `a tree of ${counted(tree.parent.length, 'node')}` : form;
  say(`Read ${describeSet(scenarios)} (${how}).`);
  for (const note of notes) {
    if (isAboutHistory(note)) warn(note);
    else say(`Note: ${note}`);
  }
}

/** An export is often compared with its own reduction. Then the reading flags are for the export alone. */
export async function readBoth(paths: string[], options: ReadOptions): Promise<ReadResult[]> {
  if (paths.every((path) => path === '-')) throw conflict('Standard input can be only one of the two files.');
  const contents = [await load([paths[0]]), await load([paths[1]])];
  const starts = contents.map(([{ content }]) => Buffer.from(content.subarray(0, 80)).toString('latin1'));
  const needsNoFlags = starts.map(
    (start) => OWN_TABLE.test(start) || /^(\s*[[{]|.NUMPY|TYPE |PK.{28}values\.npy)/s.test(start),
  );
  const optionsFor = (index: number): ReadOptions =>
    needsNoFlags[index] && !needsNoFlags[1 - index] ? { missing: options.missing } : options;
  return [await parse(contents[0], optionsFor(0)), await parse(contents[1], optionsFor(1))];
}
