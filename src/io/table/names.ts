// What a column's name says about it.
import { isTime } from './times.js';

const ROLES = {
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

export type Role = keyof typeof ROLES;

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

export function roleOf(name: string): Role | undefined {
  const plain = plainName(name);
  return (Object.keys(ROLES) as Role[]).find((role) => ROLES[role].test(plain));
}

/** Whether a name looks like one of a run of periods: 13:00, t4, hour 7. */
export function namesAPeriod(name: string): boolean {
  return (
    isTime(name) || /^(t|h|he|hr|hour|period|step|stage|time|stunde|day|week|month)[ -]?\d+$/.test(plainName(name))
  );
}

/** Labels that only count from 0 say nothing. */
export function unlessIndices(labels: string[]): string[] | undefined {
  return labels.every((label, index) => label === String(index)) ? undefined : labels;
}
