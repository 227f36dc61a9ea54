// Chooses the header among the rows above a table's data.
import { filledCount, isComment, isNumber, textOf } from '../cells/cells.js';
import { Body, type Row } from './body.js';
import { hints, roleOf } from '../cells/names.js';
import { namesKeysOnly } from './preamble.js';

/** Titles are looked for in so many rows at the top. */
export const TITLE_ROWS = 8;

/** NumPy writes its header as a comment. */
function uncommented({ number, cells }: Row): Row {
  if (!isComment(cells)) return { number, cells };
  const first = textOf(cells[0]).replace(/^#\s*/, '');
  return { number, cells: first === '' && cells.length > 1 ? cells : [first, ...cells.slice(1)] };
}

function hasKnownName({ cells }: Row): boolean {
  return cells.some((cell) => roleOf(textOf(cell)));
}

/** The rows above the data that could be its header, as indices into the sample, and where that search ended. */
function headerCandidates(sample: Row[], body: Body, wanted: boolean): { candidates: number[]; end: number } {
  const candidates: number[] = [];
  const isHeader = (row: Row): boolean => {
    if (candidates.length === 0) return wanted ? body.isWide(row.cells) : body.isHeader(row);
    if (!body.isData(row.cells)) return body.isHeader(row) && !body.isUnits(row.cells);
    // Below a wordy row, one with numbers is data, unless it alone has a name such as "scenario".
    return !hasKnownName(sample[candidates[candidates.length - 1]]) && hasKnownName(row) && body.isHeader(row);
  };
  // A title such as "Exported, 2024" passes for data in a narrow table, unless a header follows at once.
  const headerFollows = (index: number): boolean =>
    index < TITLE_ROWS &&
    sample
      .slice(index + 1, index + 4)
      .some((row) => hasKnownName(row) && body.isWide(row.cells) && !row.cells.some(isNumber));
  for (const [index, row] of sample.entries()) {
    if (isHeader(row)) candidates.push(index);
    else if (body.isData(row.cells) && (candidates.length > 0 || !headerFollows(index))) {
      return { candidates, end: index };
    }
  }
  return { candidates, end: sample.length };
}

/** How likely a wordy row is the header. `picked` has the names that the user asks for. */
function meritOf(row: Row, body: Body, picked: string[] = []): number {
  const names = row.cells.map((cell) => textOf(cell).toLowerCase());
  const hasPicked = picked.length > 0 && picked.every((wanted) => names.includes(wanted.toLowerCase()));
  const namesTheTime = body.timed.some((column) => hints(textOf(row.cells[column]), 'date'));
  const valueNames = body.numeric.map((column) => names[column]);
  const areDistinct = new Set(valueNames).size === valueNames.length;
  // A comment that was split into cells may be wider than the table, which is no merit.
  const filled = filledCount(isComment(row.cells) ? row.cells.slice(0, body.filled) : row.cells);
  return (
    filled +
    (hasKnownName(row) || namesTheTime ? 1.5 : 0) +
    (hasPicked ? 2 : 0) +
    (areDistinct ? 0.25 : 0) -
    (isComment(row.cells) ? 0.5 : 0)
  );
}

/** The header, if there is one, and the index of the first row of data. `wanted` says whether there must be one, or none. */
export function locateHeader(
  sample: Row[],
  body: Body,
  wanted: boolean | undefined,
  picked?: string[],
): { header?: Row; start: number } {
  if (wanted === false) return { start: 0 };
  const { candidates, end } = headerCandidates(sample, body, wanted === true);
  if (candidates.length === 0) {
    const start = sample.findIndex(
      ({ cells }) => !isComment(cells) && (cells.some(isNumber) || body.hasTime(cells) || body.isWide(cells)),
    );
    return { start: Math.max(start, 0) };
  }
  // Of several wordy rows, the header is the one with a known name, or else the fullest. In a narrow table, titles
  // are as full as the header, and come first.
  const merit = (at: number): number => meritOf(sample[at], body, picked);
  const chosen = candidates.reduce((best, at) =>
    merit(at) > merit(best) || (merit(at) === merit(best) && body.filled <= 2) ? at : best,
  );
  const isPreamble = (at: number): boolean =>
    body.isUnits(sample[at].cells) ||
    isComment(sample[at].cells) ||
    namesKeysOnly(sample[at].cells, body) ||
    (candidates.includes(at) && body.numeric.length > 1);
  let start = chosen + 1;
  while ((start < end && isPreamble(start)) || (start < sample.length - 1 && body.isLevel(sample[start].cells))) {
    start++;
  }
  return { header: uncommented(sample[chosen]), start };
}
