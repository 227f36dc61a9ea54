// Times in Parquet: their zones, which writers note beside the data, and times of day.
import { formatClock } from '../../core/dates.js';

/** The zone of each column of timestamps, which pandas notes beside them. */
function pandasZones(pandas: string | undefined): Map<string, string> {
  const { columns = [] } = JSON.parse(pandas ?? '{}') as {
    columns?: { field_name: string; metadata?: { timezone?: string } }[];
  };
  return new Map(
    columns.flatMap(({ field_name: name, metadata }) =>
      metadata?.timezone ? [[name, metadata.timezone] as const] : [],
    ),
  );
}

/** Spells times as the wall clock of a zone shows them. */
function wallClockOf(zone: string): (date: Date) => string {
  const [, sign, hours, minutes] = /^([+-])(\d\d):(\d\d)$/.exec(zone) ?? [];
  // Swedish dates are written the ISO way.
  const format =
    sign || zone === 'UTC'
      ? undefined
      : new Intl.DateTimeFormat('sv', { timeZone: zone, dateStyle: 'short', timeStyle: 'medium' });
  const offset = sign ? Number(`${sign}60000`) * (60 * Number(hours) + Number(minutes)) : 0;
  return (date) =>
    Number.isNaN(date.getTime() + offset)
      ? ''
      : (format?.format(date) ?? new Date(date.getTime() + offset).toISOString().slice(0, 19));
}

/** The code of a timestamp among the types of Arrow's Schema.fbs. */
const ARROW_TIMESTAMP = 10;

/** The same from the schema that Arrow and Polars store: a message in FlatBuffers, of which only three tables matter. */
function arrowZones(base64: string): Map<string, string> {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const view = new DataView(bytes.buffer);
  const follow = (at: number): number => at + view.getUint32(at, true);
  const slotOf = (table: number, field: number): number | undefined => {
    const offsets = table - view.getInt32(table, true);
    const offset = 4 + 2 * field < view.getUint16(offsets, true) ? view.getUint16(offsets + 4 + 2 * field, true) : 0;
    return offset > 0 ? table + offset : undefined;
  };
  const textOf = (slot: number | undefined): string => {
    if (slot === undefined) return '';
    const start = follow(slot);
    return new TextDecoder().decode(bytes.subarray(start + 4, start + 4 + view.getUint32(start, true)));
  };
  // The message follows its length, and in newer files a mark before that.
  const message = follow(view.getInt32(0, true) === -1 ? 8 : 4);
  const schema = follow(slotOf(message, 2)!);
  const fields = follow(slotOf(schema, 1)!);
  const zones = new Map<string, string>();
  for (let index = 0; index < view.getUint32(fields, true); index++) {
    const field = follow(fields + 4 + 4 * index);
    const isTimestamp = bytes[slotOf(field, 2) ?? -1] === ARROW_TIMESTAMP;
    const zone = isTimestamp && textOf(slotOf(follow(slotOf(field, 3)!), 1));
    if (zone) zones.set(textOf(slotOf(field, 0)), zone);
  }
  return zones;
}

export function zonesOf(metadata: { key: string; value?: string }[] = []): Map<string, string> {
  const [arrow, pandas] = ['ARROW:schema', 'pandas'].map((name) => metadata.find(({ key }) => key === name)?.value);
  return new Map([...(arrow ? arrowZones(arrow) : []), ...pandasZones(pandas)]);
}

/** A history keeps its offsets, so that results can be written with them. Labels go without. */
export function clockOf(zone: string | undefined, withOffset: boolean): (date: Date) => string {
  const wallClock = wallClockOf(zone ?? 'UTC');
  if (!zone || !withOffset) return wallClock;
  return (date) => {
    const text = wallClock(date);
    const minutes = Math.round((Date.parse(`${text}Z`) - date.getTime()) / 60_000);
    return text && text + (minutes < 0 ? '-' : '+') + formatClock(60 * Math.abs(minutes));
  };
}

const TICKS_A_SECOND: Record<string, number> = { MILLIS: 1e3, MICROS: 1e6, NANOS: 1e9 };

/** For a column of times of day, how many of its units make a second. */
export function ticksOf(element: {
  logical_type?: { type: string; unit?: string };
  converted_type?: string;
}): number | undefined {
  const { logical_type: logical, converted_type: converted = '' } = element;
  return TICKS_A_SECOND[logical?.type === 'TIME' ? logical.unit! : converted.replace(/^TIME_/, '')];
}
