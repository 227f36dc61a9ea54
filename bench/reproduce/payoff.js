// Whether reduction pays: a two-stage purchase, decided on n reduced or n random scenarios, and judged on others.
import { reduce, scenarios } from 'fantree';
import { buildProgram, solveProgram } from 'fantree/program';
import { loadPriceHeat } from 'fantree/samplers';
import { table } from '../report.js';

const HOURS = [...Array(24).keys()];
const WARM_UP_HOURS = 96;
const SEEDS = 40;
const SIZES = [3, 5, 10, 20, 50];
/** What a shortfall costs and a surplus earns, as multiples of the spot price. */
const MARKETS = { 'balanced: 1.3 and 0.7': [1.3, 0.7], 'dear shortfalls: 4 and 0.7': [4, 0.7] };

/** Load and price on the fifth day, when the paths have spread. */
function days(count, seed) {
  const { values, periods } = loadPriceHeat({ count, periods: WARM_UP_HOURS + 24, seed });
  return Array.from({ length: count }, (_, i) =>
    HOURS.map((hour) => [0, 1].map((c) => values[(i * periods + WARM_UP_HOURS + hour) * 3 + c])),
  );
}

const test = days(20_000, 0);
const forwardPrices = HOURS.map((hour) => test.reduce((sum, day) => sum + day[hour][1], 0) / test.length);

function hourlyCost(hour, amount, [shortfall, surplus]) {
  const recourse = test.reduce(
    (sum, day) => sum + (day[hour][0] - amount) * day[hour][1] * (day[hour][0] > amount ? shortfall : surplus),
    0,
  );
  return forwardPrices[hour] * amount + recourse / test.length;
}

/** The cost is convex, so cutting off a third at a time finds its least value. */
function leastHourlyCost(hour, market) {
  let [low, high] = [0, 300];
  while (high - low > 1e-3) {
    const third = (high - low) / 3;
    if (hourlyCost(hour, low + third, market) < hourlyCost(hour, high - third, market)) high -= third;
    else low += third;
  }
  return hourlyCost(hour, low, market);
}

/** The out-of-sample cost of the purchase that is optimal on `set`. */
async function costOfDeciding(set, market) {
  const model = ({ period, values }) => {
    if (period === 0) {
      return {
        variables: Object.fromEntries(HOURS.map((hour) => [`buy${hour}`, { max: 300, cost: forwardPrices[hour] }])),
      };
    }
    const variables = HOURS.flatMap((hour) => [
      [`short${hour}`, { cost: market[0] * values[2 * hour + 1] }],
      [`spare${hour}`, { cost: -market[1] * values[2 * hour + 1] }],
    ]);
    const constraints = HOURS.map((hour) => ({
      terms: { [`short${hour}`]: 1, [`spare${hour}`]: -1 },
      previous: { [`buy${hour}`]: 1 },
      equals: values[2 * hour],
    }));
    return { variables: Object.fromEntries(variables), constraints };
  };
  const wholeDays = {
    count: set.count,
    periods: 1,
    dimension: 48,
    values: set.values,
    probabilities: set.probabilities,
  };
  const { firstStage } = await solveProgram(buildProgram(wholeDays, model, { root: new Array(48).fill(0) }));
  return HOURS.reduce((sum, hour) => sum + hourlyCost(hour, firstStage[`buy${hour}`], market), 0);
}

export async function payoff() {
  const samples = Array.from({ length: SEEDS }, (_, seed) => days(1000, seed + 1));
  const rows = [];
  for (const [name, market] of Object.entries(MARKETS)) {
    const least = HOURS.reduce((sum, hour) => sum + leastHourlyCost(hour, market), 0);
    for (const count of SIZES) {
      const [reduced, random] = [[], []];
      for (const sample of samples) {
        reduced.push(
          (await costOfDeciding(reduce(sample, { count, order: 2, scale: 'std', refine: 'swap' }).scenarios, market)) /
            least -
            1,
        );
        random.push((await costOfDeciding(scenarios(sample.slice(0, count)), market)) / least - 1);
      }
      const summary = (excess) =>
        `${((100 * excess.reduce((sum, value) => sum + value)) / SEEDS).toFixed(2)}% (worst ${(100 * Math.max(...excess)).toFixed(2)}%)`;
      rows.push([
        name,
        count,
        summary(reduced),
        summary(random),
        `${reduced.filter((value, seed) => value < random[seed]).length} of ${SEEDS}`,
      ]);
    }
  }
  return `## Whether reduction pays

A town buys each hour of a day ahead at the mean spot price, and settles the difference to its load at a multiple of
the spot price. It decides on n scenarios: reduced from 1,000 (order 2, \`scale: 'std'\`, \`refine: 'swap'\`), or drawn
at random. The decision is then priced on 20,000 other days of \`loadPriceHeat\`. The table gives the cost above that
of the best decision for those days, as the mean and the worst over ${SEEDS} seeds.

${table(['shortfall and surplus', 'n', 'reduced', 'random', 'reduced is cheaper in'], rows)}

Reduction does not win every time, and it pulls scenarios towards the middle. That suits the balanced market. With
dear shortfalls the best purchase is a high quantile of the load, and random scenarios win more often.`;
}
