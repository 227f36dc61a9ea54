// The problems that a policy can be trained for, and how a real path is solved on each.
import { FantreeError, isList, show } from '../../core/errors.js';
import { choice, conflict } from '../../core/options.js';
import { readLattice } from '../../core/scenario-lattice.js';
import { invalidData, readSet } from '../../core/scenario-set.js';
import { readTree } from '../../core/scenario-tree.js';
import type { ScenarioInput, ScenarioLattice, ScenarioTree } from '../../core/types.js';
import { isMsp, type MspProblem } from '../../msp/types.js';
import { SENSES } from '../../reduction/trials.js';
import { withRecorded } from '../../routing/recorded.js';
import type { RouteOptions } from '../../routing/route.js';
import { isProblem, treeOf } from '../../smps/scenarios/problem.js';
import type { SmpsProblem } from '../../smps/types.js';
import { signOf, type Program } from '../model.js';
import { sameItems } from '../staged/draft.js';
import { blocksOf, hasIndependentBlocks } from '../staged/from-blocks.js';
import { ModelOnNodes } from '../staged/from-model.js';
import { stageMsp } from '../staged/from-msp.js';
import { stageProgram } from '../staged/from-program.js';
import { stageOnNodes } from '../staged/from-smps.js';
import { graphOfTree, sizeAsTree } from '../staged/graph.js';
import {
  programWith,
  templateAt,
  type NodeProgram,
  type StagedProblem,
  type Template,
  type ValueWriter,
} from '../staged/problem.js';
import { routeStepByStep, routeToNearest, type NodeValues, type RoutedPaths } from './routes.js';
import type { ModelProblem, Policy, PolicyProblem } from './types.js';

export interface Multistage {
  problem: StagedProblem;
  provenOn: Policy['provenOn'];
  route(paths: ScenarioInput, options: RouteOptions): RoutedPaths;
  /** A node's program on the values of a real path. It has the node's own template wherever it has that shape. */
  programOn(node: number, values: Float64Array): { template: Template; program: NodeProgram };
}

export function multistageOf(given: PolicyProblem | Program): Multistage {
  if (isMsp(given)) return ofMsp(given);
  if (isProblem(given)) return ofSmps(given);
  if (typeof given === 'object' && given !== null && !isList(given)) {
    if ('columns' in given) return ofProgram(given);
    if ('lattice' in given || 'tree' in given) return ofModel(given);
  }
  throw invalidData(
    `Pass { lattice, model }, { tree, model }, or the result of readSmps or readMsp; got ${show(given)}.`,
  );
}

function ofModel(given: ModelProblem): Multistage {
  const { lattice, tree, model, routing } = given as ModelProblem & { lattice?: ScenarioLattice; tree?: ScenarioTree };
  if (lattice && tree) throw invalidData('The problem has both a lattice and a tree. Give only one of them.');
  const nodes = lattice ? readLattice(lattice) : readTree(tree!);
  const onNodes = new ModelOnNodes(nodes, model, signOf(choice('sense', given.sense, SENSES)));
  const { problem } = onNodes;
  const stateCounts = problem.states.map((states) => states.length);
  return {
    problem,
    provenOn: lattice ? 'lattice' : 'tree',
    route: (paths, options) =>
      routeStepByStep(nodes, readSet(paths), withRecorded(options, routing, nodes.scale ?? routing?.scale)),
    programOn(node, values) {
      const draft = onNodes.draftAt(node, values);
      const added = problem.states[draft.period - 1]?.[stateCounts[draft.period - 1]];
      if (added) {
        throw new FantreeError(
          'invalid-model',
          `On a path's values, period ${draft.period} uses the previous ${show(added.name)}, which it uses at no node. The policy knows nothing of that state.`,
        );
      }
      const usual = templateAt(problem, node);
      const hasShape = sameItems(draft.names, usual.names) && sameItems(draft.rowNames, usual.rowNames);
      const numbers = hasShape && sameItems(draft.integer, usual.integer) && draft.numbersLike(usual);
      if (numbers) return { template: usual, program: programWith(usual, numbers) };
      const own = draft.template();
      return { template: hasShape ? usual : own, program: programWith(own, own.numbers) };
    },
  };
}

/** For problems from files, whose templates say where each value goes. */
function ofFile(
  { problem, writeValues }: { problem: StagedProblem; writeValues: ValueWriter },
  nodes: NodeValues,
  provenOn: Policy['provenOn'],
): Multistage {
  return {
    problem,
    provenOn,
    route(paths, options) {
      const useless = Object.keys(options).find((name) => options[name as keyof RouteOptions] !== undefined);
      if (useless) throw conflict(`\`${useless}\` has no use with a problem from a file.`);
      return routeToNearest(problem.graph, nodes, readSet(paths));
    },
    programOn(node, values) {
      const template = templateAt(problem, node);
      const own = new Float64Array(template.random.length);
      const numbers = template.numbers.slice();
      writeValues(template.period, values, own, 0);
      template.random.forEach((place, entry) => (numbers[place] = own[entry]));
      return { template, program: programWith(template, numbers) };
    },
  };
}

function ofMsp(given: MspProblem): Multistage {
  const staged = stageMsp(given);
  const followsMoves = sizeAsTree(staged.problem.graph).nodes <= staged.problem.templateOf.length;
  return ofFile(
    staged,
    { values: given.msp.nodes.values, componentLabels: given.componentLabels, followsMoves },
    'lattice',
  );
}

function ofSmps(given: SmpsProblem): Multistage {
  const tree = hasIndependentBlocks(given) ? undefined : treeOf(given);
  const { graph, values } = tree ? { graph: graphOfTree(tree), values: tree.values } : blocksOf(given);
  const nodes = { values, componentLabels: given.componentLabels, followsMoves: true };
  return ofFile(stageOnNodes(given, graph, values), nodes, given.sampling ? 'sample' : 'all');
}

function ofProgram(program: Program): Multistage {
  const refuse = (): never => {
    throw invalidData(
      'A program has lost its model, and so cannot be solved on new values. Pass { tree, model } instead.',
    );
  };
  return { problem: stageProgram(program), provenOn: 'all', route: refuse, programOn: refuse };
}
