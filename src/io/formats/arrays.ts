// Named arrays, as npz and MAT files hold them, and the set or tree that they make.
import { FantreeError, show } from '../../core/errors.js';
import { readTree } from '../../core/scenario-tree.js';
import type { ScenarioTree } from '../../core/types.js';
import type { Draft } from '../missing.js';
import { ambiguousFile, invalidFile, listed, type Reading } from '../options.js';
import { namesAProbability } from '../cells/names.js';

/** The last axis runs fastest. */
export interface NumberArray {
  shape: number[];
  values: Float64Array;
}

/** An array that cannot be read is an empty list. */
export type NamedArrays = Map<string, NumberArray | string[]>;

type ReadNumber = (view: DataView, at: number, little: boolean) => number;

/** A half float has a sign bit, 5 bits of exponent and 10 of fraction. */
function halfFloat(bits: number): number {
  const sign = bits >> 15 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  if (exponent === 0) return sign * fraction * 2 ** -24;
  return sign * (1024 + fraction) * 2 ** (exponent - 25);
}

/** By NumPy's names, which end in the size in bytes. */
export const NUMBER_TYPES: Record<string, ReadNumber> = {
  f8: (view, at, little) => view.getFloat64(at, little),
  f4: (view, at, little) => view.getFloat32(at, little),
  f2: (view, at, little) => halfFloat(view.getUint16(at, little)),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
};

/** The bytes must hold all numbers of the shape, which has at most three axes. */
export function decodeArray(
  bytes: Uint8Array,
  type: string,
  little: boolean,
  shape: number[],
  firstAxisFastest: boolean,
): NumberArray {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const [count = 1, periods = 1, dimension = 1] = shape;
  const read = NUMBER_TYPES[type];
  const size = Number(type[1]);
  const values = new Float64Array(count * periods * dimension);
  if (type === 'f8' && little && !firstAxisFastest) {
    new Uint8Array(values.buffer).set(bytes.subarray(0, values.byteLength));
    return { shape, values };
  }
  for (let i = 0, index = 0; index < values.length; i++) {
    for (let t = 0; t < periods; t++) {
      for (let c = 0; c < dimension; c++, index++) {
        values[index] = read(view, size * (firstAxisFastest ? i + count * (t + periods * c) : index), little);
      }
    }
  }
  return { shape, values };
}

export function draftOf({ shape: [count = 1, periods = 1, dimension = 1], values }: NumberArray): Draft {
  return { count, periods, dimension, values };
}

/** The one of `names` that the `sheet` option means, by name or by number from 1. */
export function chosenName(names: string[], wanted: string | number, what: string): string {
  const folded = String(wanted).toLowerCase();
  const name =
    names.find((own) => [own, own.replace(/.*\//, '')].some((form) => form.toLowerCase() === folded)) ??
    names[Number(wanted) - 1];
  if (name !== undefined) return name;
  throw new FantreeError(
    'invalid-option',
    `The ${what} has no \`sheet\` ${show(wanted)}. It has ${listed(names.map(show), 20)}.`,
  );
}

export function fromArrays(arrays: NamedArrays, reading: Reading): Draft | ScenarioTree {
  const { options, notes, detected } = reading;
  const used = new Set<string>();
  const take = (name: string): NumberArray | string[] | undefined => {
    used.add(name);
    return arrays.get(name);
  };
  const numbersIn = (name: string): NumberArray | undefined =>
    Array.isArray(arrays.get(name)) ? undefined : (arrays.get(name) as NumberArray);
  const texts = (name: string): string[] | undefined => {
    const array = take(name);
    if (!Array.isArray(array)) return array && Array.from(array.values, String);
    if (array.length > 0) return array;
    const advice =
      detected.format === 'npz' ? ' Save them with astype(str).' : ' In a MAT-file, only numbers can be labels.';
    notes.push(`Left out ${show(name)}, which are stored in a form that cannot be read.${advice}`);
    return undefined;
  };
  const axes = { periodLabels: texts('periodLabels'), componentLabels: texts('componentLabels') };
  const [parent, period, probability, values] = ['parent', 'period', 'probability', 'values'].map(numbersIn);
  if (parent && period && probability && values && options.sheet === undefined) {
    const nodes = {
      parent: [...parent.values],
      period: [...period.values],
      probability: probability.values,
      values: values.values,
    };
    const scale = numbersIn('scale')?.values;
    const others = [...arrays.keys()].filter((name) => !used.has(name) && !(name in nodes) && name !== 'scale');
    if (others.length > 0) notes.push(`Read a tree, and left out ${listed(others.map(show))}.`);
    return readTree({
      ...nodes,
      ...axes,
      scale,
      periods: period.values.at(-1)! + 1,
      dimension: values.shape[1] ?? 1,
    } as unknown as ScenarioTree);
  }
  const all = [...arrays.keys()].filter((name) => numbersIn(name)?.values.length);
  const plain = all.filter((name) => !namesAProbability(name) && !/^(labels|\w+Labels)$/.test(name));
  const matrices = plain.filter((name) => numbersIn(name)!.shape.filter((size) => size > 1).length > 1);
  const named = plain.filter((name) => /^(values|scenarios)$/.test(name));
  const candidates =
    options.sheet === undefined
      ? [named, matrices, plain, all].find((names) => names.length > 0)
      : [chosenName(all, options.sheet, 'file')];
  if (!candidates) throw invalidFile('The file holds no array of real numbers with up to three axes.');
  if (candidates.length > 1) {
    throw ambiguousFile(`The file holds the arrays ${listed(candidates.map(show), 20)}. Set \`sheet\` to one of them.`);
  }
  detected.sheet = candidates[0];
  const draft = draftOf(take(candidates[0]) as NumberArray);
  const weights = all.find((name) => !used.has(name) && namesAProbability(name));
  const set = {
    ...draft,
    ...axes,
    labels: texts('labels'),
    probabilities: weights === undefined ? undefined : (take(weights) as NumberArray).values,
  };
  // Our own archives have a duration for each period of each scenario.
  if (candidates[0] === 'values' && String(numbersIn('durations')?.shape) === String([draft.count, draft.periods])) {
    reading.stored = { durations: (take('durations') as NumberArray).values };
  }
  const unused = [...arrays.keys()].filter((name) => !used.has(name));
  if (unused.length > 0) {
    notes.push(
      `Read the array ${show(candidates[0])}, and left out ${listed(unused.map(show))}. To read another, set \`sheet\`.`,
    );
  }
  return set;
}
