// Checks a first-stage decision.
import { isList, show } from '../../core/errors.js';
import { invalidData } from '../../core/scenario-set.js';
import { STATE_ROUNDING } from '../nodes/at-state.js';
import { templateAt } from '../staged/problem.js';
import { isThresholdName } from '../staged/total-risk.js';
import type { Stages } from './stages.js';

/** What solvers take for a whole number. */
const NEARLY_WHOLE = 1e-6;

/** A user's decision in the order of the variables. */
export function readFirstStage({ first, names }: Stages, firstStage: Record<string, number>): Float64Array {
  if (typeof firstStage !== 'object' || firstStage === null || isList(firstStage)) {
    throw invalidData(
      `The first stage must be an object of numbers by name, as solveProgram gives; got ${show(firstStage)}.`,
    );
  }
  const unknown = new Set(Object.keys(firstStage));
  const decision = Float64Array.from(names, (name, column) => {
    const value = unknown.delete(name) ? firstStage[name] : undefined;
    if (!Number.isFinite(value)) {
      throw invalidData(`The first stage needs a finite number for ${show(name)}; got ${show(value)}.`);
    }
    const whole = Math.round(value!);
    return first.columns.integer[column] && Math.abs(value! - whole) <= NEARLY_WHOLE ? whole : value!;
  });
  // The solution of a written problem also has its threshold, which pricing finds anew.
  const stranger = [...unknown].find((name) => !isThresholdName(name));
  if (stranger !== undefined) throw invalidData(`The program has no first-stage variable ${show(stranger)}.`);
  return decision;
}

/** A sentence on the first of its own limits that the decision breaks. */
export function violationOf({ problem, first, names }: Stages, decision: Float64Array): string | undefined {
  const { columns, rows, entries } = first;
  const beyond = (value: number, size: number, min: number, max: number): string | undefined => {
    const slack = STATE_ROUNDING * size;
    if (value < min - slack) return `${value}, below its least of ${min}`;
    return value > max + slack ? `${value}, above its most of ${max}` : undefined;
  };
  for (const [column, value] of decision.entries()) {
    const fraction = columns.integer[column] && !Number.isInteger(value) ? `${value}, but must be whole` : undefined;
    const fault = fraction ?? beyond(value, Math.abs(value), columns.min[column], columns.max[column]);
    if (fault) return `The variable ${names[column]} is ${fault}.`;
  }
  for (const [row, name] of templateAt(problem, 0).rowNames.entries()) {
    let sum = 0;
    let size = 0;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const term = entries.coefficient[entry] * decision[entries.column[entry]];
      sum += term;
      size += Math.abs(term);
    }
    const fault = beyond(sum, size, rows.min[row], rows.max[row]);
    if (fault) return `The first stage's constraint ${name ?? row} comes to ${fault}.`;
  }
  return undefined;
}
