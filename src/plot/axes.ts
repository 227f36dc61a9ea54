import { CHARACTER_WIDTH, shortened } from './svg.js';

export interface Axis {
  min: number;
  max: number;
  label: string;
  /** The ticks for an axis of so many pixels. */
  ticks(pixels: number): { value: number; label: string }[];
}

function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least * (1 - 1e-9))!;
}

function multiples(step: number, min: number, max: number): number[] {
  const first = Math.ceil(min / step - 1e-9);
  return Array.from(
    { length: Math.max(0, Math.floor(max / step + 1e-9) - first + 1) },
    (_, index) => (first + index) * step,
  );
}

export function formatTick(value: number): string {
  const tidy = Number(value.toPrecision(15));
  const plain = tidy === 0 || (Math.abs(tidy) >= 1e-4 && Math.abs(tidy) < 1e13);
  return (plain ? (tidy || 0).toLocaleString('en-US', { maximumFractionDigits: 15 }) : tidy.toExponential()).replace(
    /^-/,
    '−',
  );
}

/** Numbers with a little room around them. `spacing` is the pixels between two ticks at least. */
export function valueAxis(
  low: number,
  high: number,
  label: string,
  { spacing = 30, whole = false, fromZero = false } = {},
): Axis {
  const room = high - low > 1e-13 * Math.abs(high) ? 0.04 * (high - low) : Math.abs(high) / 10 || 1;
  const min = fromZero ? 0 : low - room;
  const max = high + room;
  return {
    min,
    max,
    label,
    ticks(pixels) {
      const step = roundStep(Math.max((max - min) / Math.max(2.5, pixels / spacing), whole ? 1 : 0));
      return multiples(step, min, max).map((value) => ({ value, label: formatTick(value) }));
    },
  };
}

/** An axis that has room for all these values. */
export function axisOver(values: number[], label: string, settings?: Parameters<typeof valueAxis>[3]): Axis {
  if (values.length === 0) return valueAxis(0, 1, label, settings);
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  return valueAxis(low, high, label, settings);
}

export function periodAxis(periods: number, labels?: string[]): Axis {
  const [min, max] = periods > 1 ? [0, periods - 1] : [-1, 1];
  return {
    min,
    max,
    label: 'period',
    ticks(pixels) {
      const names = (t: number): string => (labels ? shortened(labels[t], 110) : formatTick(t));
      const widest = Math.max(names(0).length, names(periods - 1).length) * CHARACTER_WIDTH + 26;
      const least = Math.max(1, (periods * widest) / pixels);
      // Labelled periods are mostly hours, which read best in parts of a day.
      const step = (labels && [1, 2, 3, 4, 6, 12, 24, 48, 96, 168].find((hours) => hours >= least)) || roundStep(least);
      return multiples(step, 0, periods - 1).map((value) => ({ value, label: names(value) }));
    },
  };
}

export function blankAxis(min: number, max: number, label: string): Axis {
  return { min, max, label, ticks: () => [] };
}
