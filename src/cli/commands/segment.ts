import type { Command } from 'commander';
import { segment, SEGMENT_OPTIONS, type SegmentOptions } from '../../aggregation/segment.js';
import { exactlyOne } from '../../core/options.js';
import { describeSegments, figure } from '../../frontend/summary.js';
import { withTimes } from '../../frontend/year.js';
import { READ_OPTIONS } from '../../io/options.js';
import { addOutputFlags, addReadFlags, addScaleFlags, INPUT_FILE, number, pick, type Flags } from '../arguments.js';
import { progressListener } from '../compute.js';
import { announce, listFiles, load, parse } from '../input.js';
import { setWriter } from '../output.js';
import { addReduceFlags } from '../reduce-flags.js';
import { say, warn } from '../terminal.js';

export function defineSegment(program: Command): void {
  const command = program
    .command('segment')
    .description("merge each scenario's periods into a few segments, with the least squared error")
    .argument('<file...>', INPUT_FILE)
    .optionsGroup('Size:')
    .option('--count <n>', 'segments in each scenario', number);
  addReduceFlags(command, ['sameCuts']);
  addScaleFlags(command.optionsGroup('How much each component counts:'));
  addReadFlags(command);
  addOutputFlags(command).option('--json', 'print the whole result as JSON');
  command
    .addHelpText('after', '\nExample:\n  fantree segment year.csv --period year --count 1000 --scale std -o steps.csv')
    .action(run);
}

async function run(files: string[], flags: Flags): Promise<void> {
  exactlyOne(flags, ['count']);
  const write = setWriter(flags, await listFiles(files));
  const input = await parse(await load(files), pick(flags, READ_OPTIONS));
  announce(input);
  const options = pick<SegmentOptions>(flags, SEGMENT_OPTIONS);
  const isScaled = (options.scale ?? options.weights ?? input.routing?.scale) !== undefined;
  if (!isScaled && input.scenarios.dimension > 1) {
    say('Note: The components count in their own units. Set `scale` to std to weigh them alike.');
  }
  const result = segment(input, { ...options, onProgress: progressListener('a smaller --count') });
  say(describeSegments(result.scenarios, result.durations));
  say(
    `A period differs from its segment by ${figure(result.segmentError, 4)}, as a root mean square of the scaled values.`,
  );
  result.warnings.forEach(warn);
  await write(withTimes(result, input));
}
