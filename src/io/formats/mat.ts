// MATLAB's MAT-files of version 5, which `save` writes up to -v7: real matrices with up to three axes.
import { MAX_VALUES, checkSetSize } from '../../core/limits.js';
import { inflate, type Allowance } from '../containers/inflate.js';
import { invalidFile } from '../options.js';
import { decodeArray, type NamedArrays } from './arrays.js';

const HEADER_BYTES = 128;
const MATRIX = 14;
const COMPRESSED = 15;
/** By the code of a data element. */
const TYPES: Record<number, string> = {
  1: 'i1',
  2: 'u1',
  3: 'i2',
  4: 'u2',
  5: 'i4',
  6: 'u4',
  7: 'f4',
  9: 'f8',
  12: 'i8',
  13: 'u8',
};
/** The classes of arrays from double to uint64. */
const FIRST_NUMERIC = 6;
const LAST_NUMERIC = 15;
const COMPLEX = 0x800;

interface Element {
  type: number;
  data: Uint8Array;
}

function damaged(): Error {
  return invalidFile('The MAT-file is damaged or cut short.');
}

function* elementsOf(bytes: Uint8Array, little: boolean): Generator<Element> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  for (let at = 0; at + 8 <= bytes.length;) {
    const tag = view.getUint32(at, little);
    // An element starts with its type and its length, in four bytes each. One of up to four bytes has both in the first
    // four, with the length in the upper half, and its data in the other four.
    const [type, start, length] =
      tag >>> 16 ? [tag & 0xffff, at + 4, tag >>> 16] : [tag, at + 8, view.getUint32(at + 4, little)];
    if (start + length > bytes.length) throw damaged();
    yield { type, data: bytes.subarray(start, start + length) };
    at = type === COMPRESSED ? start + length : at + 8 * Math.ceil((start + length - at) / 8);
  }
}

function addMatrix(arrays: NamedArrays, bytes: Uint8Array, little: boolean): void {
  const [flags, sizes, label, numbers] = elementsOf(bytes, little);
  if (!label || flags.data.length < 4) return;
  const integers = ({ data }: Element): number[] => [
    ...decodeArray(data, 'u4', little, [Math.min(data.length >> 2, 4)], false).values,
  ];
  const [bits] = integers(flags);
  const shape = integers(sizes);
  const name = new TextDecoder().decode(label.data.subarray(0, 64));
  const numeric = (bits & 255) >= FIRST_NUMERIC && (bits & 255) <= LAST_NUMERIC && !(bits & COMPLEX);
  // What cannot be read is still listed, so that a note names it.
  if (name !== '') arrays.set(name, []);
  if (!numeric || shape.length > 3 || shape.includes(0) || name === '') return;
  const type = TYPES[numbers?.type];
  const size = shape.reduce((a, b) => a * b, 1);
  if (!type || numbers.data.length < size * Number(type[1])) throw damaged();
  if (size > MAX_VALUES) checkSetSize(shape[0], shape[1], shape[2] ?? 1);
  arrays.set(name, decodeArray(numbers.data, type, little, shape, true));
}

export async function readMat(bytes: Uint8Array, allowance: Allowance): Promise<NamedArrays> {
  // The header ends with the version 0x0100 and the letters MI as a 16-bit number, so a little-endian file shows IM.
  const little = bytes[HEADER_BYTES - 2] === 'I'.charCodeAt(0);
  const version = new DataView(bytes.buffer, bytes.byteOffset).getUint16(HEADER_BYTES - 4, little);
  if (version >> 8 !== 1) {
    throw invalidFile("The MAT-file is of version 7.3, or damaged. Save it with save(name, '-v7').");
  }
  const arrays: NamedArrays = new Map();
  for (const outer of elementsOf(bytes.subarray(HEADER_BYTES), little)) {
    const [element] =
      outer.type === COMPRESSED ? elementsOf(await inflate([outer.data], 'deflate', allowance), little) : [outer];
    if (element?.type === MATRIX) addMatrix(arrays, element.data, little);
  }
  return arrays;
}
