// Several files as one set: a scenario each, or with `period` all the scenarios of each.
import { counted, FantreeError, show } from '../core/errors.js';
import { checkSetSize } from '../core/limits.js';
import type { Draft } from './missing.js';
import { invalidFile } from './options.js';

/** One of several files. Its name, without folder and ending, labels its scenario. */
export interface NamedInput {
  name: string;
  content: string | Uint8Array | ArrayBuffer;
}

/** s2 before s10. */
export function byName(a: { name: string }, b: { name: string }): number {
  return a.name.localeCompare(b.name, 'en', { numeric: true });
}

/** Hidden files, and those that only describe the data. */
export function isClutter(name: string): boolean {
  return /(^|\/)(\.|read ?me|licen[cs]e|metadat|datapackage|thumbs\.db)|\.(pdf|html?|md|xml|png|jpe?g|svg|docx?)$/i.test(
    name,
  );
}

export function inFile(name: string, error: unknown): unknown {
  return error instanceof FantreeError ? new FantreeError(error.code, `${name}: ${error.message}`) : error;
}

/** A file's name without folder and ending. */
export function stemOf(name: string): string {
  return name.replace(/.*[\\/]/, '').replace(/(\.[a-z]\w*)?(\.gz)?$/i, '');
}

/** The scenarios of all drafts, which `stems` label. Those that `areCut` from a history keep their own labels too. */
export function joinDrafts(names: string[], drafts: Draft[], areCut: boolean, stems = names.map(stemOf)): Draft {
  const [{ periods, dimension, periodLabels, componentLabels }] = drafts;
  const describe = (at: number): string =>
    `${show(names[at])} has ${counted(drafts[at].periods, 'period')} of ${drafts[at].componentLabels?.map(show).join(', ') ?? counted(drafts[at].dimension, 'component')}`;
  // Lone columns may be named after their files.
  const differs = (own: Draft): boolean =>
    own.periods !== periods ||
    own.dimension !== dimension ||
    (dimension > 1 && String(own.componentLabels) !== String(componentLabels));
  const odd = drafts.findIndex(differs);
  if (odd >= 0) {
    throw invalidFile(
      `Each file is a scenario, so all must be alike, but ${describe(0)}, and ${describe(odd)}. Pick \`columns\`, or in an archive one file with \`sheet\`. If each file is a component, set \`files\` to components.`,
    );
  }
  const owners = drafts.flatMap(({ count }, file) => Array.from({ length: count }, (_, scenario) => [file, scenario]));
  checkSetSize(owners.length, periods, dimension);
  const length = periods * dimension;
  const values = new Float64Array(owners.length * length);
  let filled = 0;
  for (const draft of drafts) {
    values.set(draft.values, filled);
    filled += draft.values.length;
  }
  const shared = (field: 'periodLabels' | 'componentLabels'): boolean =>
    drafts.every((draft) => String(draft[field]) === String(drafts[0][field]));
  return {
    count: owners.length,
    periods,
    dimension,
    values,
    labels: owners.map(([file, scenario]) =>
      areCut ? `${stems[file]} ${drafts[file].labels?.[scenario] ?? scenario}` : stems[file],
    ),
    periodLabels: shared('periodLabels') ? periodLabels : undefined,
    componentLabels: shared('componentLabels') ? componentLabels : undefined,
    groupText: (name, scenario) => drafts[owners[scenario][0]].groupText?.(name, owners[scenario][1]),
    placeOf: (index) => {
      const [file, scenario] = owners[Math.floor(index / length)];
      return `${drafts[file].placeOf?.(scenario * length + (index % length)) ?? `period ${Math.floor((index % length) / dimension)}`} of ${show(names[file])}`;
    },
  };
}
