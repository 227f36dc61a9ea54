import type { Command } from 'commander';
import { conflict } from '../../core/options.js';
import { linesOf } from '../../frontend/figures.js';
import { withRisk } from '../../frontend/flags.js';
import { runFigures } from '../../frontend/policy.js';
import { labelField } from '../../io/cells/own-table.js';
import { formatNumber } from '../../io/formats/numbers.js';
import { READ_OPTIONS } from '../../io/options.js';
import { plotDecisions, plotMarginalValue } from '../../plot/policy.js';
import { plotCosts } from '../../plot/risk.js';
import { runPolicy, type PolicyRun, type RunOptions } from '../../program/policy/run.js';
import type { ModelProblem, Policy, PolicyProblem } from '../../program/policy/types.js';
import { UniqueNames } from '../../smps/names.js';
import { isProblem } from '../../smps/scenarios/problem.js';
import { forPolicy, problemOfSource, readPolicyFile, type PolicySource } from '../../workflow/policy-file.js';
import {
  addBackendFlag,
  addKernelFlags,
  addPathTableFlags,
  addReadFlags,
  firstByDefault,
  number,
  numberOrList,
  pick,
  repeated,
  type Flags,
} from '../arguments.js';
import { progressListener } from '../compute.js';
import { announce, load, loadBytes, parse } from '../input.js';
import { checkPlotName, checkTargets, print, writeFiles, type Pieces } from '../output.js';
import { importModel, openAnyProblem } from '../policy-input.js';
import { say, warn } from '../terminal.js';

export function defineRun(program: Command): void {
  const command = program
    .command('run')
    .description('operate by a stored policy on paths, and write its decisions')
    .argument('<policy>', 'the file that solve wrote with --output')
    .argument('<paths>', 'the paths, which may have only begun; - for standard input')
    .argument('[problem...]', "the problem's files, to check that the policy belongs to them")
    .option('--model <module>', 'the model that the policy was trained with, if it was')
    .option('--record <names>', 'write only these variables and constraints; separate by commas, or repeat', repeated)
    .option('--relative-gap <share>', 'with integers: how near the best each solution must be proven', number)
    .option(
      '--risk-level <level>',
      "also give the value at risk and the CVaR; the policy's level by default",
      numberOrList,
    );
  addKernelFlags(addBackendFlag(command));
  addReadFlags(command);
  addPathTableFlags(command)
    .option('--plot <file>', 'draw as SVG')
    .addOption(
      firstByDefault(
        '--plot-kind <kind>',
        "a variable over the paths, a state's marginal value against its level, or the paths' costs with their tail",
        ['fan', 'marginal-value', 'costs'],
      ),
    )
    .option('--plot-variable <name>', 'what to draw; the first state by default')
    .addHelpText('after', '\nExample:\n  fantree run policy.json held-out.csv --model reservoir.mjs -o decisions.csv')
    .action((policy: string, paths: string, given: string[], flags: Flags) =>
      run(policy, paths, given, withRisk(flags)),
    );
}

async function problemFor(
  { policy, source }: { policy: Policy; source: PolicySource },
  given: string[],
  flags: Flags,
): Promise<PolicyProblem> {
  const model = flags.model as string | undefined;
  if (given.length > 0) {
    const { problem } = await openAnyProblem(given, { model, sense: model && policy.sense });
    return isProblem(problem) && source.kind === 'smps' ? forPolicy(problem, source.sampling) : problem;
  }
  if (source.kind !== 'model') {
    if (model !== undefined) {
      throw conflict('The policy belongs to a problem from files, which it holds itself, and not to a `model`.');
    }
    return problemOfSource(source);
  }
  if (model === undefined) {
    throw conflict('The policy was trained with a model, which its file does not hold. Give the same `model` again.');
  }
  return { ...source, ...(await importModel(model)), sense: policy.sense } as ModelProblem;
}

/** A row for each period of each path. A cell without a value stays empty. */
function* decisionRows(run: PolicyRun): Pieces {
  const { count, periods, labels, periodLabels, costs } = run;
  const names = new UniqueNames(['scenario', 'period', ...Object.keys(run.decisions)]);
  const prefixed = (prefix: string, series: Record<string, Float64Array>): [string, Float64Array][] =>
    Object.entries(series).map(([name, values]) => [names.take(prefix + name), values]);
  const columns = [
    ...Object.entries(run.decisions),
    ...prefixed('value_of_', run.marginalValues),
    ...prefixed('dual_of_', run.duals),
  ];
  const cell = (value: number): string => (Number.isFinite(value) ? formatNumber(value) : '');
  yield `${['scenario', 'period', ...columns.map(([name]) => labelField(name)), names.take('path_total')]}\n`;
  for (let path = 0; path < count; path++) {
    for (let period = 0; period < periods; period++) {
      const keys = [labels ? labelField(labels[path]) : path, periodLabels ? labelField(periodLabels[period]) : period];
      yield `${[...keys, ...columns.map(([, values]) => cell(values[path * periods + period])), cell(costs[path])]}\n`;
    }
  }
}

function pictureOf(policy: Policy, result: PolicyRun, { plotKind, plotVariable }: Flags): string {
  if (plotKind === 'costs') return plotCosts(result);
  const states = policy.states.flat();
  if (plotKind === 'marginal-value') return plotMarginalValue(policy, (plotVariable as string) ?? states[0]);
  const recorded = Object.keys(result.decisions);
  return plotDecisions(
    result,
    (plotVariable as string) ?? states.find((name) => recorded.includes(name)) ?? recorded[0],
  );
}

async function run(policyPath: string, pathsPath: string, given: string[], flags: Flags): Promise<void> {
  const output = flags.output === '-' ? undefined : (flags.output as string | undefined);
  const plot = flags.plot as string | undefined;
  const plotting = ['plotKind', 'plotVariable'].find((name) => flags[name] !== undefined);
  if (plotting && !plot) throw conflict(`\`${plotting}\` needs \`plot\` with a file name.`);
  checkPlotName(plot);
  checkTargets([output, plot], [policyPath, pathsPath, ...given, ...(flags.model ? [flags.model as string] : [])]);
  const stored = readPolicyFile(policyPath, await loadBytes(policyPath));
  if (flags.plotKind === 'costs' && !flags.risk && !stored.policy.risk) {
    throw conflict('The `plotKind` costs needs `riskLevel`.');
  }
  const problem = await problemFor(stored, given, flags);
  const input = await parse(await load([pathsPath]), pick(flags, READ_OPTIONS));
  announce(input);
  if (input.lattice) throw conflict(`${pathsPath} is a lattice, where paths are needed.`);
  const record = (flags.record as string[] | undefined)?.flatMap((names) =>
    names.split(',').map((name) => name.trim()),
  );
  const onProgress = progressListener('a run on fewer paths');
  const result = await runPolicy(problem, stored.policy, input.scenarios, {
    ...pick<RunOptions>(flags, ['relativeGap', 'risk', 'kernel', 'backend']),
    record,
    onProgress,
  });

  linesOf(runFigures(result)).forEach(say);
  result.warnings.forEach(warn);
  // JSON has no NaN and no infinity.
  const json = (): Pieces => [
    JSON.stringify(result, (_, value) => (ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value)),
    '\n',
  ];
  const files: [string, Pieces][] = [];
  if (output) files.push([output, /\.json$/i.test(output) ? json() : decisionRows(result)]);
  if (flags.plotKind === 'costs' && !result.tails) warn(`Some paths have no value, so ${plot} was not drawn.`);
  else if (plot) files.push([plot, [pictureOf(stored.policy, result, flags)]]);
  await writeFiles(files);
  if (flags.json || !output) await print(flags.json ? json() : decisionRows(result));
}
