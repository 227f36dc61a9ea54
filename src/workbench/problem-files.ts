// Tells whether the chosen files are a problem in SMPS or MSPFormat, and reads it. This runs in the workers.
import { FantreeError } from '../core/errors.js';
import { asMspPair } from '../frontend/policy.js';
import {
  fromArchive,
  hasSection,
  holdsProblem,
  oneForEachRole,
  partsOf,
  ROLES,
  START_BYTES,
  type FoundFiles,
  type NamedPart,
  type Role,
  type SmpsFile,
} from '../frontend/smps-names.js';
import { Allowance, inflate } from '../io/containers/inflate.js';
import { inFile } from '../io/several.js';
import { readMsp } from '../msp/read.js';
import type { MspProblem } from '../msp/types.js';
import { parseSmps, type SmpsOptions } from '../smps/read.js';
import type { SmpsProblem } from '../smps/types.js';
import { contentsOf, type PolicySource } from '../workflow/policy-file.js';

function opened(file: File): NamedPart {
  return { name: file.name, load: async () => new Uint8Array(await file.arrayBuffer()), ...partsOf(file.name) };
}

export async function areProblem(files: File[]): Promise<boolean> {
  if (files.some(({ name }) => /problem\.json(\.gz)?$/i.test(name))) return true;
  if (files.length === 1 && (await holdsProblem(opened(files[0])))) return true;
  for (const file of files) {
    const { role } = partsOf(file.name);
    if (role === undefined) continue;
    if (role === 'list' || /\.gz$/i.test(file.name)) return true;
    if (hasSection(new Uint8Array(await file.slice(0, START_BYTES).arrayBuffer()))) return true;
  }
  return false;
}

async function rolesAmong(files: File[]): Promise<FoundFiles> {
  if (files.length === 1 && /\.zip$/i.test(files[0].name)) return fromArchive(opened(files[0]));
  if (files.length < ROLES.length) {
    throw new FantreeError(
      'invalid-file',
      'A problem in SMPS has three files, ending in .cor, .tim and .sto. A page cannot look for the others, so choose all three together, or a zip archive of them.',
    );
  }
  return oneForEachRole(files.map(opened), 'The choice of files', 'Choose only one of them.');
}

async function unpacked({ name, load }: SmpsFile): Promise<Uint8Array> {
  const bytes = await load();
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  return inflate([bytes], 'gzip', new Allowance()).catch((error) => Promise.reject(inFile(name, error)));
}

export interface ReadProblem {
  problem: SmpsProblem | MspProblem;
  /** The files as the command takes them. */
  names: string[];
  source(sampling: SmpsOptions): PolicySource;
}

async function readMspFiles(files: File[]): Promise<ReadProblem> {
  const pair = asMspPair(files);
  if (!pair) {
    throw new FantreeError(
      'invalid-file',
      'A problem in MSPFormat has two files, ending in .problem.json and .lattice.json. Choose both together.',
    );
  }
  const [problem, lattice] = await Promise.all(
    [pair.problem, pair.lattice].map(async (file) => ({ name: file.name, content: await opened(file).load() })),
  );
  return {
    problem: readMsp({ problem, lattice }),
    names: [problem.name, lattice.name],
    source: () => ({ kind: 'msp', files: contentsOf({ problem, lattice }) }),
  };
}

export async function readProblem(files: File[]): Promise<ReadProblem> {
  if (files.some(({ name }) => /\.json(\.gz)?$/i.test(name))) return readMspFiles(files);
  const found = await rolesAmong(files);
  const input = {} as Record<Role, { name: string; content: Uint8Array }>;
  for (const role of ROLES) input[role] = { name: found[role].name, content: await unpacked(found[role]) };
  const names = files.length === 1 ? [files[0].name] : ROLES.map((role) => found[role].name);
  return {
    problem: parseSmps(input),
    names,
    source: (sampling) => ({ kind: 'smps', files: contentsOf(input), sampling }),
  };
}
