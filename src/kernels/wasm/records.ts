// Writes records in the field order of their classes in assembly/: one f64, then 32-bit numbers and addresses.
import type { Tableau } from '../tableau.js';
import type { CostSource, Screen } from '../types.js';

/** A number, or something that lies in WASM memory: an array or a bound record. */
export type Argument = number | null | { byteOffset: number };

/** The order of the fields in memory. A test holds these lists to the interfaces and to the classes of the kernels. */
export const SOURCE_FIELDS = [
  'order',
  'size',
  'values',
  'stride',
  'segments',
  'width',
  'norm',
  'factors',
  'groupStart',
  'groupEnd',
  'matrix',
  'rowOffsets',
  'screen',
] satisfies (keyof CostSource)[];
export const SCREEN_FIELDS = [
  'unit',
  'slack',
  'pairs',
  'blocks',
  'pointAt',
  'positionOf',
  'rows',
  'columns',
  'norms',
  'radii',
  'weights',
  'limits',
  'reach',
  'stored',
  'storedStride',
  'factors',
  'inverseLimits',
  'weightedLimits',
  'halves',
  'ceilings',
  'projection',
  'inlierBlocks',
  'evenWeights',
] satisfies (keyof Screen)[];
export const TABLEAU_FIELDS = [
  'broken',
  'columns',
  'stride',
  'ownRows',
  'slots',
  'spareCuts',
  'links',
  'width',
  'entries',
  'reduced',
  'basicValues',
  'nonbasicValues',
  'lower',
  'upper',
  'cost',
  'slotUnits',
  'linkUnits',
  'height',
  'basic',
  'nonbasic',
  'places',
  'moves',
  'slotCuts',
  'linkColumns',
  'point',
  'scratch',
  'candidates',
] satisfies (keyof Tableau)[];

/** The first field takes two words. */
export const RECORD_WORDS = 1 + Math.max(SOURCE_FIELDS.length, SCREEN_FIELDS.length, TABLEAU_FIELDS.length);

export function addressOf(argument: Argument): number {
  if (typeof argument === 'number') return argument;
  return argument === null ? 0 : argument.byteOffset;
}

const FIRST = new Float64Array(1);
const FIRST_WORDS = new Int32Array(FIRST.buffer);

/** Writes a record to these words, and gives it their address. */
export function writeRecord<Record extends object>(
  record: Record,
  fields: (keyof Record)[],
  words: Int32Array,
): Record {
  FIRST[0] = record[fields[0]] as number;
  words.set(FIRST_WORDS);
  for (let place = 1; place < fields.length; place++) {
    const value = record[fields[place]];
    words[place + 1] = typeof value === 'boolean' ? Number(value) : addressOf(value as Argument);
  }
  return Object.assign(record, { byteOffset: words.byteOffset });
}
