// What the command and the workbench say about a problem in SMPS.
import { counted, grouped } from '../core/errors.js';
import { describeCount } from '../smps/scenarios/outcomes.js';
import type { SmpsProblem } from '../smps/types.js';

export function describeSize(problem: SmpsProblem): string {
  const { periodLabels, model, scenarioCount } = problem;
  const { columns, rows } = model.core;
  const integers = columns.filter(({ integer }) => integer).length;
  const parts = [
    `${describeCount(problem)} scenario${scenarioCount === 1 ? '' : 's'}`,
    counted(periodLabels.length, 'stage'),
    `${grouped(model.entries.length)} random ${model.entries.length === 1 ? 'entry' : 'entries'}`,
    `a core of ${counted(rows.length, 'row')} and ${counted(columns.length, 'column')}${integers > 0 ? `, ${grouped(integers)} of them integer` : ''}`,
  ];
  return parts.join(', ');
}
