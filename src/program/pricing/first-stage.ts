// Checks a first-stage decision.
import { isList, show } from '../../core/errors.js';
import { invalidData } from '../../core/scenario-set.js';
import { gather } from '../../core/sorting.js';
import { isProblem } from '../../smps/scenarios/problem.js';
import type { SmpsProblem } from '../../smps/types.js';
import { rowOwners } from '../model/subtrees.js';
import type { Program } from '../model/types.js';
import { FIRST_STAGE_ROUNDING } from './cold.js';
import type { Stages } from './stages.js';

/** What solvers take for a whole number. */
const NEARLY_WHOLE = 1e-6;

/** A user's decision in the order of the variables, and a sentence if it breaks a limit of the first stage itself. */
export function checkedDecision(
  given: Program | SmpsProblem,
  { first, firstColumns }: Stages,
  firstStage: Record<string, number>,
): { decision: Float64Array; violation?: string } {
  const fixed = fixedValues(first, firstStage);
  const rowNames = isProblem(given)
    ? given.model.core.rows.filter(({ period }) => period === 0).map(({ name }) => name)
    : undefined;
  return { decision: gather(fixed, firstColumns), violation: violation(first, fixed, rowNames) };
}

/** A value for each column, which is 0 after the root's. */
function fixedValues({ columns }: Program, firstStage: Record<string, number>): Float64Array {
  if (typeof firstStage !== 'object' || firstStage === null || isList(firstStage)) {
    throw invalidData(
      `The first stage must be an object of numbers by name, as solveProgram gives; got ${show(firstStage)}.`,
    );
  }
  const values = new Float64Array(columns.node.length);
  const unknown = new Set(Object.keys(firstStage));
  columns.node.forEach((node, column) => {
    if (node > 0) return;
    const name = columns.name[column];
    const value = unknown.delete(name) ? firstStage[name] : undefined;
    if (!Number.isFinite(value)) {
      throw invalidData(`The first stage needs a finite number for ${show(name)}; got ${show(value)}.`);
    }
    const whole = Math.round(value!);
    values[column] = columns.integer[column] && Math.abs(value! - whole) <= NEARLY_WHOLE ? whole : value!;
  });
  for (const name of unknown) throw invalidData(`The program has no first-stage variable ${show(name)}.`);
  return values;
}

/** A sentence on the first of its own limits that the decision breaks. */
function violation(program: Program, values: Float64Array, rowNames?: string[]): string | undefined {
  const { columns, rows, entries } = program;
  const beyond = (value: number, size: number, min: number, max: number): string | undefined => {
    const slack = FIRST_STAGE_ROUNDING * size;
    if (value < min - slack) return `${value}, below its least of ${min}`;
    return value > max + slack ? `${value}, above its most of ${max}` : undefined;
  };
  for (let column = 0; column < values.length; column++) {
    if (columns.node[column] > 0) continue;
    const value = values[column];
    const fraction = columns.integer[column] && !Number.isInteger(value) ? `${value}, but must be whole` : undefined;
    const fault = fraction ?? beyond(value, Math.abs(value), columns.min[column], columns.max[column]);
    if (fault) return `The variable ${columns.name[column]} is ${fault}.`;
  }
  const owners = rowOwners(program);
  for (let row = 0, place = 0; row < owners.length; row++) {
    if (owners[row] > 0) continue;
    let sum = 0;
    let size = 0;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const term = entries.coefficient[entry] * values[entries.column[entry]];
      sum += term;
      size += Math.abs(term);
    }
    const fault = beyond(sum, size, rows.min[row], rows.max[row]);
    if (fault) return `The first stage's constraint ${rowNames?.[place] ?? place} comes to ${fault}.`;
    place++;
  }
  return undefined;
}
