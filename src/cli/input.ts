import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { counted, FantreeError } from '../core/errors.js';
import { describeSet } from '../frontend/summary.js';
import { checkFileSize } from '../io/limits.js';
import type { ReadOptions } from '../io/options.js';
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

export function announce({ scenarios, tree, detected, notes }: ReadResult): void {
  const how = tree
    ? `a tree of ${counted(tree.parent.length, 'node')}`
    : detected.layout
      ? `${detected.layout} layout`
      : detected.format;
  say(`Read ${describeSet(scenarios)} (${how}).`);
  for (const note of notes) say(`Note: ${note}`);
}
