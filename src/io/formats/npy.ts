// NumPy's .npy format, as numpy.lib.format documents it: scenario, then period, then component.
import { checkSetSize } from '../../core/limits.js';
import type { ScenarioSet } from '../../core/types.js';
import type { Draft } from '../missing.js';
import { invalidFile } from '../options.js';

export const NPY_MAGIC = [0x93, ...new TextEncoder().encode('NUMPY')];

const READERS: Record<string, (view: DataView, at: number, little: boolean) => number> = {
  f8: (view, at, little) => view.getFloat64(at, little),
  f4: (view, at, little) => view.getFloat32(at, little),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
};

export function readNpy(bytes: Uint8Array): Draft {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (bytes.length < 12 || bytes[6] < 1 || bytes[6] > 3) {
    throw invalidFile('The .npy file is cut short, or of a format version other than 1 to 3.');
  }
  const headerStart = bytes[6] === 1 ? 10 : 12;
  const start = headerStart + (bytes[6] === 1 ? view.getUint16(8, true) : view.getUint32(8, true));
  const header = new TextDecoder().decode(bytes.subarray(headerStart, Math.min(start, 2 ** 16)));
  const field = (name: string, pattern: string): string | undefined =>
    new RegExp(`["']${name}["']\\s*:\\s*${pattern}`).exec(header)?.[1];
  const type = field('descr', `["']([^"']*)`) ?? 'records';
  const read = Object.hasOwn(READERS, type.slice(1)) && READERS[type.slice(1)];
  const shape = field('shape', '\\(([^)]*)\\)')?.match(/\d+/g)?.map(Number) ?? [];
  const order = field('fortran_order', '(True|False)');
  if (!order) throw invalidFile('The header of the .npy file is damaged.');
  if (!read) throw invalidFile(`The .npy file holds ${type}, not real numbers. Save array.astype(float).`);
  if (shape.length < 1 || shape.length > 3 || shape.includes(0)) {
    throw invalidFile(
      `The .npy file has the shape (${shape.join(', ')}). It must be scenarios × periods, or scenarios × periods × components.`,
    );
  }
  const [count, periods = 1, dimension = 1] = shape;
  checkSetSize(count, periods, dimension);
  const size = Number(type[2]);
  const values = new Float64Array(count * periods * dimension);
  if (bytes.length < start + size * values.length) {
    throw invalidFile(
      `The .npy file is cut short: its shape (${shape.join(', ')}) needs ${start + size * values.length} bytes, and it has ${bytes.length}.`,
    );
  }
  for (let i = 0, index = 0; i < count; i++) {
    for (let t = 0; t < periods; t++) {
      for (let c = 0; c < dimension; c++, index++) {
        values[index] = read(
          view,
          start + size * (order === 'True' ? i + count * (t + periods * c) : index),
          type[0] !== '>',
        );
      }
    }
  }
  return { count, periods, dimension, values };
}

export function* writeNpy({ count, periods, dimension, values }: ScenarioSet): Generator<Uint8Array> {
  const shape = dimension === 1 ? [count, periods] : [count, periods, dimension];
  const dictionary = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.join(', ')}), }`;
  // The data starts at a multiple of 64 bytes.
  const header = `${dictionary.padEnd(64 * Math.ceil((dictionary.length + 11) / 64) - 11)}\n`;
  yield Uint8Array.of(...NPY_MAGIC, 1, 0, header.length & 255, header.length >> 8, ...new TextEncoder().encode(header));
  const view = new DataView(new ArrayBuffer(8 * values.length));
  values.forEach((value, index) => view.setFloat64(8 * index, value, true));
  yield new Uint8Array(view.buffer);
}
