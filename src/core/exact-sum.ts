/** Sums numbers without rounding, as a list of parts that do not overlap (Shewchuk, 1997). */
export class ExactSum {
  private readonly parts: number[] = [];
  private length = 0;

  clear(): this {
    this.length = 0;
    return this;
  }

  add(term: number): this {
    const { parts } = this;
    let length = 0;
    for (let index = 0; index < this.length; index++) {
      const part = parts[index];
      const sum = term + part;
      const taken = sum - term;
      const lost = term - (sum - taken) + (part - taken);
      if (lost !== 0) parts[length++] = lost;
      term = sum;
    }
    parts[length] = term;
    this.length = length + 1;
    return this;
  }

  /** The sum, rounded once or twice. */
  get value(): number {
    let sum = 0;
    for (let index = 0; index < this.length; index++) sum += this.parts[index];
    return sum;
  }
}
