// The columns of the tables that `read` turns back into the same data.
import { isTree } from '../../core/scenario-tree.js';
import type { ScenarioSet, ScenarioTree } from '../../core/types.js';
import { rankPeriods } from '../layouts/period-order.js';
import type { Data } from '../options.js';

export interface OwnColumn {
  name: string;
  /** Whether the name is the user's, and so must not be taken for a keyword. */
  labelled?: boolean;
  kind: 'number' | 'index' | 'text';
  at(row: number): string | number;
}

export interface OwnTable {
  rows: number;
  columns: OwnColumn[];
}

/** Labels, or indices without them. */
function keyColumn(name: string, labels: string[] | undefined, indexOf: (row: number) => number): OwnColumn {
  return labels ? { name, kind: 'text', at: (row) => labels[indexOf(row)] } : { name, kind: 'index', at: indexOf };
}

function valueColumns(values: Float64Array, width: number, labels: string[] | undefined): OwnColumn[] {
  return Array.from({ length: width }, (_, column) => ({
    name: labels?.[column] ?? String(column),
    labelled: true,
    kind: 'number',
    at: (row) => values[row * width + column],
  }));
}

/** Whether the labels can serve as keys: all different, and none empty. */
function areKeys(labels: string[]): boolean {
  return new Set([...labels, '']).size === labels.length + 1;
}

/** Whether a reader that sorts the periods by their labels would keep their order. */
function keepOrder(labels: string[]): boolean {
  try {
    const ranking = rankPeriods(labels, { options: {}, detected: { format: 'csv' }, notes: [] });
    const falls = ranking?.ranks.filter((rank, index) => rank <= ranking.ranks[index - 1]).length ?? 0;
    return areKeys(labels) && (falls === 0 || (falls === 1 && ranking!.cyclic && labels.length > 2));
  } catch {
    return false;
  }
}

/** A row per scenario where there is one component and no durations, and otherwise a row per scenario and period. */
function setTable(
  { count, periods, dimension, values, probabilities, labels, periodLabels, componentLabels }: ScenarioSet,
  durations?: Int32Array,
): OwnTable {
  const isWide = dimension === 1 && !durations;
  const scenarioOf = (row: number): number => (isWide ? row : Math.floor(row / periods));
  const probability: OwnColumn = { name: 'probability', kind: 'number', at: (row) => probabilities[scenarioOf(row)] };
  if (isWide) {
    return {
      rows: count,
      columns: [keyColumn('scenario', labels, scenarioOf), probability, ...valueColumns(values, periods, periodLabels)],
    };
  }
  const numbered = labels !== undefined && !areKeys(labels);
  return {
    rows: count * periods,
    columns: [
      keyColumn('scenario', numbered ? undefined : labels, scenarioOf),
      ...(numbered ? [keyColumn('label', labels, scenarioOf)] : []),
      keyColumn('period', periodLabels && keepOrder(periodLabels) ? periodLabels : undefined, (row) => row % periods),
      ...(durations ? [keyColumn('duration', undefined, (row) => durations[row])] : []),
      probability,
      ...valueColumns(values, dimension, componentLabels),
    ],
  };
}

/** A row per node. */
function treeTable({
  dimension,
  parent,
  period,
  probability,
  values,
  periodLabels,
  componentLabels,
}: ScenarioTree): OwnTable {
  return {
    rows: parent.length,
    columns: [
      keyColumn('node', undefined, (node) => node),
      keyColumn('parent', undefined, (node) => parent[node]),
      keyColumn('period', undefined, (node) => period[node]),
      ...(periodLabels ? [keyColumn('label', periodLabels, (node) => period[node])] : []),
      { name: 'probability', kind: 'number', at: (node) => probability[node] },
      ...valueColumns(values, dimension, componentLabels),
    ],
  };
}

export function ownTable(data: Data, durations?: Int32Array): OwnTable {
  return isTree(data) ? treeTable(data) : setTable(data, durations);
}

/** One long history: a row for each of the `times`, which run through all scenarios in turn. */
export function tableOverTime({ dimension, values, componentLabels }: ScenarioSet, times: string[]): OwnTable {
  const names = componentLabels ?? Array.from({ length: dimension }, (_, component) => `value${component}`);
  return {
    rows: times.length,
    columns: [keyColumn('time', times, (row) => row), ...valueColumns(values, dimension, names)],
  };
}
