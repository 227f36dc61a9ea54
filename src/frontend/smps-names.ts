// Tells the three files of a problem in SMPS apart by their names, among others or in a zip archive.
import { FantreeError } from '../core/errors.js';
import { listed } from '../io/options.js';
import { byName, inFile } from '../io/several.js';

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

interface NameParts {
  stem: string;
  ending: string;
  variant?: string;
  role?: Role | 'list';
}

export type FoundFiles = Record<Role, SmpsFile>;

export function fileNameOf(path: string): string {
  return path.replace(/^.*[\\/]/s, '');
}

function roleOfEnding(ending: string): Role | undefined {
  return ROLES.find((role) => ENDINGS[role].includes(ending));
}

/** A `variant` follows the ending, as in 4node.sto.128 of the SLP test set. */
export function partsOf(path: string): NameParts {
  const name = fileNameOf(path).replace(/\.gz$/i, '');
  const [, stem = '', written = ''] = /^(.*)\.([^.]+)$/s.exec(name) ?? [];
  const ending = written.toLowerCase();
  const role = ending === 'smps' ? 'list' : roleOfEnding(ending);
  const inner = role || TABLE_ENDING.test(ending) || !stem.includes('.') ? undefined : partsOf(stem);
  return inner?.role && inner.role !== 'list' && !inner.variant
    ? { ...inner, variant: ending }
    : { stem, ending, role };
}

export type NamedPart = SmpsFile & NameParts;

/** So much of a file's start is searched for a section. */
export const START_BYTES = 2 ** 16;

/** A table may have one of these endings too, so a file that can be read must also have a section. */
export function hasSection(start: Uint8Array): boolean {
  const text = new TextDecoder('latin1').decode(start).replaceAll('\0', '');
  return /^[ \t]*(ROWS|PERIODS|INDEP|BLOCKS|SCENARIOS|ENDATA)\b[ \t\w]*$/im.test(text);
}

/** The entries of a zip archive that are files of a problem. Any other file has none. */
export async function partsInArchive({ name: path, load }: SmpsFile): Promise<NamedPart[]> {
  if (!/\.zip$/i.test(path)) return [];
  const [{ zipEntries }, { Allowance }] = await Promise.all([
    import('../io/containers/zip.js'),
    import('../io/containers/inflate.js'),
  ]);
  const bytes = await load();
  try {
    return zipEntries(bytes, new Allowance())
      .map(({ name, unpack }) => ({ name: `${name} in ${path}`, load: unpack, ...partsOf(name) }))
      .filter(({ role }) => role !== undefined && role !== 'list');
  } catch (error) {
    throw inFile(path, error);
  }
}

export async function holdsProblem(archive: SmpsFile): Promise<boolean> {
  const parts = await partsInArchive(archive).catch(() => []);
  return new Set(parts.map(({ role }) => role)).size > 1;
}

/** The file for each role. Messages call the files `whole`, and give the `remedy` where there are too many. */
export function oneForEachRole(parts: NamedPart[], whole: string, remedy: string): FoundFiles {
  const found = {} as FoundFiles;
  for (const role of ROLES) {
    const all = parts.filter((part) => part.role === role).sort(byName);
    const own =
      all.length > 1 && all.some(({ ending }) => ending !== 'mps') ? all.filter(({ ending }) => ending !== 'mps') : all;
    if (own.length === 0) {
      throw new FantreeError('invalid-file', `${whole} has no ${role} file, ending in .${ENDINGS[role][0]}.`);
    }
    if (own.length > 1) {
      const names = listed(own.map(({ name }) => name.replace(` in ${whole}`, '')));
      throw new FantreeError('ambiguous-file', `${whole} has several ${role} files: ${names}. ${remedy}`);
    }
    [found[role]] = own;
  }
  return found;
}

export async function fromArchive(archive: SmpsFile): Promise<FoundFiles> {
  return oneForEachRole(await partsInArchive(archive), archive.name, 'Unpack it, and name one.');
}

/** The list, and then the three files beside it. */
export function smpsTargets(list: string): string[] {
  return [list, ...ROLES.map((role) => `${list.replace(/\.smps$/i, '')}.${ENDINGS[role][0]}`)];
}
