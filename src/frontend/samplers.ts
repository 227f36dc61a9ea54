import { bookings, loadInflow, loadPriceHeat, loadTree, normal, randomWalk } from '../samplers/index.js';

/** The samplers by the names that the command and the workbench give them. */
export const SAMPLERS = {
  'random-walk': { sample: randomWalk, about: 'random walks, 1,000 × 24' },
  normal: { sample: normal, about: 'standard normal points in the plane, 10,000' },
  'load-tree': { sample: loadTree, about: 'a ternary tree of hourly load, 729 × 168' },
  'load-inflow': { sample: loadInflow, about: 'load and inflow, 456 × 2,184 × 2' },
  'load-price-heat': { sample: loadPriceHeat, about: 'load, price and heat, 100 × 8,760 × 3' },
  bookings: { sample: bookings, about: 'airline bookings, 100 × 14 × 72' },
};

export type SamplerName = keyof typeof SAMPLERS;
