// Reads an input of any length in batches of scenarios.
import { resampleSet } from '../../aggregation/resample.js';
import { counted } from '../../core/errors.js';
import { conflict } from '../../core/options.js';
import { firstNonFinite, readSet } from '../../core/scenario-set.js';
import type { ScenarioSet } from '../../core/types.js';
import { asFormat, formatOf } from '../format.js';
import { asPoints } from '../layouts/rows.js';
import { completeDraft } from '../missing.js';
import { checkReadOptions, invalidFile, type Reading } from '../options.js';
import type { Batch, ByteSource } from './batch.js';
import { csvBatches } from './csv.js';
import { npyBatches } from './npy.js';
import { parquetBatches } from './parquet.js';

export interface ReadBatch {
  scenarios: ScenarioSet;
  /** The input's probabilities as they stand, if it has any. */
  weights?: ArrayLike<number>;
  fraction?: number;
}

const READERS = { csv: csvBatches, npy: npyBatches, parquet: parquetBatches };
/** These need to see the whole input. */
const UNFIT_OPTIONS = ['period', 'stride', 'files', 'groupBy', 'sheet'] as const;

/** The scenarios without missing values, and how many had some. */
function completed(batch: Batch, before: number, reading: Reading): { rest?: Batch; gappy: number } {
  const { count, values } = batch;
  const { missing, missingValues } = reading.options;
  const codes = Array.isArray(missingValues) ? missingValues : [];
  const length = values.length / count;
  let gappy = 0;
  for (let row = 0; missing && row < count; row++) {
    gappy += Number(
      values.subarray(row * length, (row + 1) * length).some((value) => Number.isNaN(value) || codes.includes(value)),
    );
  }
  if (missing === 'drop' && gappy === count) return { gappy };
  // The labels keep telling where in the file a scenario came from.
  const labels =
    batch.labels ?? (missing === 'drop' ? Array.from({ length: count }, (_, row) => String(before + row)) : undefined);
  return { rest: completeDraft({ ...batch, labels }, { ...reading, notes: [] }), gappy };
}

export async function* readBatches(source: ByteSource, reading: Reading): AsyncGenerator<ReadBatch> {
  const { options, notes } = reading;
  checkReadOptions(options);
  const unfit = UNFIT_OPTIONS.find((name) => options[name] !== undefined);
  if (unfit) throw conflict(`\`${unfit}\` cannot be used with \`stream\`, which takes the scenarios as they come.`);
  const format = formatOf(source.head) as keyof typeof READERS;
  if (!Object.hasOwn(READERS, format)) {
    throw conflict(`\`stream\` takes CSV, npy and Parquet, and the input is ${format}.`);
  }
  let before = 0;
  let allGappy = 0;
  for await (const batch of READERS[format](source, asFormat(format, reading))) {
    const { rest, gappy } = completed(options.layout === 'points' ? asPoints(batch) : batch, before, reading);
    before += batch.count;
    allGappy += gappy;
    if (!rest) continue;
    const infinite = firstNonFinite(rest.values);
    if (infinite >= 0) {
      throw invalidFile(`The value at ${rest.placeOf?.(infinite) ?? `a row before ${before}`} is not finite.`);
    }
    const set = readSet({ ...rest, probabilities: undefined });
    const { step, by } = options;
    yield {
      scenarios: step === undefined ? set : resampleSet(set, { step, by }),
      weights: batch.probabilities && rest.probabilities,
      fraction: batch.fraction,
    };
  }
  if (allGappy > 0) {
    notes.push(
      `${options.missing === 'drop' ? 'Dropped' : 'Interpolated'} ${counted(allGappy, 'scenario')} with missing values.`,
    );
  }
}
