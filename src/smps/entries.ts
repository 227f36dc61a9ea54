// The numbers of a core that may be random: their values and names.
import { WRITTEN_INFINITY } from './limits.js';
import type { Change, Core, Entry } from './types.js';

export const BOUND_TYPES = { min: 'LO', max: 'UP', fixed: 'FX' } as const;

export function finite(value: number): number {
  return Number.isFinite(value) ? value : Math.sign(value) * WRITTEN_INFINITY;
}

export function valueOf(core: Core, { kind, row, column, term }: Entry): number {
  if (kind === 'offset') return core.offset;
  if (kind === 'coefficient') return core.rows[row].coefficients[term];
  if (kind === 'rhs' || kind === 'range') return finite(core.rows[row][kind] ?? 0);
  return finite(core.columns[column][kind === 'fixed' ? 'min' : kind]);
}

export function setValue(core: Core, { kind, row, column, term }: Entry, value: number): void {
  if (kind === 'offset') core.offset = value;
  else if (kind === 'coefficient') core.rows[row].coefficients[term] = value;
  else if (kind === 'rhs' || kind === 'range') core.rows[row][kind] = value;
  else if (kind === 'fixed') Object.assign(core.columns[column], { min: value, max: value });
  else core.columns[column][kind] = value;
}

export function changed(change: Change, old: number, value: number): number {
  if (change === 'REPLACE') return value;
  return change === 'ADD' ? old + value : old * value;
}

export function labelOf(core: Core, { kind, row, column }: Entry): string {
  if (kind === 'min' || kind === 'max' || kind === 'fixed') return `${core.columns[column].name}:${BOUND_TYPES[kind]}`;
  const side = kind === 'range' ? 'RANGE' : 'RHS';
  const within = column >= 0 ? core.columns[column].name : side;
  return `${row >= 0 ? core.rows[row].name : core.objective}:${within}`;
}

/** The indices of the items of each period. */
export function byPeriod(items: { period: number }[], periods: number): number[][] {
  const lists = Array.from({ length: periods }, (): number[] => []);
  items.forEach(({ period }, index) => lists[period].push(index));
  return lists;
}

/** For a problem in which nothing is random, since a tree needs a component. */
export function constantEntry(periods: number): Entry {
  return { kind: 'offset', row: -1, column: -1, term: -1, period: periods - 1 };
}

/** What `suitedOrder` comes to, for the command's help. */
export const SUITED_ORDERS = '1, 2 or the number of periods, by what is random';
/** Random entries come in any units, so each counts by its own spread. */
export const SUITED_SCALE = 'std';

/** The order of the distance under which the optimal value is stable (Heitsch, 2007, section 4.2), and why. */
export function suitedOrder(entries: Entry[], periods: number): { order: number; reason: string } {
  const has = (...kinds: Entry['kind'][]): boolean => entries.some(({ kind }) => kinds.includes(kind));
  if (has('coefficient')) return { order: periods, reason: 'matrix entries are random' };
  if (!has('cost')) return { order: 1, reason: 'only right-hand sides or bounds are random' };
  return has('rhs', 'range', 'min', 'max', 'fixed')
    ? { order: 2, reason: 'both costs and right-hand sides are random' }
    : { order: 1, reason: 'only costs are random' };
}
