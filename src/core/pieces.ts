const PIECES_AT_ONCE = 500;

/**
 * Joins many short strings. Doing so a few hundred at a time frees them early, which spares the garbage collector from
 * copying them.
 */
export function joinPieces(pieces: Iterable<string>): string {
  const joined: string[] = [];
  const waiting: string[] = [];
  for (const piece of pieces) {
    if (waiting.push(piece) === PIECES_AT_ONCE) joined.push(waiting.splice(0).join(''));
  }
  return joined.concat(waiting).join('');
}
