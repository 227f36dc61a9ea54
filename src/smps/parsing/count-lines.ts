// Counts a file's records from its bytes, many times faster than it is read, so that one too large is refused at once.
import type { Text } from '../../io/cells/text.js';

const [TAB, LINE_FEED, SPACE, STAR, C, S] = [...'\t\n *CS'].map((character) => character.charCodeAt(0));

/** `records` are the indented lines that are no comments, and `scenarios` those of them that start with SC. */
export function countLines({ bytes, start }: Text): { records: number; scenarios: number } {
  let records = 0;
  let scenarios = 0;
  for (let line = start; line < bytes.length; line = bytes.indexOf(LINE_FEED, line) + 1 || bytes.length) {
    let at = line;
    while (bytes[at] === SPACE || bytes[at] === TAB) at++;
    if (at === line || !(bytes[at] > SPACE) || bytes[at] === STAR) continue;
    records++;
    if (bytes[at] === S && bytes[at + 1] === C && bytes[at + 2] <= SPACE) scenarios++;
  }
  return { records, scenarios };
}
