// From a problem of many stages to its policy, and to an outcome that the command and the workbench only show.
import { riskSummaryIn, type RiskSummary } from '../core/risk-figures.js';
import { isAverse } from '../core/risk-option.js';
import { trainPolicy } from '../program/policy/train.js';
import type { Policy, PolicyOptions, PolicyProblem } from '../program/policy/types.js';
import type { SmpsProblem } from '../smps/types.js';
import type { FrontEnd } from './decide.js';
import { finiteOrNull } from './outcome.js';

/** The policy's figures without its cuts, and the object of `--json`. JSON has no infinity, so an infinite figure is null. */
export interface PolicyOutcome
  extends
    Partial<RiskSummary>,
    Pick<Policy, 'status' | 'verdict' | 'sense' | 'provenOn' | 'iterations' | 'simulations' | 'risk' | 'warnings'> {
  /** The same as `realisedValue`, as in the outcome of two stages. */
  value: number | null;
  firstStage: Record<string, number> | null;
  realisedStatus?: 'optimal' | 'infeasible';
  realisedValue: number | null;
  confidenceInterval?: [number, number];
  provenBound: number | null;
  provenLoss: number | null;
  provenGap: number | null;
  provenInterval?: [number | null, number | null];
  notes: string[];
}

const NESTED =
  "The risk is nested: each stage guards against the worst of the next. Its bound is no bound on the mean, or on the CVaR of a path's total.";

export async function solveByPolicy(
  problem: PolicyProblem,
  options: PolicyOptions,
  frontEnd: Pick<FrontEnd, 'listenerFor' | 'onNote' | 'onWarning'>,
): Promise<{ outcome: PolicyOutcome; policy: Policy }> {
  const policy = await trainPolicy(problem, { ...options, onProgress: frontEnd.listenerFor() });
  const {
    status,
    verdict,
    sense,
    provenOn,
    iterations,
    simulations,
    realisedValue,
    confidenceInterval,
    provenInterval,
  } = policy;
  const { notes = [], warnings = [] } = problem as Partial<SmpsProblem>;
  const ownNotes = isAverse(policy.risk) ? [NESTED] : [];
  ownNotes.forEach((note) => frontEnd.onNote?.(note));
  policy.warnings.forEach((warning) => frontEnd.onWarning?.(warning));
  const outcome: PolicyOutcome = {
    status,
    verdict,
    sense,
    value: finiteOrNull(realisedValue),
    firstStage: policy.firstStage ?? null,
    ...(realisedValue !== undefined && { realisedStatus: Number.isFinite(realisedValue) ? 'optimal' : 'infeasible' }),
    realisedValue: finiteOrNull(realisedValue),
    confidenceInterval,
    simulations,
    provenBound: finiteOrNull(policy.provenBound),
    provenLoss: finiteOrNull(policy.provenLoss),
    provenGap: finiteOrNull(policy.provenGap),
    provenInterval: provenInterval && [finiteOrNull(provenInterval[0]), finiteOrNull(provenInterval[1])],
    provenOn,
    risk: policy.risk,
    ...riskSummaryIn(policy),
    iterations,
    notes: [...notes, ...ownNotes],
    warnings: [...warnings, ...policy.warnings],
  };
  return { outcome, policy };
}
