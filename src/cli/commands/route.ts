import type { Command } from 'commander';
import { counted } from '../../core/errors.js';
import { conflict } from '../../core/options.js';
import type { ScenarioSet } from '../../core/types.js';
import { distanceFigure, linesOf } from '../../frontend/figures.js';
import { percentage } from '../../frontend/summary.js';
import { labelField } from '../../io/cells/own-table.js';
import { jsonPieces } from '../../io/formats/json.js';
import { READ_OPTIONS } from '../../io/options.js';
import { ASSIGN_OPTIONS, type Assignment } from '../../routing/assign.js';
import type { Routing } from '../../routing/recorded.js';
import { ROUTE_OPTIONS, type Route } from '../../routing/route.js';
import {
  addComputeFlags,
  addCostFlags,
  addGroupFlag,
  addPathTableFlags,
  addReadFlags,
  addStageFlags,
  pick,
  type Flags,
} from '../arguments.js';
import { compute } from '../compute.js';
import { announce, readBoth, withGroups } from '../input.js';
import { checkTargets, print, writeFiles, type Pieces } from '../output.js';
import { say, warn } from '../terminal.js';

const MOST_LISTED = 24;

export function defineRoute(program: Command): void {
  const command = program
    .command('route')
    .description('send new paths through a tree or lattice, or to their nearest kept scenarios')
    .argument('<model>', 'a tree, a lattice or kept scenarios; as JSON it knows the options that built it')
    .argument('<new>', 'the new paths, which may have only begun; - for standard input')
    .optionsGroup('Stages, as the tree was built:');
  addStageFlags(command);
  addCostFlags(command, true);
  addReadFlags(command);
  addGroupFlag(command, 'the groups of the new paths, for a reduction in groups');
  addPathTableFlags(command);
  addComputeFlags(command);
  command
    .addHelpText('after', '\nExample:\n  fantree route tree.json next-year.csv --columns Price --period day')
    .action(run);
}

function nameOf({ labels }: ScenarioSet, scenario: number): string {
  return labels ? labelField(labels[scenario]) : String(scenario);
}

function* nodeRows(paths: ScenarioSet, { nodes, periods }: Route): Pieces {
  yield `scenario,${Array.from({ length: periods }, (_, t) => `node${t}`)}\n`;
  for (let path = 0; path < paths.count; path++) {
    yield `${nameOf(paths, path)},${nodes.subarray(path * periods, (path + 1) * periods)}\n`;
  }
}

function* keptRows(paths: ScenarioSet, kept: ScenarioSet, { assignment }: Assignment): Pieces {
  yield 'scenario,assignment,kept\n';
  for (let path = 0; path < paths.count; path++) {
    yield `${nameOf(paths, path)},${assignment[path]},${nameOf(kept, assignment[path])}\n`;
  }
}

async function run(modelPath: string, newPath: string, flags: Flags): Promise<void> {
  const output = flags.output === '-' ? undefined : (flags.output as string | undefined);
  checkTargets([output], [modelPath, newPath]);
  const [model, input] = await readBoth([modelPath, newPath], pick(flags, READ_OPTIONS));
  [model, input].forEach(announce);
  const { tree, lattice, routing } = model;
  const paths = input.scenarios;
  const known = tree || lattice ? ROUTE_OPTIONS : ASSIGN_OPTIONS;
  const misfit = [...ROUTE_OPTIONS, ...ASSIGN_OPTIONS].find(
    (name) => !known.includes(name) && flags[name] !== undefined,
  );
  if (misfit) {
    throw conflict(`\`${misfit}\` does not apply to ${tree || lattice ? 'a tree or lattice' : 'kept scenarios'}.`);
  }
  const [operation, target] =
    tree || lattice
      ? (['route', { tree, lattice }] as const)
      : (['assign', { scenarios: model.scenarios, groups: model.groups }] as const);
  const result = await compute<Route | Assignment>(
    operation,
    [{ ...target, routing }, paths],
    withGroups(pick(flags, known), input),
    [paths],
    flags,
  );

  say(`${'nodes' in result ? 'Routed' : 'Assigned'} ${counted(paths.count, 'path')}.`);
  linesOf([distanceFigure(result.distance, { ...routing, ...pick<Routing>(flags, known) })]).forEach(say);
  if ('probabilities' in result && result.probabilities.length <= MOST_LISTED) {
    const shares = Array.from(
      result.probabilities,
      (share, place) => `${model.scenarios.labels?.[place] ?? place}: ${percentage(share)}`,
    );
    say(`New probabilities: ${shares.join(', ')}.`);
  }
  if (model.detected.format !== 'json' && Object.keys(pick(flags, known)).length === 0) {
    say('Note: Only JSON records the options that built a model, so the default costs and stages were used.');
  }
  result.warnings.forEach(warn);
  const json = (): Pieces => [...jsonPieces(result), '\n'];
  const table = (): Pieces => ('nodes' in result ? nodeRows(paths, result) : keptRows(paths, model.scenarios, result));
  if (output) await writeFiles([[output, /\.json$/i.test(output) ? json() : table()]]);
  if (flags.json || !output) await print(flags.json ? json() : table());
}
