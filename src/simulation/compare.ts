// Holds simulated paths against their history, and puts what differs into words.
import { counted, show } from '../core/errors.js';
import { ascending } from '../core/sorting.js';
import type { ScenarioSet } from '../core/types.js';
import { effectiveSize, equalRows, standardised, valuesAt, type Column } from './history.js';

/** A correlation may differ by this much, and a spread by this share, and by more where there are few paths. */
const TOLERATED = 0.1;
/** So many draws are compared, or fewer where they would have more values than this. */
export const MOST_PATHS = 5000;
const MOST_VALUES = 2e7;
/** Deviations are cut off here before their sizes are correlated, so that one spike does not decide. */
const LARGEST_SIZE = 4;

/** A figure of one component. `isSpread` says that it is compared as a ratio. */
interface Figure {
  /** Figures of one kind get one warning. */
  kind: string;
  subject: string;
  value: number;
  isSpread?: boolean;
}

/** Correlation over all pairs of values, which are given period by period. */
class Correlation {
  private count = 0;
  private firsts = 0;
  private seconds = 0;
  private firstSquares = 0;
  private secondSquares = 0;
  private products = 0;

  add(first: Float64Array, second: Float64Array): this {
    for (let row = 0; row < first.length; row++) {
      this.firsts += first[row];
      this.seconds += second[row];
      this.firstSquares += first[row] ** 2;
      this.secondSquares += second[row] ** 2;
      this.products += first[row] * second[row];
    }
    this.count += first.length;
    return this;
  }

  /** NaN if either does not vary. */
  get value(): number {
    const { count, firsts, seconds } = this;
    const variances = (this.firstSquares - firsts ** 2 / count) * (this.secondSquares - seconds ** 2 / count);
    return variances > 1e-12 * count ** 2 ? (this.products - (firsts * seconds) / count) / Math.sqrt(variances) : NaN;
  }
}

function correlationOf(firsts: Float64Array[], seconds: Float64Array[], lag: number): number {
  const correlation = new Correlation();
  for (let period = lag; period < seconds.length; period++) correlation.add(firsts[period - lag], seconds[period]);
  return correlation.value;
}

/** The size of what the period before does not explain. */
function surprisesOf(deviations: Float64Array[]): Float64Array[] {
  return deviations.slice(1).map((now, period) => {
    const before = deviations[period];
    const slope = new Correlation().add(before, now).value || 0;
    const errors = standardised(now.map((value, row) => value - slope * before[row]));
    return errors.deviations.map((error) => (errors.spread > 1e-6 ? Math.min(Math.abs(error), LARGEST_SIZE) : 0));
  });
}

function figuresOf(set: ScenarioSet, rows: Int32Array, component: number): Figure[] {
  const { periods, dimension } = set;
  const nameOf = (own: number): string => show(set.componentLabels?.[own] ?? own);
  const columnsOf = (own: number): Column[] =>
    Array.from({ length: periods }, (_, period) => standardised(valuesAt(set, rows, period, own)));
  const columns = columnsOf(component);
  const deviations = columns.map((column) => column.deviations);
  const surprises = surprisesOf(deviations);
  const means = new Float64Array(rows.length);
  for (const { raw } of columns) raw.forEach((value, row) => (means[row] += value / periods));
  const spread = columns.reduce((sum, column) => Math.hypot(sum, column.spread), 0) / Math.sqrt(periods);
  const lag = Math.max(Math.floor(periods / 4), 2);
  const subject = dimension > 1 ? ` of component ${nameOf(component)}` : '';
  // Of all pairs, each component is held against the next one and a distant one.
  const partners = [...new Set([1, dimension >> 1])]
    .map((step) => component + step)
    .filter((own) => own > component && own < dimension);
  return [
    { kind: 'The standard deviation', subject, value: spread, isSpread: true },
    // Where every path has about the same mean, that spread is of no weight.
    {
      kind: "The standard deviation of a path's mean",
      subject,
      value: Math.max(standardised(means).spread, spread / 100),
      isSpread: true,
    },
    { kind: 'The correlation of successive values', subject, value: correlationOf(deviations, deviations, 1) },
    {
      kind: `The correlation of values ${lag} periods apart`,
      subject,
      value: correlationOf(deviations, deviations, lag),
    },
    {
      kind: 'The correlation of the sizes of successive surprises',
      subject,
      value: correlationOf(surprises, surprises, 1),
    },
    ...partners.map((partner) => ({
      kind: 'The correlation',
      subject: `${subject} with ${nameOf(partner)}`,
      value: correlationOf(
        deviations,
        columnsOf(partner).map((column) => column.deviations),
        0,
      ),
    })),
  ];
}

/** A sentence for each kind of figure that differs, on the component in which it differs most. */
export function differences(history: ScenarioSet, draws: ScenarioSet): string[] {
  const compared = Math.min(draws.count, MOST_PATHS, Math.ceil(MOST_VALUES / (draws.periods * draws.dimension)));
  const drawRows = ascending(new Int32Array(compared));
  const historyRows = equalRows(history);
  const tolerated = Math.max(TOLERATED, 2 / Math.sqrt(Math.min(effectiveSize(history), compared)));
  const found = new Map<string, { excess: number; sentence: string }[]>();
  for (let component = 0; component < history.dimension; component++) {
    const drawn = figuresOf(draws, drawRows, component);
    figuresOf(history, historyRows, component).forEach(({ kind, subject, value, isSpread }, at) => {
      const own = drawn[at].value;
      const excess = Math.abs(isSpread ? (own - value) / value : own - value) - tolerated;
      if (!(excess > 0)) return;
      const shown = (figure: number): number => Number(isSpread ? figure.toPrecision(3) : figure.toFixed(2));
      const sentence = `${kind}${subject} is ${shown(own)} in the simulated paths, against ${shown(value)} in the history.`;
      found.set(kind, [...(found.get(kind) ?? []), { excess, sentence }]);
    });
  }
  return [...found.values()].map((cases) => {
    const { sentence } = cases.reduce((worst, own) => (own.excess > worst.excess ? own : worst));
    return cases.length > 1 ? `${sentence} It differs in ${counted(cases.length - 1, 'other case')} too.` : sentence;
  });
}
