// A JSON file, perhaps in gzip, whose faults are reported with their place.
import { Gunzip } from 'fflate';
import { FantreeError, show } from '../core/errors.js';
import { joinBytes } from '../io/cells/text.js';
import { Allowance, PIECE } from '../io/containers/inflate.js';
import { invalidFile } from '../io/options.js';

export type Content = string | Uint8Array | ArrayBuffer;

function gunzipped(bytes: Uint8Array): Uint8Array {
  const allowance = new Allowance();
  const pieces: Uint8Array[] = [];
  const stream = new Gunzip((piece) => {
    allowance.take(piece.length);
    pieces.push(piece);
  });
  for (let from = 0; from < bytes.length; from += PIECE) {
    stream.push(bytes.subarray(from, from + PIECE), from + PIECE >= bytes.length);
  }
  return joinBytes(pieces);
}

export class JsonFile {
  readonly root: Record<string, unknown>;

  constructor(
    readonly name: string,
    content: Content,
  ) {
    const text =
      typeof content === 'string'
        ? content
        : this.decoded(content instanceof Uint8Array ? content : new Uint8Array(content));
    let parsed: unknown;
    try {
      parsed = JSON.parse(text.replace(/^\ufeff/, ''));
    } catch (error) {
      throw invalidFile(`${name} is not valid JSON: ${(error as Error).message}.`);
    }
    this.root = this.object(parsed, 'the top level');
  }

  fault(place: string, message: string): FantreeError {
    return invalidFile(`${this.name}, ${place}: ${message}.`);
  }

  expected(what: string, value: unknown, place: string): FantreeError {
    return this.fault(place, `expected ${what}; got ${value === undefined ? 'nothing' : show(value)}`);
  }

  object(value: unknown, place: string): Record<string, unknown> {
    if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Record<string, unknown>;
    throw this.expected('an object', value, place);
  }

  list(value: unknown, place: string): unknown[] {
    if (Array.isArray(value)) return value;
    throw this.expected('a list', value, place);
  }

  stage(value: unknown, place: string): number {
    if (Number.isSafeInteger(value) && (value as number) >= 0) return value as number;
    throw this.expected('a stage, counted from 0', value, place);
  }

  oneOf<Word extends string>(value: unknown, words: readonly Word[], place: string): Word {
    if (words.includes(value as Word)) return value as Word;
    throw this.expected(`one of ${words.join(', ')}`, value, place);
  }

  private decoded(given: Uint8Array): string {
    let bytes = given;
    try {
      if (given[0] === 0x1f && given[1] === 0x8b) bytes = gunzipped(given);
    } catch (error) {
      if (error instanceof FantreeError) throw error;
      throw invalidFile(
        `${this.name} is damaged or cut short: ${(error as Error).message}. Fetch or pack the file again.`,
      );
    }
    const encoding = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0]] ?? 'utf-8';
    return new TextDecoder(encoding).decode(bytes);
  }
}
