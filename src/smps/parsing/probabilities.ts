import { FantreeError } from '../../core/errors.js';
import type { Records } from './records.js';

/** A sum may always be this far from 1, and as far as the second if the written digits explain it. */
const ALWAYS_ROUNDING = 0.0101;
const AT_MOST_ROUNDING = 0.05;

export function probabilityOf(records: Records, text: string): number {
  const probability = records.number(text);
  if (probability >= 0 && probability <= 1 + ALWAYS_ROUNDING) return probability;
  throw new FantreeError('invalid-probabilities', records.fault(`the probability ${text} is not from 0 to 1`).message);
}

/** One unit in the last digit. */
function lastDigitOf(value: number): number {
  const [digits, exponent] = value.toExponential().split('e');
  return value && 10 ** (Number(exponent) - Math.max(digits.length - 2, 0));
}

function isRounding(probabilities: number[], sum: number): boolean {
  if (Math.abs(sum - 1) <= ALWAYS_ROUNDING) return true;
  const [first] = probabilities;
  if (probabilities.every((own) => own === first)) {
    return Math.abs(first - 1 / probabilities.length) < 0.75 * lastDigitOf(first);
  }
  const digit = probabilities.reduce((least, own) => Math.min(least, lastDigitOf(own) || least), 1);
  return Math.abs(sum - 1) <= Math.min((probabilities.length * digit) / 2, AT_MOST_ROUNDING);
}

/** Scales probabilities that are off by rounding, and refuses others. `what` they belong to starts at `line`. */
export function normalise(records: Records, probabilities: number[], what: string, line: number): void {
  const sum = probabilities.reduce((a, b) => a + b, 0);
  const shown = Number(sum.toPrecision(10));
  // Without ENDATA, a shortfall that another outcome could fill is no rounding.
  const least = probabilities.reduce((a, b) => Math.min(a, b || a), 1);
  if (!records.isComplete && 1 - sum > Math.max(least / 2, 1e-9)) {
    throw records.fault(
      `the file ends without ENDATA, and the probabilities of ${what} sum to only ${shown}, so it is cut short`,
    );
  }
  if (!isRounding(probabilities, sum)) {
    const { message } = records.fault(
      `the probabilities of ${what} sum to ${shown}, which is further from 1 than rounding explains`,
      line,
    );
    throw new FantreeError('invalid-probabilities', message);
  }
  if (shown !== 1 && !records.notes.some((note) => note.includes('were normalised'))) {
    records.note(
      `the probabilities of ${what} sum to ${shown}. They were normalised, as are any others that are off by rounding`,
    );
  }
  // Those that sum to 1 within rounding stay as they are, so that writing and reading change nothing.
  if (Math.abs(sum - 1) > probabilities.length * Number.EPSILON) {
    probabilities.forEach((own, at) => (probabilities[at] = own / sum));
  }
}
