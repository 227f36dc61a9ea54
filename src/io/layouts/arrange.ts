// From a table's rows to a set or a tree, by the plan's layout.
import { gather } from '../../core/sorting.js';
import type { ScenarioTree } from '../../core/types.js';
import type { Draft } from '../missing.js';
import { ambiguousFile, type Reading } from '../options.js';
import { columnsIn, type Plan } from '../table-plan.js';
import { settleComponentKey } from '../table/component-key.js';
import { risingDates, rowTimesOf, timeKeys } from '../table/row-times.js';
import { keysIn, type Table } from '../table/table.js';
import { calendarOf } from './calendar.js';
import { asOnePath, fromColumns } from './columns.js';
import { timesByLabel } from './input-times.js';
import { fromLong } from './long.js';
import { fromNodes } from './nodes.js';
import { pivot } from './pivot.js';
import { fromRows } from './rows.js';
import { fromSeries } from './series.js';

export function arrange(loaded: Table, plan: Plan, reading: Reading): Draft | ScenarioTree {
  const { layout } = plan;
  if (layout === 'nodes') return fromNodes(loaded, plan, reading);
  if (layout === 'rows') return fromRows(loaded, plan, reading);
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
    const history = fromSeries(table, time, calendar, reading);
    reading.timesOf = calendar && timesByLabel(history, calendar, plan);
    return history;
  }
  if (layout === 'long') return fromLong(table, plan, time, reading);
  const draft = fromColumns(table, plan, time, reading);
  return table === loaded ? draft : asOnePath(draft);
}
