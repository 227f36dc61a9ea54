import { isList, show } from '../../core/errors.js';
import { isLattice, readLattice } from '../../core/scenario-lattice.js';
import { readSet } from '../../core/scenario-set.js';
import { isTree, readTree } from '../../core/scenario-tree.js';
import { sequenceOf } from '../../core/sequence.js';
import type { FlatScenarios, ScenarioInput, ScenarioLattice } from '../../core/types.js';
import { invalidFile, type Data, type Reading, type Stored } from '../options.js';
import { formatNumbers } from './numbers.js';

/** Raise it when a file's meaning changes, and keep reading the older ones. */
const FORMAT_VERSION = 1;
const NUMBERS_A_PIECE = 4096;

/** JSON for plain data, with typed arrays as arrays, in pieces. */
export function* jsonPieces(value: unknown): Generator<string> {
  if (value instanceof Float64Array || value instanceof Int32Array) {
    yield '[';
    for (let from = 0; from < value.length; from += NUMBERS_A_PIECE) {
      yield (from > 0 ? ',' : '') + formatNumbers(value, from, Math.min(NUMBERS_A_PIECE, value.length - from), ',');
    }
    yield ']';
  } else if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    yield JSON.stringify(value);
  } else {
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    yield '{';
    for (const [index, [name, field]] of fields.entries()) {
      yield `${index > 0 ? ',' : ''}${JSON.stringify(name)}:`;
      yield* jsonPieces(field);
    }
    yield '}';
  }
}

/** A result keeps all its fields. It has its data under `tree`, `lattice` or `scenarios`. */
export function* writeJson(result: object): Generator<string> {
  yield* jsonPieces({ format: 'fantree', version: FORMAT_VERSION, ...result });
  yield '\n';
}

/** The object that has the probabilities and labels. Beside nested arrays, that is the one around them. */
function fieldsOf(data: unknown, json: unknown): FlatScenarios {
  if (!isList(data)) return data as FlatScenarios;
  return (isList(json) ? {} : json) as FlatScenarios;
}

/** Null if the values are flat. */
function nestedPaths(data: unknown, { count, values }: FlatScenarios): ArrayLike<unknown> | null {
  if (isList(data)) return data;
  return count === undefined && Array.isArray(values) && isList(values[0]) ? values : null;
}

export function readJson(text: string, reading: Reading): Data | ScenarioLattice {
  let json: Record<string, unknown>;
  try {
    // Python writes NaN, which JSON does not have.
    json = JSON.parse(
      text.includes('NaN') ? text.replace(/("(?:[^"\\]|\\.)*")|NaN/g, (_, quoted) => quoted ?? 'null') : text,
    );
  } catch (error) {
    throw invalidFile(`The input starts like JSON, but is not valid: ${(error as Error).message}.`);
  }
  if (json.format === 'fantree' && json.version !== FORMAT_VERSION) {
    throw invalidFile(
      `The file has format version ${show(json.version)}, and this release reads version ${FORMAT_VERSION}. A later one needs a newer fantree.`,
    );
  }
  if (json.format === 'fantree-policy') throw invalidFile('The file is a policy, which fantree run takes.');
  if (json.format === 'fantree' && json.routing) reading.routing = json.routing;
  const data = json.tree ?? json.lattice ?? json.scenarios ?? json;
  if (isLattice(data)) return readLattice(data);
  if (isTree(data)) return readTree(data);
  const { durations, inputPeriodLabels, groups } = json as Stored;
  if (json.format === 'fantree') reading.stored = { ...sequenceOf(json), durations, inputPeriodLabels, groups };
  const own = fieldsOf(data, json);
  const paths = nestedPaths(data, own);
  if (!paths && !isList(own.values)) {
    throw invalidFile(
      'The JSON holds neither nested arrays of numbers, nor an object with "scenarios", "values" or "tree".',
    );
  }

  // The checks of a set refuse gaps, so they see zeros there, and the gaps are put back afterwards.
  const gaps: number[] = [];
  let position = 0;
  const zeroed = (item: unknown, depth: number): unknown => {
    if (Array.isArray(item) && depth < 3) return item.map((inner) => zeroed(inner, depth + 1));
    if (item === null) gaps.push(position);
    position++;
    return item ?? 0;
  };
  const { probabilities, labels, periodLabels, componentLabels } = own;
  const input = paths ? zeroed(paths, 0) : { ...own, values: zeroed(own.values, 2) };
  const set = readSet(input as ScenarioInput, { probabilities, labels, periodLabels, componentLabels });
  for (const gap of gaps) set.values[gap] = NaN;
  return set;
}
