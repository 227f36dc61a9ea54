// Builds the deterministic equivalent: one copy of the period's variables and constraints for each node.
import { checkKeys, choice, conflict } from '../core/options.js';
import { readRisk, type RiskOption } from '../core/risk-option.js';
import { firstDeviation, invalidData, readSet, withRoot } from '../core/scenario-set.js';
import { fanTree, isTree, readTree } from '../core/scenario-tree.js';
import type { ScenarioInput, ScenarioSet, ScenarioTree } from '../core/types.js';
import { signOf, type Model, type Program } from './model.js';
import { equivalentOf } from './staged/equivalent.js';
import { ModelOnNodes } from './staged/from-model.js';

/** The options of {@link buildProgram}. */
export interface ProgramOptions {
  /** `minimize` by default. */
  sense?: 'minimize' | 'maximize';
  /** For a set whose scenarios differ in period 0: known values, added as a new period 0, the first stage. */
  root?: number | ArrayLike<number>;
  /** A CVaR of the total cost, which then holds wherever the program is solved, priced or written. */
  risk?: RiskOption;
}

/**
 * The program on a tree, or the two-stage program on a set: all scenarios share the decisions of period 0, and each
 * has its own from period 1 on.
 */
export function buildProgram(data: ScenarioTree | ScenarioInput, model: Model, options: ProgramOptions = {}): Program {
  checkKeys(options, ['sense', 'root', 'risk'], 'buildProgram');
  const sense = choice('sense', options.sense, ['minimize', 'maximize']);
  if (isTree(data) && options.root !== undefined) {
    throw conflict('`root` is for a set of scenarios. A tree has its root already.');
  }
  const tree = isTree(data) ? readTree(data) : twoStageTree(readSet(data), options.root);
  const risk = readRisk(options.risk);
  return { ...equivalentOf({ ...new ModelOnNodes(tree, model, signOf(sense)).problem, tree }), ...(risk && { risk }) };
}

function twoStageTree(given: ScenarioSet, root: ProgramOptions['root']): ScenarioTree {
  const set = root === undefined ? given : withRoot(given, root);
  const deviating = firstDeviation(set);
  if (deviating >= 0) {
    throw invalidData(
      `Period 0 is the first stage, and must be the same in all scenarios, but scenario ${deviating} differs from scenario 0. Set \`root\` to add a first stage before it.`,
    );
  }
  return fanTree(set);
}
