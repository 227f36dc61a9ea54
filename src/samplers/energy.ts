// Synthetic energy data with the sizes and the features of the published experiments. It is fitted to no real system.
import { invalidOption } from '../core/options.js';
import type { ScenarioSet } from '../core/types.js';
import { cycle, sampleSet, type SampleOptions } from './sampler.js';

const WEEKEND_FROM_DAY = 5;

/**
 * The deviation of a week's hourly load from its mean, in MW, as a symmetric ternary tree written out as a fan:
 * by default 729 × 168, branching daily. `count` must be a power of 3. Nothing is drawn, so `seed` changes nothing.
 */
export function loadTree(options: SampleOptions = {}): ScenarioSet {
  return sampleSet(
    'loadTree',
    options,
    { count: 729, periods: 168, components: ['load'] },
    (path, _draws, { count, periods }, index) => {
      const levels = Math.round(Math.log(count) / Math.log(3));
      if (3 ** levels !== count) throw invalidOption('count', 'a power of 3, such as 243 or 729', count);
      const stage = Math.floor(periods / (levels + 1));
      if (stage === 0) throw invalidOption('periods', `at least ${levels + 1}, for ${count} scenarios`, periods);
      // In each stage the load drifts down, stays or drifts up, and keeps what it has gained.
      for (let t = stage; t < periods; t++) {
        const level = Math.min(Math.floor(t / stage), levels);
        const direction = level === 0 ? 0 : (Math.floor(index / 3 ** (levels - level)) % 3) - 1;
        path[t] = path[t - 1] + (direction * 240) / stage;
      }
    },
  );
}

/** Load and reservoir inflow in MW, in steps of eight hours from 1 January: by default 456 × 2,184 (two years). */
export function loadInflow(options: SampleOptions = {}): ScenarioSet {
  return sampleSet(
    'loadInflow',
    options,
    { count: 456, periods: 2184, components: ['load', 'inflow'] },
    (path, draws, { periods }) => {
      const [weather, rain, wetYear] = [0.97, 0.95, 0.998].map((memory) => draws.autoregression(memory));
      for (let t = 0; t < periods; t++) {
        const day = Math.floor(t / 3);
        const [cold, wet] = t === 0 ? [0, 0] : [weather(), 0.3 * rain() + 0.25 * wetYear()];
        const shape = [0.86, 1.08, 1.02][t % 3] * (day % 7 >= WEEKEND_FROM_DAY ? 0.88 : 1);
        path[2 * t] = shape * (5000 + 900 * cycle(day, 15, 364)) * (1 + 0.06 * cold);
        path[2 * t + 1] = (1200 + 600 * cycle(day, 140, 364)) * Math.exp(wet - 0.1 * cold);
      }
    },
  );
}

/** A town's hourly load (MW), spot price (per MWh) and heat demand (MW) from 1 January: by default 100 × 8,760. */
export function loadPriceHeat(options: SampleOptions = {}): ScenarioSet {
  const defaults = { count: 100, periods: 8760, components: ['load', 'price', 'heat'] };
  return sampleSet('loadPriceHeat', options, defaults, (path, draws, { periods }) => {
    const [weather, activity, fuel, market] = [0.992, 0.95, 0.9997, 0.9].map((memory) => draws.autoregression(memory));
    for (let t = 0, spike = 0; t < periods; t++) {
      const [cold, busy, trend] = t === 0 ? [0, 0, 0] : [weather(), activity(), 0.25 * fuel() + 0.1 * market()];
      const winter = cycle(t, 15 * 24, 8760);
      const daytime = 0.8 * cycle(t, 13, 24) + 0.35 * cycle(t, 8, 12);
      const weekend = Math.floor(t / 24) % 7 >= WEEKEND_FROM_DAY ? 1 : 0;
      const strain = 0.2 * daytime + 0.1 * winter - 0.15 * weekend + 0.04 * cold + 0.04 * busy;
      // Spikes come when the system is strained, and fade within hours.
      spike = 0.6 * spike + (t > 0 && draws.uniform() < 0.001 * Math.exp(6 * strain) ? 120 * draws.exponential() : 0);
      path[3 * t] = 100 * (1 + strain);
      path[3 * t + 1] = 50 * Math.exp(1.3 * strain + trend) + spike;
      path[3 * t + 2] = Math.max(8, (60 + 45 * winter + 16 * cold) * (1 + 0.12 * cycle(t, 7, 24)));
    }
  });
}
