// Finds the three files of a problem in SMPS, from its list or from any of them.
import { open, readdir } from 'node:fs/promises';
import { dirname, isAbsolute, join } from 'node:path';
import { FantreeError } from '../core/errors.js';
import { conflict } from '../core/options.js';
import {
  ENDINGS,
  fromArchive,
  hasSection,
  holdsProblem,
  partsOf,
  ROLES,
  START_BYTES,
  type FoundFiles,
  type Role,
  type SmpsFile,
} from '../frontend/smps-names.js';
import { byName } from '../io/several.js';
import { fileFault, loadBytes } from './input.js';

function onDisk(name: string): SmpsFile {
  return { name, load: () => loadBytes(name) };
}

export async function isSmps([path]: string[]): Promise<boolean> {
  if (await holdsProblem(onDisk(path))) return true;
  const { role } = partsOf(path);
  if (role === undefined || role === 'list') return role === 'list';
  const file = await open(path).catch(() => undefined);
  const start = await file?.read(Buffer.alloc(START_BYTES), 0, START_BYTES, 0).catch(() => undefined);
  await file?.close();
  return !file || start?.bytesRead === 0 || /\.gz$/i.test(path) || (start !== undefined && hasSection(start.buffer));
}

async function fromList(list: string): Promise<string[]> {
  const { openText, piecesOf } = await import('../io/cells/text.js');
  const text = openText(await loadBytes(list), { options: {}, detected: { format: 'csv' }, notes: [] });
  const lines = [...piecesOf(text)].join('').split('\n');
  const trimmed = lines.map((line) => line.trim());
  const names = trimmed.filter((name) => name !== '' && !/^[*#]/.test(name));
  const stranger = strangerAmong(names);
  if (stranger !== undefined) {
    const message = `${list}, line ${trimmed.indexOf(stranger) + 1}: expected the name of a core, time or stoch file, ending in .cor, .tim or .sto.`;
    throw new FantreeError('invalid-file', message);
  }
  return names.map((name) => (isAbsolute(name) ? name : join(dirname(list), name)));
}

/** Collections share one core among stoch files with longer names: storm.cor, storm_8.sto, storm_27.sto. */
function continues(longer: string, shorter: string): boolean {
  return longer.startsWith(shorter) && !/^(\d\d|[a-z]{2})$/i.test(longer.slice(shorter.length - 1, shorter.length + 1));
}

/** The same variant goes first, as chem.cor.base with chem.sto.base, and then none. */
function variantRank(own: string | undefined, wanted: string | undefined): number {
  if (own === wanted) return 0;
  return own === undefined ? 0.1 : 0.2;
}

async function beside(path: string, role: Role): Promise<string> {
  const { stem, variant, role: given } = partsOf(path);
  const names = await readdir(dirname(path)).catch((error) => Promise.reject(fileFault('read', path, error)));
  const goesWith = (other: string): boolean => {
    if (role === 'stoch') return continues(other, stem);
    return given === 'stoch' ? continues(stem, other) : other === stem;
  };
  const related = names
    .map((name) => ({ name, ...partsOf(name) }))
    .filter((other) => other.role === role && goesWith(other.stem));
  const rankOf = (other: (typeof related)[number]): number =>
    (role === 'stoch' ? Number(other.stem !== stem) : stem.length - other.stem.length) +
    (other.ending === 'mps' ? 0.5 : 0) +
    variantRank(other.variant, variant);
  const best = related.filter((other) => related.every((rival) => rankOf(other) <= rankOf(rival))).sort(byName);
  if (best.length === 1) return join(dirname(path), best[0].name);
  const message =
    best.length === 0
      ? `There is no ${role} file beside ${path}, such as ${stem}.${ENDINGS[role][0]}.`
      : `Several ${role} files could go with ${path}: ${best.map(({ name }) => name).join(', ')}.`;
  throw new FantreeError(
    best.length === 0 ? 'invalid-file' : 'ambiguous-file',
    `${message} Name all three files, or an .smps list of them.`,
  );
}

/** Three files with other endings are taken in the usual order. */
function rolesOf(paths: string[]): (Role | 'list' | undefined)[] {
  return paths.map((path, at) => partsOf(path).role ?? (paths.length === ROLES.length ? ROLES[at] : undefined));
}

function strangerAmong(paths: string[]): string | undefined {
  const roles = rolesOf(paths);
  return paths.find((_, at) => !ROLES.includes(roles[at] as Role));
}

export async function findSmps(given: string[]): Promise<FoundFiles> {
  if (given.length === 1 && /\.zip$/i.test(given[0])) return fromArchive(onDisk(given[0]));
  const isList = given.length === 1 && partsOf(given[0]).role === 'list';
  const stranger = isList ? undefined : strangerAmong(given);
  if (stranger !== undefined) {
    throw conflict(
      `Give one .smps list or zip archive, or core, time and stoch files ending in .cor, .tim and .sto; got ${stranger}.`,
    );
  }
  const paths = isList ? await fromList(given[0]) : given;
  const roles = rolesOf(paths);
  const found = {} as FoundFiles;
  // A file that is named but missing is the fault to report, not the lack of its companions.
  for (const path of paths) {
    await open(path).then(
      (file) => file.close(),
      (error) => Promise.reject(fileFault('read', path, error)),
    );
  }
  for (const role of ROLES) {
    const own = paths.filter((_, at) => roles[at] === role);
    if (own.length > 1 || (own.length === 0 && isList)) {
      throw new FantreeError(
        'invalid-file',
        `${isList ? given[0] : 'The call'} must name one ${role} file; it has ${own.join(' and ') || 'none'}.`,
      );
    }
    const name = own[0] ?? (await beside(paths[0], role));
    found[role] = onDisk(name);
  }
  return found;
}
