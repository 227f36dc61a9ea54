// Reads a problem in MSPFormat: its `.problem.json`, with the lattice whose values it names.

import { show } from '../core/errors.js';
import { invalidData } from '../core/scenario-set.js';
import { listed } from '../io/options.js';
import { UniqueNames } from '../smps/names.js';
import { JsonFile, type Content } from './json-file.js';
import { readMspLattice } from './read-lattice.js';
import { evaluate, type Expression, type MspConstraint, type MspProblem, type MspVariable } from './types.js';
/** The two files, each as its text or bytes, or with a name for messages. Bytes may be in gzip. */
export type MspInput = Record<'problem' | 'lattice', Content | { name: string; content: Content }>;

const INFINITIES: Record<string, number> = { inf: Infinity, '-inf': -Infinity };
const DEEPEST_NESTING = 50;

class ProblemReader {
  /** The names that the problem uses, and that no node has. */
  readonly unknown = new Set<string>();
  private readonly componentOf: Map<string, number>;
  private readonly declared = new Set<string>();
  private readonly rowNames: UniqueNames[] = [];

  constructor(
    private readonly file: JsonFile,
    components: string[],
    private readonly stages: number,
  ) {
    this.componentOf = new Map(components.map((name, component) => [name, component]));
  }

  variable(value: unknown, place: string): MspVariable {
    const { file } = this;
    const fields = file.object(value, place);
    const { name, stage } = this.nameAndStage(fields, place);
    if (stage >= this.stages) {
      throw file.fault(place, `it is in stage ${stage}, but the lattice ends in stage ${this.stages - 1}`);
    }
    if (this.declared.has(`${stage} ${name}`)) {
      throw file.fault(place, `stage ${stage} has a variable ${show(name)} already`);
    }
    this.declared.add(`${stage} ${name}`);
    const type = file.oneOf(fields.type, ['CONTINUOUS', 'INTEGER', 'BINARY'], `${place}.type`);
    const [cost, min, max] = ['obj', 'lb', 'ub'].map((field) => this.expression(fields[field], `${place}.${field}`));
    if (typeof cost === 'number' && !Number.isFinite(cost)) {
      throw file.expected('a finite number', cost, `${place}.obj`);
    }
    return { name, stage, cost, min, max, integer: type !== 'CONTINUOUS', isBinary: type === 'BINARY' };
  }

  constraint(value: unknown, place: string): MspConstraint {
    const { file } = this;
    const fields = file.object(value, place);
    const terms = new Map<string, MspConstraint['terms'][number]>();
    file.list(fields.lhs, `${place}.lhs`).forEach((term, index) => {
      const own = `${place}.lhs[${index}]`;
      const { name, stage } = this.nameAndStage(file.object(term, own), own);
      const key = `${stage} ${name}`;
      if (!this.declared.has(key)) throw file.fault(own, `stage ${stage} has no variable ${show(name)}`);
      let coefficient = this.expression((term as Record<string, unknown>).coefficient, `${own}.coefficient`);
      if (typeof coefficient === 'number' && !Number.isFinite(coefficient)) {
        throw file.expected('a finite number', coefficient, `${own}.coefficient`);
      }
      if (terms.has(key)) {
        coefficient = folded([
          ['ADD', terms.get(key)!.coefficient],
          ['ADD', coefficient],
        ]);
      }
      terms.set(key, { name, stage, coefficient });
    });
    if (terms.size === 0) throw file.fault(`${place}.lhs`, 'it has no terms, and so belongs to no stage');
    const stage = [...terms.values()].reduce((latest, term) => Math.max(latest, term.stage), 0);
    this.rowNames[stage] ??= new UniqueNames();
    return {
      ...(typeof fields.name === 'string' && fields.name !== '' && { name: this.rowNames[stage].take(fields.name) }),
      stage,
      type: file.oneOf(fields.type, ['EQ', 'LEQ', 'GEQ'], `${place}.type`),
      terms: [...terms.values()],
      rhs: this.expression(fields.rhs, `${place}.rhs`),
    };
  }

  private nameAndStage({ name, stage }: Record<string, unknown>, place: string): { name: string; stage: number } {
    if (typeof name !== 'string') throw this.file.expected('a name', name, `${place}.name`);
    return { name, stage: this.file.stage(stage, `${place}.stage`) };
  }

  private expression(value: unknown, place: string, depth = 0): Expression {
    const { file } = this;
    if (typeof value === 'number') return value;
    if (typeof value === 'string') return this.named(value);
    if (!Array.isArray(value) || value.length === 0 || depth > DEEPEST_NESTING) {
      throw file.expected('a list of one number, one name, or steps with ADD or MUL', value, place);
    }
    if (value.length === 1 && typeof value[0] !== 'object') return this.expression(value[0], `${place}[0]`, depth + 1);
    return folded(
      value.map((step, index) => {
        const own = `${place}[${index}]`;
        const [[operation, operand] = [], ...more] = Object.entries(file.object(step, own));
        if (more.length > 0) throw file.fault(own, 'a step must have either ADD or MUL');
        return [file.oneOf(operation, ['ADD', 'MUL'], own), this.expression(operand, `${own}.${operation}`, depth + 1)];
      }),
    );
  }

  private named(name: string): Expression {
    if (Object.hasOwn(INFINITIES, name)) return INFINITIES[name];
    if (this.componentOf.has(name)) return { component: this.componentOf.get(name)! };
    this.unknown.add(name);
    return 0;
  }
}

/** Steps without any name are a plain number. */
function folded(steps: ['ADD' | 'MUL', Expression][]): Expression {
  return steps.every(([, operand]) => typeof operand === 'number') ? evaluate({ steps }, []) : { steps };
}

function opened(files: MspInput, role: keyof MspInput): JsonFile {
  const given = files?.[role];
  const { name, content } =
    typeof given === 'object' && given !== null && 'content' in given
      ? given
      : { name: `The ${role} file`, content: given };
  if (typeof content === 'string' || content instanceof Uint8Array || content instanceof ArrayBuffer) {
    return new JsonFile(name, content);
  }
  throw invalidData(`readMsp takes { problem, lattice }, each the text or bytes of a file; ${role} is ${show(given)}.`);
}

/**
 * Reads a problem in MSPFormat, for `trainPolicy`.
 *
 * @example await trainPolicy(readMsp({ problem: readFileSync('p.problem.json'), lattice: readFileSync('p.lattice.json.gz') }))
 */
export function readMsp(files: MspInput): MspProblem {
  const file = opened(files, 'problem');
  const listedVariables = file.list(file.root.variables, 'variables');
  const notes: string[] = [];
  const { nodes, components } = readMspLattice(opened(files, 'lattice'), notes);
  const periods = nodes.stage.at(-1)! + 1;
  const reader = new ProblemReader(file, components, periods);
  const { name, maximize } = file.root;
  if (typeof maximize !== 'boolean') throw file.expected('true or false', maximize, 'maximize');
  const variables = listedVariables.map((value, index) => reader.variable(value, `variables[${index}]`));
  const constraints = file
    .list(file.root.constraints, 'constraints')
    .map((value, index) => reader.constraint(value, `constraints[${index}]`));
  if (variables.length === 0) throw file.fault('variables', 'there are none');
  if (!variables.some(({ stage }) => stage === periods - 1)) {
    notes.push(`The lattice goes on to stage ${periods - 1}, in which the problem has no variables.`);
  }
  if (reader.unknown.size > 0) notes.push(`No node has a value named ${listed([...reader.unknown])}, so 0 is used.`);
  return {
    name: typeof name === 'string' ? name : '',
    sense: maximize ? 'maximize' : 'minimize',
    periods,
    componentLabels: components,
    notes,
    msp: { variables, constraints, nodes },
  };
}
