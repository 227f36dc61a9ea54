// Reads the problem of a policy: MSPFormat, SMPS, or a lattice or tree with the user's model.
import { access } from 'node:fs/promises';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { FantreeError } from '../core/errors.js';
import { conflict } from '../core/options.js';
import type { ScenarioLattice } from '../core/types.js';
import { asMspPair, describeMsp, mspPartsOf } from '../frontend/policy.js';
import { JsonFile } from '../msp/json-file.js';
import { readMspLattice } from '../msp/read-lattice.js';
import { readMsp } from '../msp/read.js';
import type { MspFiles } from '../msp/types.js';
import type { Model } from '../program/model.js';
import type { ModelProblem, PolicyProblem } from '../program/policy/types.js';
import { parseSmps } from '../smps/read.js';
import { contentsOf, type PolicySource } from '../workflow/policy-file.js';
import type { Flags } from './arguments.js';
import { announce, fileFault, load, loadBytes, parse } from './input.js';
import { findSmps } from './smps-files.js';
import { describeProblem, loadFiles } from './smps-input.js';
import { say } from './terminal.js';

export interface Opened {
  problem: PolicyProblem;
  source: PolicySource;
  /** All files that were read. */
  paths: string[];
}

/** The module's model, which is its default export or the one named `model`, and any `sense` that it exports. */
export async function importModel(path: string): Promise<Pick<ModelProblem, 'model' | 'sense'>> {
  await access(path).catch((error) => Promise.reject(fileFault('read', path, error)));
  const exported = await import(pathToFileURL(resolve(path)).href).catch((error: Error) => {
    throw new FantreeError('invalid-model', `${path} could not be loaded: ${error.message}`);
  });
  const fields =
    typeof exported.default === 'function'
      ? { ...exported, model: exported.default }
      : { ...exported.default, ...exported };
  if (typeof fields.model !== 'function') {
    throw new FantreeError(
      'invalid-model',
      `${path} must export the model, a function of a node's state, as its default or as "model".`,
    );
  }
  const model: Model = (state) => {
    try {
      return fields.model(state);
    } catch (error) {
      throw new FantreeError(
        'invalid-model',
        `${path} failed at node ${state.node} (period ${state.period}): ${(error as Error).message}`,
      );
    }
  };
  return { model, sense: fields.sense };
}

/** The two files of MSPFormat, if these are such. One alone has the other beside it. */
export async function findMsp(given: string[]): Promise<Record<keyof MspFiles, { name: string }> | undefined> {
  const parts = given.length === 1 ? mspPartsOf(given[0]) : undefined;
  if (!parts) return asMspPair(given.map((name) => ({ name })));
  const other = `${parts.stem}.${parts.role === 'problem' ? 'lattice' : 'problem'}.json`;
  for (const name of [other, `${other}.gz`]) {
    if (
      await access(name).then(
        () => true,
        () => false,
      )
    ) {
      return asMspPair([{ name: given[0] }, { name }]);
    }
  }
  const remedy = parts.role === 'problem' ? 'Name both files.' : 'Name both files, or give `model`.';
  throw new FantreeError('invalid-file', `There is no ${other} beside ${given[0]}. ${remedy}`);
}

/** `read` does not take a lattice in MSPFormat, which `fantree lattice` writes by that ending. */
function latticeInMspFormat(name: string, content: Uint8Array): ScenarioLattice | undefined {
  const file = new JsonFile(name, content);
  if ('format' in file.root || 'transitions' in file.root || 'lattice' in file.root) return undefined;
  const notes: string[] = [];
  const { nodes, components } = readMspLattice(file, notes);
  const { stage: period, values, transitions } = nodes;
  const probability = Float64Array.from(period, (own) => Number(own === 0));
  transitions.from.forEach(
    (from, move) => (probability[transitions.to[move]] += probability[from] * transitions.probability[move]),
  );
  [
    ...notes,
    'MSPFormat does not record the options that built a lattice, so paths are routed by the default ones.',
  ].forEach((note) => say(`Note: ${note}`));
  return {
    periods: period.at(-1)! + 1,
    dimension: components.length,
    period,
    probability,
    values,
    transitions,
    componentLabels: components,
  };
}

async function openNodes(given: string[], modelPath: string, sense: ModelProblem['sense']): Promise<Opened> {
  if (given.length !== 1) throw conflict(`With \`model\`, give one file: a lattice or a tree; got ${given.length}.`);
  const exported = await importModel(modelPath);
  if (sense && exported.sense && sense !== exported.sense) {
    throw conflict(`\`sense\` is ${sense}, but ${modelPath} exports ${exported.sense}.`);
  }
  const files = await load(given);
  const inMspFormat = mspPartsOf(given[0]) && latticeInMspFormat(given[0], files[0].content);
  const input = inMspFormat ? undefined : await parse(files, {});
  if (input) announce(input);
  const nodes = { lattice: inMspFormat ?? input!.lattice, tree: input?.tree, routing: input?.routing };
  if (!nodes.lattice && !nodes.tree) {
    throw conflict(
      `${given[0]} holds scenarios, on which each later decision would see the future. Build a lattice or a tree from them first.`,
    );
  }
  const problem = { ...nodes, model: exported.model, sense: sense ?? exported.sense } as ModelProblem;
  return { problem, source: { kind: 'model', ...nodes }, paths: [...given, modelPath] };
}

async function openMsp(paths: Record<keyof MspFiles, { name: string }>): Promise<Opened> {
  const [problemFile, lattice] = await Promise.all(
    [paths.problem, paths.lattice].map(async ({ name }) => ({ name, content: await loadBytes(name) })),
  );
  const files = { problem: problemFile, lattice };
  const problem = readMsp(files);
  say(`Read ${problemFile.name}, ${lattice.name}: ${describeMsp(problem)}.`);
  problem.notes.forEach((note) => say(`Note: ${note}`));
  return { problem, source: { kind: 'msp', files: contentsOf(files) }, paths: [problemFile.name, lattice.name] };
}

/** A problem in SMPS comes as it is in its files, without any sample that `flags` ask for. */
export async function openAnyProblem(given: string[], flags: Flags): Promise<Opened> {
  const { model, sense } = flags as { model?: string; sense?: ModelProblem['sense'] };
  if (model !== undefined) return openNodes(given, model, sense);
  if (sense !== undefined) throw conflict('`sense` has no use without `model`, since a problem states its own.');
  const msp = await findMsp(given);
  if (msp) return openMsp(msp);
  if (given.length === 1 && /\.json$/i.test(given[0])) {
    throw conflict(`To solve on ${given[0]}, give \`model\` with a JavaScript module.`);
  }
  const found = await findSmps(given);
  const files = await loadFiles(found);
  const problem = parseSmps(files);
  describeProblem(problem, found).forEach(say);
  // Spelling the files out takes a while, and only a stored policy needs it.
  const source = {
    kind: 'smps' as const,
    sampling: {},
    get files() {
      return contentsOf(files);
    },
  };
  return { problem, source, paths: [...given, ...Object.values(found).map(({ name }) => name)] };
}
