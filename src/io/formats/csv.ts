import { labelField } from '../cells/own-table.js';
import { formatNumber } from './numbers.js';
import type { OwnTable } from './own-columns.js';

export function* writeCsv({ rows, columns }: OwnTable, separator: string): Generator<string> {
  yield `${columns.map(({ name, labelled }) => (labelled ? labelField(name) : name)).join(separator)}\n`;
  const fields = new Map<string, string>();
  const fieldOf = (label: string): string => fields.get(label) ?? fields.set(label, labelField(label)).get(label)!;
  for (let row = 0; row < rows; row++) {
    let line = '';
    for (let column = 0; column < columns.length; column++) {
      const cell = columns[column].at(row);
      line +=
        (typeof cell === 'string' ? fieldOf(cell) : formatNumber(cell)) +
        (column < columns.length - 1 ? separator : '\n');
    }
    yield line;
  }
}
