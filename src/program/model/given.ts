// What the functions on programs take: one from `buildProgram`, or a problem from `readSmps`.
import { show } from '../../core/errors.js';
import { invalidData } from '../../core/scenario-set.js';
import { isProblem, treeOf } from '../../smps/scenarios/problem.js';
import type { SmpsProblem } from '../../smps/types.js';
import { equivalents } from './from-smps.js';
import type { Program } from './types.js';

export function programOf(given: Program | SmpsProblem): Program {
  if (isProblem(given)) return equivalents(given)(treeOf(given));
  if (given?.columns && given.rows) return given;
  throw invalidData(`Pass the result of buildProgram or readSmps; got ${show(given)}.`);
}

/** The program as the solver takes it, and a number for each column that is the same for all of one name. */
export function minimisationOf(program: Program): { minimisation: Program; kindOf: Int32Array } {
  const { columns, sense } = program;
  const cost = sense === 'maximize' ? columns.cost.map((gain) => -gain) : columns.cost;
  const kinds = new Map<string, number>();
  const kindOf = Int32Array.from(columns.name, (name) => kinds.get(name) ?? kinds.set(name, kinds.size).size - 1);
  return { minimisation: { ...program, columns: { ...columns, cost } }, kindOf };
}
