// Writes MSPFormat. Its reference reader in SDDP.jl wants a point in every number, and probabilities that sum to exactly 1.
import { joinPieces } from '../core/pieces.js';
import { withPoint, writeMspFormat } from '../io/formats/lattice.js';
import type { Expression, MspFiles, MspProblem } from './types.js';

function floatText(value: number): string {
  if (!Number.isFinite(value)) return value > 0 ? '"inf"' : '"-inf"';
  return withPoint(value);
}

export function mspText({ name, sense, componentLabels, msp }: MspProblem): MspFiles {
  const operand = (expression: Expression): string => {
    if (typeof expression === 'number') return floatText(expression);
    if ('component' in expression) return JSON.stringify(componentLabels[expression.component]);
    return `[${expression.steps.map(([operation, own]) => `{"${operation}":${operand(own)}}`)}]`;
  };
  const list = (expression: Expression): string =>
    typeof expression === 'object' && 'steps' in expression ? operand(expression) : `[${operand(expression)}]`;
  const named = (own: { name: string; stage: number }): string =>
    `"name":${JSON.stringify(own.name)},"stage":${own.stage}`;
  const variables = msp.variables.map((variable) => {
    const type = variable.integer ? 'INTEGER' : 'CONTINUOUS';
    return `\n{${named(variable)},"obj":${list(variable.cost)},"lb":${list(variable.min)},"ub":${list(variable.max)},"type":"${variable.isBinary ? 'BINARY' : type}"}`;
  });
  const constraints = msp.constraints.map(({ name: own = '', type, terms, rhs }) => {
    const lhs = terms.map((term) => `{${named(term)},"coefficient":${list(term.coefficient)}}`);
    return `\n{"name":${JSON.stringify(own)},"type":"${type}","lhs":[${lhs}],"rhs":${list(rhs)}}`;
  });
  const { stage: period, values, transitions } = msp.nodes;
  return {
    problem: `{"version":"MSMLP 1.1","name":${JSON.stringify(name)},"maximize":${sense === 'maximize'},\n"variables":[${variables}],\n"constraints":[${constraints}]}\n`,
    lattice: joinPieces(
      writeMspFormat({ dimension: componentLabels.length, componentLabels, period, values, transitions }),
    ),
  };
}
