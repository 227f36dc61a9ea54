// What the command and the workbench say about an input and a result.
import type { ExpansionError } from '../aggregation/expansion-errors.js';
import { counted, grouped } from '../core/errors.js';
import { leafCount } from '../core/scenario-tree.js';
import { inFullLength } from '../core/segments.js';
import type { ScenarioSet, ScenarioTree } from '../core/types.js';
import { standardDeviations } from '../costs/scales.js';
import type { Comparable, ComponentComparison, Statistics } from '../distances/statistics.js';
import { listed } from '../io/options.js';
import type { LatticeResult } from '../lattices/build-lattice.js';
import type { Reduction } from '../reduction/results.js';
import { membersByGroup } from '../routing/groups.js';
import type { Routing } from '../routing/recorded.js';
import type { TreeResult } from '../trees/build-tree.js';
import type { Prunable, TreeReduction } from '../trees/reduce-tree.js';

export type JobCommand = 'reduce' | 'tree' | 'lattice';
export type Result = Reduction | TreeReduction | TreeResult | LatticeResult;

/** The compute function of a command, and its input. A tree is pruned. */
export function operationOf(
  command: JobCommand,
  { scenarios, tree, routing }: { scenarios: ScenarioSet; tree?: ScenarioTree; routing?: Routing },
): ['reduce' | 'reduceTree' | 'buildTree' | 'buildLattice', ScenarioSet | Prunable] {
  if (command === 'reduce' && tree) return ['reduceTree', routing ? { tree, routing } : tree];
  if (command === 'reduce') return ['reduce', scenarios];
  return [command === 'tree' ? 'buildTree' : 'buildLattice', scenarios];
}

/** What stands for the input in a result. */
export function contentOf(result: Result): Comparable {
  if ('scenarios' in result) return inFullLength(result);
  return 'tree' in result ? result.tree : result.lattice;
}

const UNEVEN_SPREAD = 100;

const STATISTICS: Record<keyof Statistics, string> = {
  mean: 'mean',
  standardDeviation: 'standard deviation',
  quantile5: '5% quantile',
  quantile95: '95% quantile',
  min: 'minimum',
  max: 'maximum',
  cvar5: 'CVaR of lowest 5%',
  cvar95: 'CVaR of highest 5%',
};

export function figure(value: number, digits = 6): string {
  return String(Number(value.toPrecision(digits)));
}

export function percentage(share: number): string {
  return `${figure(100 * share, 3)}%`;
}

export function describeSet({ count, periods, dimension }: ScenarioSet): string {
  return [counted(count, 'scenario'), counted(periods, 'period'), counted(dimension, 'component')].join(' × ');
}

/** What was built, and how large it is. */
export function describeOutput(result: Result): string[] {
  if ('lattice' in result) {
    const { period, transitions, cycle } = result.lattice;
    return [
      `Built a lattice of ${counted(period.length, 'node')} and ${counted(transitions.to.length, 'transition')}.`,
      ...(cycle
        ? [`${counted(cycle.to.length, 'more move')} lead back to period 1, at a discount of ${cycle.discount}.`]
        : []),
    ];
  }
  const size =
    'tree' in result &&
    `${counted(result.tree.parent.length, 'node')} and ${counted(leafCount(result.tree), 'scenario')}`;
  if ('stages' in result) {
    const { stages } = result;
    const byStage =
      stages.length > 0 && stages.length <= 24
        ? `; nodes a period by stage: 1, ${stages.map(({ nodes }) => nodes).join(', ')}`
        : '';
    return [`Built a tree of ${size}${byStage}.`];
  }
  const { indices, assignment, method } = result;
  const how = {
    forward: 'forward selection',
    backward: 'backward reduction',
    sample: 'selecting on samples',
    energy: 'energy selection, with equal weights',
    trials: 'fitting their weights to the trials',
    contiguous: 'finding the best unbroken runs',
  }[method];
  return [
    `Kept ${grouped(indices.length)} of ${counted(assignment.length, 'scenario')} by ${how}${size ? `, a tree of ${size}` : ''}.`,
    ...(result.groups ? [describeGroups(result.groups)] : []),
    ...(result.durations ? [describeSegments(result.scenarios, result.durations)] : []),
  ];
}

function describeGroups(groups: string[]): string {
  return `By group: ${listed(
    Array.from(membersByGroup(groups), ([name, { length }]) => `${name} ${length}`),
    24,
  )}.`;
}

export function describeChanges({ changes, inputLabels }: Reduction, previous: ScenarioSet): string {
  const { stayed, added, removed, missing } = changes!;
  const named = (verb: string, places: number[], labels?: string[]): string =>
    places.length > 0
      ? ` ${verb}: ${listed(
          places.map((place) => labels?.[place] ?? String(place)),
          12,
        )}.`
      : '';
  return [
    `${grouped(stayed.length)} of the previous ${counted(previous.count, 'scenario')} stayed.`,
    named('No longer in the input', missing, previous.labels),
    named('No longer kept', removed, previous.labels),
    named('New', added, inputLabels),
  ].join('');
}

export function describeSegments({ count, periods }: ScenarioSet, durations: Int32Array): string {
  const length = durations.subarray(0, periods).reduce((sum, duration) => sum + duration);
  return `Merged the ${counted(length, 'period')} of each scenario into ${counted(periods, 'segment')}, which makes ${counted(count * periods, 'time step')} in all.`;
}

/** A warning if one component would decide the result alone. */
export function spreadWarning(set: ScenarioSet): string | undefined {
  if (set.dimension === 1) return undefined;
  const spreads = standardDeviations(set);
  const varying = [...spreads.keys()]
    .filter((component) => spreads[component] > 0)
    .sort((a, b) => spreads[a] - spreads[b]);
  const least = varying[0];
  const most = varying[varying.length - 1];
  if (!(spreads[most] >= UNEVEN_SPREAD * spreads[least])) return undefined;
  const name = (component: number): string =>
    set.componentLabels ? JSON.stringify(set.componentLabels[component]) : `component ${component}`;
  return `The spread of ${name(most)} is ${figure(spreads[most] / spreads[least], 3)} times that of ${name(least)}, which will hardly count. Set \`scale\` to std to weigh them alike.`;
}

/** One component's rows of statistic, input and result. */
export function reportRows({ input, result }: ComponentComparison): string[][] {
  return (Object.keys(STATISTICS) as (keyof Statistics)[]).map((key) => [
    STATISTICS[key],
    figure(input[key]),
    figure(result[key]),
  ]);
}

export function expansionRows(errors: ExpansionError[]): string[][] {
  return [
    ['Expanded against input', 'RMSE', 'MAE', 'duration curve RMSE'],
    ...errors.map(({ component, rmse, mae, durationRmse }) => [
      component,
      ...[rmse, mae, durationRmse].map((error) => figure(error, 4)),
    ]),
  ];
}

export function tradeOffRows({ tradeOff = [], scenarios }: Reduction): string[][] {
  return [
    ['scenarios', 'segments', 'time steps', 'distance', ''],
    ...tradeOff.map(({ count, segments, distance }) => [
      ...[count, segments, count * segments].map(grouped),
      figure(distance, 4),
      count === scenarios.count && segments === scenarios.periods ? 'best' : '',
    ]),
  ];
}

/** For writing: kept scenarios without labels are named by their place in the input. */
export function withLabels(result: Result): Result {
  if (!('scenarios' in result) || result.scenarios.labels) return result;
  return { ...result, scenarios: { ...result.scenarios, labels: Array.from(result.indices, String) } };
}

export const IDLE_ROOT =
  'The simulated paths do not depend on the `root`. To go on from the values of today, give them as `start` instead.';

export const VALUES_ONLY = '.npy holds the values only. Write CSV or JSON to keep the probabilities.';
