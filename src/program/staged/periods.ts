// A problem period by period, for the formats that state each period once.
import { FantreeError } from '../../core/errors.js';
import { templateAt, type StagedProblem, type Template } from './problem.js';

/** The one template of a period. */
function templateOfPeriod(problem: StagedProblem, nodes: Int32Array, format: string, remedy: string): Template {
  const template = templateAt(problem, nodes[0]);
  const odd = nodes.find((node) => templateAt(problem, node) !== template);
  if (odd === undefined) return template;
  const shapeOf = ({ names, integer, rowNames }: Template): string =>
    `the variables ${names.map((name, column) => name + (integer[column] ? ' (integer)' : '')).join(', ') || 'none'} and ${rowNames.length} constraints`;
  throw new FantreeError(
    'invalid-model',
    `${format} needs one structure for all nodes of a period. In period ${template.period}, node ${nodes[0]} has ${shapeOf(template)}, but node ${odd} has ${shapeOf(templateAt(problem, odd))}.${remedy}`,
  );
}

/** `valuesAt` gives the numbers that a place of the template has at the nodes. One stands for all where they are equal. */
export function periodOf(
  problem: StagedProblem,
  nodes: Int32Array,
  format: string,
  remedy = ' Write mps or lp instead.',
): { template: Template; valuesAt(place: number): number[] } {
  const { values, valueStart } = problem;
  const template = templateOfPeriod(problem, nodes, format, remedy);
  const entryOf = new Map(Array.from(template.random, (place, entry) => [place, entry]));
  return {
    template,
    valuesAt: (place) =>
      entryOf.has(place)
        ? Array.from(nodes, (node) => values[valueStart[node] + entryOf.get(place)!])
        : [template.numbers[place]],
  };
}

/** A row as an equation, or as one row for each bound that it has. A range would round its other end. */
export function sidesOf(min: number[], max: number[]): [type: 'E' | 'G' | 'L', bounds: number[]][] {
  const isEquation = min.length === max.length && min.every((bound, node) => bound === max[node]);
  const all: ReturnType<typeof sidesOf> = isEquation
    ? [['E', min]]
    : [
        ['G', min],
        ['L', max],
      ];
  return all.filter(([, bounds]) => bounds.some(Number.isFinite));
}
