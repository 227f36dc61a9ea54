import { conflict } from '../core/options.js';
import type { ScenarioSet } from '../core/types.js';
import { MOST_CALENDAR_CELLS } from '../plot/calendar.js';
import type { JobCommand } from './summary.js';

export const PICTURES = {
  fan: 'Scenarios over time',
  scatter: 'Scatter',
  distance: 'Distance against scenarios kept',
  duration: 'Duration curves',
  expanded: 'The whole input, and what stands for it',
  calendar: 'Calendar',
  tree: 'Tree over time',
  branching: 'Branching structure',
  lattice: 'Lattice over time',
};

export type Picture = keyof typeof PICTURES;

/** What a job gives, as far as the choice of picture depends on it. */
export interface Outcome {
  command: JobCommand;
  hasTree: boolean;
  /** Whether scenarios are added or deleted one by one, which gives a curve of distances. */
  stepwise: boolean;
}

export function isStepwise({ method, trials, rounds, contiguous }: Record<string, unknown>): boolean {
  return !contiguous && method !== 'sample' && method !== 'energy' && trials === undefined && rounds === undefined;
}

/** The pictures that suit a job, the best first. */
export function picturesFor(
  { count, periods, dimension }: ScenarioSet,
  { command, hasTree, stepwise }: Outcome,
): Picture[] {
  if (command === 'lattice') return ['lattice'];
  const reduces = command === 'reduce';
  const suits = {
    tree: hasTree,
    branching: hasTree,
    scatter: reduces && periods * dimension === 2,
    fan: reduces,
    distance: reduces && stepwise,
    duration: reduces && !hasTree,
    expanded: reduces && !hasTree,
    calendar: reduces && !hasTree && count <= MOST_CALENDAR_CELLS,
  };
  return (Object.keys(suits) as (keyof typeof suits)[]).filter((picture) => suits[picture]);
}

export function choosePicture(suitable: Picture[], wanted: Picture = suitable[0]): Picture {
  if (suitable.includes(wanted)) return wanted;
  throw conflict(`The \`plotKind\` ${wanted} does not suit this job. Choose from ${suitable.join(', ')}.`);
}
