// What users pass: a program from `buildProgram`, or a problem from `readSmps`, and what two stages need of each.
import { show } from '../core/errors.js';
import { conflict } from '../core/options.js';
import { isAverse, readRisk, type RiskMeasure, type RiskOption } from '../core/risk-option.js';
import { invalidData, subset } from '../core/scenario-set.js';
import { firstLeafOf, treeScenarios } from '../core/scenario-tree.js';
import type { CostOptions, ScenarioSet } from '../core/types.js';
import { isMsp } from '../msp/types.js';
import type { ReduceOptions } from '../reduction/options.js';
import { SUITED_SCALE } from '../smps/entries.js';
import { isProblem } from '../smps/scenarios/problem.js';
import { scenariosOf, smallerProblem, suitedCosts } from '../smps/scenarios/smaller.js';
import type { SmpsProblem } from '../smps/types.js';
import type { Program } from './model.js';
import { checkEquivalentSize, equivalentOf } from './staged/equivalent.js';
import { stageProgram } from './staged/from-program.js';
import { stageSmps } from './staged/from-smps.js';
import { branchOfNodes, isFan } from './staged/graph.js';
import type { TreeProblem } from './staged/problem.js';
import { smpsOf } from './staged/to-smps.js';
import { withTotalRisk } from './staged/total-risk.js';

export type Given = Program | SmpsProblem;

/** Some of the root's branches, with new probabilities and perhaps new values. */
export interface Kept {
  indices: Int32Array;
  scenarios: ScenarioSet;
}

export interface Form<Own extends Given = Given> {
  kind: 'program' | 'problem';
  /** If its scenarios are a sample: how many independent draws the root's branches come from, or 0 if they are not such. */
  sample?: { draws: number };
  risk?: RiskMeasure;
  /** With plain costs. */
  staged(): TreeProblem;
  /** These two have the risk measure written into them. */
  equivalent(): Program;
  asSmps(): SmpsProblem;
  // The rest is for two stages.
  /** One for each of the root's branches, in their order. */
  scenarios(): ScenarioSet;
  /** The cost options that suit those. */
  costsFor(options: ReduceOptions): CostOptions;
  /** The same kind of problem on fewer scenarios, with `changes` added to the first stage's costs. */
  smaller(kept: Kept, changes?: Float64Array): Own;
}

/** The measure of an option, or else the problem's own. */
export function riskOf(given: unknown, option?: RiskOption): RiskMeasure | undefined {
  return readRisk(option === undefined ? (given as Given | undefined)?.risk : option);
}

export function formOf<Own extends Given>(given: Own, option?: RiskOption): Form<Own> {
  const risk = riskOf(given, option);
  const own: Given = risk && given ? { ...given, risk } : given;
  if (isProblem(own)) return withMeasure(formOfProblem(own), risk) as Form<Own>;
  if (own?.columns && own.rows) return withMeasure(formOfProgram(own), risk) as Form<Own>;
  if (isMsp(given)) {
    throw invalidData('A problem in MSPFormat is solved one node at a time. Give `maxLoss`, or use trainPolicy.');
  }
  throw invalidData(`Pass the result of buildProgram or readSmps; got ${show(given)}.`);
}

function withMeasure(form: Form, risk: RiskMeasure | undefined): Form {
  if (!isAverse(risk)) return { ...form, risk };
  const measured = (): TreeProblem => {
    checkEquivalentSize(form.staged());
    return withTotalRisk(form.staged(), risk);
  };
  return {
    ...form,
    risk,
    equivalent: () => equivalentOf(measured()),
    asSmps() {
      const written = smpsOf(withTotalRisk(form.staged(), risk));
      const { name, labels, periodLabels } = form.kind === 'problem' ? form.asSmps() : written;
      return { ...written, name, labels, periodLabels };
    },
  };
}

function once<Result>(make: () => Result): () => Result {
  let made: Result | undefined;
  return () => (made ??= make());
}

function formOfProblem(problem: SmpsProblem): Form<SmpsProblem> {
  const staged = once(() => stageSmps(problem));
  return {
    kind: 'problem',
    sample: problem.sampling || problem.draws ? { draws: problem.draws ?? 0 } : undefined,
    staged,
    equivalent() {
      checkEquivalentSize(staged());
      return equivalentOf(staged());
    },
    asSmps: () => problem,
    scenarios: () => scenariosOf(problem, true).scenarios,
    costsFor: (options) => suitedCosts(problem, options),
    smaller(kept, changes) {
      const smaller = smallerProblem(problem, kept);
      if (!changes) return smaller;
      const { core } = problem.model;
      let next = 0;
      const columns = core.columns.map((column) =>
        column.period === 0 ? { ...column, cost: column.cost + changes[next++] } : column,
      );
      return { ...smaller, model: { ...problem.model, core: { ...core, columns } } };
    },
  };
}

function formOfProgram(program: Program): Form<Program> {
  const { tree } = program;
  const staged = once(() => stageProgram(program));
  return {
    kind: 'program',
    staged,
    equivalent: () => program,
    asSmps: () => smpsOf(staged()),
    scenarios() {
      const branchOfLeaf = branchOfNodes(tree).subarray(firstLeafOf(tree));
      const leafOf = new Int32Array(branchOfLeaf.length);
      branchOfLeaf.forEach((branch, leaf) => (leafOf[branch] = leaf));
      return subset(treeScenarios(tree), leafOf, tree.probability.slice(1, leafOf.length + 1));
    },
    costsFor: () => ({ scale: SUITED_SCALE }),
    smaller({ indices, scenarios }, changes) {
      const weightOf = new Map(Array.from(indices, (branch, place) => [branch, scenarios.probabilities[place]])).set(
        -1,
        1,
      );
      const branchOf = branchOfNodes(tree);
      const nodes = Array.from(branchOf.keys()).filter((node) => weightOf.has(branchOf[node]));
      const smaller = equivalentOf(
        staged(),
        nodes,
        nodes.map((node) => weightOf.get(branchOf[node])!),
      );
      changes?.forEach((change, column) => (smaller.columns.cost[column] += change));
      return { ...program, ...smaller };
    },
  };
}

/** A program on a set has two stages over any number of periods, since it branches only at its root. */
function hasTwoStages(form: Form): boolean {
  const { tree } = form.staged();
  if (tree.periods <= 2) return tree.periods === 2;
  return form.kind === 'program' && isFan(tree);
}

/** Undefined for all else that a policy can be trained for. */
export function twoStageForm(given: unknown, risk?: RiskOption): Form | undefined {
  const mayHaveTwo = isProblem(given) ? given.periodLabels.length === 2 : (given as Program)?.columns;
  const form = mayHaveTwo ? formOf(given as Given, risk) : undefined;
  return form && hasTwoStages(form) ? form : undefined;
}

export function checkTwoStages(form: Form, option: string): void {
  if (hasTwoStages(form)) return;
  const { periods } = form.staged().tree;
  if (form.kind === 'problem' || periods === 1) {
    throw conflict(`\`${option}\` is for problems of two stages; this one has ${periods}.`);
  }
  throw conflict(`\`${option}\` is for programs of two stages, but this one branches again after its root.`);
}
