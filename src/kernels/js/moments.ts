// The twin of assembly/moments.ts.
import { BLOCK, MOMENTS, RUN, type CostSource, type ScreenRangeKernels } from '../types.js';
import { openBlocks, SPAN } from './screen-reach.js';
import { evenOf, oddOf } from './screen.js';

/** Covers the rounding of the records to f32. */
const ROUNDING = 1e-4;
const RUNS_IN_SPAN = SPAN / RUN;

/** One run's weighted bound on a gain or a total. Its record's first field is at `at`. */
function runBound(
  gain: boolean,
  { screen, width, order }: CostSource,
  records: Float32Array,
  at: number,
  point: number,
  offsets: Float64Array,
): number {
  const { rows, pairs, positionOf, slack } = screen!;
  const field = (index: number): number => records[at + index];
  let square = 0;
  let covariance = field(MOMENTS.limitBySpread);
  let variance = field(MOMENTS.spreadVariance);
  let entry = at + MOMENTS.coordinates;
  for (let k = 0; k < width; k++, entry += 2) {
    const pair = rows[positionOf[point] * pairs + (k >> 1)];
    offsets[k] = (k % 2 ? oddOf(pair) : evenOf(pair)) - records[entry];
    square += offsets[k] * offsets[k];
    covariance += offsets[k] * records[entry + 1];
  }
  for (let i = 0; i < width; i += 2) {
    let upper = records[entry];
    let lower = records[entry + 1];
    entry += 2;
    for (let k = 0; k <= i; k += 2, entry += 4) {
      upper += records[entry] * offsets[k] + records[entry + 1] * offsets[k + 1];
      lower += records[entry + 2] * offsets[k] + records[entry + 3] * offsets[k + 1];
    }
    variance += upper * offsets[i] + lower * offsets[i + 1];
  }
  variance = Math.max(variance, 0);
  const mean = square + field(MOMENTS.spread);
  const root = Math.sqrt(Math.max(mean, 0.0625));
  const slope = order === 2 ? 1 : 0.5 / root;
  const sum = root + Math.max(Math.sqrt(square) - field(MOMENTS.radius), 0);
  const bend = order === 2 ? 0 : (slope * variance) / (sum * sum);
  if (!gain) return field(MOMENTS.weight) * Math.max(root - slack - bend * (1 + ROUNDING), 0);
  const saving = field(MOMENTS.limit) - (order === 2 ? mean : root);
  const scatter = Math.max(field(MOMENTS.limitVariance) + slope * (slope * variance - 2 * covariance), 0);
  return field(MOMENTS.weight) * ((saving + Math.sqrt(saving * saving + scatter)) / 2 + bend);
}

function boundRows(gain: boolean): ScreenRangeKernels['momentGains'] {
  return (start, end, scratch, source, records, length, candidates, closed, grain, out) => {
    const { unit, blocks } = source.screen!;
    for (let i = start; i < end; i++) {
      let sum = 0;
      for (let span = 0; span * BLOCK < blocks; span++) {
        const open = gain ? openBlocks(source, [closed, grain], candidates[i], span) : -1;
        for (let run = 0; run < RUNS_IN_SPAN && (span * RUNS_IN_SPAN + run) * RUN < source.size; run++) {
          if (((open >>> ((run * RUN) / BLOCK)) & 0xff) === 0) continue;
          sum += runBound(gain, source, records, (span * RUNS_IN_SPAN + run) * length, candidates[i], scratch);
        }
      }
      out[i] = sum * unit ** source.order * (gain ? 1 + ROUNDING : 1 - ROUNDING);
    }
  };
}

export const momentGains = boundRows(true);
const boundTotals = boundRows(false);
export const momentTotals: ScreenRangeKernels['momentTotals'] = (
  start,
  end,
  scratch,
  source,
  records,
  length,
  candidates,
  out,
) => boundTotals(start, end, scratch, source, records, length, candidates, null, 0, out);
