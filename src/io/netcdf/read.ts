// From the variables of a NetCDF file to a set, or to histories that are yet to be cut.
import { formatDate } from '../../core/dates.js';
import { FantreeError, show } from '../../core/errors.js';
import { checkSetSize } from '../../core/limits.js';
import { ascending } from '../../core/sorting.js';
import { unlessIndices } from '../cells/names.js';
import { chosenName } from '../formats/arrays.js';
import type { Calendar } from '../layouts/calendar.js';
import { cutHistory, type LongHistory } from '../layouts/history.js';
import { withInputTimes } from '../layouts/input-times.js';
import { fromSeries } from '../layouts/series.js';
import { stepOf } from '../layouts/timeline.js';
import { CUT_A_HISTORY } from '../layouts/uncut-history.js';
import type { Draft } from '../missing.js';
import { ambiguousFile, invalidFile, listed, type Reading } from '../options.js';
import { findColumns } from '../plan/profile.js';
import { joinDrafts } from '../several.js';
import { axesOf, combinations, type Axes } from './axes.js';
import { holdsTimes } from './times.js';
import { unpacked } from './unpack.js';
import { sizeOf, type Variable } from './variable.js';

interface Source {
  label: string;
  values: Float64Array;
  scenarios: number[];
  steps: number[];
}

/** Beyond so many periods, a variable without members is more likely one history than a few long scenarios. */
const HISTORY_PERIODS = 400;
/** Short names will not do, since pr is precipitation, and p pressure. The last one is PyPSA's. */
const PROBABILITY = /^(probabilit(y|ies)|scenario_weight)$/i;

/** The variables that `sheet` names, or the only one that has data. Coordinates and their bounds are none. */
function chooseVariables(variables: Variable[], { options: { sheet }, notes, detected }: Reading): Variable[] {
  const described = variables.flatMap(({ attribute }) =>
    `${attribute('coordinates')} ${attribute('bounds')}`.split(' '),
  );
  const numeric = variables.filter(({ type, shape }) => type !== 'text' && shape.length > 0 && sizeOf(shape) > 0);
  const data = numeric.filter(
    (own) =>
      !own.dimensions.includes(own.name) &&
      !described.includes(own.name) &&
      !holdsTimes(own) &&
      !PROBABILITY.test(own.name),
  );
  if (data.length === 0) throw invalidFile('The NetCDF file holds no variable of numbers beside its coordinates.');
  const names = data.map(({ name }) => name);
  const matrices = data.filter(({ shape }) => shape.length > 1);
  let chosen = matrices.length > 0 ? matrices : data;
  if (sheet !== undefined) {
    const wanted = names.includes(String(sheet))
      ? [sheet]
      : String(sheet)
          .split(',')
          .map((name) => name.trim());
    chosen = wanted.map((name) => data[names.indexOf(chosenName(names, name, 'file'))]);
  } else if (chosen.length > 1) {
    throw ambiguousFile(
      `The file holds the variables ${listed(
        chosen.map(({ name }) => show(name)),
        20,
      )}. Set \`sheet\` to one of them, or to several with commas between them.`,
    );
  }
  const others = data.filter((variable) => !chosen.includes(variable)).map(({ name }) => show(name));
  if (others.length > 0) notes.push(`Left out the variables ${listed(others)}. To read another, set \`sheet\`.`);
  detected.sheet = chosen.map(({ name }) => name).join(',');
  return chosen;
}

/** The axes of each chosen variable, which differ at most in their components and in the order of their dimensions. */
function matchingAxes(chosen: Variable[], variables: Variable[], isHistory: boolean): Axes[] {
  const each = chosen.map((variable) => axesOf(variable, chosen, variables, isHistory));
  const frames = each.map(({ scenarios, period }) => JSON.stringify([scenarios.map(({ name }) => name), period?.name]));
  const odd = frames.findIndex((frame) => frame !== frames[0]);
  if (odd < 0) return each;
  throw invalidFile(
    `${show(chosen[0].name)} and ${show(chosen[odd].name)} in \`sheet\` have different dimensions for their scenarios or periods.`,
  );
}

function describeAxes(each: Axes[]): string {
  const [{ scenarios, period }] = each;
  const components = [...new Map(each.flatMap((own) => own.components).map((own) => [own.name, own])).values()];
  const roles = Object.entries({ scenarios, periods: period ? [period] : [], components })
    .filter(([, dimensions]) => dimensions.length > 0)
    .map(([role, dimensions]) => `${dimensions.map(({ name }) => show(name)).join(' and ')} as the ${role}`);
  return `Read the dimension ${roles.join(', ')}.`;
}

/** One for each component of the set: its label, and where its scenarios and periods lie among a variable's values. */
function sourcesOf(variable: Variable, axes: Axes, isAlone: boolean): Source[] {
  const values = unpacked(variable);
  const scenarios = combinations(axes.scenarios).offsets;
  const steps = combinations(axes.period ? [axes.period] : []).offsets;
  const parts = combinations(axes.components);
  return parts.offsets.map((offset, part) => {
    const ofPart = parts.offsets.length > 1 ? [parts.labels?.[part] ?? String(part)] : [];
    const label = [...(!isAlone || ofPart.length === 0 ? [variable.name] : []), ...ofPart].join(' ');
    return { label, values: values.subarray(offset), scenarios, steps };
  });
}

function gatherSet(chosen: Variable[], variables: Variable[], each: Axes[], reading: Reading): Draft {
  const { options, detected } = reading;
  const [axes] = each;
  const scenarios = combinations(axes.scenarios);
  const steps = combinations(axes.period ? [axes.period] : []);
  let sources = chosen.flatMap((variable, at) => sourcesOf(variable, each[at], chosen.length === 1));
  // As in a table with a scenario in each column, `columns` picks among the scenarios if there are no components.
  const picksScenarios = sources.length === 1 && scenarios.labels && !axes.scenarios[0].kind;
  detected.numberColumns = picksScenarios ? scenarios.labels! : sources.map(({ label }) => label);
  const picked = options.columns && findColumns({ labels: detected.numberColumns }, options.columns, reading);
  const kept = picked && picksScenarios ? picked : [...scenarios.offsets.keys()];
  if (picked && !picksScenarios) sources = picked.map((component) => sources[component]);

  const count = kept.length;
  const periods = steps.offsets.length;
  const dimension = sources.length;
  checkSetSize(count, periods, dimension);
  const values = new Float64Array(count * periods * dimension);
  let at = 0;
  for (const scenario of kept) {
    for (let period = 0; period < periods; period++) {
      for (const source of sources) values[at++] = source.values[source.scenarios[scenario] + source.steps[period]];
    }
  }
  const codes = Array.isArray(options.missingValues) ? options.missingValues : [];
  const weights = variables.find(
    ({ name, dimensions, type }) =>
      type !== 'text' &&
      PROBABILITY.test(name) &&
      axes.scenarios.length === 1 &&
      String(dimensions) === axes.scenarios[0].name,
  );
  const probabilities = weights && unpacked(weights);
  const labels = scenarios.labels && kept.map((scenario) => scenarios.labels![scenario]);
  return {
    count,
    periods,
    dimension,
    values: codes.length > 0 ? values.map((value) => (codes.includes(value) ? NaN : value)) : values,
    probabilities: probabilities && kept.map((scenario) => probabilities[scenario]),
    labels,
    periodLabels: steps.labels,
    componentLabels: unlessIndices(sources.map(({ label }) => label)),
    placeOf(index) {
      const scenario = Math.floor(index / (periods * dimension));
      const period = Math.floor(index / dimension) % periods;
      const owner = count > 1 ? `scenario ${show(labels?.[scenario] ?? scenario)}, ` : '';
      return `${owner}period ${show(steps.labels?.[period] ?? period)} of ${show(sources[index % dimension].label)}`;
    },
  };
}

/** One scenario of the set as a history, which is put on a regular grid of times like that of a table. */
function historyOf(set: Draft, scenario: number, times: Float64Array | undefined, reading: Reading): LongHistory {
  const { periods: rows, dimension: width } = set;
  const table = {
    rows,
    width,
    rowNumbers: ascending(new Int32Array(rows)),
    values: set.values.subarray(scenario * rows * width, (scenario + 1) * rows * width),
    columns: [],
    names: set.componentLabels,
    keys: new Map(),
    clocks: new Map(),
    placeOf: (row: number, slot: number): string => set.placeOf!((scenario * rows + row) * width + slot),
  };
  if (!times) {
    if (typeof reading.options.period === 'number') return fromSeries(table, undefined, undefined, reading);
    throw invalidFile('The variable has no times in our calendar to cut it by. Set `period` to a number of steps.');
  }
  if (2 * new Set(times).size <= times.length) {
    throw invalidFile(
      'The times come again and again, as in a network with several investment periods. Save one of them alone.',
    );
  }
  const calendar: Calendar = { times, step: stepOf(times), dateOf: formatDate, offsetOf: () => '', weekly: false };
  return withInputTimes(fromSeries(table, undefined, calendar, reading), calendar);
}

function fromVariables(variables: Variable[], reading: Reading): Draft | LongHistory {
  const { options, notes } = reading;
  const chosen = chooseVariables(variables, reading);
  const isCut = options.period !== undefined;
  const each = matchingAxes(chosen, variables, isCut || Boolean(reading.single));
  const [axes] = each;
  notes.push(describeAxes(each));
  const set = gatherSet(chosen, variables, each, reading);
  const times = axes.period?.seconds;
  if (!isCut) {
    const hasMembers = axes.scenarios.some(({ kind }) => kind);
    if (set.periods > HISTORY_PERIODS && !hasMembers && !reading.single) {
      notes.push(`${CUT_A_HISTORY} or weeks, set \`period\`.`);
    }
    return set;
  }
  if (set.count === 1) return historyOf(set, 0, times, reading);
  const members = Array.from({ length: set.count }, (_, member) => set.labels?.[member] ?? String(member));
  const drafts = members.map((_, member) => {
    const own = { ...reading, notes: member === 0 ? notes : [] };
    return cutHistory(historyOf(set, member, times, own), own);
  });
  const probabilities =
    set.probabilities &&
    drafts.flatMap(({ count }, member) => Array<number>(count).fill(set.probabilities![member] / count));
  return { ...joinDrafts(members, drafts, true, members), probabilities };
}

/** Each version's library is loaded only when such a file is met. */
export async function readNetcdf(bytes: Uint8Array, version: 3 | 4, reading: Reading): Promise<Draft | LongHistory> {
  const withVariables =
    version === 4 ? (await import('./hdf5.js')).withHdf5Variables : (await import('./classic.js')).withClassicVariables;
  try {
    return await withVariables(bytes, (variables) => fromVariables(variables, reading));
  } catch (error) {
    if (error instanceof FantreeError) throw error;
    // HDF5 tells a fault as a stack, whose last entry is the cause.
    const message = String((error as Error).message);
    const cause = [...message.matchAll(/\(\): (.+)/g)].at(-1)?.[1] ?? message;
    throw invalidFile(`The NetCDF file cannot be read (${cause}).`);
  }
}
