// Names the number that most likely keeps a program from being solved.
import { FantreeError } from '../core/errors.js';
import { rowNodes, type Program } from './model.js';
import { magnitudes } from './solver/linear.js';

/** The index of the number that is furthest from the typical magnitude, and by how many powers of two. */
function furthest(values: Float64Array, typical = magnitudes(values).middle): [index: number, bits: number] {
  let found: [number, number] = [0, -1];
  values.forEach((value, index) => {
    const bits = Math.abs(Math.log2(Math.abs(value) / typical));
    if (bits > found[1] && bits < Infinity) found = [index, bits];
  });
  return found;
}

function describeOutlier(program: Program): string {
  const { columns, rows, entries, tree } = program;
  const at = (node: number): string => `at node ${node} (period ${tree.period[node]})`;
  const variable = (column: number): string => `${columns.name[column]} ${at(columns.node[column])}`;
  const [entry, entryBits] = furthest(entries.coefficient);
  const [column, costBits] = furthest(columns.cost);
  const cost = Number((columns.cost[column] / tree.probability[columns.node[column]]).toPrecision(12));
  // Refinement copes with bounds and costs of many magnitudes, but not with such coefficients.
  const suspects: [bits: number, text: string][] = [
    [3 * entryBits, `the coefficient ${entries.coefficient[entry]} of ${variable(entries.column[entry] ?? 0)}`],
    [costBits, `the cost ${cost} of ${variable(column)}`],
  ];
  const typical = magnitudes(columns.min, columns.max, rows.min, rows.max).middle;
  for (const side of ['min', 'max'] as const) {
    const [own, ownBits] = furthest(columns[side], typical);
    const [row, rowBits] = furthest(rows[side], typical);
    suspects.push([ownBits, `the ${side} ${columns[side][own]} of ${variable(own)}`]);
    suspects.push([rowBits, `the bound ${rows[side][row]} of a constraint ${at(rowNodes(program)[row])}`]);
  }
  return suspects.reduce((worst, suspect) => (suspect[0] > worst[0] ? suspect : worst))[1];
}

export function solverFailed(program: Program): FantreeError {
  return new FantreeError(
    'solver-failed',
    `No answer of HiGHS passed the check, most likely because of ${describeOutlier(program)}. Bring it nearer to the model's other numbers, or leave it out.`,
  );
}
