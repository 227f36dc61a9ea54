// Every option of `reduce`: what it takes, what it needs, and what rules it out. The checks and their messages, the
// command's flags and the workbench's fields all read this table.
import { REPRESENTATIVES } from '../core/mean.js';
import { conflict } from '../core/options.js';
import { METRICS, NORMS } from '../costs/cost-model.js';
import { BACKENDS } from '../kernels/job.js';
import { REDUCTION_METHODS, REFINEMENTS, type ReduceOptions } from './options.js';
import { SENSES } from './trials.js';

/** The circumstances that can rule an option out, as a message names them. */
const CIRCUMSTANCES = {
  energy: 'The energy `method`',
  trials: '`trials`',
  sample: 'The sample `method`',
  contiguous: '`contiguous`',
  timeSteps: '`timeSteps`',
  certify: 'Certifying by `refine`',
  keepTail: '`keepTail`',
  previous: '`previous`',
  // The caller names the rest, since they do not show in the options.
  model: 'reduceForModel',
  tree: 'A tree',
  program: 'A program',
  problem: 'A problem in SMPS',
  rounds: '`rounds`',
  stream: 'A stream',
};

export type Circumstance = keyof typeof CIRCUMSTANCES;

interface Exclusion {
  by: Circumstance[];
  reason: string;
  /** Where only some values are ruled out: the words for the given one, or false if it is not among them. */
  only?: (options: ReduceOptions) => string | false;
}

export interface OptionEntry {
  /** A list holds the choices. */
  takes: 'number' | 'numbers' | 'texts' | 'switch' | 'other' | readonly string[];
  needs?: { what: string; isMet: (options: ReduceOptions) => boolean };
  excluded?: Exclusion[];
}

/** These all choose scenarios by the energy distance. */
const BY_ENERGY: Circumstance[] = ['trials', 'energy', 'model'];

const NEEDS_COUNT: Exclusion = { by: BY_ENERGY, reason: 'Give a `count`.' };
const SET_BY_TIME_STEPS: Exclusion = { by: ['timeSteps'], reason: 'It finds the `count` and the `segments` itself.' };
const MOVES_VALUES: Exclusion[] = [
  {
    by: ['tree'],
    reason: 'That would pull apart paths that share a node. It is for scenarios, such as treeScenarios(tree).',
  },
  { by: ['program'], reason: 'That moves values, but a program has been built on the real ones.' },
];
const MATCHING: OptionEntry = {
  takes: 'switch',
  excluded: [...MOVES_VALUES, { by: ['trials'], reason: 'The weights are fitted to what the real scenarios cost.' }],
};
const MERGES_PERIODS: Exclusion[] = [
  ...MOVES_VALUES,
  { by: ['problem'], reason: 'That merges periods, but those of a problem are its stages.' },
];
const OWN_PRICING: Exclusion = { by: ['rounds'], reason: 'The rounds price their own decisions.' };

const GROUPING: OptionEntry = {
  takes: 'other',
  excluded: [
    {
      by: [...BY_ENERGY, 'rounds', 'keepTail'],
      reason: 'Its weights are not those of clusters, so a group would not keep its own.',
    },
    { by: ['contiguous'], reason: 'Its runs are the groups.' },
    { by: ['tree'], reason: 'Groups are for scenarios, such as treeScenarios(tree).' },
  ],
};

function otherMethod(...allowed: string[]): Exclusion['only'] {
  return ({ method }) => !allowed.includes(method!) && `the \`method\` ${method}`;
}

export const OPTION_TABLE: Record<keyof ReduceOptions, OptionEntry> = {
  count: { takes: 'number', excluded: [SET_BY_TIME_STEPS] },
  tolerance: { takes: 'number', excluded: [SET_BY_TIME_STEPS, NEEDS_COUNT] },
  relativeTolerance: { takes: 'number', excluded: [SET_BY_TIME_STEPS, NEEDS_COUNT] },
  method: {
    takes: REDUCTION_METHODS,
    excluded: [
      { by: ['contiguous'], only: otherMethod('auto'), reason: 'It finds the best runs by a method of its own.' },
      {
        by: ['previous'],
        only: otherMethod('auto', 'forward', 'sample', 'energy'),
        reason: 'Gaps are filled by forward or sample.',
      },
      { by: ['trials'], only: otherMethod('auto', 'energy'), reason: 'They choose the scenarios themselves.' },
    ],
  },
  refine: {
    takes: REFINEMENTS,
    excluded: [
      { by: BY_ENERGY, reason: 'It exchanges scenarios already, and by another measure.' },
      { by: ['previous'], reason: 'That would make every exchange, however little it gains.' },
    ],
  },
  timeLimit: {
    takes: 'number',
    needs: { what: '`refine`', isMet: ({ refine }) => refine !== undefined },
    excluded: [{ by: BY_ENERGY, reason: 'That limits `refine`.' }],
  },
  keep: { takes: 'numbers' },
  seed: {
    takes: 'number',
    needs: { what: 'the sample `method`, since the others draw nothing', isMet: ({ method }) => method === 'sample' },
    excluded: [{ by: BY_ENERGY, reason: 'It draws nothing.' }],
  },
  keepMax: { takes: 'texts' },
  keepMin: { takes: 'texts' },
  keepTail: {
    takes: 'texts',
    excluded: [
      { by: ['trials'], reason: 'Give the `risk` that your model minimises.' },
      { by: ['rounds'], reason: 'Give the `risk` that the problem minimises.' },
      { by: ['energy', 'contiguous'], reason: 'It sets the weights in a way of its own.' },
      { by: ['timeSteps'], reason: 'Give `count` and `segments`.' },
      { by: ['certify'], reason: 'The proof is about the weights of clusters. Set `refine` to swap.' },
    ],
    needs: { what: 'a `count`', isMet: ({ count }) => count !== undefined },
  },
  keepLabels: { takes: 'texts' },
  groups: GROUPING,
  groupBy: GROUPING,
  groupCounts: {
    takes: 'other',
    needs: { what: 'groups, as from `groupBy`', isMet: ({ groups, groupBy }) => (groups ?? groupBy) !== undefined },
    excluded: [SET_BY_TIME_STEPS],
  },
  representative: {
    takes: REPRESENTATIVES,
    excluded: [...MOVES_VALUES, { by: BY_ENERGY, reason: 'Its weights are not those of clusters.' }].map((rule) => ({
      ...rule,
      only: ({ representative }) => representative === 'mean' && 'a mean as `representative`',
    })),
  },
  matchMean: MATCHING,
  matchMarginals: MATCHING,
  matchDuration: MATCHING,
  segments: { takes: 'number', excluded: [...MERGES_PERIODS, SET_BY_TIME_STEPS] },
  sameCuts: {
    takes: 'switch',
    needs: {
      what: '`segments` or `timeSteps`',
      isMet: ({ segments, timeSteps }) => (segments ?? timeSteps) !== undefined,
    },
  },
  timeSteps: { takes: 'number', excluded: MERGES_PERIODS },
  contiguous: { takes: 'switch' },
  trials: {
    takes: 'other',
    excluded: [OWN_PRICING, { by: ['contiguous'], reason: 'It finds the best runs by a method of its own.' }],
  },
  sense: {
    takes: SENSES,
    needs: { what: '`trials`', isMet: ({ trials }) => trials !== undefined },
    excluded: [OWN_PRICING],
  },
  risk: {
    takes: 'other',
    needs: {
      what: '`trials`. To keep the tail of a component or a sum, see `keepTail`',
      isMet: ({ trials }) => trials !== undefined,
    },
  },
  previous: {
    takes: 'other',
    needs: { what: 'a `count`', isMet: ({ count, groupCounts }) => (count ?? groupCounts) !== undefined },
    excluded: [
      { by: [...BY_ENERGY, 'rounds', 'keepTail', 'contiguous', 'timeSteps'], reason: 'It chooses all scenarios anew.' },
    ],
  },
  validate: {
    takes: 'switch',
    excluded: [
      { by: ['previous'], reason: 'Its scenarios have seen those that would be held out.' },
      OWN_PRICING,
      { by: ['trials'], reason: 'Price the decision on other scenarios instead.' },
    ],
  },
  metric: {
    takes: METRICS,
    excluded: [
      {
        by: BY_ENERGY,
        only: ({ metric }) =>
          (metric === 'monge-kantorovich' || metric === 'fortet-mourier') && `the \`metric\` ${metric}`,
        reason: 'It takes wasserstein or stagewise.',
      },
      {
        by: ['sample', 'stream'],
        only: ({ metric, order = 1 }) => metric === 'fortet-mourier' && order > 1 && 'fortet-mourier above order 1',
        reason: 'That needs the whole cost matrix. Set `metric` to monge-kantorovich.',
      },
    ],
  },
  order: {
    takes: 'number',
    excluded: [
      {
        by: BY_ENERGY,
        only: ({ order }) => order !== 1 && 'an `order` other than 1',
        reason: 'The energy distance is built on plain distances.',
      },
    ],
  },
  norm: {
    takes: NORMS,
    excluded: [
      {
        by: BY_ENERGY,
        only: ({ norm }) => norm === 'max' && 'the max `norm`',
        reason: 'The energy distance could then be negative, or 0 between sets that differ.',
      },
    ],
  },
  scale: { takes: 'other' },
  weights: { takes: 'numbers' },
  center: { takes: 'numbers', excluded: [{ by: BY_ENERGY, reason: 'The energy distance has no centre.' }] },
  backend: { takes: BACKENDS },
  memoryBudget: { takes: 'number' },
  onProgress: { takes: 'other' },
};

export const REDUCE_OPTIONS = Object.keys(OPTION_TABLE) as (keyof ReduceOptions)[];

function circumstancesOf({
  method,
  trials,
  contiguous,
  timeSteps,
  refine,
  keepTail,
  previous,
}: ReduceOptions): Circumstance[] {
  const holds = {
    energy: method === 'energy',
    sample: method === 'sample',
    trials: trials !== undefined,
    contiguous: contiguous === true,
    timeSteps: timeSteps !== undefined,
    certify: refine === 'certify',
    keepTail: keepTail !== undefined,
    previous: previous !== undefined,
  };
  return (Object.keys(holds) as (keyof typeof holds)[]).filter((name) => holds[name]);
}

function isSet(name: keyof ReduceOptions, options: ReduceOptions): boolean {
  return OPTION_TABLE[name].takes === 'switch' ? options[name] === true : options[name] !== undefined;
}

/** A message on the first option that the others rule out, or the `outer` circumstances. */
export function firstExclusion(options: ReduceOptions, ...outer: Circumstance[]): string | undefined {
  const circumstances = [...outer, ...circumstancesOf(options)];
  for (const name of REDUCE_OPTIONS.filter((option) => isSet(option, options))) {
    for (const { by, reason, only } of OPTION_TABLE[name].excluded ?? []) {
      const cause = by.find((circumstance) => circumstances.includes(circumstance));
      const what = only ? only(options) : `\`${name}\``;
      if (cause && what) return `${CIRCUMSTANCES[cause]} cannot be used with ${what}. ${reason}`;
    }
  }
  return undefined;
}

export function checkExclusions(options: ReduceOptions, ...outer: Circumstance[]): void {
  const exclusion = firstExclusion(options, ...outer);
  if (exclusion) throw conflict(exclusion);
}

/** Refuses options that exclude each other, or lack one that they need. */
export function checkCombination(options: ReduceOptions): void {
  checkExclusions(options);
  for (const name of REDUCE_OPTIONS.filter((option) => isSet(option, options))) {
    const { needs } = OPTION_TABLE[name];
    if (needs && !needs.isMet(options)) throw conflict(`\`${name}\` has no use without ${needs.what}.`);
  }
}
