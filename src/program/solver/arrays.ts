// Where the arrays of a derived program come from. A fresh array costs more than filling it, so a loop over many programs
// of one size takes the same ones again.

/** What it gives may hold old numbers. */
export interface Arrays {
  numbers(length: number): Float64Array;
  indices(length: number): Int32Array;
}

export const FRESH_ARRAYS: Arrays = {
  numbers: (length) => new Float64Array(length),
  indices: (length) => new Int32Array(length),
};

/** After `rewind`, it gives the same arrays in the same order, where their lengths fit. */
export class ReusedArrays implements Arrays {
  private readonly ofNumbers: Float64Array[] = [];
  private readonly ofIndices: Int32Array[] = [];
  private numbersGiven = 0;
  private indicesGiven = 0;

  rewind(): this {
    this.numbersGiven = 0;
    this.indicesGiven = 0;
    return this;
  }

  numbers(length: number): Float64Array {
    const place = this.numbersGiven++;
    if (this.ofNumbers[place]?.length !== length) this.ofNumbers[place] = new Float64Array(length);
    return this.ofNumbers[place];
  }

  indices(length: number): Int32Array {
    const place = this.indicesGiven++;
    if (this.ofIndices[place]?.length !== length) this.ofIndices[place] = new Int32Array(length);
    return this.ofIndices[place];
  }
}
