// What a stream comes to, and the second pass that makes it exact.
import { counted, grouped } from '../core/errors.js';
import { invalidData } from '../core/scenario-set.js';
import type { ScenarioInput, ScenarioSet } from '../core/types.js';
import { distancePower, toDistance } from '../costs/cost-model.js';
import { costsToKept } from '../routing/assign.js';
import type { Routing } from '../routing/recorded.js';
import { checkFitsStream, readBatch, readWeights, type BatchWeights } from './batch.js';
import { addChecksums, checksumOf } from './checksum.js';
import type { Settings } from './settings.js';

/** The result of a {@link Reducer}. */
export interface StreamReduction {
  /** Real scenarios of the stream, with their labels and their new probabilities. */
  scenarios: ScenarioSet;
  /** Their places in the stream, ascending and from 0. */
  indices: Float64Array;
  /** Aligned with `indices`. */
  probabilities: Float64Array;
  /** The transport distance between the stream and the result. */
  distance: number;
  /** `distance` divided by an estimate of that of the best single scenario. */
  relativeDistance: number;
  /** Whether the distance and the probabilities are estimates. A second pass makes them exact. */
  estimated: boolean;
  /** How many scenarios the stream has had. */
  seen: number;
  /** The options that `assign` needs to treat new paths alike, where they are not the defaults. */
  routing?: Routing;
  /** Sentences on what is estimated, and on what may make the result misleading. */
  warnings: string[];
}

/** Measures a result on the whole stream. */
export interface SecondPass {
  /** Takes each batch once more, with its weights, in any order. */
  add(batch: ScenarioInput, weights?: BatchWeights): void;
  /** The same scenarios, with their exact distance and probabilities. It is refused unless the whole stream has passed. */
  result(): StreamReduction;
}

export const ESTIMATED =
  'The distance and the probabilities are estimates from a sample of the stream, and the distance tends to be too low. A second pass makes them exact.';

/** The weights of the two passes are summed in different orders. */
const ROUNDING = 1e-6;

export function secondPass(
  estimate: StreamReduction,
  stream: { weight: number; checksum: number },
  { job, model }: Settings,
): SecondPass {
  const { weight } = stream;
  const { scenarios, seen } = estimate;
  const gathered = new Float64Array(scenarios.count);
  let cost = 0;
  let passed = 0;
  let checksum = 0;
  return {
    add(batch, given): void {
      const set = readBatch(batch);
      if (!set) return;
      checkFitsStream(scenarios, set);
      const weights = readWeights(given, set.count);
      const { nodes, costs } = costsToKept(job, set, scenarios, model);
      let batchCost = 0;
      for (let scenario = 0; scenario < set.count; scenario++) {
        const share = (weights ? weights[scenario] : 1) / weight;
        gathered[nodes[scenario]] += weights ? weights[scenario] : 1;
        batchCost += share * costs[scenario];
      }
      cost += batchCost;
      passed += set.count;
      checksum = addChecksums(checksum, checksumOf(set));
    },
    result(): StreamReduction {
      const total = gathered.reduce((sum, own) => sum + own);
      if (passed !== seen || !(Math.abs(total - weight) <= ROUNDING * weight)) {
        throw invalidData(
          `The stream had ${counted(seen, 'scenario')} of weight ${grouped(weight)}, and the second pass ${grouped(passed)} of weight ${grouped(total)}. Give it the same batches and weights.`,
        );
      }
      if (checksum !== stream.checksum) {
        throw invalidData(
          'The second pass had as many scenarios as the stream, but other values. A batch may have changed, or come in the place of another.',
        );
      }
      const probabilities = gathered.map((own) => own / total);
      const distance = toDistance((cost * weight) / total, distancePower(model));
      const { relativeDistance, warnings } = estimate;
      return {
        ...structuredClone(estimate),
        scenarios: { ...structuredClone(scenarios), probabilities: probabilities.slice() },
        probabilities,
        distance,
        relativeDistance: relativeDistance && relativeDistance * (distance / estimate.distance),
        estimated: false,
        warnings: warnings.filter((warning) => warning !== ESTIMATED),
      };
    },
  };
}
