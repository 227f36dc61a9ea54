// Finds the three files of a problem in SMPS, from its list or from any of them.
import { open, readdir } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { FantreeError } from '../core/errors.js';
import { conflict } from '../core/options.js';
import { listed } from '../io/options.js';
import { inFile, byName } from '../io/several.js';
import { fileFault, loadBytes } from './input.js';

export const ROLES = ['core', 'time', 'stoch'] as const;
export type Role = (typeof ROLES)[number];

/** The usual ending comes first. A plain .mps counts only where there is no other core. */
export const ENDINGS = { core: ['cor', 'core', 'mps'], time: ['tim', 'time'], stoch: ['sto', 'stoch', 'stoc', 'sce'] };

const TABLE_ENDING = /^(csv|tsv|txt|dat|json|np[yz]|mat|xlsx|parquet|zip)$/;

/** One of a problem's files, on disk or in an archive. */
export interface SmpsFile {
  name: string;
  load(): Promise<Uint8Array>;
}

export type FoundFiles = Record<Role, SmpsFile>;

function roleOfEnding(ending: string): Role | undefined {
  return ROLES.find((role) => ENDINGS[role].includes(ending));
}

/** A `variant` follows the ending, as in 4node.sto.128 of the SLP test set. */
function partsOf(path: string): { stem: string; ending: string; variant?: string; role?: Role | 'list' } {
  const name = basename(path).replace(/\.gz$/i, '');
  const [, stem = '', written = ''] = /^(.*)\.([^.]+)$/s.exec(name) ?? [];
  const ending = written.toLowerCase();
  const role = ending === 'smps' ? 'list' : roleOfEnding(ending);
  const inner = role || TABLE_ENDING.test(ending) || !stem.includes('.') ? undefined : partsOf(stem);
  return inner?.role && inner.role !== 'list' && !inner.variant
    ? { ...inner, variant: ending }
    : { stem, ending, role };
}

/** The entries of a zip archive that are files of a problem. Any other file has none. */
async function partsInArchive(path: string): Promise<(SmpsFile & ReturnType<typeof partsOf>)[]> {
  if (!/\.zip$/i.test(path)) return [];
  const [{ zipEntries }, { Allowance }] = await Promise.all([
    import('../io/containers/zip.js'),
    import('../io/containers/inflate.js'),
  ]);
  const bytes = await loadBytes(path);
  try {
    return zipEntries(bytes, new Allowance())
      .map(({ name, unpack }) => ({ name: `${name} in ${path}`, load: unpack, ...partsOf(name) }))
      .filter(({ role }) => role !== undefined && role !== 'list');
  } catch (error) {
    throw inFile(path, error);
  }
}

async function fromArchive(path: string): Promise<FoundFiles> {
  const parts = (await partsInArchive(path)).sort(byName);
  const found = {} as FoundFiles;
  for (const role of ROLES) {
    const all = parts.filter((part) => part.role === role);
    const own =
      all.length > 1 && all.some(({ ending }) => ending !== 'mps') ? all.filter(({ ending }) => ending !== 'mps') : all;
    if (own.length === 0) {
      throw new FantreeError('invalid-file', `${path} has no ${role} file, ending in .${ENDINGS[role][0]}.`);
    }
    if (own.length > 1) {
      const names = listed(own.map(({ name }) => name.slice(0, -` in ${path}`.length)));
      throw new FantreeError('ambiguous-file', `${path} has several ${role} files: ${names}. Unpack it, and name one.`);
    }
    [found[role]] = own;
  }
  return found;
}

/** A table may have one of these endings too, so a file that can be read must also have a section. */
export async function isSmps([path]: string[]): Promise<boolean> {
  const inArchive = await partsInArchive(path).catch(() => []);
  if (new Set(inArchive.map(({ role }) => role)).size > 1) return true;
  const { role } = partsOf(path);
  if (role === undefined || role === 'list') return role === 'list';
  const file = await open(path).catch(() => undefined);
  const start = await file?.read(Buffer.alloc(2 ** 16), 0, 2 ** 16, 0).catch(() => undefined);
  await file?.close();
  const text = start?.buffer.toString('latin1').replaceAll('\0', '');
  return (
    !file ||
    start?.bytesRead === 0 ||
    /\.gz$/i.test(path) ||
    /^[ \t]*(ROWS|PERIODS|INDEP|BLOCKS|SCENARIOS|ENDATA)\b[ \t\w]*$/im.test(text ?? '')
  );
}

async function fromList(list: string): Promise<string[]> {
  const { openText, piecesOf } = await import('../io/text.js');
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
  if (given.length === 1 && /\.zip$/i.test(given[0])) return fromArchive(given[0]);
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
    found[role] = { name, load: () => loadBytes(name) };
  }
  return found;
}
