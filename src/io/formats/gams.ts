// An include file for GAMS, with the ancestor relation as SCENRED2's interface takes it: the child first.
import { firstLeafOf } from '../../core/scenario-tree.js';
import type { Data } from '../options.js';
import { asNetwork } from './network.js';
import { formatNumber } from './numbers.js';

/** An explanatory text may have 255 bytes, and a character takes up to four. */
const LONGEST_TEXT = 63;

/** GAMS has no escapes: a text ends at its quote or its line, and %name% in it would be replaced while compiling. */
function explained(element: string, label: string | undefined): string {
  if (!label) return element;
  const text = [...label]
    .slice(0, LONGEST_TEXT)
    .join('')
    .replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')
    .replaceAll('"', "'")
    .replaceAll('%', '％');
  return `${element} "${text}"`;
}

function* declaration(opening: string, from: number, to: number, entry: (index: number) => string): Generator<string> {
  yield `${opening} /\n`;
  for (let index = from; index < to; index++) yield `  ${entry(index)}\n`;
  yield '/;\n';
}

/** Elements get generated names; labels become their explanatory texts. */
export function* writeGams(data: Data): Generator<string> {
  const { tree, added, leafLabel } = asNetwork(data);
  const { periods, dimension, parent, period, probability, values, periodLabels, componentLabels } = tree;
  const nodes = parent.length;
  const periodName = (t: number): string => (t < added ? 'root' : `t${t - added}`);
  yield '* A scenario tree written by fantree.\n$offDigit\n$onEmpty\n';
  yield* declaration('Set n "nodes"', 0, nodes, (node) => explained(`n${node}`, leafLabel(node)));
  yield* declaration('Set t "periods"', 0, periods, (t) => explained(periodName(t), periodLabels?.[t]));
  yield* declaration('Set c "components"', 0, dimension, (c) => explained(`c${c}`, componentLabels?.[c]));
  yield* declaration('Set ancestor(n,n) "a node and its parent"', 1, nodes, (node) => `n${node}.n${parent[node]}`);
  yield* declaration(
    'Set nodeperiod(n,t) "a node and its period"',
    0,
    nodes,
    (node) => `n${node}.${periodName(period[node])}`,
  );
  yield* declaration('Set leaf(n) "nodes of the last period"', firstLeafOf(tree), nodes, (node) => `n${node}`);
  yield* declaration(
    'Parameter prob(n) "unconditional probability"',
    0,
    nodes,
    (node) => `n${node} ${formatNumber(probability[node])}`,
  );
  const nodeOf = (index: number): string => `n${Math.floor(index / dimension)}`;
  const parameter = (opening: string, key: (index: number) => string): Generator<string> =>
    declaration(opening, added * dimension, values.length, (index) => `${key(index)} ${formatNumber(values[index])}`);
  yield* parameter('Parameter nodevalue(n,c) "random values"', (index) => `${nodeOf(index)}.c${index % dimension}`);
  yield* parameter(
    'Parameter valuebynode(c,n) "the same with the node last, for SCENRED"',
    (index) => `c${index % dimension}.${nodeOf(index)}`,
  );
  yield '$offEmpty\n$onDigit\n';
}
