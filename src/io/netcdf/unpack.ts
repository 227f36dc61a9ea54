// A variable's real values, by the CF conventions (sections 2.5.1 and 8.1) and the attributes of NetCDF's user guide.
import { checkValueCount } from '../../core/limits.js';
import { sizeOf, type Variable } from './variable.js';

/** What NetCDF leaves where nothing was written. Bytes have no such value. */
const DEFAULT_FILLS: Record<string, number> = {
  i2: -32767,
  u2: 65535,
  i4: -2147483647,
  u4: 4294967295,
  i8: -(2 ** 63),
  u8: 2 ** 64,
  f4: 9.969209968386869e36,
  f8: 9.969209968386869e36,
};

/** Fill values and those outside the valid range become NaN. */
export function unpacked(variable: Variable): Float64Array {
  const { type, attribute } = variable;
  checkValueCount([sizeOf(variable.shape), 'value']);
  const numbersIn = (name: string): number[] => [attribute(name) ?? []].flat().map(Number);
  const wrap = attribute('_Unsigned') === 'true' && type[0] === 'i' ? 256 ** Number(type[1]) : 0;
  const asStored = (value: number): number => {
    if (type === 'f4') return Math.fround(value);
    return value < 0 ? value + wrap : value;
  };
  const [fill = DEFAULT_FILLS[type]] = numbersIn('_FillValue');
  const codes = [fill, ...numbersIn('missing_value')].map(asStored);
  const [factor = 1] = numbersIn('scale_factor');
  const [offset = 0] = numbersIn('add_offset');
  const range = numbersIn('valid_range');
  const [least = -Infinity, most = Infinity] = [
    range[0] ?? numbersIn('valid_min')[0],
    range[1] ?? numbersIn('valid_max')[0],
  ].map((limit) => limit && asStored(limit));
  const stored = (variable.read() as Float64Array).map(asStored);
  const real = (value: number): number => value * factor + offset;
  const isValid = (value: number): boolean => value >= least && value <= most;
  // The range is meant for the packed numbers, but some weather archives give it for the real ones.
  const validCount = (of: (value: number) => number): number =>
    stored.reduce((count, value) => count + Number(isValid(of(value))), 0);
  const limitsRealValues = (factor !== 1 || offset !== 0) && validCount(real) > validCount((value) => value);
  return stored.map((value) =>
    codes.includes(value) || !isValid(limitsRealValues ? real(value) : value) ? NaN : real(value),
  );
}
