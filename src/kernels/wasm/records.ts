// Writes records in the field order of assembly/source.ts: one f64, then 32-bit numbers and addresses.
import type { CostSource, Screen } from '../types.js';

/** A number, or something that lies in WASM memory: an array or a bound record. */
export type Argument = number | null | { byteOffset: number };

export const RECORD_WORDS = 24;

export function addressOf(argument: Argument): number {
  if (typeof argument === 'number') return argument;
  return argument === null ? 0 : argument.byteOffset;
}

function write<Record extends object>(record: Record, words: Int32Array, first: number, rest: unknown[]): Record {
  FIRST[0] = first;
  words[0] = FIRST_WORDS[0];
  words[1] = FIRST_WORDS[1];
  for (let field = 0; field < rest.length; field++) words[2 + field] = addressOf(rest[field] as Argument);
  (record as Record & { byteOffset: number }).byteOffset = words.byteOffset;
  return record;
}

const FIRST = new Float64Array(1);
const FIRST_WORDS = new Int32Array(FIRST.buffer);

export function writeSource<Source extends CostSource>(source: Source, words: Int32Array): Source {
  const { size, values, stride, segments, width, norm, factors, groupStart, groupEnd, matrix, rowOffsets, screen } =
    source;
  const fields = [
    size,
    values,
    stride,
    segments,
    width,
    norm,
    factors,
    groupStart,
    groupEnd,
    matrix,
    rowOffsets,
    screen,
  ];
  return write(source, words, source.order, fields);
}

export function writeScreen(screen: Screen, words: Int32Array): Screen {
  const { slack, pairs, blocks, pointAt, positionOf, rows, columns, norms, radii, weights, limits, reach } = screen;
  const fields = [slack, pairs, blocks, pointAt, positionOf, rows, columns, norms, radii, weights, limits, reach];
  return write(screen, words, screen.unit, [
    ...fields,
    screen.stored,
    screen.storedStride,
    screen.factors,
    screen.inverseLimits,
    screen.weightedLimits,
    screen.halves,
    screen.ceilings,
    screen.projection,
    screen.inlierBlocks,
    Number(screen.evenWeights),
  ]);
}
