// The scenarios of each round, chosen within the time limit.
import type { Progress, ScenarioSet } from '../../core/types.js';
import type { Draft } from '../../reduction/energy/reducer.js';
import { readJob } from '../../kernels/job.js';
import { energyCostsOf } from '../../reduction/energy/options.js';
import { EnergyReducer } from '../../reduction/energy/reducer.js';
import { checkExclusions, REDUCE_OPTIONS } from '../../reduction/option-table.js';
import { SIZE_OPTIONS, type ReduceOptions } from '../../reduction/options.js';
import { protectedScenarios } from '../../reduction/protected.js';
import { reduce } from '../../reduction/reduce.js';
import type { Reduction } from '../../reduction/results.js';
import type { CheckedTrial, Objective } from '../../reduction/trials.js';
import type { Form } from '../forms.js';
import type { Limits } from '../limits.js';
import { asksForProof, type ProofOptions } from '../options.js';

const NOT_FOR_PROBLEMS = ['trials', 'sense', 'risk', 'keepTail', 'validate', 'timeLimit', 'onProgress'];
export const FIRST_ROUND_OPTIONS: string[] = REDUCE_OPTIONS.filter((name) => !NOT_FOR_PROBLEMS.includes(name));

/** Where only a proof is asked for, so many scenarios give the decision to start from. */
const STARTING_COUNT = 10;
/** A reduction may take this share of the time that is left, since its problem must still be solved and priced. */
const TIME_SHARE = 0.5;
/** A reduction as short as this is not worth giving up. */
const LEAST_MS = 250;
const OUT_OF_TIME = new Error('The reduction ran out of time.');

export class Drafts {
  readonly first: Draft;
  readonly warnings: string[] = [];
  private readonly reducer: EnergyReducer;
  private endsAt = Infinity;

  constructor(
    form: Form,
    scenarios: ScenarioSet,
    options: Omit<ReduceOptions, 'timeLimit'> & Partial<ProofOptions>,
    private readonly limits: Limits,
  ) {
    const own = Object.entries(options).filter(
      ([name, value]) => FIRST_ROUND_OPTIONS.includes(name) && value !== undefined,
    );
    const count = Math.min(STARTING_COUNT, scenarios.count);
    const sized = !asksForProof(options) || SIZE_OPTIONS.some((name) => options[name] !== undefined);
    const wanted: ReduceOptions = { ...form.costsFor(options), ...(!sized && { count }), ...Object.fromEntries(own) };
    checkExclusions(wanted, form.kind);
    const keep = protectedScenarios(scenarios, wanted);
    const { backend, memoryBudget } = options;
    const onProgress = ({ fraction }: Progress): void => this.checkTime(fraction);
    const quickly = (): Reduction =>
      reduce(scenarios, {
        ...energyCostsOf(wanted),
        count: wanted.count ?? Math.max(count, keep.length),
        keep,
        method: 'sample',
        backend,
      });
    const reduction =
      this.inTime(
        () => reduce(scenarios, { ...wanted, onProgress }),
        'The first reduction did not end in time, so its scenarios were chosen on a sample, and their values were not adjusted.',
      ) ?? quickly();
    const { indices } = reduction;
    this.first = { method: 'trials', indices, scenarios: reduction.scenarios, warnings: [], reduction };
    const target = { count: wanted.count ?? indices.length, keep };
    const job = readJob({ backend, memoryBudget, onProgress });
    this.reducer = new EnergyReducer(scenarios, energyCostsOf(wanted), target, job);
  }

  fit(trials: CheckedTrial[], objective: Objective): Draft | undefined {
    return this.inTime(
      () => this.reducer.fit(trials, objective),
      'The rounds ended early, since fitting the scenarios did not end in time.',
    );
  }

  describe(draft: Draft): Reduction {
    return draft.reduction ?? this.reducer.describe(draft);
  }

  private inTime<Result>(work: () => Result, warning: string): Result | undefined {
    this.endsAt = Date.now() + Math.max(1000 * TIME_SHARE * this.limits.seconds, LEAST_MS);
    try {
      return work();
    } catch (error) {
      if (error !== OUT_OF_TIME) throw error;
      this.warnings.push(warning);
      return undefined;
    } finally {
      this.endsAt = Infinity;
    }
  }

  private checkTime(fraction: number): void {
    if (fraction < 1 && Date.now() > this.endsAt) throw OUT_OF_TIME;
  }
}
