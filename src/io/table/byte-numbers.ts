// Reads plain numbers straight from bytes, to the same double as `Number` would give.
//
// Up to 15 digits are exact in a double, and so is a power of ten up to 1e22. One division of the two is then rounded
// correctly (Clinger, 1990). Longer numbers are split into a head and a tail, and divided in double-double arithmetic.
// Anything else is left to the general parser.

const [PLUS, MINUS, ZERO, SMALL_E] = [...'+-0e'].map((character) => character.charCodeAt(0));
/** All exact in a double. */
const POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const EXACT_DIGITS = 15;
const SPLITTER = 2 ** 27 + 1;

/** What rounding took off a · b (Dekker, 1971). */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** (head · 10^tailDigits + tail) / 10^places, rounded correctly, or NaN if that is too close to call. */
function longQuotient(head: number, tail: number, tailDigits: number, places: number): number {
  const divisor = POWERS[places];
  const high = head * POWERS[tailDigits];
  const quotient = high / divisor;
  const rest =
    (high - quotient * divisor - productError(quotient, divisor) + productError(head, POWERS[tailDigits]) + tail) /
    divisor;
  const doubt = quotient * 1e-28;
  return quotient + (rest - doubt) === quotient + (rest + doubt) ? quotient + rest : NaN;
}

/**
 * Writes the number that starts at `from` to out[slot], and returns where it ends, or −1 if it is not plain. `mark` is
 * the decimal mark, and `group` the thousands separator; −1 stands for none.
 */
export function scanNumber(
  bytes: Uint8Array,
  from: number,
  mark: number,
  group: number,
  out: Float64Array,
  slot: number,
): number {
  const negative = bytes[from] === MINUS;
  const first = negative ? from + 1 : from;
  let at = first;
  let head = 0;
  let digit = bytes[at] - ZERO;
  for (; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) head = 10 * head + digit;
  let digits = at - first;
  // Thousands separators may follow one to three digits, and each must have three more after it.
  for (let room = digits <= 3 && bytes[first] !== ZERO ? digits : 0; room > 0 && digit === group - ZERO; digits += 3) {
    const end = at + 4;
    for (digit = bytes[++at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) head = 10 * head + digit;
    if (at !== end) return -1;
  }
  if (digits > EXACT_DIGITS) return -1;
  let places = 0;
  let tail = 0;
  let tailDigits = 0;
  if (digit === mark - ZERO) {
    const point = ++at;
    for (digit = bytes[at] - ZERO; digit >= 0 && digit <= 9 && head < 1e14; digit = bytes[++at] - ZERO) {
      head = 10 * head + digit;
    }
    for (; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO, tailDigits++) tail = 10 * tail + digit;
    places = at - point;
    digits += places;
  }
  if (digits === 0 || tailDigits > 9) return -1;
  // Setting this bit turns a capital letter into a small one.
  if ((bytes[at] | 32) === SMALL_E) {
    const sign = bytes[++at];
    const start = sign === MINUS || sign === PLUS ? ++at : at;
    let exponent = 0;
    for (digit = bytes[at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) {
      exponent = 10 * exponent + digit;
    }
    if (at === start || at - start > 3) return -1;
    places += sign === MINUS ? exponent : -exponent;
  }
  if (places > 22 || places < (tailDigits > 0 ? 0 : -22)) return -1;
  // Two exact numbers give a correctly rounded product or quotient.
  let value: number;
  if (tailDigits > 0) value = longQuotient(head, tail, tailDigits, places);
  else value = places < 0 ? head * POWERS[-places] : head / POWERS[places];
  out[slot] = negative ? -value : value;
  return Number.isNaN(value) ? -1 : at;
}
