// NetCDF 3. The library reads the header. The values are decoded here, since it would read bytes without their sign,
// and padding as values.
import { NetCDFReader } from 'netcdfjs';
import { decodeArray } from '../formats/arrays.js';
import { sizeOf, textsOf, type Variable } from './variable.js';

const TYPES: Record<string, string> = { char: 'u1', byte: 'i1', short: 'i2', int: 'i4', float: 'f4', double: 'f8' };

function variablesIn(bytes: Uint8Array): Variable[] {
  if (bytes[3] === 5) throw new Error('it has the 64-bit data format, CDF-5; save it as NetCDF 4');
  const { variables = [], dimensions, recordDimension } = new NetCDFReader(bytes).header;
  const recordVariables = variables.filter(({ record }) => record).length;
  return variables.map(({ name, dimensions: ids, attributes, type, offset, record }): Variable => {
    const shape = ids.map((id) => (id === recordDimension.id ? recordDimension.length : dimensions[id].size));
    const names = ids.map((id) => dimensions[id].name);
    const isText = type === 'char';

    // Each record holds a slab of every record variable, padded to four bytes unless there is only one.
    const storedBytes = (): Uint8Array => {
      const slabs = record ? shape[0] : 1;
      const slabBytes = sizeOf(shape.slice(Number(record))) * Number(TYPES[type][1]);
      const stride = recordVariables > 1 ? recordDimension.recordStep! : slabBytes;
      if (slabs * slabBytes > bytes.length || offset + (slabs - 1) * stride + slabBytes > bytes.length) {
        throw new Error(`it ends before the values of ${name} do`);
      }
      const joined = new Uint8Array(slabs * slabBytes);
      for (let slab = 0; slab < slabs; slab++) {
        joined.set(bytes.subarray(offset + slab * stride, offset + slab * stride + slabBytes), slab * slabBytes);
      }
      return joined;
    };
    return {
      name,
      dimensions: isText ? names.slice(0, -1) : names,
      shape: isText ? shape.slice(0, -1) : shape,
      type: isText ? 'text' : TYPES[type],
      attribute(wanted) {
        const all: { name: string; type: string; value: string | number | number[] }[] = attributes;
        const found = all.find((attribute) => attribute.name === wanted);
        if (!found || typeof found.value === 'string') return found?.value as string | undefined;
        const numbers = [found.value].flat();
        return found.type === 'byte' ? [...Int8Array.from(numbers)] : numbers;
      },
      read: () =>
        isText
          ? textsOf(storedBytes(), shape.at(-1) ?? 1)
          : decodeArray(storedBytes(), TYPES[type], false, [sizeOf(shape)], false).values,
    };
  });
}

export async function withClassicVariables<Result>(
  bytes: Uint8Array,
  use: (variables: Variable[]) => Result,
): Promise<Result> {
  return use(variablesIn(bytes));
}
