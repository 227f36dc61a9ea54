// Tells from their labels whether the scenarios of a history follow each other in time.
import { DAY, WEEKDAYS } from './dates.js';
import { timeOfLabel } from './label-matching.js';
import type { ScenarioSet } from './types.js';

const YEAR = 366 * DAY;
const PERIODS_A_YEAR = [4, 12, 52, 365, 8760];

/** The most seconds that a scenario can last, going by its periods. */
function longestSpan({ periods, labels, periodLabels = [] }: ScenarioSet, step: number): number {
  const isDay = new Set(periodLabels).size > 1 && periodLabels.every((label) => /^\d\d?:\d\d/.test(label));
  if (isDay) return DAY;
  if (WEEKDAYS.some((day) => periodLabels[0]?.split(' ')[0] === day)) return 7 * DAY;
  if (periods <= 12 || PERIODS_A_YEAR.includes(periods)) return YEAR;
  // Runs of any other length, such as 500 trading days, may last longer. Labels that are only years must bear that out.
  const areYears = labels!.every((label) => /^\d{4}$/.test(label));
  return areYears && !PERIODS_A_YEAR.includes(periods / Math.round(step / YEAR)) ? YEAR : Infinity;
}

/** Where the labels are years or dates, a step longer than a scenario shows that some were left out. */
export function gapsAfter(set: ScenarioSet): boolean[] {
  const readings = [true, false].map((dayFirst) => set.labels?.map((label) => timeOfLabel(label, dayFirst)) ?? [NaN]);
  const gaps = readings
    .filter((times) => !times.some(Number.isNaN))
    .map((times) => {
      const steps = times.slice(1).map((time, scenario) => time - times[scenario]);
      const shortest = steps.reduce((least, step) => (step > 0 ? Math.min(least, step) : least), Infinity);
      const usual = Math.min(shortest, longestSpan(set, shortest));
      return steps.map((step) => step <= 0 || step > 1.5 * usual);
    });
  const countOf = (own: boolean[]): number => own.filter(Boolean).length;
  return gaps.sort((a, b) => countOf(a) - countOf(b))[0] ?? new Array<boolean>(set.count).fill(false);
}
