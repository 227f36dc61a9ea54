// Reduces one set by energy or by trials, any number of times. The mean distances, which take most of the time, are
// computed once.
import { FantreeError, grouped } from '../../core/errors.js';
import { MAX_MATRIX_SIZE } from '../../core/limits.js';
import { weightedSum } from '../../core/probabilities.js';
import { ProgressMeter } from '../../core/progress.js';
import { subset } from '../../core/scenario-set.js';
import { rememberInput } from '../../core/sequence.js';
import type { CostOptions, ScenarioSet } from '../../core/types.js';
import { costWarnings, readCostModel, type CostModel } from '../../costs/cost-model.js';
import { streamedCosts } from '../../costs/costs.js';
import { checkRange, packPoints, pointBytes } from '../../costs/points.js';
import { optimalPlan } from '../../distances/transport.js';
import { runPart, type Job } from '../../kernels/job.js';
import { costsToKept } from '../../routing/assign.js';
import { record } from '../../routing/recorded.js';
import { moveValues, type Adjustment } from '../adjustments/adjust.js';
import type { Reduction } from '../results.js';
import { featuresOf } from './features.js';
import { fitWeights } from './fit.js';
import { withInfeasible } from './infeasible.js';
import { meanDistances } from './mean-distances.js';
import { costRow, selectByEnergy, type Candidates, type Choice } from './selection.js';
import type { CheckedTrial, Objective } from '../trials.js';

/** Kept scenarios, before their distances are measured. */
export interface Draft {
  method: 'energy' | 'trials';
  indices: Int32Array;
  scenarios: ScenarioSet;
  warnings: string[];
  durations?: Int32Array;
  /** The whole result, if another method has made it. */
  reduction?: Reduction;
}

export interface Target {
  count: number;
  keep: number[];
}

/** The share of the first job's progress that goes to the mean distances. */
const MEANS_SHARE = 0.8;

export class EnergyReducer {
  private readonly model: CostModel;
  private means?: Float64Array;

  constructor(
    private readonly paths: ScenarioSet,
    private readonly options: CostOptions,
    private readonly target: Target,
    private readonly job: Job,
  ) {
    this.model = readCostModel(options, paths, () => paths);
    if (paths.count * target.count <= MAX_MATRIX_SIZE ** 2) return;
    throw new FantreeError(
      'too-large',
      `${grouped(paths.count)} scenarios × ${grouped(target.count)} kept pass the limit of ${grouped(MAX_MATRIX_SIZE ** 2)} pairs for the energy distance. Lower the \`count\`.`,
    );
  }

  /** With equal weights. */
  select(): Draft {
    const { count, keep } = this.target;
    return this.draft('energy', 0, (candidates) => selectByEnergy(candidates, count, keep));
  }

  /** With weights that are fitted to at least one trial. */
  fit(trials: CheckedTrial[], objective: Objective): Draft {
    const { count, keep } = this.target;
    const features = featuresOf(trials, this.paths.probabilities, objective);
    return this.draft('trials', 1.2 * features.values.byteLength, (candidates) =>
      fitWeights(candidates, features, count, withInfeasible(keep, trials, candidates.means, count)),
    );
  }

  /** Moves the draft's values. */
  adjust(draft: Draft, adjustment: Adjustment): Draft {
    const { indices, scenarios, warnings } = draft;
    const kept = { indices, scenarios, places: this.nearestPlaces(draft), keep: this.target.keep, model: this.model };
    const moved = moveValues(this.paths, kept, adjustment, this.job);
    return { ...draft, warnings: [...warnings, ...moved.warnings], durations: moved.durations };
  }

  /** The whole result. Its `distance` is the exact transport distance with the draft's own weights. */
  describe(draft: Draft): Reduction {
    const { paths, model, job, options } = this;
    const { method, indices, scenarios, warnings } = draft;
    const { distance } = optimalPlan(paths, scenarios, model, this.quietJob());
    const means = this.means ?? this.withCandidates(0, (candidates) => candidates.means);
    const singleDistance = means.reduce(
      (least, mean, scenario) => (paths.probabilities[scenario] > 0 ? Math.min(least, mean) : least),
      Infinity,
    );
    const reduction: Reduction = {
      indices,
      probabilities: scenarios.probabilities.slice(),
      assignment: this.nearestPlaces(draft).map((place) => indices[place]),
      distance,
      relativeDistance: singleDistance > 0 ? distance / singleDistance : 0,
      energyDistance: this.energyDistance(scenarios),
      stepDistances: new Float64Array(0),
      method,
      approximate: false,
      scenarios,
      ...(draft.durations && { durations: draft.durations }),
      ...record(options, model),
      ...rememberInput(paths),
      warnings: [...costWarnings(options), ...warnings],
    };
    job.progress.finish();
    return reduction;
  }

  private draft(method: Draft['method'], moreBytes: number, choose: (candidates: Candidates) => Choice): Draft {
    const { indices, probabilities } = this.withCandidates(moreBytes, choose);
    return { method, indices, scenarios: subset(this.paths, indices, probabilities), warnings: [] };
  }

  private withCandidates<Result>(moreBytes: number, body: (candidates: Candidates) => Result): Result {
    const { paths, model, job } = this;
    const bytes = pointBytes(paths, model.metric === 'stagewise') + 100 * paths.count + moreBytes;
    return runPart(job, { points: paths.count + 64, bytes }, (workspace) => {
      const points = packPoints(workspace, paths, model);
      checkRange(workspace, points);
      const costs = streamedCosts(workspace, points);
      this.means ??= workspace.progress.part('computing distances', 0, MEANS_SHARE, () =>
        meanDistances(workspace, costs, workspace.f64Of(paths.probabilities)).slice(),
      );
      const candidates = { workspace, costs, probabilities: paths.probabilities, means: this.means };
      return workspace.progress.part('selecting', MEANS_SHARE, 0.95, () => body(candidates));
    });
  }

  private nearestPlaces({ scenarios }: Draft): Int32Array {
    return costsToKept(this.quietJob(), this.paths, scenarios, this.model).nodes;
  }

  /** Between the input and any scenarios, which may have been moved. */
  private energyDistance(kept: ScenarioSet): number {
    const { paths, model } = this;
    const size = paths.count + kept.count;
    const bytes = pointBytes({ ...paths, count: size }, true) + 100 * size;
    return runPart(this.quietJob(), { points: size, bytes }, (workspace) => {
      const points = { ...packPoints(workspace, paths, model, { appended: kept.values }), size };
      const costs = streamedCosts(workspace, points);
      let energy = -weightedSum(paths.probabilities, this.means!);
      kept.probabilities.forEach((weight, place) => {
        const row = costRow({ workspace, costs }, paths.count + place);
        const toInput = weightedSum(paths.probabilities, row.subarray(0, paths.count));
        const toKept = weightedSum(kept.probabilities, row.subarray(paths.count));
        energy += weight * (2 * toInput - toKept);
      });
      return Math.max(energy, 0);
    });
  }

  private quietJob(): Job {
    return { ...this.job, progress: new ProgressMeter() };
  }
}
