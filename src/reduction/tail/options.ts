// The option `keepTail`, and its checks.
import { isList } from '../../core/errors.js';
import { checkKeys, flag } from '../../core/options.js';
import { readLevels } from '../../core/risk-option.js';
import type { ScenarioSet } from '../../core/types.js';
import { readMeasure, type Measure } from '../extremes.js';
import type { TailOfSum } from '../options.js';
import { sumsIn } from '../protected.js';

const DEFAULT_LEVEL = 0.95;
const LEVEL_AT_END = /^(.+?)\s*@\s*([\d.]+)$/s;

/** A sum, and the levels at which its tail must survive, in rising order. */
export interface WantedTail {
  name: string;
  measure: Measure;
  levels: number[];
}

function readEntry(set: ScenarioSet, entry: unknown): { measure: Measure; levels: number[] } {
  if (typeof entry === 'object' && entry !== null && !isList(entry)) {
    checkKeys(entry, ['terms', 'total', 'level'], 'An entry of `keepTail`');
    const { terms, total, level = DEFAULT_LEVEL } = entry as TailOfSum;
    const measure = readMeasure(set, 'keepTail', typeof terms === 'string' ? terms : { terms });
    return {
      measure: { ...measure, total: flag('total', total) || measure.total },
      levels: readLevels('level', level),
    };
  }
  const parts = typeof entry === 'string' && !set.componentLabels?.includes(entry) && LEVEL_AT_END.exec(entry);
  if (!parts) return { measure: readMeasure(set, 'keepTail', entry), levels: [DEFAULT_LEVEL] };
  return { measure: readMeasure(set, 'keepTail', parts[1]), levels: readLevels('keepTail', Number(parts[2])) };
}

/** Such as "the peak of load − 900 wind". */
function nameOf({ componentLabels, periods }: ScenarioSet, { factors, total }: Measure): string {
  const terms = Array.from(factors).flatMap((factor, component) => {
    const size = Math.abs(factor) === 1 ? '' : `${Math.abs(factor)} `;
    return factor === 0
      ? []
      : `${factor < 0 ? '−' : '+'} ${size}${componentLabels?.[component] ?? `component ${component}`}`;
  });
  const sum = terms.length > 4 ? `a sum of ${terms.length} components` : terms.join(' ').replace(/^\+ /, '');
  return periods === 1 ? sum : `the ${total ? 'total' : 'peak'} of ${sum}`;
}

/** Entries of the same sum become one. */
export function readTails(set: ScenarioSet, option: unknown): WantedTail[] {
  const tails = new Map<string, WantedTail>();
  for (const entry of sumsIn(set, 'keepTail', option)) {
    const { measure, levels } = readEntry(set, entry);
    const key = `${measure.total && set.periods > 1} ${measure.factors}`;
    const all = new Set([...(tails.get(key)?.levels ?? []), ...levels]);
    tails.set(key, { name: nameOf(set, measure), measure, levels: [...all].sort((a, b) => a - b) });
  }
  return [...tails.values()];
}
