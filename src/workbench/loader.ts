// The worker that reads a file or draws a sample, so that a large one does not freeze the page.
import type { ScenarioSet, ScenarioTree } from '../core/types.js';
import { SAMPLERS, type SamplerName } from '../frontend/samplers.js';
import { checkFileSize } from '../io/limits.js';
import type { Reading, ReadOptions } from '../io/options.js';
import { readInto } from '../io/read.js';

export type Source = { file: File; options: ReadOptions } | { sample: SamplerName };

export interface Loaded {
  scenarios: ScenarioSet;
  tree?: ScenarioTree;
}

/** What was detected comes back after a fault too, since it is what the user needs to mend it. */
export type LoadReply = Omit<Reading, 'options'> &
  ({ data: Loaded; error?: undefined } | { error: string; data?: undefined });

async function load(source: Source, reading: Reading): Promise<Loaded> {
  if ('sample' in source) return { scenarios: SAMPLERS[source.sample].sample() };
  checkFileSize(source.file.size);
  const { scenarios, tree } = await readInto(await source.file.arrayBuffer(), reading);
  return { scenarios, tree };
}

self.onmessage = async ({ data: source }: MessageEvent<Source>): Promise<void> => {
  const reading: Reading = {
    options: 'options' in source ? source.options : {},
    detected: { format: 'csv' },
    notes: [],
  };
  const outcome = await load(source, reading).then(
    (data) => ({ data }),
    (error: Error) => ({ error: error.message }),
  );
  self.postMessage({ detected: reading.detected, notes: reading.notes, ...outcome } satisfies LoadReply);
};
