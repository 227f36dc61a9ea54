// The Brazilian hydrothermal system of Shapiro, Tekaya, da Costa and Soares (2013), from the files of Ding's MSPPy.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const REGIONS = [0, 1, 2, 3];
/** The fifth place only passes power on. */
const PLACES = [...REGIONS, 4];
const SPILL_COST = 0.001;

/** The model, the known inflows of the first January, and the whole years of the history as [month][region]. */
export function brazil(folder) {
  const table = (name) =>
    readFileSync(join(folder, `${name}.csv`), 'utf8')
      .trim()
      .split(/\r?\n/)
      .slice(1)
      .map((line) => line.split(/[,;]/).map((cell) => (cell.trim() === '' ? NaN : Number(cell))));
  const numbers = (name) => table(name).map((row) => row.slice(1));
  const [hydro, demand, deficit, exchange, exchangeCost] = [
    'hydro',
    'demand',
    'deficit',
    'exchange',
    'exchange_cost',
  ].map(numbers);
  const plants = REGIONS.map((region) => numbers(`thermal_${region}`));
  const histories = REGIONS.map(
    (region) => new Map(table(`hist_${region}`).map(([year, ...months]) => [year, months])),
  );
  const labels = [...histories[0].keys()].filter((year) =>
    histories.every((own) => own.get(year)?.every(Number.isFinite)),
  );
  const years = labels.map((year) => demand.map((_, month) => histories.map((own) => own.get(year)[month])));

  /** All that does not depend on the inflows. */
  const months = demand.map((needs) => {
    const variables = {};
    const supplies = PLACES.map(() => ({}));
    const supply = (region, name, variable) => {
      variables[name] = variable;
      supplies[region][name] = 1;
    };
    for (const region of REGIONS) {
      variables[`stored${region}`] = { max: hydro[region][0] };
      variables[`spill${region}`] = { cost: SPILL_COST };
      supply(region, `hydro${region}`, { max: hydro[8 + region][0] });
      plants[region].forEach(([min, max, cost], plant) =>
        supply(region, `thermal${region}_${plant}`, { min, max, cost }),
      );
      deficit.forEach(([cost, depth], step) =>
        supply(region, `deficit${region}_${step}`, { max: depth * needs[region], cost }),
      );
    }
    for (const from of PLACES) {
      for (const to of PLACES.filter((other) => exchange[from][other] > 0)) {
        supply(to, `flow${from}_${to}`, { max: exchange[from][to], cost: exchangeCost[from][to] });
        supplies[from][`flow${from}_${to}`] = -1;
      }
    }
    return {
      variables,
      balances: supplies.map((terms, place) => ({ name: `demand${place}`, terms, equals: needs[place] ?? 0 })),
    };
  });
  const uses = REGIONS.map((region) => ({ [`stored${region}`]: 1, [`spill${region}`]: 1, [`hydro${region}`]: 1 }));
  const kept = REGIONS.map((region) => ({ [`stored${region}`]: -1 }));

  const model = ({ period, values }) => {
    const { variables, balances } = months[period % 12];
    const water = REGIONS.map((region) =>
      period === 0
        ? { terms: uses[region], equals: values[region] + hydro[region][1] }
        : { terms: uses[region], previous: kept[region], equals: values[region] },
    );
    return { variables, constraints: [...water, ...balances] };
  };
  return { model, january: REGIONS.map((region) => hydro[4 + region][1]), years, labels };
}

/** The lattice on which each later month takes the inflows of one of these paths, independently. */
export function independentMonths(january, paths, periods) {
  const count = paths.length;
  const lattice = { periods, dimension: 4, period: [0], probability: [1], values: [...january] };
  const transitions = { from: [], to: [], probability: [] };
  for (let period = 1; period < periods; period++) {
    const first = lattice.period.length;
    paths.forEach((path, at) => {
      lattice.period.push(period);
      lattice.probability.push(1 / count);
      lattice.values.push(...path[period % path.length]);
      for (let from = Math.max(first - count, 0); from < first; from++) {
        transitions.from.push(from);
        transitions.to.push(first + at);
        transitions.probability.push(1 / count);
      }
    });
  }
  return { ...lattice, transitions };
}
