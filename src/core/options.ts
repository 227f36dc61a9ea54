// Checks of the options of public functions. Messages write option names in backticks, which the command turns into its
// flags.
import { FantreeError, grouped, isList, show } from './errors.js';

export function invalidOption(name: string, expected: string, value: unknown): FantreeError {
  return new FantreeError('invalid-option', `\`${name}\` must be ${expected}; got ${show(value)}.`);
}

export function conflict(message: string): FantreeError {
  return new FantreeError('conflicting-options', message);
}

function quoted(names: readonly string[]): string {
  return names.map((name) => `\`${name}\``).join(', ');
}

/** Refuses anything but an object with known keys. */
export function checkKeys(options: unknown, known: readonly string[], owner: string): void {
  if (typeof options !== 'object' || options === null || isList(options)) {
    throw new FantreeError('invalid-option', `The options of ${owner} must be an object; got ${show(options)}.`);
  }
  for (const key in options) {
    if (known.includes(key)) continue;
    throw new FantreeError('unknown-option', `${owner} has no option \`${key}\`. It takes ${quoted(known)}.`);
  }
}

/** The one of `names` that is set, if any. */
export function atMostOne<Options, Name extends keyof Options & string>(
  options: Options,
  names: readonly Name[],
): Name | undefined {
  const given = names.filter((name) => options[name] !== undefined);
  if (given.length > 1) throw conflict(`The options ${quoted(given)} contradict each other. Give only one of them.`);
  return given[0];
}

export function exactlyOne<Options, Name extends keyof Options & string>(
  options: Options,
  names: readonly Name[],
): Name {
  const given = atMostOne(options, names);
  if (given) return given;
  throw new FantreeError('invalid-option', `Say how large the result may be, with one of ${quoted(names)}.`);
}

/** One of `choices`; the first is the default. */
export function choice<Choice extends string>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  if (value === undefined) return choices[0];
  if (choices.includes(value as Choice)) return value as Choice;
  throw invalidOption(name, `one of ${choices.join(', ')}`, value);
}

export function wholeNumber(name: string, value: unknown, least: number, most = Infinity): number {
  if (Number.isSafeInteger(value) && (value as number) >= least && (value as number) <= most) return value as number;
  const range = most === Infinity ? `of at least ${grouped(least)}` : `from ${grouped(least)} to ${grouped(most)}`;
  throw invalidOption(name, `a whole number ${range}`, value);
}

export function finiteNumber(name: string, value: unknown, least = -Infinity, most = Infinity): number {
  if (Number.isFinite(value) && (value as number) >= least && (value as number) <= most) return value as number;
  let range = '';
  if (least > -Infinity) range = most === Infinity ? ` of at least ${least}` : ` from ${least} to ${most}`;
  throw invalidOption(name, `a finite number${range}`, value);
}

export function flag(name: string, value: unknown): boolean {
  if (value === undefined || typeof value === 'boolean') return value === true;
  throw invalidOption(name, 'true or false', value);
}

export function listOf<Item>(name: string, value: unknown, check: (name: string, item: unknown) => Item): Item[] {
  if (!isList(value)) throw invalidOption(name, 'a list', value);
  return Array.from(value, (item, index) => check(`${name}[${index}]`, item));
}

/** A value for each of `length` things, given as a list or as one value for all. */
export function oneForEach(
  name: string,
  value: unknown,
  length: number,
  thing: string,
  check: (name: string, item: unknown) => number,
): number[] {
  if (!isList(value)) return new Array<number>(length).fill(check(name, value));
  if (value.length !== length) throw invalidOption(name, `one number, or a list of ${length}, one per ${thing}`, value);
  return listOf(name, value, check);
}

export const DEFAULT_SEED = 1;

/** A seed for `seededRandom`. */
export function seedOption(value: unknown): number {
  return value === undefined ? DEFAULT_SEED : wholeNumber('seed', value, 0, 2 ** 32 - 1);
}
