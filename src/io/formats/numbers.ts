/** The shortest text that reads back as the same number, the sign of zero included. */
export function formatNumber(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

export function formatNumbers(
  values: Float64Array | Int32Array,
  from: number,
  count: number,
  separator: string,
): string {
  let text = formatNumber(values[from]);
  for (let index = from + 1; index < from + count; index++) text += separator + formatNumber(values[index]);
  return text;
}
