// What other programs misread in files that are right. Renaming would break the user's scripts, so it is only told.
import { show } from '../core/errors.js';
import type { Entry, SmpsProblem } from './types.js';

/** As tried with SCIP 10.1, which tells the kind of a random entry by its names, and gives a wrong optimum without a word. */
export function scipWarnings({ model: { core, entries } }: SmpsProblem): string[] {
  const causeOf = ({ kind, row, column }: Entry): string | undefined => {
    const ownRow = core.rows[row];
    const ownColumn = core.columns[column];
    if (kind === 'rhs' && ownRow.range !== undefined) {
      return `a random right-hand side on a row with a range, such as ${show(ownRow.name)}`;
    }
    if (kind === 'coefficient' && /OBJ|obj|MINI/.test(ownRow.name)) {
      return `a random entry in a row that is named like an objective, such as ${show(ownRow.name)}`;
    }
    if ((kind === 'coefficient' || kind === 'cost') && /^(RHS|rhs|RIGHT$)/.test(ownColumn.name)) {
      return `a random entry in a column that is named like a right-hand side, such as ${show(ownColumn.name)}`;
    }
    return ['min', 'max', 'fixed', 'range'].includes(kind) ? 'random bounds and ranges' : undefined;
  };
  const causes = new Map(entries.flatMap((entry) => causeOf(entry) ?? []).map((cause) => [cause.split(',')[0], cause]));
  return Array.from(
    causes.values(),
    (cause) => `SCIP misreads ${cause}. Give it the deterministic equivalent, as MPS or LP.`,
  );
}
