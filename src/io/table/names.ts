// What a column's name says about it, and how a label stays plain text in a CSV file.
import { isMissing, textOf, type Cell } from './cells.js';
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

/** How the tables that fantree writes begin. */
export const OWN_TABLE = /^(scenario[,\t](label[,\t])?(period[,\t])?probability|node[,\t]parent[,\t]period)[,\t]/;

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

/** What a spreadsheet would run as a formula, and what the reader would trim or take for a keyword. */
function needsGuard(label: string): boolean {
  return /^[=+\-@'#\s]|\s$/.test(label) || (label !== '' && isMissing(label)) || roleOf(label) !== undefined;
}

/** An apostrophe makes a spreadsheet, and the reader, take what follows as text. */
export function guardLabel(label: string): string {
  return needsGuard(label) ? `'${label}` : label;
}

export function labelOf(cell: Cell | undefined): string {
  return typeof cell === 'string' && cell[0] === "'" && needsGuard(cell.slice(1)) ? cell.slice(1) : textOf(cell);
}

/** Labels that only count from 0 say nothing. */
export function unlessIndices(labels: string[]): string[] | undefined {
  return labels.every((label, index) => label === String(index)) ? undefined : labels;
}
