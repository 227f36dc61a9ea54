// The memory of tableaux and cuts. Unlike a workspace, it lasts over many asynchronous steps, and cannot start again.
//
// So what does not fit into its WASM memory becomes a plain array, on which the JavaScript twin gives the same answers.
import { FantreeError } from '../core/errors.js';
import { JS_SIMPLEX } from './js/dual-simplex.js';
import type { SimplexKernels, Tableau } from './tableau.js';
import { aligned, returnArena, takeArena, type Arena } from './wasm/arena.js';
import { wasmAvailable } from './wasm/instance.js';
import { RECORD_WORDS, TABLEAU_FIELDS, writeRecord } from './wasm/records.js';
import type { ArrayType } from './workspace.js';

function addressOf(tableau: Tableau): number {
  return (tableau as Tableau & { byteOffset: number }).byteOffset;
}

function kernelsOf({ exports }: Arena): SimplexKernels {
  const { solveTableau, highestCut, reduceCosts, pivotTableau, appendCut } = exports;
  return {
    solveTableau: (tableau, pool, cuts, costSize, mostPivots) =>
      solveTableau(addressOf(tableau), pool.byteOffset, cuts, costSize, mostPivots),
    highestCut: (pool, cuts, point) => highestCut(pool.byteOffset, cuts, point.byteOffset, point.length),
    reduceCosts: (tableau) => reduceCosts(addressOf(tableau)),
    pivotTableau: (tableau, row, column) => pivotTableau(addressOf(tableau), row, column),
    appendCut: (tableau, pool, cut, slot) => appendCut(addressOf(tableau), pool.byteOffset, cut, slot),
  };
}

function arenaIfGranted(bytes: number): Arena | undefined {
  try {
    return takeArena(bytes, false);
  } catch (error) {
    if (error instanceof FantreeError) return undefined;
    throw error;
  }
}

export class SimplexMemory {
  private readonly arena?: Arena;
  private readonly wasm?: SimplexKernels;
  private top = 0;
  private isFull = false;

  /** `bytes` is a generous guess: memory that is never touched costs nothing. */
  constructor(backend: 'wasm' | 'js', bytes: number) {
    this.arena = backend === 'wasm' && wasmAvailable() ? arenaIfGranted(bytes) : undefined;
    if (!this.arena) return;
    this.wasm = kernelsOf(this.arena);
    this.top = this.arena.base;
  }

  /** Those that can work on all arrays so far. */
  get kernels(): SimplexKernels {
    return this.wasm && !this.isFull ? this.wasm : JS_SIMPLEX;
  }

  /** It starts as zeros. */
  array<Made>(type: ArrayType<Made>, length: number): Made {
    const { arena, top: address } = this;
    const bytes = length * type.BYTES_PER_ELEMENT;
    this.isFull ||= !arena || address + bytes > arena.buffer.byteLength;
    if (!arena || this.isFull) return new type(length);
    this.top = aligned(address + bytes);
    if (address < arena.untouched) arena.exports.clear(address, Math.min(bytes, arena.untouched - address));
    arena.untouched = Math.max(arena.untouched, this.top);
    return new type(arena.buffer, address, length);
  }

  /** Makes a tableau fit to pass to the kernels. Its arrays must come from here. */
  bind(tableau: Tableau): Tableau {
    return writeRecord(tableau, TABLEAU_FIELDS, this.array<Int32Array>(Int32Array, RECORD_WORDS));
  }

  /** None of its arrays may be used afterwards. */
  release(): void {
    if (this.arena) returnArena(this.arena, () => true);
  }
}
