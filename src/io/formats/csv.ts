// Writes tables that `read` turns back into the same data.
import type { ScenarioSet, ScenarioTree } from '../../core/types.js';
import { rankPeriods } from '../layouts/period-order.js';
import { labelField } from '../own-table.js';
import { formatNumber, formatNumbers } from './numbers.js';

/** Labels as fields, or indices without them. */
function fields(labels: string[] | undefined, length: number): string[] {
  return Array.from({ length }, (_, index) => (labels ? labelField(labels[index]) : String(index)));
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

/** A row per scenario where there is one component, and otherwise a row per scenario and period. */
export function* writeSetCsv(set: ScenarioSet, separator: string): Generator<string> {
  const { count, periods, dimension, values, probabilities, labels, periodLabels } = set;
  const names = fields(labels, count);
  if (dimension === 1) {
    yield `${['scenario', 'probability', ...fields(periodLabels, periods)].join(separator)}\n`;
    for (let i = 0; i < count; i++) {
      yield `${[names[i], formatNumber(probabilities[i]), formatNumbers(values, i * periods, periods, separator)].join(separator)}\n`;
    }
    return;
  }
  const numbered = labels !== undefined && !areKeys(labels);
  const times = fields(periodLabels && keepOrder(periodLabels) ? periodLabels : undefined, periods);
  yield `${['scenario', ...(numbered ? ['label'] : []), 'period', 'probability', ...fields(set.componentLabels, dimension)].join(separator)}\n`;
  for (let i = 0; i < count; i++) {
    const name = numbered ? i + separator + names[i] : names[i];
    for (let t = 0; t < periods; t++) {
      yield `${[name, times[t], formatNumber(probabilities[i]), formatNumbers(values, (i * periods + t) * dimension, dimension, separator)].join(separator)}\n`;
    }
  }
}

/** A row per node. */
export function* writeTreeCsv(tree: ScenarioTree, separator: string): Generator<string> {
  const { dimension, parent, period, probability, values, periodLabels } = tree;
  const times = fields(periodLabels, tree.periods).map((label, t) => (periodLabels ? t + separator + label : label));
  yield `${['node', 'parent', 'period', ...(periodLabels ? ['label'] : []), 'probability', ...fields(tree.componentLabels, dimension)].join(separator)}\n`;
  for (let node = 0; node < parent.length; node++) {
    yield `${[node, parent[node], times[period[node]], formatNumber(probability[node]), formatNumbers(values, node * dimension, dimension, separator)].join(separator)}\n`;
  }
}
