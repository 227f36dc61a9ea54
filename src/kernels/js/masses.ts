// The twin of assembly/masses.ts.

/** A probability in 104-bit fixed point. */
export class Mass {
  constructor(
    public units: number,
    public fraction: number,
  ) {}

  static at(masses: Float64Array, index: number): Mass {
    return new Mass(masses[2 * index], masses[2 * index + 1]);
  }

  get probability(): number {
    return (this.units + this.fraction) * Number.EPSILON;
  }

  copy(): Mass {
    return new Mass(this.units, this.fraction);
  }

  add(other: Mass, sign: 1 | -1): void {
    const fraction = this.fraction + sign * other.fraction;
    const carry = Math.floor(fraction);
    this.units += sign * other.units + carry;
    this.fraction = fraction - carry;
  }

  isLess(other: Mass): boolean {
    return this.units - other.units + (this.fraction - other.fraction) < 0;
  }
}
