#!/usr/bin/env node
import { fileURLToPath } from 'node:url';
import { Command, CommanderError } from 'commander';
import { version } from 'embedded:version';
import { FantreeError } from '../core/errors.js';
import { defineDistance } from './commands/distance.js';
import { defineLattice } from './commands/lattice.js';
import { defineReduce } from './commands/reduce.js';
import { defineRoute } from './commands/route.js';
import { defineSample } from './commands/sample.js';
import { defineSimulate } from './commands/simulate.js';
import { defineTree } from './commands/tree.js';
import { defineUi } from './commands/ui.js';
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
defineReduce(program);
defineTree(program);
defineLattice(program);
defineRoute(program);
defineSimulate(program);
defineDistance(program);
defineSample(program);
defineUi(program, fileURLToPath(new URL('workbench', import.meta.url)));

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = exitCodeOf(error);
}
