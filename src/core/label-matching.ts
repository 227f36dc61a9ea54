// Finds our scenarios among the labels that another program has written, in any order and any spelling of a date.
import { parseStamp, spelledOut } from './dates.js';
import { show } from './errors.js';
import { invalidData } from './scenario-set.js';

const YEAR = /^(1[89]|2[01])\d\d$/;
const WHOLE_NUMBER = /^\d+(\.0*)?$/;

/** The seconds since 1970 at which a label starts, or NaN if it is no year or date. */
export function timeOfLabel(label: string, dayFirst: boolean): number {
  const text = label.trim();
  if (WHOLE_NUMBER.test(text) && YEAR.test(String(Number(text)))) return Date.UTC(Number(text), 0) / 1000;
  const stamp = parseStamp(text) ?? parseStamp(spelledOut(text));
  if (!stamp) return NaN;
  const [month, day] = stamp.open && dayFirst ? [stamp.second, stamp.first] : [stamp.first, stamp.second];
  return month <= 12 ? Date.UTC(stamp.year, month - 1, day) / 1000 + Math.max(stamp.clock, 0) : NaN;
}

/**
 * The times of labels that are all years or dates. Where both orders of day and month fit, dates with points are day-first,
 * and others give no times.
 */
export function timesOfLabels(labels: readonly string[]): number[] | undefined {
  if (Number.isNaN(timeOfLabel(labels[0], true)) && Number.isNaN(timeOfLabel(labels[0], false))) return undefined;
  const [first, second = first] = [true, false]
    .map((dayFirst) => labels.map((label) => timeOfLabel(label, dayFirst)))
    .filter((times) => !times.some(Number.isNaN));
  return /^\d\d?\./.test(labels[0]) || first?.every((time, at) => time === second[at]) ? first : undefined;
}

/** For each of `given`, its place among `ours`, if they match one to one. */
function placesAmong(given: readonly unknown[], ours: readonly unknown[]): number[] | undefined {
  const unused = new Map(ours.map((key, place) => [key, place]));
  const places: number[] = [];
  for (const key of given) {
    if (Number.isNaN(key) || !unused.has(key)) return undefined;
    places.push(unused.get(key)!);
    unused.delete(key);
  }
  return places;
}

function placesByDate(given: readonly string[], ours: readonly string[]): number[] | undefined {
  const timesOf = (labels: readonly string[], dayFirst: boolean): number[] =>
    labels.map((label) => timeOfLabel(label, dayFirst));
  const readings = [true, false]
    .flatMap((theirs) => [true, false].map((own) => placesAmong(timesOf(given, theirs), timesOf(ours, own))))
    .filter((places) => places !== undefined);
  // Dates with points are day-first by custom.
  if (new Set(readings.map(String)).size <= 1 || /^\d\d?\./.test(given[0])) return readings[0];
  throw invalidData(
    `Dates such as ${show(given[0])} fit the scenarios both day-first and month-first. Write them as 2025-10-03.`,
  );
}

/** For each of `given`, the place of the label that names the same scenario. Undefined unless they match one to one. */
export function placesByName(given: readonly string[], ours: readonly string[]): number[] | undefined {
  if (given.every((label, place) => label === ours[place])) return [...given.keys()];
  const plain = (label: string): string | number => (WHOLE_NUMBER.test(label) ? Number(label) : label.trim());
  return placesAmong(given, ours) ?? placesAmong(given.map(plain), ours.map(plain)) ?? placesByDate(given, ours);
}

/** The places that labels give which only count, from 0 or from 1, such as 0, 1, 2 or s1, s2, s3. */
export function placesByCounting(given: readonly string[]): number[] | undefined {
  const parts = given.map((label) => /^(\D*)(\d+)(\.0*)?$/.exec(label.trim()));
  if (!parts.every((part) => part && part[1] === parts[0]![1])) return undefined;
  const numbers = parts.map((part) => Number(part![2]));
  const first = numbers.includes(0) ? 0 : 1;
  return placesAmong(
    numbers.map((number) => number - first),
    [...given.keys()],
  );
}

/** The first of `given` that is none of `ours`, or else the first that comes twice. */
export function strangerAmong(given: readonly string[], ours: readonly string[]): { at: number; isRepeat: boolean } {
  const keysOf = (label: string): unknown[] =>
    [label, timeOfLabel(label, true), timeOfLabel(label, false)].filter((key) => !Number.isNaN(key));
  const known = new Set(ours.flatMap(keysOf));
  const stranger = given.findIndex((label) => !keysOf(label).some((key) => known.has(key)));
  const seen = new Set<string>();
  const repeat = given.findIndex((label) => seen.size === seen.add(label).size);
  return stranger < 0 && repeat >= 0 ? { at: repeat, isRepeat: true } : { at: Math.max(stranger, 0), isRepeat: false };
}
