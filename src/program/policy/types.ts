// What the functions on policies take and return. Users' compilers read this file, so it names no type of the optional solver.
import type { RiskFigures } from '../../core/risk-figures.js';
import type { RiskMeasure, RiskOption } from '../../core/risk-option.js';
import type { Progress, ScenarioLattice, ScenarioTree } from '../../core/types.js';
import type { MspProblem } from '../../msp/types.js';
import type { KernelOptions } from '../options.js';
import type { Routing } from '../../routing/recorded.js';
import type { SmpsProblem } from '../../smps/types.js';
import type { Model } from '../model.js';
import type { ProvenStatus } from '../results.js';

/** A model on a lattice or a tree. The result of `buildLattice` or `buildTree`, with a `model` added, is one. */
export type ModelProblem = ({ lattice: ScenarioLattice } | { tree: ScenarioTree }) & {
  /** One period's variables and constraints. */
  model: Model;
  /** `minimize` by default. */
  sense?: 'minimize' | 'maximize';
  /** How new paths are routed, as the lattice or tree was built. */
  routing?: Routing;
};

/** What a policy is trained for. */
export type PolicyProblem = ModelProblem | SmpsProblem | MspProblem;

/** The options of `trainPolicy`. Without `maxLoss`, `timeLimit` and `iterations`, it stops once the bound has stalled. */
export interface PolicyOptions extends KernelOptions {
  /** Go on until the policy loses at most this share: proven where all paths can be gone through, and otherwise with 95% confidence. */
  maxLoss?: number;
  /** Or until it loses at most this much of the model's money. */
  maxGap?: number;
  /** In seconds, for the whole call. A part of it is kept for the final estimate and for `prove`. */
  timeLimit?: number;
  /** The most iterations of this call. */
  iterations?: number;
  /** The paths of the final estimate, 1,000 by default. With 0 there is none. */
  simulations?: number;
  /** Adds `provenInterval`, for about twice the work again. */
  prove?: boolean;
  /** 1 by default. */
  seed?: number;
  /** All cores by default, where that pays. */
  threads?: number;
  /** With integer variables: how near the best each node's solution must be proven, as a share. 1e-6 by default. */
  relativeGap?: number;
  /** A CVaR beside the mean, nested: at each node it measures the costs that follow. That of `policy` by default. */
  risk?: RiskOption;
  /** Is told how far the job has come. */
  onProgress?: (progress: Progress) => void;
  /** Is told of each iteration as it ends. */
  onIteration?: (iteration: Iteration) => void;
  /** Stops the job, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** An earlier result for the same problem, to go on from. */
  policy?: Policy;
}

/**
 * `optimal` is proven on all paths. `converged` is within `maxLoss` with 95% confidence, and not proven. `stalled` means
 * that the bound has stopped moving, and `unproven` that cuts can show no more, as with integers.
 */
export type PolicyStatus = ProvenStatus | 'converged' | 'stalled' | 'iteration-limit';

/** What one iteration came to. */
export interface Iteration {
  /** Counted from 1, over all calls. */
  iteration: number;
  /** The bound after it. */
  provenBound: number;
  /** What its forward pass cost or gained, if that reached the end. */
  simulatedValue?: number;
}

/** The cuts on the future of one or more nodes. They bound costs, and so for a maximisation the negated gains. */
export interface FutureCuts {
  /** The period after which they hold. */
  period: number;
  /** Cut by cut, an intercept and a slope for each state. The future costs at least each of these. */
  optimality: number[];
  /** The same for functions that must not be positive, since no later decisions would be feasible. */
  feasibility: number[];
}

/** The result of `trainPolicy`. */
export interface Policy extends Partial<RiskFigures> {
  /** Why the training ended. */
  status: PolicyStatus;
  /** The same in a sentence, which says what is proven and on what. */
  verdict: string;
  /** Whether the values are costs or gains. */
  sense: 'minimize' | 'maximize';
  /** The measure that it was trained for. `mean`, `valueAtRisk` and `cvar` are those of a path's total, and are not what is optimised. */
  risk?: RiskMeasure;
  /** @internal Whether the measure is nested, or has been written into the problem for the total cost. */
  riskOf?: Meaning;
  /** The decisions of period 0. Missing if there are none. */
  firstStage?: Record<string, number>;
  /** No policy does better. Infinite while the cuts do not bound the problem. */
  provenBound: number;
  /** What the bound and the value hold on. On a lattice or a tree they say nothing about real paths. */
  provenOn: 'lattice' | 'tree' | 'all' | 'sample';
  /**
   * The policy's expected cost or gain: exact if there is a `provenLoss`, and otherwise estimated. Infinite if it failed on a
   * path. With `risk` it is the nested measure, which drawn paths cannot estimate, and so it is exact or missing.
   */
  realisedValue?: number;
  /** A 95% interval for that. It has no width where the value is exact. */
  confidenceInterval?: [number, number];
  /** The paths behind an estimate. */
  simulations?: number;
  /** Where all paths were gone through: the most that the policy loses against the optimum, as a share. */
  provenLoss?: number;
  /** The same in the model's money. */
  provenGap?: number;
  /** With `prove`: the optimum lies here. An end is infinite where nothing could be proven. */
  provenInterval?: [number, number];
  /** How many iterations have run, over all calls. */
  iterations: number;
  /** Each of those, in order. */
  history: Iteration[];
  /** The names of what each period passes on. A variable of an earlier period has that period after an `@`. */
  states: string[][];
  /** Nodes with the same successors share an entry. */
  cuts: FutureCuts[];
  /** For each period, the states that training has seen it pass on, one after the other. */
  visited: number[][];
  /** Tells the problem that it was trained for from others. */
  fingerprint: string;
  /** Sentences on what may make the result misleading. Empty when all is well. */
  warnings: string[];
}

/** Whether a risk measure takes the place of each node's expectation, or is that of the total cost. */
export type Meaning = 'nested' | 'total';
