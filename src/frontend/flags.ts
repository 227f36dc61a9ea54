// The command's flags are the library's option names in kebab case.
import { isList } from '../core/errors.js';
import { conflict } from '../core/options.js';
import { readRisk, type Risk } from '../core/risk-option.js';

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The option `risk` has two flags, and `groups` are found by the reader. */
const SET_BY = { risk: 'riskLevel', 'risk.level': 'riskLevel', 'risk.weight': 'riskWeight', groups: 'groupBy' };

/** The name of the flag or field that sets an option. */
export function settingOf(option: string): string {
  return Object.hasOwn(SET_BY, option) ? SET_BY[option as keyof typeof SET_BY] : option;
}

/** The same settings, with the option `risk` in place of its two flags. */
export function withRisk<Settings extends { riskLevel?: unknown; riskWeight?: unknown }>({
  riskLevel: level,
  riskWeight: weight,
  ...others
}: Settings): Omit<Settings, 'riskLevel' | 'riskWeight'> & { risk?: Risk } {
  if (level === undefined && weight !== undefined) throw conflict('`riskWeight` has no use without `riskLevel`.');
  if (level === undefined) return others;
  // One weight is shared among the levels, also where a field gives it as a list.
  const single = (value: unknown): unknown => (Array.isArray(value) && value.length === 1 ? value[0] : value);
  const risk = { level: single(level), weight: single(weight) } as Risk;
  readRisk(risk);
  return { ...others, risk };
}

/** Rewrites the option names that a message has in backticks. */
export function renameOptions(message: string, rename: (option: string) => string): string {
  return message.replace(
    /`([a-zA-Z]+|risk\.[a-z]+)(\[\d+\])*`/g,
    (_, option: string, index = '') => rename(settingOf(option)) + index,
  );
}

/** A setting that is one word, a list of them, or pairs such as load=max,rain=sum. */
export function wordsOrPairs(text: string): string | string[] | Record<string, string> {
  if (!text.includes('=')) return text.includes(',') ? text.split(',').map((word) => word.trim()) : text;
  // A name may hold commas, but a value does not.
  const pairs = [...text.matchAll(/([^=]*)(?:=([^,]*),?|$)/g)].filter(([whole]) => whole.trim() !== '');
  return Object.fromEntries(pairs.map(([, name, value = '']) => [name.trim(), value.trim()]));
}

/** Pairs such as winter=4,summer=2. Anything else is left for `reduce` to refuse. */
export function groupCountsOf(text: string): unknown {
  if (!text.includes('=')) return text;
  return Object.fromEntries(Object.entries(wordsOrPairs(text)).map(([name, count]) => [name, Number(count) || count]));
}

function quotedForShell(word: string): string {
  return /^[\w.,:/@%+=-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** The arguments that say the same as these options, quoted for a POSIX shell. */
export function commandLine(words: string[], options: object): string {
  const flags = Object.entries(options).flatMap(([option, value]) => {
    if (value === undefined) return [];
    if (option === 'where') {
      return Object.entries(value).flatMap(([name, texts]) =>
        [texts].flat().flatMap((text) => ['--where', `${name}=${text}`]),
      );
    }
    if (typeof value === 'object' && !isList(value)) {
      return [
        flagOf(option),
        Object.entries(value)
          .map((pair) => pair.join('='))
          .join(','),
      ];
    }
    if (value === true) return [flagOf(option)];
    if (value === false) return option === 'header' ? ['--no-header'] : [];
    return (
      /^(columns|keep(Max|Min|Tail|Labels))$/.test(option) ? [value as string | string[]].flat() : [String(value)]
    ).flatMap((item) => [flagOf(option), item]);
  });
  return ['fantree', ...words, ...flags].map(quotedForShell).join(' ');
}
