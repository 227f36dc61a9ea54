// Calls the user's model for each node, and checks what it returns.
import { FantreeError, isList, show } from '../../core/errors.js';
import { isTree } from '../../core/scenario-tree.js';
import type { ScenarioLattice, ScenarioTree } from '../../core/types.js';
import type { ByName, Constraint, Model, PeriodModel, Variable } from '../model.js';
import { collectPrograms } from './collector.js';
import { lowerBoundOf, NodeDraft, sameItems, StateList, upperBoundOf } from './draft.js';
import { graphOfMoves, graphOfTree } from './graph.js';
import { columnOf, columnsByName, type StagedProblem, type Template } from './problem.js';

const NAME = /^[A-Za-z_]\w{0,199}$/;
const VARIABLE_FIELDS = ['min', 'max', 'cost', 'integer'];
const CONSTRAINT_FIELDS = ['name', 'terms', 'previous', 'equals', 'min', 'max'];

type Variables = Pick<Template, 'names'>;

const NO_VARIABLES: Variables = { names: [] };

/** Turns what a model returns into drafts. */
class ModelReader {
  /** The last draft's names. Nodes with the same names share one list, which is checked once. */
  private names: string[] = [];
  private readonly rowNames = new Set<string>();
  private draft!: NodeDraft;
  private node!: number;

  constructor(
    private readonly sign: number,
    private readonly states: StateList,
  ) {}

  /** `before` has the variables that `previous` may name. */
  read(model: PeriodModel, node: number, period: number, before?: Variables): NodeDraft {
    this.node = node;
    this.draft = new NodeDraft(period);
    this.rowNames.clear();
    this.checkFields(model, ['variables', 'constraints'], 'the result of the model');
    const { variables, constraints = [] } = model;
    this.checkFields(variables, null, 'variables');
    if (!Array.isArray(constraints)) throw this.fault(`constraints must be a list; got ${show(constraints)}`);
    this.checkNames(Object.keys(variables));
    for (const name of this.names) this.addVariable(name, variables[name]!);
    for (let index = 0; index < constraints.length; index++) this.addConstraint(constraints[index], index, before);
    this.draft.names = this.names;
    return this.draft;
  }

  private fault(message: string): FantreeError {
    return new FantreeError('invalid-model', `At node ${this.node} (period ${this.draft.period}): ${message}.`);
  }

  private checkNames(names: string[]): void {
    if (sameItems(names, this.names)) return;
    const bad = names.find((name) => !NAME.test(name));
    if (bad !== undefined) {
      throw this.fault(
        `the variable ${show(bad)} needs a name of at most 200 letters, digits and underscores, with no digit first`,
      );
    }
    this.names = names;
  }

  private checkFields(value: unknown, known: string[] | null, what: string, which: string | number = ''): void {
    if (typeof value !== 'object' || value === null || isList(value)) {
      throw this.fault(`${what}${which} must be an object; got ${show(value)}`);
    }
    if (!known) return;
    for (const field in value) {
      if (!known.includes(field)) {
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
    const lower = lowerBoundOf(this.number(min, 'min', what, name, -Infinity), integer);
    const upper = upperBoundOf(this.number(max, 'max', what, name, Infinity), integer);
    this.draft.addVariable(name, this.sign * this.number(cost, 'cost', what, name), lower, upper, integer);
  }

  private addConstraint(constraint: Constraint, index: number, before?: Variables): void {
    const what = 'constraint ';
    this.checkFields(constraint, CONSTRAINT_FIELDS, what, index);
    const { name, terms, previous, equals, min = -Infinity, max = Infinity } = constraint;
    if ((equals === undefined) === (constraint.min === undefined && constraint.max === undefined)) {
      throw this.fault(`constraint ${index} needs either equals, or min, max or both`);
    }
    if (previous !== undefined && !before && Object.keys(previous ?? {}).length > 0) {
      throw this.fault(
        `constraint ${index} uses previous variables, but the root has none. Put the initial state into its bound`,
      );
    }
    const { draft } = this;
    if (name !== undefined && (typeof name !== 'string' || name === '' || this.rowNames.has(name))) {
      throw this.fault(
        `the name of constraint ${index} is ${show(name)}. It must be a text that no other constraint of the node has`,
      );
    }
    if (name !== undefined) this.rowNames.add(name);
    if (terms !== undefined) this.addTerms(terms, index, 'this', { names: this.names });
    if (previous !== undefined) this.addTerms(previous, index, 'the previous', before ?? NO_VARIABLES);
    if (draft.column.length === draft.start[index]) {
      throw this.fault(`constraint ${index} has no terms. Give it coefficients in terms or previous, or leave it out`);
    }
    if (equals !== undefined) draft.addRow(this.number(equals, 'equals', what, index), equals, name);
    else {
      draft.addRow(
        this.number(min, 'min', what, index, -Infinity),
        this.number(max, 'max', what, index, Infinity),
        name,
      );
    }
  }

  private addTerms(terms: ByName<number>, index: number, when: 'this' | 'the previous', owner: Variables): void {
    this.checkFields(terms, null, 'the terms of constraint ', index);
    const { draft } = this;
    const columns = columnsByName(owner);
    for (const name in terms) {
      const column = columns.get(name);
      if (column === undefined) {
        throw this.fault(
          `constraint ${index} uses ${show(name)}, but the variables of ${when} period are ${owner.names.join(', ') || 'none'}`,
        );
      }
      const coefficient = this.number(terms[name], name, 'constraint ', index);
      draft.addTerm(when === 'this' ? column : this.states.columnFor(draft.period, name, 1), coefficient);
    }
  }
}

/** A tree or a lattice, with the user's model on it. */
export class ModelOnNodes {
  readonly problem: StagedProblem;
  private readonly reader: ModelReader;
  private readonly variablesAt: Variables[] = [];
  /** In a lattice: the variables that all nodes of each period have. */
  private readonly common: Variables[] = [];

  constructor(
    private readonly nodes: ScenarioTree | ScenarioLattice,
    private readonly model: Model,
    sign: number,
  ) {
    if (typeof model !== 'function') {
      throw new FantreeError('invalid-model', `The model must be a function of a node's state; got ${show(model)}.`);
    }
    const { periods, dimension, period, values } = nodes;
    const states = new StateList(periods);
    this.reader = new ModelReader(sign, states);
    const programs = collectPrograms(period.length, (node) => {
      const draft = this.draftAt(node, values.subarray(node * dimension, (node + 1) * dimension));
      this.remember(draft);
      return draft;
    });
    if (programs.templates.every(({ names }) => names.length === 0)) {
      throw new FantreeError('invalid-model', 'The model has no variables at any node.');
    }
    const graph = isTree(nodes) ? graphOfTree(nodes) : graphOfMoves(nodes);
    this.problem = { sign, graph, tree: isTree(nodes) ? nodes : undefined, states: states.states, ...programs };
    if (graph.discount) this.closeCycle();
  }

  /** The program of a node with these values, which may be those of a real path. */
  draftAt(node: number, values: Float64Array): NodeDraft {
    const { nodes } = this;
    const period = nodes.period[node];
    const returned = this.model({ period, periods: nodes.periods, values: Array.from(values), node });
    return this.reader.read(
      returned,
      node,
      period,
      isTree(nodes) ? this.variablesAt[nodes.parent[node]] : this.common[period - 1],
    );
  }

  private remember({ names, period }: NodeDraft): void {
    this.variablesAt.push({ names });
    const known = this.common[period]?.names ?? names;
    if (isTree(this.nodes)) return;
    this.common[period] = {
      names: known === names ? names : known.filter((name) => columnOf({ names }, name) !== undefined),
    };
  }

  /** The last period passes on what period 1 takes from the root. */
  private closeCycle(): void {
    const { states } = this.problem;
    const last = states.length - 1;
    const missing = states[0].find(({ name }) => columnOf(this.common[last], name) === undefined);
    if (missing) {
      throw new FantreeError(
        'invalid-model',
        `Period 1 uses the previous ${show(missing.name)}. In a cycle it also follows period ${last}, which has no such variable.`,
      );
    }
    states[last] = states[0];
  }
}
