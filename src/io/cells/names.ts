// What a column's name says about it. All names that the planner knows are here.
import { plainName } from '../../core/names.js';
import type { TimePart } from '../table-plan.js';

/** Our own tables mark the labels that match these. Stored files depend on that, so these must not change. */
const KEYWORDS = {
  scenario:
    /^(s[cz]enario|scen|path|sample|member|run|draw|sim|simulation|reali[sz]ation|trajectory)s?( ?(id|name|no|nr|number|index|label))?$/,
  identifier: /^(id|label|name|key|index|idx|no|nr|number|row|#|unnamed: \d+|\d? ?x?\.{3}\d|\w+ id)$/,
  probability:
    /^(prob|proba|probs|probability|probabilities|weights?|wahrscheinlichkeit|gewicht)( ?(in )?(%|pct|percent))?$/,
  year: /^(year|yr|jahr|(weather|climate) ?year|wetterjahr)$/,
  period:
    /^(t|time|period|periode|step|stage|hour|hr|stunde|minute|day|tag|week|woche|month|monat|quarter|date|datum|zeit|uhrzeit|time ?(step|stamp)|date ?time|zeitstempel|mtu|interval)( ?(id|no|nr|index|utc|local|start|end|ending|von|bis|of day))?$/,
  summary: /^(total|sum|summe|gesamt|mean|average|avg|mittelwert)$/,
};

const MARKET = '(settlement|delivery|trading|market|operating|opr|local) ?';

/** Weaker signs, in other programs' tables. They count only where the column's cells agree. */
const HINTS = {
  date: /\b(date|datum|time|zeit|day|tag|snapshots?|utc|gmt|mtu|yyyymm(dd)?(hh)?)\b|date|stamp|stempel/,
  clock: /^(time|zeit|uhrzeit|hh:?mm)$/,
  year: /^(year|yr|jahr|yyyy|yy)$/,
  month: /^(month|monat|mo|mm|mon)$/,
  week: /^(week|woche|wk|kw|iso ?week)( (no|nr|number))?$/,
  day: /^(day|tag|dy|dd|day of month)$/,
  'day of year': /^(doy|day of year|julian day)$/,
  hour: new RegExp(`^(${MARKET})?(hours?|hr|stunde|hh|he)\\b|^(hr ?end|hourending)`),
  minute: /^(minute|mn|mi)s?$/,
  slot: new RegExp(
    `^(${MARKET})?(period|periode|interval|slot|half ?hour|quarter ?hour|sp|tp|ptu|isp)( ?(id|no|nr|number|of day))?$`,
  ),
  counter: /^(time ?(step|point|slice|index)|step|snapshots?|(t|tp|ts|hour) (id|idx|index))s?$/,
  start: /\b(start|begin|beginning|beginn|anfang|from|von)\b/,
  annual: /^(ann|annual|yearly)$/,
  utc: /\b(utc|gmt)\b/,
  end: /\b(end|ending|ende|bis|to|stop|until)\b/,
  shortProbability: /^(p|pr|w)$/,
  site: /^((stations?|stn|site|sensor|meter|location|wmo|usaf|wban|pnode|bus)s?( ?(id|no|nr|number|nummer|code))?|.* (id|no|nr|code)|lat|lon|long|latitude|longitude|elevation|altitude|version( nbr)?|runno|time ?zone)$/,
  flag: /\b(flags?|quality|qualitaet|qualität|qc|qn|status|intervention)\b|flag$|^q$| q$| (ind|source)$/,
  rowCounter: /^(record|rec|line|counter|count|n|obs|seq|lfd\.? ?nr|row ?(no|nr|num|number)?)$/,
  index: /^ ?index level \d ?$/,
} satisfies Record<TimePart, RegExp> & Record<string, RegExp>;

export type Role = keyof typeof KEYWORDS;
export type Hint = keyof typeof HINTS;

/** Longer texts are prose, on which the patterns would take long. */
const LONGEST_NAME = 300;

export function roleOf(name: string): Role | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  const plain = plainName(name);
  return (Object.keys(KEYWORDS) as Role[]).find((role) => KEYWORDS[role].test(plain));
}

export function hints(name: string, hint: Hint): boolean {
  if (name.length > LONGEST_NAME) return false;
  const words = name.replace(/([a-z])([A-Z])/g, '$1 $2');
  // A zone often stands in brackets, as a unit does.
  return HINTS[hint].test(plainName(hint === 'utc' ? words.replace(/[()[\]]/g, ' ') : words));
}

export function namesAProbability(name: string): boolean {
  return roleOf(name) === 'probability' || hints(name, 'shortProbability');
}

/** Labels that only count from 0 say nothing. */
export function unlessIndices(labels: string[]): string[] | undefined {
  return labels.every((label, index) => label === String(index)) ? undefined : labels;
}

/** The fields of an EnergyPlus weather file, which has no header, each with its code for a missing value. */
// prettier-ignore
export const WEATHER_FIELDS: [name: string, missing?: number][] = [
  ['Year'], ['Month'], ['Day'], ['Hour'], ['Minute'], ['Source flags'], ['Dry bulb temperature', 99.9],
  ['Dew point temperature', 99.9], ['Relative humidity', 999], ['Pressure', 999_999],
  ['Extraterrestrial horizontal radiation', 9999], ['Extraterrestrial direct normal radiation', 9999],
  ['Horizontal infrared radiation', 9999], ['Global horizontal radiation', 9999], ['Direct normal radiation', 9999],
  ['Diffuse horizontal radiation', 9999], ['Global horizontal illuminance', 999_999],
  ['Direct normal illuminance', 999_999], ['Diffuse horizontal illuminance', 999_999], ['Zenith luminance', 9999],
  ['Wind direction', 999], ['Wind speed', 999], ['Total sky cover', 99], ['Opaque sky cover', 99], ['Visibility', 9999],
  ['Ceiling height', 99_999], ['Present weather flag'], ['Present weather code'], ['Precipitable water', 999],
  ['Aerosol optical depth', 0.999], ['Snow depth', 999], ['Days since last snowfall', 99], ['Albedo', 999],
  ['Liquid precipitation depth', 999], ['Liquid precipitation quantity', 99],
];
