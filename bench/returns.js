// Daily returns as markets have them: a market and some sectors, calm and turbulent spells, and fat tails.
import { scenarios } from 'fantree';
import { randomWalk } from 'fantree/samplers';

const SECTORS = 6;
/** Of Student's t. Stocks' returns have three to five. */
const DEGREES = 4;

export function fatTailedReturns(count, assets, seed = 1) {
  const steps = randomWalk({ count: (count + 3) * (assets + SECTORS + 2) * (DEGREES + 1), periods: 2, seed }).values;
  let drawn = 0;
  const normal = () => steps[2 * drawn++ + 1];
  const student = () => {
    const squares = Array.from({ length: DEGREES }, () => normal() ** 2).reduce((sum, square) => sum + square);
    return normal() * Math.sqrt((DEGREES - 2) / squares);
  };
  const stocks = Array.from({ length: assets }, () => ({
    drift: 4e-4 + 2e-4 * normal(),
    beta: Math.exp(0.3 * normal()),
    own: 0.012 * Math.exp(0.3 * normal()),
  }));
  let turbulence = 0;
  const days = Array.from({ length: count }, () => {
    turbulence = 0.98 * turbulence + 0.07 * normal();
    const market = 0.009 * student();
    const sectors = Array.from({ length: SECTORS }, () => 0.006 * student());
    return stocks.map(
      ({ drift, beta, own }, asset) =>
        drift + Math.exp(turbulence) * (beta * market + sectors[asset % SECTORS] + own * student()),
    );
  });
  return scenarios({ values: days.flat(), count, periods: 1, dimension: assets });
}
