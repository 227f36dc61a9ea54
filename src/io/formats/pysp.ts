// ScenarioStructure.dat, the tree description of PySP, which mpi-sppy reads too.
import { isTree, firstLeafOf } from '../../core/scenario-tree.js';
import { bucketsOf } from '../../core/sorting.js';
import type { Data } from '../options.js';
import { asNetwork } from './network.js';

function* block(opening: string, from: number, to: number, line: (index: number) => string): Generator<string> {
  yield `${opening} :=\n`;
  for (let index = from; index < to; index++) yield `  ${line(index)}\n`;
  yield ';\n\n';
}

/** A tree gets a stage for each period, and a set two stages. Names are generated, so no label needs escaping. */
export function* writePysp(data: Data): Generator<string> {
  const { tree } = asNetwork(isTree(data) ? data : { ...data, periods: 1, periodLabels: undefined });
  const { periods, parent, period, probability } = tree;
  const nodes = parent.length;
  const firstLeaf = firstLeafOf(tree);
  const { starts, members } = bucketsOf(parent, nodes);
  const childrenOf = (node: number): Int32Array => members.subarray(starts[node], starts[node + 1]);
  const childSums = new Float64Array(nodes);
  for (let node = 1; node < nodes; node++) childSums[parent[node]] += probability[node];
  const conditional = (node: number): number => {
    if (node === 0) return 1;
    const siblings = childSums[parent[node]];
    return siblings > 0 ? probability[node] / siblings : 1 / childrenOf(parent[node]).length;
  };

  yield '# A scenario tree written by fantree. Stages count from 1; nodes and scenarios from 0, as in its other formats.\n\n';
  yield* block('set Stages', 0, periods, (t) => `Stage${t + 1}`);
  yield* block('set Nodes', 0, nodes, (node) => `Node${node}`);
  yield* block('param NodeStage', 0, nodes, (node) => `Node${node} Stage${period[node] + 1}`);
  for (let node = 0; node < firstLeaf; node++) {
    yield `set Children[Node${node}] := ${Array.from(childrenOf(node), (child) => `Node${child}`).join(' ')} ;\n`;
  }
  yield '\n';
  yield* block('param ConditionalProbability', 0, nodes, (node) => `Node${node} ${conditional(node)}`);
  yield* block('set Scenarios', firstLeaf, nodes, (leaf) => `Scenario${leaf - firstLeaf}`);
  yield* block('param ScenarioLeafNode', firstLeaf, nodes, (leaf) => `Scenario${leaf - firstLeaf} Node${leaf}`);
  yield '# Add the names that only your model knows, for every stage:\n';
  yield '#   set StageVariables[Stage1] := YourVariable[*] ;\n#   param StageCost := Stage1 YourFirstCost Stage2 YourSecondCost ;\n';
}
