import { FantreeError, grouped } from '../../core/errors.js';
import { MAX_VALUES } from '../../core/limits.js';

type Names = readonly (string | undefined)[];

/** Flat arrays by name, with NaN where there is no value. */
export class Series {
  private readonly byName = new Map<string, Float64Array>();
  private readonly ofLists = new WeakMap<Names, (Float64Array | undefined)[]>();

  constructor(
    private readonly length: number,
    private readonly wanted?: Set<string>,
  ) {}

  /** Writes `factor` times each of the values to the place `at` of its name's array. */
  set(names: Names, at: number, values: Float64Array, factor = 1): void {
    if (!this.ofLists.has(names)) {
      this.ofLists.set(
        names,
        names.map((name) => this.arrayOf(name)),
      );
    }
    const arrays = this.ofLists.get(names)!;
    for (let place = 0; place < arrays.length; place++) {
      const array = arrays[place];
      if (array) array[at] = factor * (values[place] ?? 0) + 0;
    }
  }

  /** Those of `names` are there even if no path gave them a value. */
  toRecord(names: Names): Record<string, Float64Array> {
    for (const name of names) this.arrayOf(name);
    return Object.fromEntries(this.byName);
  }

  private arrayOf(name: string | undefined): Float64Array | undefined {
    if (name === undefined || (this.wanted && !this.wanted.has(name))) return undefined;
    if (this.byName.has(name)) return this.byName.get(name);
    if ((this.byName.size + 1) * this.length > MAX_VALUES) {
      throw new FantreeError(
        'too-large',
        `The results pass the limit of ${grouped(MAX_VALUES)} values. Name fewer in \`record\`, or run fewer paths at once.`,
      );
    }
    this.byName.set(name, new Float64Array(this.length).fill(NaN));
    return this.byName.get(name);
  }
}
