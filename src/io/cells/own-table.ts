// Keeps a label the same text through the tables that fantree writes and reads back.
//
// A label that a spreadsheet would run as a formula gets an apostrophe before it. One that the reader would trim or
// take for a keyword is only quoted, which other programs do not see. Tables of format version 1 have an apostrophe
// before both kinds.
import Papa from 'papaparse';
import { isMissing, textOf, type Cell } from './cells.js';
import { roleOf } from './names.js';

/** How these tables begin. */
export const OWN_TABLE =
  /^(scenario[,\t](label[,\t])?(period[,\t](duration[,\t])?)?probability|node[,\t]parent[,\t]period)[,\t]/;

/** Characters that the reader takes out of all other text, and the noncharacters that stand in for them meanwhile. */
const FRAGILE = '\r\ufeff\x1a';
const STAND_INS = '\ufdd0\ufdd1\ufdd2';
const QUOTED_FIELD = /(?<=^|[,\t\n])"([^"]*(?:""[^"]*)*)"(?=[,\t\r\n]|$)/g;

function isFormula(label: string): boolean {
  return /^\s*[=+\-@]/.test(label) && !/^-\d+(\.\d+)?$/.test(label);
}

function wouldBeMisread(label: string): boolean {
  return /^[#\s]|\s$/.test(label) || (label !== '' && isMissing(label)) || roleOf(label) !== undefined;
}

/** Whether the reader takes an apostrophe before this label off. */
function isGuardable(label: string): boolean {
  return /^[=+\-@']/.test(label) || wouldBeMisread(label);
}

/** A label as a field. Any delimiter that a spreadsheet might split at is quoted too. */
export function labelField(label: string): string {
  const guarded = isFormula(label) || (label[0] === "'" && isGuardable(label.slice(1)));
  const quotes = (!guarded && wouldBeMisread(label)) || /[;\t|]/.test(label) || label.includes('\x1a');
  return Papa.unparse([[guarded ? `'${label}` : label]], { quotes });
}

export function labelOf(cell: Cell | undefined): string {
  if (typeof cell !== 'string') return textOf(cell);
  const whole = cell.replace(/[\ufdd0-\ufdd2]/g, (standIn) => FRAGILE[STAND_INS.indexOf(standIn)]);
  if (whole[0] !== "'") return textOf(whole);
  return isGuardable(whole.slice(1)) ? whole.slice(1) : textOf(whole);
}

function protect(field: string, inside: string): string {
  const guard =
    inside[0] !== "'" || !isGuardable(inside.slice(1)) ? wouldBeMisread(inside.replaceAll('""', '"')) : false;
  const kept = [...FRAGILE].reduce((text, fragile, index) => text.replaceAll(fragile, STAND_INS[index]), inside);
  return guard || kept !== inside ? `"${guard ? "'" : ''}${kept}"` : field;
}

/** Makes the quoted labels in a row of one of these tables safe from the reader's repairs. */
export function protectLabels(row: string): string {
  return row.includes('"') ? row.replace(QUOTED_FIELD, protect) : row;
}

/** The cell that `labelOf` turns into this very label. */
export function cellFor(label: string): string {
  return isGuardable(label) ? `'${label}` : label;
}
