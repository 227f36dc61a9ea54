// A variable of a NetCDF file, in the same form for versions 3 and 4.

export interface Variable {
  name: string;
  /** The last one runs fastest. */
  dimensions: string[];
  shape: number[];
  /** NumPy's name for a type of number, such as `f4`, or `text`. */
  type: string;
  attribute(name: string): string | number[] | undefined;
  /** As they are stored, before fill values and packing. */
  read(): Float64Array | string[];
}

export function sizeOf(shape: number[]): number {
  return shape.reduce((product, size) => product * size, 1);
}

/** Texts that are stored as characters, with their length as the last dimension. */
export function textsOf(bytes: Uint8Array, length: number): string[] {
  const decoder = new TextDecoder();
  return Array.from({ length: bytes.length / length }, (_, text) =>
    decoder
      .decode(bytes.subarray(text * length, (text + 1) * length))
      .replace(/\0.*/s, '')
      .trim(),
  );
}
