// Matches the scenarios, or the periods, of several files by their labels.
import { isMonthName, monthNumber } from '../core/dates.js';
import { counted, show } from '../core/errors.js';
import { timesOfLabels } from '../core/label-matching.js';
import { invalidFile } from './options.js';

/** One file's scenarios or periods. */
export interface Axis {
  file: string;
  size: number;
  labels?: string[];
}

export interface MatchedAxis {
  size: number;
  labels?: string[];
  /** For each file and each matched place, its own place there, or −1 if it has none. */
  places: Int32Array[];
}

type Key = string | number;

/** Ways to compare labels, the strictest first. A way that gives numbers also gives their order. */
const KEYS: ((labels: string[]) => Key[] | undefined)[] = [
  (labels) => timesOfLabels(labels),
  (labels) => (labels.every((label) => /^-?\d+(\.\d*)?$/.test(label)) ? labels.map(Number) : undefined),
  (labels) => labels.map((label) => (isMonthName(label) ? `month ${monthNumber(label)}` : label.trim().toLowerCase())),
  // Such as load_1 and wind_1.
  (labels) => {
    const parts = labels.map((label) => /^(\D*)(\d+)$/.exec(label));
    return parts.every((part) => part && part[1] === parts[0]![1]) ? parts.map((part) => Number(part![2])) : undefined;
  },
];

function byPlace(axes: Axis[], thing: string): MatchedAxis {
  const [{ file, size }] = axes;
  const odd = axes.find((axis) => axis.size !== size);
  if (odd) {
    throw invalidFile(
      `${show(file)} has ${counted(size, thing)}, and ${show(odd.file)} has ${odd.size}. Give each ${thing} a label or a time in all files, so that they can be matched.`,
    );
  }
  const places = axes.map(() => Int32Array.from({ length: size }, (_, place) => place));
  return { size, labels: axes.find(({ labels }) => labels)?.labels, places };
}

function byKeys(axes: Axis[], keys: Key[][]): MatchedAxis | undefined {
  const placeOf = keys.map((own) => new Map(own.map((key, place) => [key, place])));
  if (placeOf.some((own, file) => own.size < axes[file].size)) return undefined;
  if (!keys[0].some((key) => placeOf.every((own) => own.has(key)))) return undefined;
  const all = [...new Set(keys.flat())];
  if (all.length > keys[0].length && typeof all[0] === 'number') all.sort((a, b) => Number(a) - Number(b));
  const labelOf = (key: Key): string => {
    const file = placeOf.findIndex((own) => own.has(key));
    return axes[file].labels![placeOf[file].get(key)!];
  };
  const places = placeOf.map((own) => Int32Array.from(all, (key) => own.get(key) ?? -1));
  return { size: all.length, labels: all.map(labelOf), places };
}

/** All that any file has. Where a file has no labels, the files are matched by their order, and `notes` says so. */
export function matchLabels(axes: Axis[], thing: 'scenario' | 'period', notes: string[]): MatchedAxis {
  const [first] = axes;
  const areSame = axes.every(({ labels }) => JSON.stringify(labels) === JSON.stringify(first.labels));
  // The only scenario of a table is named after its column.
  const areLoneColumns = axes.every(({ size, labels }) => size === 1 && !(labels && timesOfLabels(labels)));
  if (areLoneColumns && !areSame) return { ...byPlace(axes, thing), labels: undefined };
  if (areSame) return byPlace(axes, thing);
  if (axes.some(({ labels }) => !labels)) {
    const matched = byPlace(axes, thing);
    notes.push(`Not all files label their ${thing}s, so those were matched by their order.`);
    return matched;
  }
  for (const keysOf of KEYS) {
    const keys = axes.map(({ labels }) => keysOf(labels!));
    const matched = keys.every(Boolean) && byKeys(axes, keys as Key[][]);
    if (matched) return matched;
  }
  const repeating = axes.find(({ labels, size }) => new Set(labels).size < size);
  const other = axes.find(({ labels }) => !labels!.includes(first.labels![0])) ?? axes[1];
  const fault = repeating
    ? `those of ${show(repeating.file)} repeat`
    : `no label is in all files: ${show(first.file)} starts with ${show(first.labels![0])}, and ${show(other.file)} with ${show(other.labels![0])}`;
  throw invalidFile(
    `The ${thing}s of the files are matched by their labels, but ${fault}. If each file is one long history, set \`period\`.`,
  );
}
