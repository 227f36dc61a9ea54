// Tells whether the chosen files are a problem in SMPS, and reads it. This runs in the workers.
import { FantreeError } from '../core/errors.js';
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
  type SmpsFile,
} from '../frontend/smps-names.js';
import { Allowance, inflate } from '../io/containers/inflate.js';
import { inFile } from '../io/several.js';
import { parseSmps, type SmpsInput } from '../smps/read.js';
import type { SmpsProblem } from '../smps/types.js';

function opened(file: File): NamedPart {
  return { name: file.name, load: async () => new Uint8Array(await file.arrayBuffer()), ...partsOf(file.name) };
}

export async function areProblem(files: File[]): Promise<boolean> {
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

/** `names` are the files as the command takes them. */
export async function readProblem(files: File[]): Promise<{ problem: SmpsProblem; names: string[] }> {
  const found = await rolesAmong(files);
  const input = {} as SmpsInput;
  for (const role of ROLES) input[role] = { name: found[role].name, content: await unpacked(found[role]) };
  const names = files.length === 1 ? [files[0].name] : ROLES.map((role) => found[role].name);
  return { problem: parseSmps(input), names };
}
