// The option `risk`, and its checks.
import { FantreeError, isList } from './errors.js';
import { checkKeys, conflict, finiteNumber, invalidOption, listOf } from './options.js';

/** A conditional value at risk (CVaR) in the objective. */
export interface Risk {
  /** From 0 up to, but not including, 1. At 0.95 the CVaR is the mean of the worst 5%. A list gives several levels. */
  level: number | readonly number[];
  /** Its share of the objective, 1 by default. The mean gets what all levels leave. Several levels share it equally, unless it is a list too. */
  weight?: number | readonly number[];
}

/** One CVaR or several. */
export type RiskOption = Risk | readonly Risk[];

/** One CVaR of a checked measure. */
export interface RiskTerm {
  level: number;
  weight: number;
}

/** The weights sum to at most 1, and the mean has the rest. */
export type RiskMeasure = readonly RiskTerm[];

/** Weights that were typed as 0.1, 0.2 and 0.7 may sum to a little more or less than 1. */
const ROUNDING = 1e-12;

export function readLevel(name: string, value: unknown): number {
  if (typeof value === 'number' && value >= 0 && value < 1) return value;
  throw invalidOption(name, 'at least 0 and below 1, such as 0.95 for the worst 5%', value);
}

/** One level or a list of them, which must not be empty. */
export function readLevels(name: string, value: unknown): number[] {
  if (!isList(value)) return [readLevel(name, value)];
  if (value.length === 0) throw invalidOption(name, 'a number or a list of at least one', value);
  return listOf(name, value, readLevel);
}

function termsOf(entry: unknown): { level: number; weight?: number }[] {
  if (typeof entry !== 'object' || entry === null || isList(entry)) {
    throw invalidOption('risk', 'such as { level: 0.95, weight: 0.5 }, or a list of those', entry);
  }
  checkKeys(entry, ['level', 'weight'], '`risk`');
  const { level, weight } = entry as Risk;
  const levels = readLevels('risk.level', level);
  if (weight === undefined) return levels.map((own) => ({ level: own }));
  const readWeight = (name: string, value: unknown): number => finiteNumber(name, value, 0, 1);
  if (!isList(weight)) {
    return levels.map((own) => ({ level: own, weight: readWeight('risk.weight', weight) / levels.length }));
  }
  if (weight.length !== levels.length) {
    throw invalidOption('risk.weight', `one number, or a list of ${levels.length}, one per level`, weight);
  }
  return listOf('risk.weight', weight, readWeight).map((own, at) => ({ level: levels[at], weight: own }));
}

/** Levels without a weight share what the others leave. */
export function readRisk(given: unknown): RiskMeasure | undefined {
  if (given === undefined) return undefined;
  const terms = (Array.isArray(given) ? given : [given]).flatMap(termsOf);
  if (terms.length === 0) {
    throw new FantreeError('invalid-option', '`risk` needs at least one level. Leave it out for the mean alone.');
  }
  const stated = terms.reduce((sum, { weight = 0 }) => sum + weight, 0);
  if (stated > 1 + ROUNDING) {
    throw conflict(`The weights in \`risk.weight\` sum to ${Number(stated.toPrecision(12))}. They must not pass 1.`);
  }
  const unstated = terms.filter(({ weight }) => weight === undefined).length;
  return terms.map(({ level, weight }) => ({ level, weight: weight ?? Math.max(1 - stated, 0) / unstated }));
}

/** The terms that make the objective differ from the mean. The others are only reported. */
export function averseTerms(risk: RiskMeasure = []): RiskTerm[] {
  return risk.filter(({ level, weight }) => level > 0 && weight > 0);
}

export function isAverse(risk: RiskMeasure | undefined): risk is RiskMeasure {
  return averseTerms(risk).length > 0;
}

/** The mean's share of the objective. */
export function weightOfMean(risk: RiskMeasure | undefined): number {
  const rest = averseTerms(risk).reduce((left, { weight }) => left - weight, 1);
  return rest > ROUNDING ? rest : 0;
}
