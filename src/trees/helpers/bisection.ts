/** Finds where a test turns from true to false on the number line. It doubles its steps until it has seen both. */
export class Bisection {
  private low = -Infinity;
  private high = Infinity;

  constructor(
    /** The point to test next. */
    public next: number,
    /** How far to move while only one side is known. */
    public step: number,
  ) {}

  /** The length of the interval that is known to hold the turning point. */
  get width(): number {
    return this.high - this.low;
  }

  /** Takes the result of the test at `next`, and moves on. */
  record(tooLow: boolean): void {
    if (tooLow) this.low = this.next;
    else this.high = this.next;
    if (this.low === -Infinity) this.next = this.high - this.step;
    else if (this.high === Infinity) this.next = this.low + this.step;
    else this.next = (this.low + this.high) / 2;
    this.step *= 2;
  }
}
