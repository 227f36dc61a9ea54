// Decides what each column of a table is for.
import { readGroupBy } from '../../core/calendar-groups.js';
import { show } from '../../core/errors.js';
import { plainName } from '../../core/names.js';
import { conflict } from '../../core/options.js';
import { isBlank, textOf } from '../cells/cells.js';
import { hints } from '../cells/names.js';
import { invalidFile, listed, type Reading, type ReadOptions } from '../options.js';
import { describeColumn, type ColumnRole, type Layout, type Plan, type PlannedColumn } from '../table-plan.js';
import type { Head } from './header.js';
import { detectLayout, hasCyclingStep, holdsYears, isDayPerRow, isYearPerRow } from './layout.js';
import { findColumn, findColumns, isPlainNumbers, profile, type Column } from './profile.js';
import { findPeriodColumn, findTimeParts, marksEnds } from './time-parts.js';
import { identifiesRows, probabilityByScenario, unnamedProbability } from './unnamed-columns.js';
import { findDatedRecord, pickedRows, type DatedRecord } from './unnamed-records.js';

const MOST_POSSIBLE_COMPONENTS = 8;

type Test = (column: Column) => boolean;

function named(name: string): Test {
  return (column) => plainName(column.name) === name;
}

function inRole(role: Column['role']): Test {
  return (column) => column.role === role;
}

/** In our own tables the durations stand before the probabilities, and a component of that name after them. tsam has a name of its own. */
function isDuration(all: Column[]): Test {
  return ({ name, index }) =>
    (name === 'duration' && index < all.findIndex(named('probability'))) || plainName(name) === 'segment duration';
}

/** Where the name of a row's scenario may stand, the likeliest first. */
const ROW_LABELS: Test[] = [
  inRole('scenario'),
  ({ role, holds }) => role === 'identifier' && holds === 'text',
  inRole('identifier'),
  inRole('year'),
  ({ index, role, holds }) => index < 2 && (holds === 'text' || holds === 'times' || role === 'period'),
  ({ holds, distinct, cells }) => holds === 'times' && distinct === cells.length,
  inRole('index'),
];
const LONG_LABELS: Test[] = [inRole('scenario'), inRole('identifier'), inRole('year'), ({ role }) => role !== 'index'];

/** Hands out roles, each column at most one. */
class RoleAssigner {
  readonly planned: PlannedColumn[];
  /** The columns that have no role yet. */
  free: Column[];
  firstTime?: Column;
  endsNamed = false;

  constructor(
    readonly all: Column[],
    private readonly head: Head,
    private readonly reading: Reading,
  ) {
    this.planned = head.labels.map((name) => ({ name, role: 'value' }));
    const picked = new Set(head.picked);
    this.free = all.filter(({ index }) => !picked.has(index));
  }

  give(column: Column | undefined, role: ColumnRole, more?: Partial<PlannedColumn>): Column | undefined {
    if (!column) return undefined;
    Object.assign(this.planned[column.index], { role }, more);
    this.free = this.free.filter((other) => other !== column);
    return column;
  }

  /** The first free column that passes the earliest test. */
  find(...tests: Test[]): Column | undefined {
    return tests.map((test) => this.free.find(test)).find(Boolean);
  }

  /** The column that an option names, null for `none`, and undefined without the option. */
  told(option: 'labelColumn' | 'probabilityColumn' | 'timeColumn' | 'componentColumn'): Column | null | undefined {
    const name = this.reading.options[option];
    if (name === undefined || name === 'none') return name === 'none' ? null : undefined;
    const column = this.all[findColumn(this.head, name, option)];
    if (this.free.includes(column)) return column;
    throw conflict(`${show(column.name)} is named in \`${option}\`, and has another role too.`);
  }

  label(tests: Test[]): Column | undefined {
    const numbers = this.free.filter(isPlainNumbers);
    const mayCount = !this.reading.options.columns && numbers[0]?.index === 0;
    return (
      this.find(...tests) ?? (mayCount && identifiesRows(this.head, numbers, this.reading) ? numbers[0] : undefined)
    );
  }

  time(layout: Layout, told: Column | null | undefined): void {
    if (told === null) return;
    const parts = findTimeParts(this.free, layout, this.head.named, this.reading, told);
    for (const [column, part] of parts) this.give(column, 'time', { part });
    this.endsNamed =
      parts.length > 0 &&
      marksEnds(parts[parts.length - 1][0]) &&
      ['date', 'clock'].includes(parts[parts.length - 1][1]);
    this.firstTime = parts[0]?.[0] ?? this.give(told ?? findPeriodColumn(this.free, layout), 'period');
  }
}

/**
 * Gives out the roles of the columns that are no values. Options go first, so that no guess takes a column that one of
 * them names.
 */
function assignKeys(roles: RoleAssigner, { layout, joinsDays }: Plan, head: Head, { notes }: Reading): void {
  const keyed = layout === 'long' || layout === 'nodes';
  const [label, probability, time, component] = (
    ['labelColumn', 'probabilityColumn', 'timeColumn', 'componentColumn'] as const
  ).map((option) => roles.told(option));
  if (component && (layout === 'rows' || layout === 'nodes')) {
    throw conflict('`componentColumn` needs times or periods down the rows. Set `period`, `timeColumn` or `layout`.');
  }
  roles.give(component ?? undefined, 'component');
  const identifies = layout === 'rows' || layout === 'long';
  roles.give(label ?? undefined, identifies ? 'scenario' : 'ignored', identifies ? {} : { reason: 'labels' });
  if (label && !identifies) {
    notes.push(
      `Left out ${show(label.name)}, which \`labelColumn\` names. In the ${layout} layout a row is no scenario, so it cannot label one.`,
    );
  }
  if (keyed || layout === 'rows') roles.give(probability ?? undefined, 'probability');
  roles.free = roles.free.filter((column) => column !== time);

  if (layout === 'rows') {
    if (label === undefined && isDayPerRow(roles.all, Boolean(joinsDays))) roles.time(layout, undefined);
    else if (label === undefined && isYearPerRow(roles.all)) {
      roles.give(
        roles.find(({ holds }) => holds === 'numbers'),
        'scenario',
      );
      for (const column of roles.free) if (hints(column.name, 'annual')) column.role = 'summary';
    } else if (label === undefined) roles.give(roles.label(ROW_LABELS), 'scenario');
    if (probability !== undefined) return;
    roles.give(
      roles.find(inRole('probability')) ?? unnamedProbability(head, roles.free.filter(isPlainNumbers)),
      'probability',
    );
    return;
  }
  if (layout === 'nodes') for (const role of ['node', 'parent'] as const) roles.give(roles.find(named(role)), role);
  const cycling = layout === 'long' && !label && hasCyclingStep(roles.all);
  const scenario =
    layout === 'long' && label === undefined
      ? roles.give(cycling ? roles.all[0] : roles.label(LONG_LABELS), 'scenario')
      : label;
  if (keyed) roles.give(roles.find(named('label')), 'label');
  if (layout === 'long') roles.give(roles.find(isDuration(roles.all)), 'duration');
  if (keyed && probability === undefined) {
    roles.give(
      roles.find(inRole('probability')) ?? probabilityByScenario(scenario ?? undefined, roles.free),
      'probability',
    );
  }
  roles.time(layout, time === undefined && cycling ? roles.all[1] : time);
  // Below the word "probability", or the names of a header's rows, stand the periods.
  if (!roles.firstTime && (head.weights || head.scenarios)) {
    roles.firstTime = roles.give(
      roles.find(({ index }) => index === 0),
      'period',
    );
  }
  // Without times, a first column may still count the rows.
  if (!roles.firstTime && !keyed && label === undefined) {
    roles.give(roles.label([]), 'ignored', { reason: 'identifiers' });
  }
}

/**
 * Why a column of numbers in a table over time is no measurement, if it is none: it has a station's number, a quality
 * flag or a count of the rows. Being constant is not enough.
 */
function bookkeeping(
  { name, index, distinct, whole, least, most, counts, cells }: Column,
  time: Column,
): string | undefined {
  const before = index < time.index && cells.length >= 12;
  if (
    (hints(name, 'site') && (whole || distinct === 1)) ||
    (before && whole && distinct === 1 && least >= 100 && least % 10 !== 0)
  ) {
    return 'about the site';
  }
  if (hints(name, 'flag') && whole && distinct <= 8 && most <= 999) return 'a flag';
  if (counts && (hints(name, 'rowCounter') || hints(name, 'counter') || before)) return 'a count of the rows';
  const parts = ['year', 'month', 'week', 'day', 'day of year', 'hour', 'minute', 'slot'] as const;
  return whole && parts.some((part) => hints(name, part)) && plainName(name).length > 3
    ? 'part of the time'
    : undefined;
}

/** A few settings at the top of a column, beside a series that goes on. */
function holdsSettings({ index, cells }: Column, { sample }: Head): boolean {
  const blankBelow = sample.slice(cells.length).every((row) => isBlank(row[index]));
  return cells.length > 0 && cells.length <= sample.length / 5 && blankBelow;
}

/** Why a column without a role is no column of values either, if it is none. */
function objection({ holds, role }: Column, layout: Layout, { options }: Reading): string | undefined {
  if (holds === 'text' || holds === 'times') return holds;
  if (role === 'summary') return layout === 'rows' || layout === 'columns' ? 'a summary' : undefined;
  return !role || role === 'probability' || (options.labelColumn === 'none' && role !== 'period')
    ? undefined
    : 'an index';
}

/** Whether each row is a day with its periods across, and the days are to be cut into weeks, years or windows. */
function joinsDays(all: Column[], { period, stride, layout = 'series', columns }: ReadOptions): boolean {
  const isLonger = (period === 'week' || period === 'year') && layout === 'series';
  return (isLonger || stride !== undefined) && isDayPerRow(all, true) && (!columns || columns.length >= 24);
}

/** Gives the year or date of a record its role, and leaves out what stands before it and after the values. */
function assignRecord(roles: RoleAssigner, { key, end }: DatedRecord, { notes }: Reading): void {
  const others = roles.free.filter(({ index }) => index < key || index >= end);
  roles.give(
    roles.find(({ index }) => index === key),
    'scenario',
  );
  for (const column of others) roles.give(column, 'ignored', { reason: 'about the record' });
  notes.push(
    `Took column ${key + 1} for the labels, and columns ${key + 2} to ${end} for the values. To choose them yourself, set \`columns\`.`,
  );
}

/** The columns that have a name of `groupBy`. One such as month may yet be a part of the time, and is left free. */
function claimGroupColumns(roles: RoleAssigner, { options: { groupBy } }: Reading): Record<string, number> {
  const found = (groupBy === undefined ? [] : readGroupBy(groupBy)).flatMap((name) => {
    const column = roles.all.find((own) => own.name === name) ?? roles.all.find(named(plainName(name)));
    return column ? [{ name, column }] : [];
  });
  for (const { name, column } of found) {
    if (!/^(year|month)$/i.test(name) && roles.free.includes(column)) roles.give(column, 'group');
  }
  return Object.fromEntries(found.map(({ name, column }) => [name, column.index]));
}

function layoutOf(all: Column[], head: Head, { options }: Reading): Layout {
  if (joinsDays(all, options)) return 'rows';
  if (options.layout) return options.layout === 'points' ? 'rows' : options.layout;
  if (options.period === 'day' && isDayPerRow(all, true)) return 'rows';
  if (options.period === 'year' && isYearPerRow(all)) return 'rows';
  if (options.stride !== undefined && holdsYears(all)) return 'rows';
  if (options.period) return 'series';
  if (head.scenarios || head.weights) return 'columns';
  const layout = detectLayout(all, head.named);
  return layout === 'rows' && options.timeColumn && options.timeColumn !== 'none' ? 'columns' : layout;
}

export function planTable(head: Head, reading: Reading): Plan {
  const { options, notes, detected } = reading;
  const picked = options.columns && findColumns(head, options.columns, reading);
  head.picked = picked;
  const isPicked = new Set(picked);
  // A picked column holds values, whatever its name.
  const all = profile(head).map((column) =>
    isPicked.has(column.index) || head.scenarios?.[column.index] ? { ...column, role: undefined } : column,
  );
  const where = Object.entries(options.where ?? {}).map(([name, wanted]) => ({
    column: findColumn(head, name, 'where'),
    texts: [wanted].flat().map(String),
  }));
  const roles = new RoleAssigner(all, head, reading);
  const plan: Plan = {
    layout: 'rows',
    rows: head.rows,
    columns: roles.planned,
    where,
    possibleComponents: [],
    decimal: options.decimal,
  };
  // The roles so far are worth showing even if the rest is refused.
  reading.plan = plan;
  const layout = layoutOf(all, head, reading);
  plan.layout = layout;
  plan.joinsDays = joinsDays(all, options) || undefined;
  detected.layout = plan.joinsDays ? 'series' : (options.layout ?? layout);
  const groupColumns = claimGroupColumns(roles, reading);
  const isUntold = !head.named && layout === 'rows' && !picked && (options.probabilityColumn ?? 'none') === 'none';
  const record = isUntold ? findDatedRecord(pickedRows(head, where)) : undefined;
  if (record && [undefined, head.labels[record.key]].includes(options.labelColumn)) {
    assignRecord(roles, record, reading);
  } else assignKeys(roles, plan, head, reading);
  for (const column of roles.free) if (Object.values(groupColumns).includes(column.index)) roles.give(column, 'group');
  const grouping = Object.entries(groupColumns).filter(([, column]) => plan.columns[column].role !== 'time');
  if (grouping.length > 0) plan.groupColumns = Object.fromEntries(grouping);
  if (roles.endsNamed) plan.timesMark = 'end';
  const otherTimes = roles.free.filter(
    ({ holds, cells }) => holds === 'times' && cells.some((cell) => textOf(cell).includes(':')),
  );
  plan.hasOtherZone = otherTimes.some(({ name }) => !hints(name, 'start') && !hints(name, 'end'));

  const { firstTime } = roles;
  const alone = !picked && roles.free.filter((column) => !objection(column, layout, reading)).length === 1;
  const reasonFor = (column: Column): string | undefined =>
    objection(column, layout, reading) ??
    (layout === 'series' && holdsSettings(column, head) ? 'filled only in the first rows' : undefined) ??
    (where.some((filter) => filter.column === column.index) ? 'it picks the rows' : undefined) ??
    (firstTime && !alone && !head.own && !head.scenarios && layout !== 'rows'
      ? bookkeeping(column, firstTime)
      : undefined);
  const reasons = new Map(roles.free.map((column) => [column.index, reasonFor(column)]));
  detected.numberColumns = [
    ...new Set(
      all
        .filter(
          ({ index, holds }) =>
            holds === 'numbers' && (isPicked.has(index) || (reasons.has(index) && !reasons.get(index))),
        )
        .map(({ index }) => head.labels[index]),
    ),
  ];
  for (const [index, reason] of reasons) {
    if (reason || picked) {
      Object.assign(plan.columns[index], { role: 'ignored', reason: reason ?? 'not among the chosen columns' });
    }
  }
  if (firstTime && !head.own && layout !== 'rows' && layout !== 'nodes' && options.componentColumn === undefined) {
    plan.possibleComponents = [...reasons.keys()]
      .filter((index) => reasons.get(index) === 'text')
      .slice(0, MOST_POSSIBLE_COMPONENTS);
  }
  const leftOut = picked ? [] : [...reasons].filter(([, reason]) => reason);
  if (leftOut.length > 0) {
    const told = leftOut.map(([index, reason]) => `${describeColumn(head.labels, head.named, index)} (${reason})`);
    notes.push(`Left out ${listed(told)}. To choose the columns yourself, set \`columns\`.`);
  }
  const looksLikeDurations = (column: Column): boolean =>
    named('duration')(column) && column.whole && column.least >= 1;
  if (layout === 'long' && !picked && !head.own && roles.free.some(looksLikeDurations)) {
    notes.push(
      'The column of durations was read as a component. If it gives the lengths of segments, put it before a column of probabilities, or name it Segment Duration.',
    );
  }
  plan.columns.forEach((column, index) => {
    if (column.role !== 'value') return;
    const codes = options.missingValues ?? (head.codes?.[index] === undefined ? 'none' : [head.codes[index]]);
    if (codes !== 'none') column.missingValues = [...codes];
    if (head.scenarios && layout === 'columns') column.scenario = head.scenarios[index];
    else if (head.scenarios) column.name = `${head.scenarios[index]} ${column.name}`;
  });
  if (plan.columns.some(({ role }) => role === 'value')) return plan;
  throw invalidFile(
    `No column is left for the values; the columns are ${listed(head.labels.map(show))}. Name them in \`columns\`.`,
  );
}
