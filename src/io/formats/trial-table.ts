// Trials in a table. A row has one scenario's `cost`, the `decision_NAME` that was priced, and optionally each
// `gradient_NAME`. A `scenario` column lets the rows come in any order, and a `trial` column lets a file hold several.
import { counted, show } from '../../core/errors.js';
import { placesByCounting, placesByName, strangerAmong } from '../../core/label-matching.js';
import type { ScenarioSet } from '../../core/types.js';
import type { Trial } from '../../reduction/trials.js';
import { decimalEvidence, isBlank, isComment, parseNumber, textOf, type Cell } from '../cells/cells.js';
import type { Text } from '../cells/text.js';
import { invalidFile, type Reading } from '../options.js';
import { delimitedGrid } from '../plan/delimiter.js';
import type { Decimal } from '../table-plan.js';

const EXPECTED = 'cost and decision_NAME, and optionally gradient_NAME, scenario and trial';

interface Row {
  line: number;
  cells: Cell[];
}

/** The index of each column that has a role. Those of the variables are in the order of `variables`. */
interface Roles {
  names: string[];
  cost: number;
  scenario: number;
  trial: number;
  decisions: number[];
  gradients: number[];
}

export function isInfeasible(cell: unknown): boolean {
  return typeof cell === 'string' && /^\s*[+-]?(inf|infinity|∞|infeasible)\s*$/i.test(cell);
}

/** Sets `known.variables` if no earlier table has. */
export function readTrialTable(
  text: Text,
  reading: Reading,
  scenarios: ScenarioSet,
  known: { variables?: string[] },
): Trial[] {
  const grid = delimitedGrid(text, reading);
  const rows = Array.from(grid.rows(), (cells, index) => ({ line: index + 1, cells })).filter(
    ({ cells }) => !cells.every(isBlank) && !isComment(cells),
  );
  const headerAt = rows.findIndex(({ cells }) => cells.some((cell) => /^costs?$/i.test(textOf(cell))));
  if (headerAt < 0) throw invalidFile(`It has no column named cost. A table of trials has the columns ${EXPECTED}.`);
  if (headerAt > 0) reading.notes.push(`Skipped ${counted(headerAt, 'row')} above the header.`);
  const roles = rolesOf(rows[headerAt].cells.map(textOf), known);
  const body = rows.slice(headerAt + 1);
  if (body.length === 0) throw invalidFile('It has no rows below its header.');
  const wide = body.find(({ cells }) => !cells.slice(roles.names.length).every(isBlank));
  if (wide) throw invalidFile(`Row ${wide.line} has more cells than the header has names.`);
  const decimal = grid.pointIsDecimal ? '.' : decimalOf(body, roles);

  const byTrial = new Map<string, Row[]>();
  for (const row of body) {
    const name = textOf(row.cells[roles.trial]);
    if (!byTrial.has(name)) byTrial.set(name, []);
    byTrial.get(name)!.push(row);
  }
  if (roles.scenario < 0) roles.scenario = namingColumn([...byTrial.values()], roles, scenarios);
  noteUnused(roles, reading.notes);
  return [...byTrial].map(([name, own]) => {
    if (own.length === scenarios.count) return trialOf(own, placesOf(own, roles, scenarios), roles, decimal);
    const which = roles.trial < 0 ? 'It' : `The trial ${show(name)}`;
    throw invalidFile(
      `${which} has ${counted(own.length, 'row')}, but there are ${counted(scenarios.count, 'scenario')}.`,
    );
  });
}

function rolesOf(names: string[], known: { variables?: string[] }): Roles {
  const repeated = names.find((name, column) => name !== '' && names.indexOf(name) < column);
  if (repeated) throw invalidFile(`It has two columns named ${show(repeated)}.`);
  const find = (pattern: RegExp): number => names.findIndex((name) => pattern.test(name));
  const columnsOf = (prefix: RegExp): Map<string, number> =>
    new Map(
      names.flatMap((name, column) => (prefix.test(name) ? [[name.replace(prefix, '').toLowerCase(), column]] : [])),
    );
  const decisions = columnsOf(/^decision([\s_.:]+|$|(?=\d))/i);
  const gradients = columnsOf(/^gradient([\s_.:]+|$|(?=\d))/i);
  if (decisions.size === 0) {
    throw invalidFile(`It has no column of the decision. A table of trials has the columns ${EXPECTED}.`);
  }
  known.variables ??= [...decisions.keys()];
  const { variables } = known;
  const inOrder = (columns: Map<string, number>, what: string): number[] => {
    if (columns.size === variables.length && variables.every((name) => columns.has(name))) {
      return variables.map((name) => columns.get(name)!);
    }
    const listed = (own: string[]): string => own.map(show).join(', ');
    throw invalidFile(
      `Its ${what} are for ${listed([...columns.keys()])}, but the variables are ${listed(variables)}.`,
    );
  };
  return {
    names,
    cost: find(/^costs?$/i),
    scenario: find(/^scenario$/i),
    trial: find(/^trial$/i),
    decisions: inOrder(decisions, 'decisions'),
    gradients: gradients.size > 0 ? inOrder(gradients, 'gradients') : [],
  };
}

function unusedColumns({ names, cost, scenario, trial, decisions, gradients }: Roles): number[] {
  const used = [cost, scenario, trial, ...decisions, ...gradients];
  return [...names.keys()].filter((column) => !used.includes(column));
}

function noteUnused(roles: Roles, notes: string[]): void {
  const unused = unusedColumns(roles)
    .map((column) => roles.names[column])
    .filter((name) => name !== '');
  if (unused.length > 0) {
    notes.push(`Ignored the ${unused.length > 1 ? 'columns' : 'column'} ${unused.map(show).join(', ')}.`);
  }
  if (roles.scenario < 0) notes.push('No column names the scenarios, so the rows were matched by their order.');
}

/** The column that names the scenarios without being called so, such as the index that pandas writes. Otherwise −1. */
function namingColumn(trials: Row[][], roles: Roles, { labels }: ScenarioSet): number {
  const textsIn = (column: number, rows = trials[0]): string[] => rows.map(({ cells }) => textOf(cells[column]));
  const unused = unusedColumns(roles);
  const holdsLabels = (column: number): boolean =>
    labels !== undefined && placesByName(textsIn(column), labels) !== undefined;
  const isIndex = (column: number): boolean => /^(Unnamed: \d+|index|label|name|day|date|)$/i.test(roles.names[column]);
  const holdsWords = (column: number): boolean =>
    labels !== undefined && textsIn(column).some((text) => /[^\d.]|\..*\./.test(text));
  const countsEachTrial = (column: number): boolean => trials.every((rows) => placesByCounting(textsIn(column, rows)));
  const indices = unused.filter(isIndex);
  return unused.find(holdsLabels) ?? indices.find(holdsWords) ?? indices.find(countsEachTrial) ?? -1;
}

function decimalOf(body: Row[], { cost, decisions, gradients }: Roles): Decimal {
  const numbers = body.flatMap(({ cells }) => [cost, ...decisions, ...gradients].map((column) => cells[column]));
  const decisive = numbers.map(decimalEvidence).find((evidence) => evidence === '.' || evidence === ',');
  const open = numbers.find((cell) => decimalEvidence(cell) === 'open');
  if (decisive || open === undefined) return decisive ?? '.';
  throw invalidFile(
    `The mark in ${show(open)} may be a decimal mark or separate thousands. Write commas between the cells, and decimal points.`,
  );
}

/** Each row's scenario: by its label, by its index from 0, or without that column by its place. */
function placesOf(rows: Row[], roles: Roles, { labels, count }: ScenarioSet): number[] {
  const given = rows.map(({ cells }) => textOf(cells[roles.scenario]));
  if (roles.scenario < 0) return [...rows.keys()];
  const indices = Array.from({ length: count }, (_, index) => String(index));
  const isRowNumber = !/^scenario$/i.test(roles.names[roles.scenario]) && given.every((name) => /^\d+$/.test(name));
  const places =
    (labels && placesByName(given, labels)) ?? (isRowNumber ? placesByCounting(given) : placesByName(given, indices));
  if (places) return places;
  const names = labels && (labels.includes(given[0]) || !/^\d+$/.test(given[0])) ? labels : indices;
  const { at, isRepeat } = strangerAmong(given, names);
  const fault = isRepeat
    ? 'comes twice'
    : `is none of the scenarios, which run from ${show(names[0])} to ${show(names[count - 1])}`;
  throw invalidFile(`In row ${rows[at].line}, the scenario ${show(given[at])} ${fault}.`);
}

/** The decision stands in the first row. Later rows repeat it or leave it blank. */
function trialOf(rows: Row[], places: number[], roles: Roles, decimal: Decimal): Trial {
  const numberIn = ({ line, cells }: Row, column: number): number => {
    const value = parseNumber(cells[column], decimal);
    if (Number.isFinite(value)) return value;
    const hint = column === roles.cost ? ', or inf where the decision is infeasible' : '';
    throw invalidFile(
      `In row ${line}, ${roles.names[column]} is ${show(textOf(cells[column]))}. It must be a number${hint}.`,
    );
  };
  const decision = roles.decisions.map((column) => numberIn(rows[0], column));
  const costs = new Float64Array(rows.length);
  const gradients = new Float64Array(rows.length * roles.gradients.length);
  rows.forEach((row, at) => {
    const other = roles.decisions.find(
      (column, variable) => !isBlank(row.cells[column]) && numberIn(row, column) !== decision[variable],
    );
    if (other !== undefined) {
      throw invalidFile(
        `In row ${row.line}, ${roles.names[other]} differs from row ${rows[0].line}. A trial has one decision; tell several apart by a column named trial.`,
      );
    }
    costs[places[at]] = isInfeasible(row.cells[roles.cost]) ? Infinity : numberIn(row, roles.cost);
    if (costs[places[at]] === Infinity || roles.gradients.length === 0) return;
    gradients.set(
      roles.gradients.map((column) => numberIn(row, column)),
      places[at] * decision.length,
    );
  });
  return { decision, costs, gradients: gradients.length > 0 ? gradients : undefined };
}
