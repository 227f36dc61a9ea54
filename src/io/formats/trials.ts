// Trials as another program writes them: JSON, or a table with a row for each scenario.
import { counted, show } from '../../core/errors.js';
import type { ScenarioSet } from '../../core/types.js';
import { readDecision, readPricing, checkFields, type CheckedTrial } from '../../reduction/trials.js';
import { invalidFile, type Reading } from '../options.js';
import { piecesOf, openText } from '../cells/text.js';
import { isInfeasible, readTrialTable } from './trial-table.js';

/** Checked trials on these scenarios. `variables` has the names of the decision's numbers, once a table has given them. */
export interface TrialsRead {
  trials: CheckedTrial[];
  variables?: string[];
  notes: string[];
}

/** Adds the trials of one file. */
export function readTrialFile(content: Uint8Array, scenarios: ScenarioSet, read: TrialsRead): void {
  const reading: Reading = { options: {}, detected: { format: 'csv' }, notes: read.notes };
  const text = openText(content, reading);
  const start = text.decode(text.start, Math.min(text.start + 200, text.bytes.length));
  const given = /^\s*[[{]/.test(start)
    ? trialsInJson([...piecesOf(text)].join(''), read.notes)
    : readTrialTable(text, reading, scenarios, read);
  for (const [index, trial] of given.entries()) {
    const name = given.length > 1 ? `trial ${index}` : 'the trial';
    checkFields(trial, '{ decision, costs, gradients }', name);
    const { decision, ...pricing } = trial as CheckedTrial;
    const checked = readDecision(decision, name, read.trials[0]?.decision.length);
    read.trials.push(readPricing(pricing, checked, scenarios.count, name));
  }
}

/** One trial, a list of them, or an object with that list under `trials`. */
function trialsInJson(text: string, notes: string[]): unknown[] {
  let json: { trials?: unknown };
  try {
    // Python writes Infinity and NaN, which JSON does not have.
    json = JSON.parse(text.replace(/("(?:[^"\\]|\\.)*")|-?Infinity|NaN/g, (word, quoted) => quoted ?? `"${word}"`));
  } catch (error) {
    throw invalidFile(`It starts like JSON, but is not valid: ${(error as Error).message}.`);
  }
  const trials = [json.trials ?? json].flat() as { costs?: unknown }[];
  let nulls = 0;
  for (const trial of trials) {
    if (!Array.isArray(trial?.costs)) continue;
    nulls += trial.costs.filter((cost) => cost === null).length;
    trial.costs = trial.costs.map((cost) => (cost === null || isInfeasible(cost) ? Infinity : cost));
  }
  if (nulls > 0) {
    notes.push(
      `Took ${counted(nulls, 'cost')} of ${show(null)} for infeasible, as JavaScript and Julia write infinity.`,
    );
  }
  return trials;
}
