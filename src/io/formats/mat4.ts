// MAT-files of version 4, which `save -v4` and many simulators write. Each matrix has five integers, its name and its values.
import { invalidFile } from '../options.js';
import { decodeArray, type NamedArrays } from './arrays.js';

const HEADER_BYTES = 20;
const LONGEST_NAME = 256;
/** By the tens of a matrix's type. */
const TYPES = ['f8', 'f4', 'i4', 'i2', 'u2', 'u1'];

interface Matrix {
  little: boolean;
  type: string;
  /** Text, sparse and complex matrices are only listed. */
  isUsable: boolean;
  shape: number[];
  start: number;
  end: number;
}

/** The thousands of the type tell the byte order, and its units whether the matrix is full, text or sparse. */
function matrixAt(bytes: Uint8Array, at: number): Matrix | undefined {
  if (at + HEADER_BYTES > bytes.length) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset + at, HEADER_BYTES);
  const little = view.getUint32(0, true) < 1000;
  const [code, rows, columns, complex, nameLength] = [0, 4, 8, 12, 16].map((offset) => view.getUint32(offset, little));
  const type = TYPES[Math.floor((code - (little ? 0 : 1000)) / 10)];
  const start = at + HEADER_BYTES + nameLength;
  if (!type || code % 10 > 2 || complex > 1 || nameLength < 2 || nameLength > LONGEST_NAME || bytes[start - 1] !== 0) {
    return undefined;
  }
  const end = start + rows * columns * Number(type[1]) * (1 + complex);
  return { little, type, isUsable: code % 10 === 0 && !complex && end > start, shape: [rows, columns], start, end };
}

export function isMat4(bytes: Uint8Array): boolean {
  return matrixAt(bytes, 0) !== undefined;
}

export function readMat4(bytes: Uint8Array): NamedArrays {
  const arrays: NamedArrays = new Map();
  for (let at = 0; at < bytes.length;) {
    const matrix = matrixAt(bytes, at);
    if (!matrix || matrix.end > bytes.length) throw invalidFile('The MAT-file is damaged or cut short.');
    const { little, type, isUsable, shape, start, end } = matrix;
    const name = new TextDecoder().decode(bytes.subarray(at + HEADER_BYTES, start - 1));
    arrays.set(name, isUsable ? decodeArray(bytes.subarray(start, end), type, little, shape, true) : []);
    at = end;
  }
  return arrays;
}
