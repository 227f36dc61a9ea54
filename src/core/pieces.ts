const PIECES_AT_ONCE = 500;

/** Joins a few at a time, so that the short strings die young and the garbage collector need not move them. */
export function joinPieces(pieces: Iterable<string>): string {
  const joined: string[] = [];
  const waiting: string[] = [];
  for (const piece of pieces) {
    if (waiting.push(piece) === PIECES_AT_ONCE) joined.push(waiting.splice(0).join(''));
  }
  return joined.concat(waiting).join('');
}
