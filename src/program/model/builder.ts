// Checks each node's model, and appends it to the program.
import { FantreeError, isList, show } from '../../core/errors.js';
import type { ScenarioTree } from '../../core/types.js';
import type { ByName, Constraint, PeriodModel, Program, Variable } from './types.js';

const NAME = /^[A-Za-z_]\w{0,199}$/;
const VARIABLE_FIELDS = ['min', 'max', 'cost', 'integer'];
const CONSTRAINT_FIELDS = ['terms', 'previous', 'equals', 'min', 'max'];

/** A list of numbers that grows outside the garbage collector's reach. */
class Numbers {
  length = 0;
  private values = new Float64Array(256);

  push(value: number): void {
    if (this.length === this.values.length) {
      const grown = new Float64Array(2 * this.length);
      grown.set(this.values);
      this.values = grown;
    }
    this.values[this.length++] = value;
  }

  view(): Float64Array {
    return this.values.subarray(0, this.length);
  }
}

export class Builder {
  private readonly names: string[] = [];
  private readonly columns = {
    node: new Numbers(),
    min: new Numbers(),
    max: new Numbers(),
    unweightedCost: new Numbers(),
    integer: new Numbers(),
  };
  private readonly rows = { min: new Numbers(), max: new Numbers(), start: new Numbers(), node: new Numbers() };
  private readonly entries = { column: new Numbers(), coefficient: new Numbers() };
  private readonly firstColumn: Int32Array;
  /** Each node's variables by name. Nodes with the same names share one map. */
  private readonly offsets: Map<string, number>[] = [];
  private node = 0;

  constructor(private readonly tree: ScenarioTree) {
    this.firstColumn = new Int32Array(tree.parent.length);
    this.rows.start.push(0);
  }

  add(node: number, model: PeriodModel): void {
    this.node = node;
    this.checkFields(model, ['variables', 'constraints'], 'the result of the model');
    const { variables, constraints = [] } = model;
    this.checkFields(variables, null, 'variables');
    if (!Array.isArray(constraints)) throw this.fault(`constraints must be a list; got ${show(constraints)}`);
    const names = Object.keys(variables);
    const earlier = this.offsets[node - 1];
    const same = earlier?.size === names.length && names.every((name, offset) => earlier.get(name) === offset);
    const bad = same ? undefined : names.find((name) => !NAME.test(name));
    if (bad !== undefined) {
      throw this.fault(
        `the variable ${show(bad)} needs a name of at most 200 letters, digits and underscores, with no digit first`,
      );
    }
    this.offsets.push(same ? earlier : new Map(names.map((name, offset) => [name, offset])));
    this.firstColumn[node] = this.names.length;
    for (const name of names) this.addVariable(name, variables[name]!);
    for (let index = 0; index < constraints.length; index++) this.addConstraint(constraints[index], index);
  }

  finish(): Omit<Program, 'sense' | 'tree'> {
    const { columns, rows, entries, names } = this;
    if (names.length === 0) throw new FantreeError('invalid-model', 'The model has no variables at any node.');
    const floats = (list: Numbers): Float64Array => list.view().slice();
    const integers = (list: Numbers): Int32Array => new Int32Array(list.view());
    const node = integers(columns.node);
    const unweightedCost = floats(columns.unweightedCost);
    const { probability } = this.tree;
    return {
      columns: {
        node,
        name: names,
        min: floats(columns.min),
        max: floats(columns.max),
        cost: unweightedCost.map((cost, column) => cost * probability[node[column]]),
        ...(probability.includes(0) && { unweightedCost }),
        integer: new Uint8Array(columns.integer.view()),
      },
      rows: { min: floats(rows.min), max: floats(rows.max), start: integers(rows.start), node: integers(rows.node) },
      entries: { column: integers(entries.column), coefficient: floats(entries.coefficient) },
    };
  }

  private fault(message: string): FantreeError {
    return new FantreeError(
      'invalid-model',
      `At node ${this.node} (period ${this.tree.period[this.node]}): ${message}.`,
    );
  }

  private checkFields(value: unknown, known: string[] | null, what: string, which: string | number = ''): void {
    if (typeof value !== 'object' || value === null || isList(value)) {
      throw this.fault(`${what}${which} must be an object; got ${show(value)}`);
    }
    for (const field in value) {
      if (known && !known.includes(field)) {
        throw this.fault(`${what}${which} has no field "${field}". It takes ${known.join(', ')}`);
      }
    }
  }

  /** A finite number, or the one `infinity` that means no bound. */
  private number(value: unknown, field: string, what: string, which: string | number, infinity = 0): number {
    if (Number.isFinite(value) || value === infinity) return value as number;
    throw this.fault(`${field} in ${what}${which} is ${show(value)}. It must be a finite number`);
  }

  private addVariable(name: string, variable: Variable): void {
    const what = 'variable ';
    this.checkFields(variable, VARIABLE_FIELDS, what, name);
    const { min = 0, max = Infinity, cost = 0, integer = false } = variable;
    if (typeof integer !== 'boolean') {
      throw this.fault(`integer in variable ${name} is ${show(integer)}. It must be true or false`);
    }
    const lower = this.number(min, 'min', what, name, -Infinity);
    const upper = this.number(max, 'max', what, name, Infinity);
    const { columns } = this;
    this.names.push(name);
    columns.node.push(this.node);
    // Some solvers refuse an integer variable with fractional bounds.
    columns.min.push(integer ? Math.ceil(lower - 1e-9) : lower);
    columns.max.push(integer ? Math.floor(upper + 1e-9) : upper);
    columns.unweightedCost.push(this.number(cost, 'cost', what, name));
    columns.integer.push(Number(integer));
  }

  private addConstraint(constraint: Constraint, index: number): void {
    const what = 'constraint ';
    this.checkFields(constraint, CONSTRAINT_FIELDS, what, index);
    const { terms, previous, equals, min = -Infinity, max = Infinity } = constraint;
    if ((equals === undefined) === (constraint.min === undefined && constraint.max === undefined)) {
      throw this.fault(`constraint ${index} needs either equals, or min, max or both`);
    }
    if (previous !== undefined && this.node === 0 && Object.keys(previous ?? {}).length > 0) {
      throw this.fault(
        `constraint ${index} uses previous variables, but the root has none. Put the initial state into its bound`,
      );
    }
    if (terms !== undefined) this.addTerms(terms, this.node, index);
    if (previous !== undefined) this.addTerms(previous, this.tree.parent[this.node], index);
    if (Object.keys(terms ?? {}).length + Object.keys(previous ?? {}).length === 0) {
      throw this.fault(`constraint ${index} has no terms. Give it coefficients in terms or previous, or leave it out`);
    }
    const { rows } = this;
    rows.min.push(
      equals === undefined
        ? this.number(min, 'min', what, index, -Infinity)
        : this.number(equals, 'equals', what, index),
    );
    rows.max.push(equals ?? this.number(max, 'max', what, index, Infinity));
    rows.node.push(this.node);
    rows.start.push(this.entries.column.length);
  }

  private addTerms(terms: ByName<number>, owner: number, index: number): void {
    this.checkFields(terms, null, 'the terms of constraint ', index);
    for (const name in terms) {
      const offset = this.offsets[owner].get(name);
      if (offset === undefined) {
        throw this.fault(
          `constraint ${index} uses ${show(name)}, but the variables of ${owner === this.node ? 'this' : 'the previous'} period are ${[...this.offsets[owner].keys()].join(', ') || 'none'}`,
        );
      }
      const coefficient = this.number(terms[name], name, 'constraint ', index);
      if (coefficient === 0) continue;
      this.entries.column.push(this.firstColumn[owner] + offset);
      this.entries.coefficient.push(coefficient);
    }
  }
}
