// Buys one unit in one of four periods, whose prices are independent and uniform between 1 and 3.
import { strictEqual } from 'node:assert';
import { buildTree } from 'fantree';
import { buildProgram, solveProgram } from 'fantree/program';
import { normal } from 'fantree/samplers';
import { table } from '../report.js';

const PERIODS = 4;
const SEEDS = [1, 2, 3];

/** With v to expect from waiting, the best rule pays E min(price, v) = v − (v − 1)² / 4. */
const TRUE_VALUE = Array.from({ length: PERIODS - 1 }).reduce((waiting) => waiting - (waiting - 1) ** 2 / 4, 2);

/** The angle of a normal point in the plane is uniform. */
function prices(count, seed) {
  const { values } = normal({ count, periods: PERIODS, seed });
  return {
    count,
    periods: PERIODS,
    values: Float64Array.from(
      { length: count * PERIODS },
      (_, k) => 2 + Math.atan2(values[2 * k], values[2 * k + 1]) / Math.PI,
    ),
  };
}

/** This model's optimum by backward induction, which is far quicker than its linear program. */
function optimalValue({ parent, period, probability, values }) {
  const waiting = new Float64Array(parent.length);
  for (let node = parent.length - 1; node > 0; node--) {
    const buying = probability[node] * values[node];
    waiting[parent[node]] += period[node] === PERIODS ? buying : Math.min(buying, waiting[node]);
  }
  return waiting[0];
}

async function checkAgainstProgram(tree) {
  const model = ({ period, values: [price] }) => ({
    variables: { buy: { cost: price, max: Math.min(period, 1) }, stock: { min: Number(period === PERIODS) } },
    constraints: [{ terms: { stock: 1, buy: -1 }, previous: period > 0 ? { stock: -1 } : {}, equals: 0 }],
  });
  const { value } = await solveProgram(buildProgram(tree, model));
  strictEqual(value.toFixed(8), optimalValue(tree).toFixed(8));
}

function study(counts, name, settings) {
  const rows = counts.map((count) => {
    const samples = SEEDS.map((seed) => prices(count, seed));
    return settings.map((setting) =>
      samples.reduce(
        (sum, set) => sum + optimalValue(buildTree(set, { root: 2, [name]: setting }).tree) / SEEDS.length,
        0,
      ),
    );
  });
  const nearest = (row) =>
    row.reduce((best, value) => (Math.abs(value - TRUE_VALUE) < Math.abs(best - TRUE_VALUE) ? value : best));
  const cells = rows.map((row, index) => [
    counts[index].toLocaleString('en-US'),
    ...row.map((value) => (value === nearest(row) ? `**${value.toFixed(3)}**` : value.toFixed(3))),
  ]);
  return table([`scenarios \\ \`${name}\``, ...settings], cells);
}

export async function stability() {
  await checkAgainstProgram(buildTree(prices(1000, 1), { root: 2, relativeTolerance: 0.3 }).tree);
  return `## Stability: the optimal value against the tolerance

One unit must be bought in one of ${PERIODS} periods, whose prices are independent and uniform between 1 and 3. The true
optimal value is **${TRUE_VALUE.toFixed(3)}**. A buyer who saw all prices in advance would pay ${(1 + 2 / (PERIODS + 1)).toFixed(3)}.
Each cell is the optimal value on the tree, as a mean over ${SEEDS.length} seeds; the nearest in its row is bold.

Forward construction:

${study([100, 1000, 10_000, 20_000], 'relativeTolerance', [0.7, 0.5, 0.3, 0.2, 0.1, 0.05, 0])}

The grid method, which is the setting of Theorem 6.12:

${study([100, 1000, 10_000, 100_000], 'cells', [2, 4, 8, 16, 32, 128])}

A tolerance of 0 leaves the fan. There the first price gives the whole path away, and the value is the
over-optimistic one of foresight, however large the sample. Down a column, the value settles as the sample grows.
Along a row it passes the true value and falls towards that of foresight. So the sample must grow first, and the
tolerance shrink second.`;
}
