// NumPy's .npy and .npz formats, as numpy.lib.format documents them. The axes are scenario, period and component.
//
//     | \x93NUMPY | major version | minor version | header length (2 bytes in version 1, else 4) | header | data |
//
// The header is the text of a Python dictionary.
import { FantreeError } from '../../core/errors.js';
import { MAX_VALUES, checkSetSize } from '../../core/limits.js';
import { isTree } from '../../core/scenario-tree.js';
import type { ScenarioSet } from '../../core/types.js';
import { zipPieces } from '../containers/zip.js';
import { invalidFile, type Data } from '../options.js';
import { joinBytes } from '../cells/text.js';
import { decodeArray, NUMBER_TYPES, type NumberArray } from './arrays.js';

export const NPY_MAGIC = [0x93, ...new TextEncoder().encode('NUMPY')];

/** An array that is sound, but of a type or shape that cannot be read. */
export class UnusableArray extends FantreeError {
  constructor(message: string) {
    super('invalid-file', message);
  }
}

interface NpyHeader {
  /** NumPy's name, after the mark of the byte order. */
  type: string;
  /** The length of each text, or NaN for numbers. */
  letters: number;
  shape: number[];
  isFortran: boolean;
  /** Where the values start and end in the file. */
  start: number;
  end: number;
}

export function cutShort({ shape, end }: NpyHeader, size: number): Error {
  return invalidFile(
    `The .npy file is cut short: its shape (${shape.join(', ')}) needs ${end} bytes, and it has ${size}.`,
  );
}

export function readNpyHeader(bytes: Uint8Array, texts: boolean): NpyHeader {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const version = bytes[NPY_MAGIC.length];
  const lengthAt = NPY_MAGIC.length + 2;
  if (bytes.length < lengthAt + 4 || version < 1 || version > 3) {
    throw invalidFile('The .npy file is cut short, or of a format version other than 1 to 3.');
  }
  const headerStart = lengthAt + (version === 1 ? 2 : 4);
  const start = headerStart + (version === 1 ? view.getUint16(lengthAt, true) : view.getUint32(lengthAt, true));
  const header = new TextDecoder().decode(bytes.subarray(headerStart, Math.min(start, 2 ** 12)));
  const field = (name: string, pattern: string): string | undefined =>
    new RegExp(`["']${name}["']\\s*:\\s*${pattern}`).exec(header)?.[1];
  const type = field('descr', `["']([^"']*)`) ?? 'records';
  const letters = texts ? Number(/^.U([1-9]\d*)$/.exec(type)?.[1]) : NaN;
  const shape = field('shape', '\\(([^)]*)\\)')?.match(/\d+/g)?.map(Number) ?? [];
  const order = field('fortran_order', '(True|False)');
  if (!order) throw invalidFile('The header of the .npy file is damaged.');
  if (!letters && !Object.hasOwn(NUMBER_TYPES, type.slice(1))) {
    throw new UnusableArray(`The .npy file holds ${type}, not real numbers. Save array.astype(float).`);
  }
  if (shape.length < 1 || shape.length > 3 || shape.includes(0)) {
    throw new UnusableArray(
      `The .npy file has the shape (${shape.join(', ')}). It must be scenarios × periods, or scenarios × periods × components.`,
    );
  }
  const end = start + (4 * letters || Number(type[2])) * shape.reduce((product, size) => product * size);
  return { type, letters, shape, isFortran: order === 'True', start, end };
}

/** With `texts`, an array of strings is read too. */
export function readNpy(bytes: Uint8Array, texts = false): NumberArray | string[] {
  const header = readNpyHeader(bytes, texts);
  const { type, letters, shape, start } = header;
  const [count, periods = 1, dimension = 1] = shape;
  // The nodes of a tree in an archive may be more than a set's scenarios.
  if (!texts || count * periods * dimension > MAX_VALUES) checkSetSize(count, periods, dimension);
  if (bytes.length < header.end) throw cutShort(header, bytes.length);
  const little = type[0] !== '>';
  if (!letters) return decodeArray(bytes.subarray(start), type.slice(1), little, shape, header.isFortran);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return Array.from({ length: count }, (_, item) => {
    const points = Array.from({ length: letters }, (_, at) =>
      Math.min(view.getUint32(start + 4 * (item * letters + at), little), 0x10ffff),
    );
    return points
      .slice(0, points.findLastIndex(Boolean) + 1)
      .map((point) => String.fromCodePoint(point))
      .join('');
  });
}

function* arrayPieces(
  items: Float64Array | Int32Array | string[],
  shape: number[] = [items.length],
): Generator<Uint8Array> {
  const texts = Array.isArray(items) ? items.map((text) => [...text]) : undefined;
  const letters = texts?.reduce((most, text) => Math.max(most, text.length), 1) ?? 1;
  const [numberType, numberSize] = items instanceof Int32Array ? ['i4', 4] : ['f8', 8];
  const [type, size] = texts ? [`U${letters}`, 4 * letters] : [numberType, numberSize];
  const dictionary = `{'descr': '<${type}', 'fortran_order': False, 'shape': (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), }`;
  // The data starts at a multiple of 64 bytes. Ten come before the header, and a line feed ends it.
  const header = `${dictionary.padEnd(64 * Math.ceil((dictionary.length + 11) / 64) - 11)}\n`;
  yield Uint8Array.of(...NPY_MAGIC, 1, 0, header.length & 255, header.length >> 8, ...new TextEncoder().encode(header));
  const view = new DataView(new ArrayBuffer(size * items.length));
  texts?.forEach((text, item) =>
    text.forEach((letter, at) => view.setUint32(size * item + 4 * at, letter.codePointAt(0)!, true)),
  );
  if (items instanceof Int32Array) items.forEach((value, item) => view.setInt32(4 * item, value, true));
  if (items instanceof Float64Array) items.forEach((value, item) => view.setFloat64(8 * item, value, true));
  yield new Uint8Array(view.buffer);
}

export function writeNpy({ count, periods, dimension, values }: ScenarioSet): Generator<Uint8Array> {
  return arrayPieces(values, dimension === 1 ? [count, periods] : [count, periods, dimension]);
}

/** The arrays have the names of the set's or the tree's fields. */
export function writeNpz(data: Data, durations?: Int32Array): Generator<Uint8Array> {
  const { periodLabels, componentLabels, values, dimension } = data;
  const others = isTree(data)
    ? {
        parent: data.parent,
        period: data.period,
        probability: data.probability,
        scale: data.scale && Float64Array.from(data.scale),
      }
    : { probabilities: data.probabilities, labels: data.labels };
  const arrays = Object.entries({ ...others, periodLabels, componentLabels }).flatMap(([name, items]) =>
    items ? [[name, arrayPieces(items)] as const] : [],
  );
  if (durations) arrays.push(['durations', arrayPieces(durations, [durations.length / data.periods, data.periods])]);
  const own = isTree(data) ? arrayPieces(values, [data.parent.length, dimension]) : writeNpy(data);
  return zipPieces(
    [['values', own] as const, ...arrays].map(([name, pieces]) => [`${name}.npy`, joinBytes([...pieces])]),
  );
}
