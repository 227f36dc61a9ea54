// Reads MSPFormat's `.lattice.json`: an object from each node's name to its stage, its values and its successors.
import { counted, show } from '../core/errors.js';
import { checkValueCount } from '../core/limits.js';
import { PROBABILITY_SLACK } from '../core/scenario-tree.js';
import type { JsonFile } from './json-file.js';
import type { MspNodes } from './types.js';

/** Probabilities that were rounded for the file may miss a sum of 1 by this much. */
const ROUNDED = 0.01;

interface Listed {
  label: string;
  place: string;
  stage: number;
  state: Record<string, unknown>;
  successors: Record<string, unknown>;
}

function listedNodes(file: JsonFile): Listed[] {
  if ('variables' in file.root) throw file.fault('the top level', 'this is a problem, where its lattice is expected');
  if (file.root.format === 'fantree') {
    throw file.fault('the top level', "this is in fantree's own format. Write the lattice as mspformat");
  }
  const nodes = Object.entries(file.root).map(([label, value]) => {
    const place = `node ${show(label)}`;
    const { stage, state = {}, successors = {} } = file.object(value, place);
    return {
      label,
      place,
      stage: file.stage(stage, `${place}, stage`),
      state: file.object(state, `${place}, state`),
      successors: file.object(successors, `${place}, successors`),
    };
  });
  return nodes.sort((first, second) => first.stage - second.stage);
}

function valuesOf(file: JsonFile, nodes: Listed[], components: string[]): Float64Array {
  checkValueCount([nodes.length, 'node'], [components.length, 'component']);
  const values = new Float64Array(nodes.length * components.length);
  nodes.forEach(({ state, place }, node) =>
    components.forEach((name, component) => {
      const value = Object.hasOwn(state, name) ? state[name] : 0;
      if (!Number.isFinite(value)) throw file.expected('a number', value, `${place}, state ${show(name)}`);
      values[node * components.length + component] = value as number;
    }),
  );
  return values;
}

function transitionsOf(file: JsonFile, nodes: Listed[], notes: string[]): MspNodes['transitions'] {
  const indexOf = new Map(nodes.map(({ label }, node) => [label, node]));
  const moves = { from: [] as number[], to: [] as number[], probability: [] as number[] };
  let rescaled = 0;
  nodes.forEach(({ successors, stage, place }, from) => {
    let sum = 0;
    for (const [label, probability] of Object.entries(successors)) {
      const to = indexOf.get(label);
      const own = `${place}, successor ${show(label)}`;
      if (to === undefined) throw file.fault(own, 'there is no such node');
      if (nodes[to].stage !== stage + 1) {
        throw file.fault(own, `it is in stage ${nodes[to].stage}, and must be in stage ${stage + 1}`);
      }
      if (!(Number.isFinite(probability) && (probability as number) >= 0)) {
        throw file.expected('a probability', probability, own);
      }
      moves.from.push(from);
      moves.to.push(to);
      moves.probability.push(probability as number);
      sum += probability as number;
    }
    if (stage === nodes.at(-1)!.stage) return;
    if (Math.abs(sum - 1) > ROUNDED) {
      throw file.fault(place, `the probabilities of its successors sum to ${sum}, and must sum to 1`);
    }
    if (Math.abs(sum - 1) > PROBABILITY_SLACK) rescaled++;
  });
  if (rescaled > 0) {
    notes.push(`${file.name}: at ${counted(rescaled, 'node')}, the successors' probabilities were scaled to sum to 1.`);
  }
  return {
    from: Int32Array.from(moves.from),
    to: Int32Array.from(moves.to),
    probability: Float64Array.from(moves.probability),
  };
}

export function readMspLattice(file: JsonFile, notes: string[]): { nodes: MspNodes; components: string[] } {
  const listed = listedNodes(file);
  if (listed[0]?.stage !== 0) throw file.fault('the top level', 'no node is in stage 0');
  const components = [...new Set(listed.flatMap(({ state }) => Object.keys(state)))];
  const nodes = {
    labels: listed.map(({ label }) => label),
    stage: Int32Array.from(listed, ({ stage }) => stage),
    values: valuesOf(file, listed, components),
    transitions: transitionsOf(file, listed, notes),
  };
  return { nodes, components };
}
