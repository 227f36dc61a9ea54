// Searches for the smallest tree within a distance.
import { withinBudget } from '../../reduction/helpers/ties.js';
import { outline, type Outline } from '../construction.js';
import { nodeCount } from '../helpers/fan.js';
import { families, type Search } from './rule-families.js';

const MOST_TRIES = 14;
/** A search ends when a coarseness that is too low and one that is too high are this close, in natural logarithms. */
const RESOLUTION = 0.02;

/** Narrows down, in each family, the coarseness at which `tooFine` turns false. Every tree on the way goes to `tooFine`. */
function sweep(search: Search, first: number, tooFine: (tree: Outline) => boolean): void {
  const { fan, method } = search;
  const all = families(search, 'nodes');
  fan.workspace.progress.steps('searching', 0, 1, (report) => {
    all.forEach((family, index) => {
      let low = -Infinity;
      let high = Infinity;
      for (
        let tries = 0, at = Math.log(first), stride = 0.7;
        tries < MOST_TRIES && high - low > RESOLUTION;
        tries++, stride *= 2
      ) {
        if (tooFine(outline(fan, method, family(Math.exp(at))))) low = at;
        else high = at;
        at = low === -Infinity ? high - stride : high === Infinity ? low + stride : (low + high) / 2;
        report((index + (tries + 1) / MOST_TRIES) / all.length);
      }
    });
  });
}

/** The smallest tree found within the budget. It is never larger than `plain`. */
export function smallestWithin(search: Search, budget: number, plain: Outline): Outline {
  const sizeOf = ({ nodes }: Outline): number => nodeCount(search.fan.stageStarts, nodes);
  let best = plain;
  if (budget === 0 || sizeOf(plain) === search.fan.set.periods) return best;
  sweep(search, budget / search.singleTotal, (tree) => {
    const within = withinBudget(tree.total, budget);
    if (within && sizeOf(tree) < sizeOf(best)) best = tree;
    return within;
  });
  return best;
}
