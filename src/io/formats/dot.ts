import type { Data } from '../options.js';
import { asNetwork } from './network.js';

/** In a label, Graphviz also reads backslashes and HTML entities. */
function quoted(lines: string[]): string {
  const escaped = lines.map((line) =>
    line
      .replace(/[\\"]/g, '\\$&')
      .replaceAll('&', '&amp;')
      .replace(/\p{Cc}+/gu, ' '),
  );
  return `"${escaped.join('\\n')}"`;
}

function short(value: number): number {
  return Number(value.toPrecision(5));
}

/** A Graphviz drawing: values in the nodes, and unconditional probabilities on the edges. */
export function* writeDot(data: Data): Generator<string> {
  const { tree, added, leafLabel } = asNetwork(data);
  const { dimension, parent, period, probability, values, periodLabels, componentLabels } = tree;
  yield 'digraph fantree {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n';
  for (let node = 0; node < parent.length; node++) {
    const states = Array.from(values.subarray(node * dimension, (node + 1) * dimension), (value, c) =>
      componentLabels ? `${componentLabels[c]}: ${short(value)}` : String(short(value)),
    );
    const lines = node < added ? ['root'] : [leafLabel(node), periodLabels?.[period[node]], ...states];
    yield `  n${node} [label=${quoted(lines.filter((line) => line !== undefined))}];\n`;
    if (node > 0) yield `  n${parent[node]} -> n${node} [label="${short(probability[node])}"];\n`;
  }
  yield '}\n';
}
