// Hands out a job's WASM memory, and runs kernels on it.
import { FantreeError } from '../../core/errors.js';
import type { CostSource, PlainKernels, RangeArguments, RangeName, Screen, ScreenKernels } from '../types.js';
import { scratchBytes, Workspace, type ArrayType, type Items, type JobSettings } from '../workspace.js';
import { aligned, returnArena, takeArena, type Arena } from './arena.js';
import { LARGEST_MEMORY } from './instance.js';
import { addressOf, RECORD_WORDS, SCREEN_FIELDS, SOURCE_FIELDS, writeRecord, type Argument } from './records.js';
import { CONTROL_BYTES, Leader, type Helpers } from './team.js';

/** The scratch of all helpers together; a job on very many points takes fewer of them. */
const HELPER_SCRATCH_BYTES = 2 ** 29;
/** Work below which handing out chunks costs more than it saves. */
const PARALLEL_WORK = 6e4;
const SHARED_CHUNK_WORK = 2e6;

class ArenaFull extends Error {
  constructor(readonly needed: number) {
    super('The workspace is full.');
  }
}

let helpers: Helpers = [];

/** Lends threads to the jobs that this thread runs from now on. */
export function setHelpers(lent: Helpers): void {
  helpers = lent;
}

class WasmWorkspace extends Workspace {
  readonly kernels: PlainKernels;
  readonly screenKernels: ScreenKernels;
  readonly hasVectors = true;
  readonly scratch: Float64Array;
  readonly leader?: Leader;
  private readonly threads: number;
  private top: number;

  constructor(
    settings: JobSettings,
    private readonly arena: Arena,
    points: number,
    team: Helpers,
  ) {
    super(settings);
    this.kernels = arena.kernels;
    this.screenKernels = arena.kernels;
    this.top = arena.base;
    this.threads = team.length + 1;
    const bytes = scratchBytes(points);
    this.scratch = new Float64Array(arena.buffer, this.reserve(bytes), bytes / 8);
    if (team.length === 0) return;
    const control = this.reserveZeros(CONTROL_BYTES);
    const scratches = team.map(() => this.reserve(bytes));
    this.leader = new Leader(arena, control, this.scratch.byteOffset);
    team.forEach((invite, index) => invite({ memory: arena.memory, control, scratch: scratches[index] }));
  }

  array<Made extends { fill(value: number): unknown }>(type: ArrayType<Made>, length: number): Made {
    return new type(this.arena.buffer, this.reserveZeros(length * type.BYTES_PER_ELEMENT), length);
  }

  scoped<Result>(body: () => Result): Result {
    const { top } = this;
    const result = body();
    this.top = top;
    return result;
  }

  bindSource<Source extends CostSource>(source: Source): Source {
    return writeRecord(source, SOURCE_FIELDS, this.i32(RECORD_WORDS));
  }

  bindScreen(screen: Screen): Screen {
    return writeRecord(screen, SCREEN_FIELDS, this.i32(RECORD_WORDS));
  }

  run<Name extends RangeName>(name: Name, items: Items, ...rest: RangeArguments<Name>): void {
    const args = (rest as Argument[]).map(addressOf);
    const { first = 0, count, work, together = 0 } = items;
    if (this.leader && count > 1 && count * work >= PARALLEL_WORK) {
      const chunk = Math.ceil(Math.min(Math.max(SHARED_CHUNK_WORK / work, together), count / (4 * this.threads)));
      // Kernels that take two rows at a time need even chunks.
      this.leader.publish(name, first, count, count > 256 ? chunk + (chunk % 2) : chunk, args);
      items.meanwhile?.();
      this.leader.finish((fraction) => this.progress.report(fraction));
    } else {
      const kernel = this.arena.exports[name];
      const scratch = this.scratch.byteOffset;
      this.inChunks(items, (start, end) => kernel(start, end, scratch, ...args));
    }
  }

  private reserveZeros(bytes: number): number {
    const { exports, untouched } = this.arena;
    const address = this.reserve(bytes);
    if (address < untouched) exports.clear(address, Math.min(bytes, untouched - address));
    return address;
  }

  private reserve(bytes: number): number {
    const { arena, top: address } = this;
    this.top = aligned(address + bytes);
    if (this.top > arena.buffer.byteLength) throw new ArenaFull(this.top);
    arena.untouched = Math.max(arena.untouched, this.top);
    return address;
  }
}

/** Runs `body` on a memory of the guessed size. If the guess was too low, it starts again on a larger one. */
export function withWasmWorkspace<Result>(
  settings: JobSettings,
  size: { points: number; bytes: number },
  body: (workspace: Workspace) => Result,
): Result {
  const scratch = scratchBytes(size.points);
  const team = helpers.length > 0 ? helpers.slice(0, Math.floor(HELPER_SCRATCH_BYTES / scratch)) : helpers;
  const shared = team.length > 0;
  for (let wanted = size.bytes + scratch * (team.length + 1) + 2 ** 16; ;) {
    const bytes = Math.min(wanted, LARGEST_MEMORY);
    const arena = takeArena(bytes, shared);
    let workspace: WasmWorkspace | undefined;
    try {
      workspace = new WasmWorkspace(settings, arena, size.points, team);
      return body(workspace);
    } catch (error) {
      if (!(error instanceof ArenaFull)) throw error;
      if (error.needed > LARGEST_MEMORY) {
        throw new FantreeError(
          'too-large',
          'This job needs more than the 4 GiB that WebAssembly can address. Lower `memoryBudget`, or use fewer scenarios.',
        );
      }
      wanted = 2 * error.needed;
    } finally {
      const leader = workspace?.leader;
      leader?.dismiss();
      returnArena(arena, () => (leader?.departed ?? 0) === team.length);
    }
  }
}
