// The flags for the options of `reduce`. What each takes and needs comes from the library's table.
import { Option, type Command } from 'commander';
import { flagOf } from '../frontend/flags.js';
import { OPTION_TABLE } from '../reduction/option-table.js';
import type { ReduceOptions } from '../reduction/options.js';
import { number, numbers, repeated } from './arguments.js';

const PARSERS = { number, numbers, texts: repeated };

/** The name of each flag's argument, and its help. */
const WORDS = {
  count: ['<n>', 'scenarios to keep'],
  tolerance: ['<distance>', 'the largest distance to accept'],
  relativeTolerance: ['<share>', "the same, as a share of the best single scenario's distance"],
  timeSteps: ['<n>', 'the most scenarios × segments; the best split into the two is found'],
  method: ['<name>', 'sample is for very many scenarios, and energy keeps their spread; auto by default'],
  refine: ['<how>', 'improve the selection; certify also proves how near the best it is'],
  timeLimit: ['<seconds>', 'for --refine; with --rounds, for each problem that is solved'],
  keep: ['<indices>', 'scenarios that must stay, counted from 0, such as 0,17'],
  keepMax: [
    '<components>',
    'keep the scenario with the highest value of a component, of a sum such as "load - 900 * wind", or of "total(load)"; may be repeated',
  ],
  keepMin: ['<components>', 'the same for the lowest value'],
  keepTail: [
    '<components>',
    'keep the CVaR of a component or such a sum, at level 0.95 or as in "load @ 0.99"; may be repeated',
  ],
  keepLabels: ['<labels>', 'keep the scenarios with these labels; separate by commas, or repeat'],
  representative: ['<what>', 'what stands for a group: one of its scenarios, or their mean; scenario by default'],
  matchMean: ['', "adjust the kept scenarios so that each component has the input's mean"],
  matchMarginals: ['', "move the kept values so that each period's component has the input's distribution"],
  matchDuration: ['', "move the kept values so that each component has the input's duration curve"],
  previous: ['<file>', 'start from an earlier result, and change no more of it than pays'],
  seed: ['<n>', 'for --method sample, --stream and --samples'],
  segments: ['<n>', 'merge the periods of each kept scenario into so many, and write their durations'],
  sameCuts: ['', 'cut all scenarios at the same periods'],
  contiguous: ['', 'let each kept scenario stand for one unbroken run of the input'],
  trials: ['<files...>', 'fit the scenarios to decisions that your model has priced, in CSV or JSON'],
  sense: ['<how>', 'minimize if those hold costs, and maximize for gains; minimize by default'],
} satisfies Partial<Record<keyof ReduceOptions, [argument: string, help: string]>>;

/** Adds the flags of these options, under a heading if one is given. */
export function addReduceFlags(command: Command, names: (keyof typeof WORDS)[], heading?: string): Command {
  if (heading) command.optionsGroup(heading);
  for (const name of names) {
    const [argument, help] = WORDS[name];
    const { takes } = OPTION_TABLE[name];
    const option = new Option(`${flagOf(name)} ${argument}`.trim(), help);
    if (typeof takes !== 'string') option.choices(takes);
    else if (takes in PARSERS) option.argParser<unknown>(PARSERS[takes as keyof typeof PARSERS] as typeof number);
    command.addOption(option);
  }
  return command;
}
