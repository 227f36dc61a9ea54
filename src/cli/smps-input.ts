// Reads a problem in SMPS for a command, and says what it is.
import { counted, FantreeError, grouped } from '../core/errors.js';
import { leafCount } from '../core/scenario-tree.js';
import { describeSize } from '../frontend/problem.js';
import { MAX_FILE_BYTES } from '../io/limits.js';
import { listed, parseSmps, readSampling, type SmpsInput, type SmpsOptions } from '../smps/read.js';
import { sampled } from '../smps/scenarios/problem.js';
import type { SmpsProblem } from '../smps/types.js';
import { ROLES, type FoundFiles, type SmpsFile } from '../frontend/smps-names.js';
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

export async function loadProblem(paths: FoundFiles): Promise<SmpsProblem> {
  const files = {} as SmpsInput;
  for (const role of ROLES) files[role] = { name: paths[role].name, content: await loadUnpacked(paths[role]) };
  return parseSmps(files);
}

export function describeProblem(problem: SmpsProblem, paths: FoundFiles): string[] {
  const { notes, warnings } = problem;
  return [
    `Read ${ROLES.map((role) => paths[role].name).join(', ')}: ${describeSize(problem)}.`,
    ...notes.map((note) => `${warnings?.includes(note) ? 'Warning' : 'Note'}: ${note}`),
  ];
}

/** The problem as it stands in its files, and with the scenarios to work on. */
export async function openProblem(
  paths: FoundFiles,
  options: SmpsOptions,
  forATree: boolean,
): Promise<{ original: SmpsProblem; problem: SmpsProblem }> {
  const sampling = readSampling(options);
  const original = await loadProblem(paths);
  describeProblem(original, paths).forEach(say);
  if (!sampling) return { original, problem: listed(original) };
  const { samples, seed } = sampling;
  const problem = sampled(original, sampling, forATree ? 'fan' : 'tree');
  const leaves = leafCount(problem.tree!);
  say(
    `Drew ${counted(samples, 'scenario')}${sampling.sampling === 'latin' ? ' as a Latin hypercube' : ''} with seed ${seed}${leaves < samples ? `, which merge into ${grouped(leaves)}` : ''}.`,
  );
  return { original, problem };
}
