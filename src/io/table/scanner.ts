// The fast pass over a delimited file. It takes the plain rows straight from the bytes, and stops at any other.
import { labelOf } from '../cells/own-table.js';
import { isTidy } from '../cells/text.js';
import { scanNumber } from './byte-numbers.js';
import type { Keys } from './keys.js';
import { afterLineEnd, FEED, QUOTE, RETURN, SPACE, TAB, type Records } from '../cells/records.js';
import type { RowStore } from './row-store.js';
import { clockStart } from '../cells/times.js';

const COMMA = 44;
const POINT = 46;
const COLON = 58;
const MARKS = { '.': { mark: POINT, group: COMMA }, ',': { mark: COMMA, group: POINT } };
/** Until the decimal mark is known, only whole numbers are plain. */
const NO_MARKS = { mark: -1, group: -1 };
const MOST_REMEMBERED = 2 ** 15;
/** An id for a text whose row needs a closer look. */
const SUSPECT = -1;

/**
 * Remembers which id a run of bytes got, in a hash table. A slot has three numbers: where the run starts, its length
 * plus 1, and its id. Another run with the same hash takes its place.
 */
class KeyCache {
  private readonly slots = new Int32Array(3 * MOST_REMEMBERED);
  private last = 0;

  constructor(
    private readonly records: Records,
    private readonly idOf: (text: string) => number,
    private readonly remembers: boolean,
  ) {}

  lookUp(from: number, to: number): number {
    const { slots } = this;
    const { bytes, text } = this.records;
    if (!this.remembers) return this.idOf(text.decode(from, to));
    if (this.holds(this.last, from, to)) return slots[this.last + 2];
    let hash = 0;
    for (let at = from; at < to; at++) hash = (Math.imul(hash, 31) + bytes[at]) | 0;
    const slot = 3 * (hash & (MOST_REMEMBERED - 1));
    this.last = slot;
    if (this.holds(slot, from, to)) return slots[slot + 2];
    slots[slot] = from;
    slots[slot + 1] = to - from + 1;
    slots[slot + 2] = this.idOf(text.decode(from, to));
    return slots[slot + 2];
  }

  private holds(slot: number, from: number, to: number): boolean {
    const { slots } = this;
    const { bytes } = this.records;
    if (slots[slot + 1] !== to - from + 1) return false;
    for (let at = to - 1, shift = slots[slot] - from; at >= from; at--) {
      if (bytes[at] !== bytes[at + shift]) return false;
    }
    return true;
  }
}

interface KeyField {
  cache: KeyCache;
  ids: Int32Array;
  /** Of a date, the time of day. */
  clock?: KeyField;
}

export class Scanner {
  /** By column: its slot among the values, −2 for the probability, and −1 for text. */
  private readonly slots: Int32Array;
  private readonly keys: (KeyField | undefined)[];
  private readonly filters: (KeyCache | undefined)[];
  private readonly separator: number;

  constructor(
    private readonly records: Records,
    private readonly store: RowStore,
  ) {
    const { columns, where } = store.plan;
    this.separator = records.delimiter.charCodeAt(0);
    this.slots = new Int32Array(columns.length).fill(-1);
    store.columns.forEach((column, slot) => (this.slots[column] = slot));
    if (store.probabilityColumn !== undefined) this.slots[store.probabilityColumn] = -2;
    const field = (keys: Keys, idOf: (text: string) => number): KeyField => ({
      ids: keys.ids,
      cache: new KeyCache(records, idOf, keys.shared),
    });
    this.keys = columns.map((_, column) => {
      const keys = store.keys.get(column);
      const clocks = store.clocks.get(column);
      const suspect = (text: string): boolean => (column === 0 && store.mayBeAside(text)) || !isTidy(text);
      if (!keys) {
        return column === 0
          ? { ids: new Int32Array(0), cache: new KeyCache(records, (text) => (suspect(text) ? SUSPECT : 0), true) }
          : undefined;
      }
      if (!clocks) return field(keys, (text) => (suspect(text) ? SUSPECT : keys.add(labelOf(text))));
      return {
        ...field(keys, (text) => (suspect(text) ? SUSPECT : keys.add(text))),
        clock: field(clocks, (text) => clocks.add(text)),
      };
    });
    this.filters = columns.map((_, column) =>
      where.some((filter) => filter.column === column)
        ? new KeyCache(records, (text) => Number(store.passes(column, text)), true)
        : undefined,
    );
  }

  /** Whether this file and plan can be scanned at all. */
  static suits({ delimiter }: Records, { plan, columns }: RowStore): boolean {
    return (
      /^[^\d.+\-eE\x80-\uffff]$/.test(delimiter) &&
      !plan.where.some(({ column }) => columns.includes(column) || plan.columns[column].role === 'probability')
    );
  }

  /** Takes rows until one is not plain. */
  run(): void {
    const { records, store } = this;
    const { length } = records.bytes;
    // Where each text of the row starts and ends.
    const spans = new Int32Array(2 * this.slots.length);
    const texts = [...this.slots.keys()].filter((column) => this.slots[column] === -1 && this.keys[column]);
    const filtered = [...this.filters.keys()].filter((column) => this.filters[column]);
    while (records.position < length && store.rows < store.capacity) {
      const end = this.scanRow(records.position, spans);
      if (end < 0) return;
      let wanted = true;
      for (const column of filtered) {
        wanted &&= this.filters[column]!.lookUp(spans[2 * column], spans[2 * column + 1]) === 1;
      }
      if (wanted) {
        for (const column of texts) {
          if (!this.takeKey(this.keys[column]!, spans[2 * column], spans[2 * column + 1])) return;
        }
        store.commit(records.number + 1);
      }
      records.number++;
      records.position = records.bytes[end] === FEED ? end + 1 : afterLineEnd(records.bytes, end);
    }
  }

  private takeKey({ cache, ids, clock }: KeyField, from: number, to: number): boolean {
    const { bytes } = this.records;
    if (clock) {
      let colon = from;
      while (colon < to && bytes[colon] !== COLON) colon++;
      const cut = clockStart(colon, to, from, bytes);
      const id = cache.lookUp(from, cut);
      ids[this.store.rows] = id;
      if (id !== SUSPECT) clock.ids[this.store.rows] = clock.cache.lookUp(cut, to);
      return id !== SUSPECT;
    }
    const id = cache.lookUp(from, to);
    if (ids.length > 0) ids[this.store.rows] = id;
    return id !== SUSPECT;
  }

  /** Reads the row's numbers, and notes where its texts are. Returns its end, or −1 if it is not plain. */
  private scanRow(from: number, spans: Int32Array): number {
    const { slots, separator, store } = this;
    const { bytes, text } = this.records;
    const { values, probabilities, rows: row } = store;
    const { decimal } = store.plan;
    const { mark, group } = decimal ? MARKS[decimal] : NO_MARKS;
    const base = row * store.columns.length;
    const spaced = separator === SPACE;
    let numbers = 0;
    let at = from;
    for (let column = 0; column < slots.length; column++, at++) {
      const slot = slots[column];
      if (spaced || slot !== -1) while (bytes[at] === SPACE || (spaced && bytes[at] === TAB)) at++;
      const quoted = bytes[at] === QUOTE;
      if (quoted && bytes[at - 1] === SPACE && !spaced) return -1;
      const start = quoted ? at + 1 : at;
      const out = slot >= 0 ? values : probabilities!;
      const place = slot >= 0 ? base + slot : row;
      let end =
        slot === -1
          ? -1
          : scanNumber(
              bytes,
              start,
              mark === separator && !quoted ? -1 : mark,
              group === separator && !quoted ? -1 : group,
              out,
              place,
            );
      let next = end < 0 ? 0 : (bytes[end] ?? FEED);
      if (end >= 0 && (quoted ? next === QUOTE : next === separator || next === FEED || next === RETURN)) numbers++;
      else {
        for (end = start; end < bytes.length; end++) {
          next = bytes[end];
          if (
            next === FEED ||
            next === RETURN ||
            next === QUOTE ||
            (!quoted && (next === separator || (spaced && next === TAB)))
          ) {
            break;
          }
        }
        if ((bytes[end] === QUOTE) !== quoted || (quoted && text.own)) return -1;
        spans[2 * column] = start;
        spans[2 * column + 1] = end;
        if (slot !== -1) {
          const value = end === start ? NaN : store.plainValue(text.decode(start, end));
          if (value === undefined) return -1;
          out[place] = value;
          if (!Number.isNaN(value)) numbers++;
        }
      }
      at = quoted ? end + 1 : end;
      next = bytes[at] ?? FEED;
      if (column < slots.length - 1 && next !== separator && !(spaced && next === TAB)) return -1;
    }
    // Some programs end each row with a delimiter.
    at--;
    while (bytes[at] === separator || bytes[at] === SPACE) at++;
    return numbers > 0 && (at >= bytes.length || bytes[at] === FEED || bytes[at] === RETURN) ? at : -1;
  }
}
