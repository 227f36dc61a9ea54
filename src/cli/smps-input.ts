// Reads a problem in SMPS for a command, and says what it is.
import { FantreeError } from '../core/errors.js';
import { describeSize } from '../frontend/problem.js';
import { ROLES, type FoundFiles, type Role, type SmpsFile } from '../frontend/smps-names.js';
import { MAX_FILE_BYTES } from '../io/limits.js';
import { parseSmps } from '../smps/read.js';
import type { SmpsProblem } from '../smps/types.js';
import { say } from './terminal.js';

async function loadUnpacked({ name, load }: SmpsFile): Promise<Uint8Array> {
  const bytes = await load();
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const { gunzipSync } = await import('node:zlib');
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_FILE_BYTES });
  } catch (error) {
    throw new FantreeError(
      'invalid-file',
      `${name} is damaged, or unpacks to more than ${MAX_FILE_BYTES / 1e6} MB: ${(error as Error).message}.`,
    );
  }
}

export async function loadFiles(paths: FoundFiles): Promise<Record<Role, { name: string; content: Uint8Array }>> {
  const files = [];
  for (const role of ROLES) files.push([role, { name: paths[role].name, content: await loadUnpacked(paths[role]) }]);
  return Object.fromEntries(files);
}

export async function loadProblem(paths: FoundFiles): Promise<SmpsProblem> {
  return parseSmps(await loadFiles(paths));
}

export function describeProblem(problem: SmpsProblem, paths: FoundFiles): string[] {
  const { notes, warnings } = problem;
  return [
    `Read ${ROLES.map((role) => paths[role].name).join(', ')}: ${describeSize(problem)}.`,
    ...notes.map((note) => `${warnings?.includes(note) ? 'Warning' : 'Note'}: ${note}`),
  ];
}

/** Reads the problem, and says what it is. */
export async function openProblem(paths: FoundFiles): Promise<SmpsProblem> {
  const problem = await loadProblem(paths);
  describeProblem(problem, paths).forEach(say);
  return problem;
}
