import type { ScenarioSet } from '../core/types.js';
import { sampleSet, type SampleOptions } from './sampler.js';

/** Three towns and a hub H. A trip between two towns changes planes at the hub. */
const ITINERARIES = ['AH', 'HA', 'BH', 'HB', 'CH', 'HC', 'AB', 'BA', 'AC', 'CA', 'BC', 'CB'];
/** Expected requests on a direct itinerary, from the dearest fare class to the cheapest. */
const CLASS_DEMAND = [6, 9, 13, 18, 24, 30];
const GAMMA_SHAPE = 8;

/**
 * Synthetic seat requests per booking period, for 12 itineraries × 6 fare classes: by default 100 × 14 × 72.
 * Each is a Poisson process whose volume is Gamma-distributed; dear classes book late. Period 0 has no requests.
 */
export function bookings(options: SampleOptions = {}): ScenarioSet {
  const components = ITINERARIES.flatMap((itinerary) => CLASS_DEMAND.map((_, fare) => `${itinerary}${fare + 1}`));
  return sampleSet(
    'bookings',
    options,
    { count: 100, periods: 14, components },
    (path, draws, { periods, dimension }) => {
      components.forEach((name, component) => {
        const fare = component % CLASS_DEMAND.length;
        const volume = CLASS_DEMAND[fare] * (name.includes('H') ? 1 : 0.5) * draws.gamma(GAMMA_SHAPE);
        const arrivedBy = (period: number): number => (period / (periods - 1)) ** (4 * 0.7 ** fare);
        for (let t = 1; t < periods; t++) {
          path[t * dimension + component] = draws.poisson(volume * (arrivedBy(t) - arrivedBy(t - 1)));
        }
      });
    },
  );
}
