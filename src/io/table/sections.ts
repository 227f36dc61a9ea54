// Tells another table below the first from one table whose title and header are repeated, as on each page.
import { isComment, textOf, type Cell } from '../cells/cells.js';
import type { Head } from '../plan/header.js';
import type { Plan } from '../table-plan.js';

const withoutDigits = (text: string): string => text.replace(/\d+/g, '0');

export class Sections {
  /** The title of the table at which reading has ended. */
  next?: { row: number; text: string };
  private title?: { row: number; text: string };
  private hasHeader = false;

  constructor(
    private readonly head: Head,
    private readonly plan: Plan,
  ) {}

  /** Whether the next row of data must be looked at. */
  get isOpen(): boolean {
    return this.title !== undefined;
  }

  noteAside(cells: Cell[], row: number): void {
    const isHeader = this.head.written.every((name, column) => name === textOf(cells[column]));
    if (isHeader) this.hasHeader = this.isOpen;
    else if (!isComment(cells) && textOf(cells[1]) === '') this.title ??= { row, text: textOf(cells[0]) };
  }

  /** Judges the first row of data after a title. */
  startsAnotherTable(cells: Cell[]): boolean {
    const { title, hasHeader, head } = this;
    if (!title) return false;
    this.title = undefined;
    this.hasHeader = false;
    const [key, firstKey] = [cells, head.sample[0]].map(([cell]) => textOf(cell));
    const isDated = this.plan.columns[0].role === 'time';
    const hasNewTitle = !head.titles.some((own) => withoutDigits(own) === withoutDigits(title.text));
    // The months of one table may be followed by the years of another.
    const hasOtherKeys = isDated ? /^\d+$/.test(key) && key.length !== firstKey.length : hasNewTitle;
    // A long table repeats its times for each scenario, but then has other keys beside them.
    const startsOver = key === firstKey && this.plan.layout !== 'long' && this.plan.possibleComponents.length === 0;
    if ((hasHeader && hasOtherKeys) || (startsOver && (hasHeader || hasNewTitle))) this.next = title;
    return this.next !== undefined;
  }
}
