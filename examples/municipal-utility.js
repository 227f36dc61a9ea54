// A town buys power for a year under random load, spot price and heat demand. Each month's baseload contract is
// fixed before the month is known, with an eye on the dearest years. Run: node examples/municipal-utility.js
import { buildTree, scenarios } from 'fantree';
import { plotTree } from 'fantree/plot';
import { buildProgram, solveProgram } from 'fantree/program';
import { loadPriceHeat } from 'fantree/samplers';
import { savePicture, small } from './flags.js';

const HOURS = 24;
const MONTH_STARTS = [1, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
/** Half of the objective is the mean cost, and half that of the dearest tenth of the years. */
const RISK = { level: 0.9, weight: 0.5 };

/** The model plans by the day. */
function dailyMeans({ count, periods, dimension, values, componentLabels }) {
  const means = new Float64Array(values.length / HOURS);
  values.forEach(
    (value, k) => (means[Math.floor(k / (HOURS * dimension)) * dimension + (k % dimension)] += value / HOURS),
  );
  return scenarios({ values: means, count, periods: periods / HOURS, dimension, componentLabels });
}

function model({ period, values: [load, price, heat] }) {
  const constraints = [
    { terms: { contract: 1, plant: 1, buy: 1, sell: -1 }, equals: load },
    // The combined plant gives 1.5 MW of heat with each MW of power.
    { terms: { plant: 1.5, boiler: 1 }, min: heat },
    { terms: { contract: 1 }, previous: period > 0 ? { nextContract: -1 } : {}, equals: 0 },
  ];
  if (!MONTH_STARTS.includes(period + 1)) constraints.push({ terms: { nextContract: 1, contract: -1 }, equals: 0 });
  return {
    variables: {
      contract: { cost: 54 * HOURS },
      nextContract: { max: 120 },
      plant: { max: 50, cost: 85 * HOURS },
      boiler: { cost: 32 * HOURS },
      buy: { cost: (price + 4) * HOURS },
      sell: { cost: -(price - 4) * HOURS },
    },
    constraints,
  };
}

const fan = dailyMeans(loadPriceHeat(small ? { count: 15, periods: 62 * HOURS } : {}));
const branchAt = MONTH_STARTS.filter((day) => day < fan.periods);
// Costs and right-hand sides are both random, which calls for order 2.
const { tree, relativeDistance } = buildTree(fan, { relativeTolerance: 0.7, order: 2, q: 0.2, branchAt, scale: 'std' });
const { mean, cvar, firstStage } = await solveProgram(buildProgram(tree, model), { risk: RISK });
const millions = (cost) => `${(cost / 1e6).toFixed(2)} million`;
console.log(`${tree.parent.length} nodes at a relative distance of ${relativeDistance.toFixed(2)}`);
console.log(`expected cost ${millions(mean)}, contract for January ${firstStage.nextContract.toFixed(1)} MW`);
console.log(`CVaR at level ${RISK.level}: ${millions(cvar)}`);
savePicture(plotTree(tree, { title: 'Daily load, price and heat, branching monthly' }));
