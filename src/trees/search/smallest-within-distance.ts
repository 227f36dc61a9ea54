// Searches for the smallest tree within a distance, by bisecting the coarseness of each family of stopping rules.
import { withinBudget } from '../../reduction/helpers/ties.js';
import { outline, type Outline } from '../construction.js';
import { nodeCount } from '../helpers/fan.js';
import { Bisection } from '../helpers/bisection.js';
import { ruleFamilies, type Search } from './rule-families.js';

/** Each try builds a tree, so this bounds the time at 14 constructions for each family. */
const MOST_TRIES = 14;
/** A search ends when a coarseness that is too low and one that is too high are this close, in natural logarithms. */
const RESOLUTION = 0.02;

/** Narrows down, in each family, the coarseness at which `tooFine` turns false. Every tree on the way goes to `tooFine`. */
function sweep(search: Search, first: number, tooFine: (tree: Outline) => boolean): void {
  const { fan, method } = search;
  const all = ruleFamilies(search, 'nodes');
  fan.workspace.progress.steps('searching', 0, 1, (report) => {
    all.forEach((family, index) => {
      const bisection = new Bisection(Math.log(first), 0.7);
      for (let tries = 0; tries < MOST_TRIES && bisection.width > RESOLUTION; tries++) {
        const tree = outline(fan, method, family(Math.exp(bisection.next)));
        bisection.record(tooFine(tree));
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
