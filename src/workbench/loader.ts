// The worker that reads a file or draws a sample, so that a large one does not freeze the page.
import type { ClockChange } from '../core/sequence.js';
import type { ScenarioSet, ScenarioTree } from '../core/types.js';
import { describeMsp } from '../frontend/policy.js';
import { describeSize } from '../frontend/problem.js';
import { SAMPLERS, type SamplerName } from '../frontend/samplers.js';
import { timesToExpand, withoutSegments } from '../frontend/year.js';
import { readAndInspect, type Inspection } from '../io/inspect.js';
import { checkFileSize } from '../io/limits.js';
import type { ReadOptions } from '../io/options.js';
import { byName } from '../io/several.js';
import { isMsp } from '../msp/types.js';
import type { Routing } from '../routing/recorded.js';
import { areProblem, readProblem } from './problem-files.js';

export type Source = { files: File[]; options: ReadOptions } | { sample: SamplerName };

export interface Loaded {
  scenarios: ScenarioSet;
  tree?: ScenarioTree;
  routing?: Routing;
  groups?: string[];
  times?: string[];
  clockChanges?: ClockChange[];
}

/** The inspection comes back after a fault too, since it is what the user needs to mend it. */
export interface LoadReply {
  data?: Loaded;
  error?: string;
  inspection?: Inspection;
  /** In place of `data`, where the files are a problem. */
  problem?: LoadedProblem;
}

export interface LoadedProblem {
  format: 'SMPS' | 'MSPFormat';
  description: string;
  notes: string[];
  stages: number;
  scenarioCount?: number;
  /** The files, as the command takes them. */
  names: string[];
}

async function loadProblem(files: File[]): Promise<LoadedProblem> {
  const { problem, names } = await readProblem(files);
  const { notes } = problem;
  if (isMsp(problem)) {
    return { format: 'MSPFormat', description: describeMsp(problem), notes, stages: problem.periods, names };
  }
  const { periodLabels, scenarioCount } = problem;
  return {
    format: 'SMPS',
    description: describeSize(problem),
    notes,
    stages: periodLabels.length,
    scenarioCount,
    names,
  };
}

async function load(source: Source): Promise<LoadReply> {
  if ('sample' in source) return { data: { scenarios: SAMPLERS[source.sample].sample() } };
  checkFileSize(source.files.reduce((sum, { size }) => sum + size, 0));
  if (await areProblem(source.files)) return { problem: await loadProblem(source.files) };
  const files = await Promise.all(
    source.files.sort(byName).map(async (file) => ({ name: file.name, content: await file.arrayBuffer() })),
  );
  const { result, inspection } = await readAndInspect(files, source.options);
  const read = result && withoutSegments(result);
  return {
    data: read && {
      scenarios: read.scenarios,
      tree: read.tree,
      routing: read.routing,
      groups: source.options.groupBy === undefined ? undefined : read.groups,
      ...timesToExpand(read),
    },
    error: inspection.error?.message,
    inspection,
  };
}

self.onmessage = async ({ data: source }: MessageEvent<Source>): Promise<void> => {
  self.postMessage(await load(source).catch((error: Error) => ({ error: error.message })));
};
