// What the names of columns tell.
import { isTime } from './dates.js';

export const MOST_QUANTITIES = 50;

/** A name in lower case, without a unit in brackets, and with spaces for underscores. */
export function plainName(name: string): string {
  return name
    .normalize('NFC')
    .toLowerCase()
    .replace(/\s*[([].*[)\]]$/, '')
    .replace(/[_\s]+/g, ' ')
    .replace(/[.:]$/, '')
    .trim();
}

/** Whether a name looks like one of a run of periods: 13:00, t4, hour 7. */
export function namesAPeriod(name: string): boolean {
  return (
    isTime(name) || /^(t|h|he|hr|hour|period|step|stage|time|stunde|day|week|month)[ -]?\d+$/.test(plainName(name))
  );
}

/** Periods and scenarios are numbered, while quantities such as load and wind have names of their own. */
export function namesQuantities(names: string[]): boolean {
  const patterns = new Set(names.map((name) => name.replace(/\d+/g, '0')));
  const areNumbered = patterns.size === 1 && /\d/.test(names[0]);
  return names.length <= MOST_QUANTITIES && !areNumbered && !names.every(namesAPeriod);
}
