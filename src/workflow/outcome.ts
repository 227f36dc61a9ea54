// What solving a problem came to. The command and the workbench only show it.
import type { RiskSummary } from '../core/risk-figures.js';
import { leafCount } from '../core/scenario-tree.js';
import type { InformationValue } from '../program/information.js';
import type { PolicyStatus } from '../program/policy/types.js';
import type { Evaluation, Proven } from '../program/results.js';
import { shownLabels, treeOf } from '../smps/scenarios/problem.js';
import type { SmpsProblem } from '../smps/types.js';

/** JSON has no infinity, so a bound or a loss that is infinite is null. */
export interface ProofFields {
  provenBound: number | null;
  provenLoss: number | null;
  provenGap: number | null;
  provenOn: Proven['provenOn'];
  /** The decision's value on the sample that the proof is about. */
  sampleValue?: number | null;
}

/** What solving came to, and the object of `--json`. The fields from `distance` on come with a size, those from `realisedStatus` on with pricing. */
export interface Outcome extends Partial<ProofFields>, Partial<RiskSummary> {
  status: PolicyStatus;
  /** What the status is about. That of a smaller problem or of a sample need not hold for the problem itself. */
  statusOf: 'problem' | 'sample' | 'smaller';
  /** The status in a sentence. */
  verdict: string;
  value: number | null;
  gap?: number;
  firstStage: Record<string, number> | null;
  scenarioCount: number;
  solvedScenarios: number;
  notes: string[];
  warnings: string[];
  distance?: number;
  relativeDistance?: number;
  /** The one of several rounds that found the decision. */
  round?: number;
  realisedStatus?: Evaluation['status'];
  realisedValue?: number | null;
  pricedScenarios?: number;
  /** Whether those are all scenarios of the problem, or a fresh sample. */
  pricedOn?: 'all' | 'sample';
  infeasibleProbability?: number;
  infeasibleScenarios?: string[];
  confidenceInterval?: [number, number];
  /** From the replications. */
  gapInterval?: [number, number];
  optimumInterval?: [number, number];
  /** With `valueOfInformation`. Null where one is infinite or not defined. */
  perfectInformation?: number | null;
  stochasticSolution?: number | null;
  /** The values that those two come from. */
  information?: Pick<InformationValue, 'value' | 'waitAndSee' | 'meanScenario' | 'provenGap'>;
}

export function finiteOrNull(value: number | undefined): number | null {
  return Number.isFinite(value) ? value! : null;
}

export function proofFields({ provenBound, provenLoss, provenGap, provenOn, realisedValue }: Proven): ProofFields {
  return {
    provenBound: finiteOrNull(provenBound),
    provenLoss: finiteOrNull(provenLoss),
    provenGap: finiteOrNull(provenGap),
    provenOn,
    ...(provenOn === 'sample' && { sampleValue: finiteOrNull(realisedValue) }),
  };
}

/** The fields of an outcome that pricing gives. */
export function realisedFields(problem: SmpsProblem, evaluation: Evaluation): Partial<Outcome> {
  const { status, value, infeasibleProbability, infeasibleScenarios, confidenceInterval } = evaluation;
  const labels = shownLabels(problem);
  return {
    realisedStatus: status,
    realisedValue: finiteOrNull(value),
    pricedScenarios: leafCount(treeOf(problem)),
    pricedOn: problem.sampling ? 'sample' : 'all',
    infeasibleProbability,
    infeasibleScenarios: infeasibleScenarios.map((leaf) => labels[leaf]),
    confidenceInterval,
  };
}
