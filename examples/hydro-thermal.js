// Meets a random load from three thermal plants and a reservoir with random inflow, over four weeks in steps of
// eight hours. Run: node examples/hydro-thermal.js
import { buildTree } from 'fantree';
import { plotTree } from 'fantree/plot';
import { buildProgram, solveProgram } from 'fantree/program';
import { loadInflow } from 'fantree/samplers';
import { savePicture, small } from './flags.js';

const HOURS = 8;
const RESERVOIR = { start: 60_000, capacity: 120_000 }; // MWh

function model({ period, periods, values: [load, inflow] }) {
  return {
    variables: {
      coal: { max: 3800, cost: 30 * HOURS },
      gas: { max: 1200, cost: 65 * HOURS },
      peaker: { cost: 180 * HOURS },
      hydro: { max: 2000 },
      spill: {},
      storage: { min: period === periods - 1 ? RESERVOIR.start : 0, max: RESERVOIR.capacity },
    },
    constraints: [
      { terms: { coal: 1, gas: 1, peaker: 1, hydro: 1 }, equals: load },
      {
        terms: { storage: 1, hydro: HOURS, spill: HOURS },
        previous: period > 0 ? { storage: -1 } : {},
        equals: HOURS * inflow + (period > 0 ? 0 : RESERVOIR.start),
      },
    ],
  };
}

const fan = loadInflow(small ? { count: 20, periods: 15 } : { count: 200, periods: 84 });
for (const method of ['backward', 'forward']) {
  const { tree } = buildTree(fan, { method, maxNodes: small ? 50 : 800, branchEvery: 3, scale: 'std' });
  const { value, firstStage } = await solveProgram(buildProgram(tree, model));
  console.log(
    `${method}: ${tree.parent.length} nodes, expected cost ${(value / 1e6).toFixed(2)} million, hydro now ${firstStage.hydro.toFixed(0)} MW`,
  );
  if (method === 'forward') savePicture(plotTree(tree, { title: 'Load and inflow in MW, in steps of eight hours' }));
}
