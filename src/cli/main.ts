#!/usr/bin/env node
import { fileURLToPath } from 'node:url';
import { Command, CommanderError } from 'commander';
import { version } from 'embedded:version';
import { FantreeError } from '../core/errors.js';
import { say } from './terminal.js';

const WRONG_CALL = 2;

function exitCodeOf(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_CALL;
  say(`fantree: ${(error as Error).message}`);
  return error instanceof FantreeError && /-options?$/.test(error.code) ? WRONG_CALL : 1;
}

// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? 0 : exitCodeOf(error)),
);

const program = new Command('fantree')
  .description('Scenario reduction and scenario trees for stochastic optimisation.')
  .version(version)
  .showHelpAfterError('See --help.')
  .exitOverride();

/** Only the command that is called gets loaded. Help, and a name that is none of these, need them all. */
const COMMANDS: Record<string, () => Promise<(program: Command, workbench: string) => void>> = {
  reduce: async () => (await import('./commands/reduce.js')).defineReduce,
  segment: async () => (await import('./commands/segment.js')).defineSegment,
  expand: async () => (await import('./commands/expand.js')).defineExpand,
  tree: async () => (await import('./commands/tree.js')).defineTree,
  solve: async () => (await import('./commands/solve.js')).defineSolve,
  run: async () => (await import('./commands/run.js')).defineRun,
  lattice: async () => (await import('./commands/lattice.js')).defineLattice,
  route: async () => (await import('./commands/route.js')).defineRoute,
  simulate: async () => (await import('./commands/simulate.js')).defineSimulate,
  distance: async () => (await import('./commands/distance.js')).defineDistance,
  inspect: async () => (await import('./commands/inspect.js')).defineInspect,
  sample: async () => (await import('./commands/sample.js')).defineSample,
  ui: async () => (await import('./commands/ui.js')).defineUi,
};
const [, , called] = process.argv;
let needed = Object.values(COMMANDS);
if (Object.hasOwn(COMMANDS, called)) needed = [COMMANDS[called]];
else if (called === '-V' || called === '--version') needed = [];
for (const define of await Promise.all(needed.map((load) => load()))) {
  define(program, fileURLToPath(new URL('workbench', import.meta.url)));
}

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = exitCodeOf(error);
}
