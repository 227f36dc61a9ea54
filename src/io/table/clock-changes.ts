// When clocks change, and what that does to the numbered periods of a day.
import { invalidFile, type Reading } from '../options.js';
import { DAY, formatDate, HOUR, weekdayOf } from '../../core/dates.js';
import { type Stamps } from '../cells/times.js';

/** The weeks, as month and first day, on whose Sunday clocks change in Europe, North America, Australia and New Zealand. */
// prettier-ignore
export const FORWARD_WEEKS = [[3, 8], [3, 25], [4, 1], [9, 24], [10, 1]];
// prettier-ignore
export const BACK_WEEKS = [[4, 1], [10, 25], [11, 1]];

const USUAL_COUNTS = [24, 48, 96, 144, 288, 1440];

/** Whether an hour that starts at this time may be skipped or doubled. */
export function clocksChange(time: number, weeks: number[][]): boolean {
  const clock = time - DAY * Math.floor(time / DAY);
  if (clock % HOUR !== 0 || clock < HOUR || clock > 3 * HOUR || weekdayOf(time) !== 6) return false;
  const date = new Date(time * 1000);
  const month = date.getUTCMonth() + 1;
  const day = date.getUTCDate();
  return weeks.some((week) => month === week[0] && day >= week[1] && day < week[1] + 7);
}

/** The hour that is skipped or doubled: 01:00 for Britain's half hours and in the American autumn, else 02:00. */
function changingHour(midnight: number, periods: number): number {
  const date = formatDate(midnight).slice(5);
  return date.startsWith('11') || (periods === 48 && /^(03|10)-[23]/.test(date) && date >= '03-25') ? 1 : 2;
}

/** The start of each row's period, from its number within its day. A day on which clocks change has fewer or more. */
export function slotClocks(
  stamps: Stamps,
  slots: Int32Array,
  given: number | undefined,
  reading?: Reading,
): Int32Array {
  const first = slots.includes(0) ? 0 : 1;
  const countOf = new Map<number, number>();
  slots.forEach((slot, row) =>
    countOf.set(stamps.dates[row], Math.max(countOf.get(stamps.dates[row]) ?? 0, slot + 1 - first)),
  );
  const most = [...countOf.values()].reduce((a, b) => Math.max(a, b));
  const periods = given ?? USUAL_COUNTS.find((count) => [23, 24, 25].includes((24 * most) / count)) ?? most;
  if (DAY % periods !== 0) {
    throw invalidFile(
      `The periods of a day run up to ${most}, which does not divide a day. Set \`timeColumn\`, or \`period\` to a number of rows.`,
    );
  }
  const step = DAY / periods;
  const orders = [true, false].map((dayFirst) => stamps.inOrder(dayFirst));
  const shifts = new Map<number, [from: number, by: number]>();
  const shiftOf = (row: number): [from: number, by: number] => {
    const by = (periods - countOf.get(stamps.dates[row])!) * step;
    const weeks = by > 0 ? FORWARD_WEEKS : BACK_WEEKS;
    const midnight =
      Math.abs(by) === HOUR
        ? orders.map((times) => times[row] - stamps.clocks[row]).find((time) => clocksChange(time + HOUR, weeks))
        : undefined;
    if (midnight !== undefined) return [(changingHour(midnight, periods) + Number(by < 0)) * HOUR, by];
    if (by < 0) {
      throw invalidFile(
        `A day has ${countOf.get(stamps.dates[row])} periods in place of ${periods}, and no clock change explains it.`,
      );
    }
    return [0, 0];
  };
  reading?.notes.push(`The periods of a day count from ${first}, and each lasts ${step / 60} minutes.`);
  return slots.map((slot, row) => {
    if (!shifts.has(stamps.dates[row])) shifts.set(stamps.dates[row], shiftOf(row));
    const [from, by] = shifts.get(stamps.dates[row])!;
    const clock = (slot - first) * step;
    return clock >= from ? clock + by : clock;
  });
}
