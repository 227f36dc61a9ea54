// What paths remember of their past, as the predictors of their next values.

/** A component's own values are remembered for so many periods, and those of the others for two. */
const OWN_LAGS = 25;
/** Running means reach further back. These are the weights of their newest value. */
const RATES = [1 / 4, 1 / 24, 1 / 168];
/** Of more components than this, only the nearest in the list are looked at. */
const MOST_OTHERS = 24;

/** Holds vectors over the paths: deviations from the history's mean, in units of its spread. */
export class Memory {
  /** By component, the newest first. */
  private readonly lags: Float64Array[][];
  private readonly means: Float64Array[][];

  constructor(count: number, dimension: number) {
    this.lags = Array.from({ length: dimension }, () => []);
    this.means = Array.from({ length: dimension }, () => RATES.map(() => new Float64Array(count)));
  }

  /** The component's last value comes first. The components before it have their value of this period already. */
  predictors(component: number): Float64Array[] {
    const others = this.lags.filter((_, c) => c !== component && Math.abs(c - component) <= MOST_OTHERS / 2);
    const own = this.lags[component].length > 0 ? [...this.lags[component], ...this.means[component]] : [];
    return [...own, ...others.flatMap((lags) => lags.slice(0, 2))];
  }

  /** The last values of a component, the newest first. */
  newest(component: number, count: number): Float64Array[] {
    return this.lags[component].slice(0, count);
  }

  /** Makes a path's past the usual one. It then has no say in any regression on that past. */
  forget(path: number): void {
    for (const vector of [...this.lags, ...this.means].flat()) vector[path] = 0;
  }

  push(component: number, newest: Float64Array): void {
    this.lags[component] = [newest, ...this.lags[component].slice(0, OWN_LAGS - 1)];
    this.means[component].forEach((mean, index) => {
      const rate = RATES[index];
      for (let path = 0; path < mean.length; path++) mean[path] += rate * (newest[path] - mean[path]);
    });
  }
}
