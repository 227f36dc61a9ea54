// From a table's rows to a set or a tree, by the plan's layout.
import { DAY } from '../../core/dates.js';
import { gather } from '../../core/sorting.js';
import type { ScenarioTree } from '../../core/types.js';
import type { Draft } from '../missing.js';
import { ambiguousFile, invalidFile, type Reading } from '../options.js';
import { columnsIn, type Plan } from '../table-plan.js';
import { settleComponentKey } from '../table/component-key.js';
import { risingDates, rowTimesOf, timeKeys } from '../table/row-times.js';
import { groupTextOf, keysIn, type Table } from '../table/table.js';
import { calendarOf } from './calendar.js';
import { asOnePath, fromColumns } from './columns.js';
import type { LongHistory } from './history.js';
import { withInputTimes } from './input-times.js';
import { joinRows } from './joined-rows.js';
import { fromLong } from './long.js';
import { fromNodes } from './nodes.js';
import { pivot } from './pivot.js';
import { fromRows } from './rows.js';
import { fromSeries } from './series.js';

/** A row for each day, with its periods across, as one history. */
function fromDays(days: Table, plan: Plan, reading: Reading): LongHistory {
  const { rows, width } = days;
  if (DAY % width !== 0) {
    throw invalidFile(`The ${width} columns of values do not divide a day. Name them in \`columns\`.`);
  }
  const daily = calendarOf(rowTimesOf(days, plan, reading), days, plan, reading);
  const step = DAY / width;
  const dayOf = (slot: number): number => Math.floor(slot / width);
  const times = Float64Array.from(
    { length: rows * width },
    (_, slot) => daily.times[dayOf(slot)] + step * (slot % width),
  );
  const table: Table = {
    ...days,
    rows: times.length,
    width: 1,
    names: undefined,
    rowNumbers: Int32Array.from(times, (_, slot) => days.rowNumbers[dayOf(slot)]),
    groupText: (name, slot) => groupTextOf(days, plan)(name, dayOf(slot)),
    placeOf: (slot) => days.placeOf(dayOf(slot), slot % width),
  };
  const calendar = { ...daily, times, step, offsetOf: (): string => '' };
  return withInputTimes(fromSeries(table, undefined, calendar, reading), calendar, plan.timesMark);
}

export function arrange(loaded: Table, plan: Plan, reading: Reading): Draft | LongHistory | ScenarioTree {
  const { layout } = plan;
  if (layout === 'nodes') return fromNodes(loaded, plan, reading);
  if (plan.joinsDays) return fromDays(loaded, plan, reading);
  if (layout === 'rows') {
    const rows = fromRows(loaded, plan, reading);
    return reading.options.stride === undefined ? rows : joinRows(rows, reading);
  }
  const calendar =
    layout === 'series' && columnsIn(plan, 'time').length > 0
      ? calendarOf(rowTimesOf(loaded, plan, reading), loaded, plan, reading)
      : undefined;
  const dates = layout === 'columns' ? risingDates(loaded, plan, reading) : undefined;
  if (dates) return fromColumns(loaded, plan, dates, reading);
  let time = calendar ? undefined : timeKeys(loaded, plan);
  let table = loaded;

  const told = keysIn(loaded, plan, 'component');
  if (told || plan.possibleComponents.some((column) => loaded.keys.get(column)!.texts.length > 1)) {
    const scenario = keysIn(loaded, plan, 'scenario');
    const timeIds =
      calendar?.times ??
      (time &&
        Float64Array.from(
          time.ids.subarray(0, loaded.rows),
          (id, row) => id + time!.texts.length * (scenario?.ids[row] ?? 0),
        ));
    if (told && !timeIds) {
      throw ambiguousFile('`componentColumn` needs a column of times or periods beside it. Name that in `timeColumn`.');
    }
    if (timeIds && !told) settleComponentKey(plan, loaded, timeIds, reading);
    const key = keysIn(loaded, plan, 'component');
    if (key) {
      const pivoted = pivot(loaded, key, timeIds!);
      ({ table } = pivoted);
      if (calendar) {
        const { offsetOf } = calendar;
        calendar.times = gather(calendar.times, pivoted.firstRows);
        calendar.offsetOf = (row): string => offsetOf(pivoted.firstRows[row]);
      }
      time = time?.select(pivoted.firstRows);
    }
  }
  if (layout === 'series') {
    const history = fromSeries({ ...table, groupText: groupTextOf(table, plan) }, time, calendar, reading);
    return calendar ? withInputTimes(history, calendar, plan.timesMark) : history;
  }
  if (layout === 'long') return fromLong(table, plan, time, reading);
  const draft = fromColumns(table, plan, time, reading);
  return table === loaded ? draft : asOnePath(draft);
}
