import { resampleSet } from '../aggregation/resample.js';
import { counted, show } from '../core/errors.js';
import { conflict } from '../core/options.js';
import { isLattice } from '../core/scenario-lattice.js';
import { invalidData, readSet } from '../core/scenario-set.js';
import { isTree, treeScenarios } from '../core/scenario-tree.js';
import type { ClockChange, Sequence } from '../core/sequence.js';
import type { ScenarioLattice, ScenarioSet, ScenarioTree } from '../core/types.js';
import type { Routing } from '../routing/recorded.js';
import { Allowance } from './containers/inflate.js';
import { groupsAsTold } from './groups.js';
import { cutHistory, isHistory } from './layouts/history.js';
import { checkFileSize } from './limits.js';
import { completeDraft, type Draft } from './missing.js';
import { open, openSeveral, type Content } from './open.js';
import {
  checkReadOptions,
  invalidFile,
  type Detected,
  type PeriodTime,
  type Reading,
  type ReadOptions,
} from './options.js';
import type { NamedInput } from './several.js';
import { storedFields } from './stored.js';

/** A file's text or bytes, or several files with a scenario each. */
export type ReadInput = NamedInput['content'] | readonly (NamedInput | NamedInput['content'])[];

/** The result of {@link read}. For the JSON of a reduction, it also has the fields that `expand` needs. */
export interface ReadResult extends Partial<Sequence> {
  /** The scenarios. Of a tree these are its paths, made when first asked for. */
  readonly scenarios: ScenarioSet;
  /** Present if the periods of the scenarios are segments: how many periods each lasts, scenario by scenario. */
  durations?: Int32Array;
  /** For stored segments: the labels of the periods that they replace. */
  inputPeriodLabels?: string[];
  /**
   * Of a dated history that was cut by `period`: the time of each period of each scenario, made when asked for.
   * After `step`, the file's own times are the `inputTimes`.
   */
  readonly times?: string[];
  /** Those of the `times` that the clocks skipped or doubled. */
  readonly clockChanges?: ClockChange[];
  /** With `groupBy`, or in the JSON of a reduction in groups: the group of each scenario. */
  groups?: string[];
  /** Present if the file holds a tree. */
  tree?: ScenarioTree;
  /** Present if the file holds a lattice, which has no `scenarios`. */
  lattice?: ScenarioLattice;
  /** The options that built a result in JSON. `route` and `assign` take them from here. */
  routing?: Routing;
  /** Every repair, guess and omission, in words. */
  notes: string[];
  /** How the file was read. */
  detected: Detected;
}

const LARGE_BYTES = 2 ** 26;

/**
 * Reads CSV, TSV, xlsx, Parquet, NetCDF, NumPy, MAT, JSON or SCENRED2 text, also in gzip or zip. The content tells the format,
 * and for a table its layout.
 *
 * @example const { scenarios, notes } = await read(bytes, { columns: ['Price'], period: 'day' });
 */
export async function read(input: ReadInput, options: ReadOptions = {}): Promise<ReadResult> {
  return readInto(input, { options, detected: { format: 'csv' }, notes: [] });
}

/** `read` for a caller that wants to know what was detected even after a fault. */
export async function readInto(input: ReadInput, reading: Reading): Promise<ReadResult> {
  checkReadOptions(reading.options);
  const opened = await openInput(input, reading);
  const data = isHistory(opened) ? cutHistory(opened, reading) : opened;
  const { notes, detected, routing } = reading;
  const about = { ...(routing && { routing }), notes, detected };
  const forSets = (['step', 'groupBy'] as const).find((name) => reading.options[name] !== undefined);
  if (forSets && (isLattice(data) || isTree(data))) {
    throw conflict(`\`${forSets}\` is for scenarios, and the file holds a tree or lattice.`);
  }
  if (isLattice(data)) {
    const get = (): never => {
      throw invalidFile('The file holds a lattice, which is no list of scenarios. New paths can be routed through it.');
    };
    return Object.defineProperty({ lattice: data, ...about }, 'scenarios', { get }) as ReadResult;
  }
  if (!isTree(data)) return resultOfSet(data, reading, about);
  let paths: ScenarioSet | undefined;
  return {
    get scenarios(): ScenarioSet {
      paths ??= treeScenarios(data);
      return paths;
    },
    tree: data,
    ...about,
  };
}

function resampledAsTold(set: ScenarioSet, { options, stored, periodLength, notes }: Reading): ScenarioSet {
  const { step, by, stride } = options;
  if (step === undefined) return set;
  if (stored?.durations) throw conflict('`step` needs equal periods, and the file holds segments. Expand it first.');
  const coarse = resampleSet(set, { step, by }, periodLength);
  if (typeof stride === 'number' && stride % (set.periods / coarse.periods) !== 0) {
    throw conflict('`stride` must be a multiple of `step`, so that all windows have the same steps.');
  }
  notes.push(`Resampled the ${counted(set.periods, 'period')} of each scenario to ${coarse.periods}.`);
  return coarse;
}

function resultOfSet(
  draft: Draft,
  reading: Reading,
  about: Pick<ReadResult, 'routing' | 'notes' | 'detected'>,
): ReadResult {
  const complete = completeDraft(draft, reading);
  const asRead = ownValues(readSet(complete));
  const scenarios = resampledAsTold(asRead, reading);
  const result = { scenarios, ...storedFields(scenarios, reading), ...groupsAsTold(complete, reading), ...about };
  const { timesOf } = reading;
  if (!timesOf) return result;
  let known: PeriodTime[] | undefined;
  const periods = (): PeriodTime[] => (known ??= scenarios.labels!.flatMap(timesOf));
  const changeOf = ({ isSkipped, repeatedAs }: PeriodTime, place: number): ClockChange[] =>
    isSkipped || repeatedAs ? [{ place, ...(repeatedAs && { repeatedAs }) }] : [];
  const times = (): string[] => periods().map(({ time }) => time);
  const clockChanges = (): ClockChange[] => periods().flatMap(changeOf);
  if (scenarios === asRead) {
    return Object.defineProperties(result, { times: { get: times }, clockChanges: { get: clockChanges } });
  }
  return Object.defineProperties(result, {
    times: { get: () => times().filter((_, place) => place % scenarios.resampled!.step === 0) },
    inputTimes: { get: times },
    inputClockChanges: { get: clockChanges },
  });
}

/** A table is read into a buffer with room to spare. Trimming that takes a copy, which a large one is spared. */
function ownValues(set: ScenarioSet): ScenarioSet {
  const { byteLength, byteOffset, buffer } = set.values;
  const spare = buffer.byteLength - byteLength;
  return spare === 0 || (byteLength > LARGE_BYTES && byteOffset === 0 && spare < byteLength / 10)
    ? set
    : { ...set, values: set.values.slice() };
}

function contentOf(input: unknown): string | Uint8Array {
  if (typeof input === 'string' || input instanceof Uint8Array) return input;
  if (input instanceof ArrayBuffer) return new Uint8Array(input);
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  throw invalidData(`read takes a file's text or bytes, or a list of files; got ${show(input)}.`);
}

function openInput(input: ReadInput, reading: Reading): Promise<Content> {
  const opening = Object.assign(reading, { allowance: new Allowance(), depth: 0 });
  const files = (Array.isArray(input) && input.length > 0 ? input : [input]).map((file, index) => {
    const { name = String(index), content = file } = (file ?? {}) as NamedInput;
    return { name, content: contentOf(content) };
  });
  checkFileSize(files.reduce((size, { content }) => size + content.length, 0));
  if (files.length === 1) return open(files[0].content, opening);
  return openSeveral(
    files.map(({ name, content }) => ({ name, unpack: async () => content })),
    opening,
  );
}
