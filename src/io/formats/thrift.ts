// As much of Thrift's compact protocol as Parquet's metadata needs.

const I32 = 5;
const I64 = 6;
const BINARY = 8;
const LIST = 9;
const STRUCT = 12;
const STOP = 0;
/** A list's size shares a byte with its items' type, unless it is this or more. */
const LONG_LIST = 15;

export interface Encoded {
  type: number;
  bytes: number[];
}

/** Seven bits a byte, the lowest first. The eighth says that more follow. */
function varint(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))];
}

/** Integers are zigzag-encoded, which doubles those that are not negative. */
export function i32(value: number): Encoded {
  return { type: I32, bytes: varint(2 * value) };
}

export function i64(value: number): Encoded {
  return { type: I64, bytes: varint(2 * value) };
}

export function text(value: string): Encoded {
  const bytes = new TextEncoder().encode(value);
  return { type: BINARY, bytes: [...varint(bytes.length), ...bytes] };
}

export function list(items: Encoded[]): Encoded {
  const first = 16 * Math.min(items.length, LONG_LIST) + items[0].type;
  const size = items.length < LONG_LIST ? [] : varint(items.length);
  return { type: LIST, bytes: [first, ...size, ...items.flatMap(({ bytes }) => bytes)] };
}

/** `ids` has the definition's fields in ascending order. Each is written with its distance from the last, which must be below 16. */
export function struct<Field extends string>(
  ids: Record<Field, number>,
  fields: Partial<Record<Field, Encoded>>,
): Encoded {
  const parts: number[][] = [];
  let lastId = 0;
  for (const [name, id] of Object.entries<number>(ids)) {
    const field = fields[name as Field];
    if (!field) continue;
    parts.push([16 * (id - lastId) + field.type], field.bytes);
    lastId = id;
  }
  return { type: STRUCT, bytes: [...parts.flat(), STOP] };
}
