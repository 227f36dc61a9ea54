// gzip files, which may consist of several members, as `cat a.gz b.gz` and bgzip make them.
import { FantreeError } from '../../core/errors.js';
import { joinBytes } from '../cells/text.js';
import { Allowance, inflate, PIECE } from './inflate.js';

/** Where each member starts. Only unpacking tells where one ends. */
async function memberStarts(bytes: Uint8Array, allowance: Allowance): Promise<number[]> {
  const { Gunzip } = await import('fflate');
  const starts = [0];
  const stream = new Gunzip((piece) => allowance.take(piece.length));
  stream.onmember = (start): void => void starts.push(start);
  try {
    for (let from = 0; from < bytes.length; from += PIECE) {
      stream.push(bytes.subarray(from, from + PIECE), from + PIECE >= bytes.length);
    }
  } catch (error) {
    // Damage is reported when the member is unpacked with its checksum.
    if (error instanceof FantreeError) throw error;
  }
  return starts;
}

/** By its standard, a `DecompressionStream` takes one member, and only older versions of Node take more. */
export async function gunzip(bytes: Uint8Array, allowance: Allowance): Promise<Uint8Array> {
  const { used } = allowance;
  try {
    return await inflate([bytes], 'gzip', allowance);
  } catch (error) {
    if ((error as FantreeError).code !== 'invalid-file') throw error;
    const starts = await memberStarts(bytes, new Allowance(used));
    if (starts.length === 1) throw error;
    allowance.used = used;
    const members: Uint8Array[] = [];
    for (const [member, start] of starts.entries()) {
      members.push(await inflate([bytes.subarray(start, starts[member + 1])], 'gzip', allowance));
    }
    return joinBytes(members);
  }
}
