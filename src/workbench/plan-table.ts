// The first rows of a file under each column's role. Choosing another role fills in the fields that say so.
import { describeRole, rowRole } from '../frontend/reading.js';
import type { Inspection } from '../io/inspect.js';
import type { PlannedColumn } from '../io/table-plan.js';
import { ColumnChoice } from './column-choice.js';
import { byId, fieldOf, make } from './dom.js';

const SHOWN = { dataRows: 4, rowsAbove: 6, columns: 60 };
const OPTION_OF: Record<string, string> = {
  time: 'timeColumn',
  scenario: 'labelColumn',
  component: 'componentColumn',
  probability: 'probabilityColumn',
};

function giveRole(
  columns: PlannedColumn[],
  { name, role: before }: PlannedColumn,
  role: string,
  form: HTMLFormElement,
  choice: ColumnChoice,
): void {
  const old = OPTION_OF[before === 'period' ? 'time' : before];
  if (old) fieldOf(form, old).value = old === 'timeColumn' ? '' : 'none';
  if (OPTION_OF[role]) fieldOf(form, OPTION_OF[role]).value = name;
  if (!OPTION_OF[role] || choice.ticked.length > 0) {
    const values = columns.filter((column) => (column.name === name ? role === 'value' : column.role === 'value'));
    const names = [...new Set(values.map((column) => column.name))];
    choice.replace(names, names);
  }
  form.dispatchEvent(new Event('change'));
}

export function showPlan(inspection: Inspection | undefined, form: HTMLFormElement, choice: ColumnChoice): void {
  const { firstRows = [], columns = [], rows } = inspection ?? {};
  byId('plan-box').hidden = firstRows.length === 0;
  const choosers = columns.slice(0, SHOWN.columns).map((column, index) => {
    const roles = [...new Set([column.role, 'value', ...Object.keys(OPTION_OF), 'ignored'])];
    const select = make('select', ...roles.map((role) => new Option(role)));
    Object.assign(select, {
      ariaLabel: `Role of column ${index + 1}`,
      title: describeRole(column),
      disabled: column.name === '',
    });
    select.onchange = (): void => giveRole(columns, column, select.value, form, choice);
    return make('th', select, make('small', column.part ?? column.reason ?? ''));
  });
  const body = Math.min(rows?.body ?? SHOWN.rowsAbove, firstRows.length);
  const lines = firstRows
    .map((cells, index) =>
      make(
        'tr',
        ...[`${index + 1} ${rowRole(rows, index + 1)}`, ...cells.slice(0, SHOWN.columns)].map((cell) =>
          make('td', cell),
        ),
      ),
    )
    .slice(Math.max(body - 1 - SHOWN.rowsAbove, 0), body - 1 + SHOWN.dataRows);
  byId('plan').replaceChildren(make('tr', make('th', 'row'), ...choosers), ...lines);
}
