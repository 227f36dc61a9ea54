// Replaces the values of each scenario by the means of its best segments.

import { FantreeError } from '../core/errors.js';
import type { ScenarioSet } from '../core/types.js';
import { runPart, type Job } from '../kernels/job.js';
import type { Workspace } from '../kernels/workspace.js';
import { cuttingBytes, optimalCuts, type Series } from './optimal-cuts.js';

/** A period of one scenario. */
export interface Moment {
  scenario: number;
  period: number;
}

export interface Merging {
  count: number;
  sameCuts: boolean;
  /** What each component is divided by before its errors are squared. */
  divisors: number[] | null;
  /** Periods that should be segments of their own, so that no mean flattens them. */
  peaks?: Moment[];
}

export interface Merged {
  durations: Int32Array;
  /** Whether there were enough segments to set the peaks apart. */
  keptPeaks: boolean;
}

/** The scaled values of some scenarios side by side, each times its factor, in a unit in which squares do not overflow. */
function seriesOf(set: ScenarioSet, members: number[], factors: number[], divisors: number[] | null): Series {
  const { periods, dimension } = set;
  const width = members.length * dimension;
  const values = new Float64Array(periods * width);
  let largest = 0;
  members.forEach((scenario, place) => {
    const start = scenario * periods * dimension;
    for (let t = 0; t < periods; t++) {
      for (let c = 0; c < dimension; c++) {
        const change = set.values[start + t * dimension + c] - set.values[start + c];
        const value = (factors[place] * change) / (divisors?.[c] ?? 1);
        values[t * width + place * dimension + c] = value;
        largest = Math.max(largest, Math.abs(value));
      }
    }
  });
  if (!Number.isFinite(largest)) {
    throw new FantreeError(
      'overflow',
      'The differences between periods overflow. Divide the values, or change `scale`.',
    );
  }
  const unit = 2 ** Math.floor(Math.log2(largest || 1));
  return { values: values.map((value) => value / unit), periods, width };
}

/** Writes the mean of each segment over its periods. Equal values keep their last digit. */
function flatten({ periods, dimension, values }: ScenarioSet, scenario: number, durations: Int32Array): void {
  let row = scenario * periods;
  for (const duration of durations) {
    for (let first = row * dimension, c = 0; c < dimension; c++, first++) {
      const base = values[first];
      let shift = 0;
      for (let t = 1; t < duration; t++) shift += (values[first + t * dimension] - base) / duration;
      for (let t = 0; t < duration; t++) values[first + t * dimension] = base + shift;
    }
    row += duration;
  }
}

/** Changes the set's values. Each scenario keeps its length, and its values then stay the same within each segment. */
export function mergePeriods(
  set: ScenarioSet,
  merging: Merging,
  job: Job,
  report: (fraction: number) => void = () => {},
): Merged {
  const { count, sameCuts, divisors, peaks = [] } = merging;
  const all = [...set.probabilities.keys()];
  const groups = sameCuts ? [all] : all.map((scenario) => [scenario]);
  const merged = { durations: new Int32Array(set.count * count), keptPeaks: true };
  const bytes = cuttingBytes(set.periods, groups[0].length * set.dimension, count);
  const cutGroup = (workspace: Workspace, members: number[], group: number): void => {
    const own = peaks.filter(({ scenario }) => sameCuts || scenario === members[0]);
    const edges = own.flatMap(({ period }) => [period, period + 1]);
    const forced = new Set(edges.filter((edge) => edge > 0 && edge < set.periods));
    if (forced.size >= count) {
      forced.clear();
      merged.keptPeaks = false;
    }
    const factors = members.map((scenario) => (sameCuts ? Math.sqrt(set.probabilities[scenario]) : 1));
    const series = seriesOf(set, members, factors, divisors);
    const durations = optimalCuts(workspace, series, count, forced, (fraction) =>
      report((group + fraction) / groups.length),
    );
    for (const scenario of members) {
      flatten(set, scenario, durations);
      merged.durations.set(durations, scenario * count);
    }
  };
  runPart(job, { points: 0, bytes }, (workspace) =>
    groups.forEach((members, group) => cutGroup(workspace, members, group)),
  );
  return merged;
}
