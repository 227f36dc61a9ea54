// Reads the files of `--trials`.
import { counted } from '../core/errors.js';
import type { ScenarioSet } from '../core/types.js';
import { readTrialFile, type TrialsRead } from '../io/formats/trials.js';
import { inFile } from '../io/several.js';
import type { Trial } from '../reduction/trials.js';
import { load } from './input.js';
import { say } from './terminal.js';

export async function loadTrials(paths: string[], scenarios: ScenarioSet): Promise<Trial[]> {
  const read: TrialsRead = { trials: [], notes: [] };
  for (const { name, content } of await load(paths)) {
    try {
      readTrialFile(content, scenarios, read);
    } catch (error) {
      throw inFile(name, error);
    }
    for (const note of read.notes.splice(0)) say(`Note: ${name}: ${note}`);
  }
  const withGradients = read.trials.filter(({ gradients }) => gradients).length;
  say(`Read ${counted(read.trials.length, 'trial')}, ${withGradients} with gradients.`);
  return read.trials;
}
