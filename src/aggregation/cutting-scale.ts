// The units in which the errors of segments are measured.
import { readCostModel } from '../costs/cost-model.js';
import type { CostOptions, ScenarioSet } from '../core/types.js';
import { standardDeviations } from '../costs/scales.js';

/** The spreads between scenarios serve while they weigh no component more than so many times too heavily. */
const LARGEST_DISTORTION = 3;

/**
 * Cuts are about the changes over time. A component that differs little between scenarios, or not at all, would drown
 * out the others in units of that difference. All are then measured by their spread over all their values.
 */
function deviationsFor(set: ScenarioSet): number[] {
  const { count, periods, dimension, values } = set;
  const across = standardDeviations(set);
  const probabilities = Float64Array.from(
    { length: count * periods },
    (_, row) => set.probabilities[Math.floor(row / periods)] / periods,
  );
  const overall = standardDeviations({ count: count * periods, periods: 1, dimension, values, probabilities });
  const ratios = across.map((deviation, c) => deviation / overall[c]).filter((_, c) => overall[c] > 0);
  const least = Math.min(...ratios);
  const areAlike = least > 0 && Math.max(...ratios) <= LARGEST_DISTORTION * least;
  return (areAlike ? across : overall).map((deviation) => deviation || 1);
}

export function divisorsForCuts(set: ScenarioSet, options: CostOptions): number[] | null {
  const scale = options.scale === 'std' ? deviationsFor(set) : options.scale;
  return readCostModel({ ...options, scale }, set, () => set).divisors;
}
