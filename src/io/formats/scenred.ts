// The text formats of GAMS SCENRED2, for a fan and for a tree.
import { show } from '../../core/errors.js';
import { MAX_VALUES, checkSetSize } from '../../core/limits.js';
import { isTree } from '../../core/scenario-tree.js';
import type { Draft } from '../missing.js';
import { treeFromNodes } from '../node-list.js';
import { invalidFile, type Data, type Reading } from '../options.js';
import { isMissing, looseNumber } from '../cells/cells.js';
import { piecesOf, type Text } from '../cells/text.js';
import { formatNumber, formatNumbers } from './numbers.js';

const KEYWORD = /^(TYPE|TIME|SCEN|NODES|RANDOM|DATA|END)$/i;

/** The sections may come in any order, so any keyword may be the first. */
export function looksLikeScenred(start: string): boolean {
  return (
    /^[ \t]{0,80}TYPE[ \t]+(FAN|TREE)[ \t]*$/im.test(start) ||
    /^DATA[ \t]*\n/i.test(start.replace(/^[ \t]{0,80}(\*.*|END)$/gim, '').trimStart())
  );
}

interface Sections {
  fields: Map<string, string>;
  numbers: number[];
  /** The line of each number. */
  lines: number[];
}

function readSections(text: Text): Sections {
  const sections: Sections = { fields: new Map(), numbers: [], lines: [] };
  let line = 0;
  let inData = false;
  for (const piece of piecesOf(text)) {
    for (const content of piece.slice(0, -1).split('\n')) {
      line++;
      const words = content.replace(/\*.*/, '').split(/\s+/).filter(Boolean);
      if (KEYWORD.test(words[0] ?? '')) {
        const keyword = words.shift()!.toUpperCase();
        inData = keyword === 'DATA';
        sections.fields.set(keyword, inData ? '' : words.splice(0).join(' '));
      }
      for (const word of words) {
        const number = looseNumber(word);
        if (!inData) {
          throw invalidFile(`${show(word)} in line ${line} is no SCENRED2 keyword, and stands outside DATA.`);
        }
        // A comma in 1,234 would be read as a thousands separator, which this format does not have.
        const value = word.includes(',') ? Number(word.replace(',', '.')) : number;
        if (!Number.isFinite(value) && !isMissing(word)) {
          throw invalidFile(`${show(word)} in line ${line} is not a finite number.`);
        }
        sections.numbers.push(value);
        sections.lines.push(line);
      }
    }
  }
  return sections;
}

export function readScenred(text: Text, reading: Reading): Draft | Data {
  const { fields, numbers, lines } = readSections(text);
  const size = (keyword: string): number => {
    const value = Number(fields.get(keyword));
    if (Number.isSafeInteger(value) && value >= 1) return value;
    throw invalidFile(
      `The SCENRED2 header needs ${keyword} with a whole number of at least 1; got ${show(fields.get(keyword) ?? 'nothing')}.`,
    );
  };
  const type = fields.get('TYPE')?.toUpperCase();
  if (type !== 'FAN' && type !== 'TREE') throw invalidFile('The SCENRED2 header needs TYPE FAN or TYPE TREE.');
  const dimension = size('RANDOM');
  const [count, periods, lead] = type === 'FAN' ? [size('SCEN'), size('TIME'), 1] : [size('NODES'), 1, 2];
  if (count * periods * dimension > MAX_VALUES) checkSetSize(count, periods, dimension);
  const length = periods * dimension;
  const record = lead + length;
  if (numbers.length !== count * record) {
    throw invalidFile(
      `The SCENRED2 header promises ${count} ${type === 'FAN' ? 'scenarios' : 'nodes'} of ${record} numbers, ${count * record} in all, but DATA has ${numbers.length}.`,
    );
  }
  const sourceOf = (index: number): number => Math.floor(index / length) * record + lead + (index % length);
  const values = Float64Array.from({ length: count * length }, (_, index) => numbers[sourceOf(index)]);
  const probabilities = Float64Array.from({ length: count }, (_, index) => numbers[index * record + lead - 1]);
  const placeOf = (index: number): string => `line ${lines[sourceOf(index)]}`;
  if (type === 'FAN') return { count, periods, dimension, values, probabilities, placeOf };

  if (values.some(Number.isNaN)) {
    throw invalidFile(`A value is missing in ${placeOf(values.findIndex(Number.isNaN))}. A tree must be complete.`);
  }
  const parents = Int32Array.from({ length: count }, (_, node) => {
    const predecessor = numbers[node * record];
    if (Number.isInteger(predecessor) && predecessor >= 1 && predecessor <= count) {
      return predecessor === node + 1 ? -1 : predecessor - 1;
    }
    throw invalidFile(`The predecessor ${predecessor} in line ${lines[node * record]} is no node from 1 to ${count}.`);
  });
  return treeFromNodes(parents, probabilities, values, (node) => `line ${lines[node * record]}`, reading).tree;
}

export function* writeScenred(data: Data): Generator<string> {
  const { periods, dimension, values } = data;
  if (isTree(data)) {
    const names = Array.from({ length: dimension }, (_, c) => `RAND-${c + 1}`).join(' ');
    yield `TYPE TREE\nNODES ${data.parent.length}\nRANDOM ${dimension}\nDATA\n* PRED PROB ${names}\n`;
    for (let node = 0; node < data.parent.length; node++) {
      yield `${Math.max(data.parent[node], 0) + 1} ${formatNumber(data.probability[node])} ${formatNumbers(values, node * dimension, dimension, ' ')}\n`;
    }
  } else {
    yield `TYPE FAN\nTIME ${periods}\nSCEN ${data.count}\nRANDOM ${dimension}\nDATA\n`;
    for (let i = 0; i < data.count; i++) {
      yield `${formatNumber(data.probabilities[i])}\n`;
      for (let t = 0; t < periods; t++) {
        yield `${formatNumbers(values, (i * periods + t) * dimension, dimension, ' ')}\n`;
      }
    }
  }
  yield 'END\n';
}
