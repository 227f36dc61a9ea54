// `reduce --stream`: inputs of any length, in batches. Files are read a second time, for exact figures.
import { counted, grouped } from '../core/errors.js';
import { conflict } from '../core/options.js';
import { distanceFigure, linesOf, relativeFigure } from '../frontend/figures.js';
import { describeSet, VALUES_ONLY } from '../frontend/summary.js';
import { readBatches } from '../io/batches/read-batches.js';
import { READ_OPTIONS, type Reading } from '../io/options.js';
import { inFile } from '../io/several.js';
import { setWriter } from './output.js';
import { createReducer } from '../streams/reducer.js';
import { ESTIMATED, type SecondPass, type StreamReduction } from '../streams/result.js';
import { REDUCER_OPTIONS, type ReducerOptions } from '../streams/settings.js';
import { pick, type Flags } from './arguments.js';
import { isRegularFile, withByteSource } from './byte-source.js';
import { listFiles } from './input.js';
import { progressBar, say, warn } from './terminal.js';

const OTHER_FLAGS = ['stream', 'onePass', 'output', 'format', 'json', 'root'];
const MOST_NOTES = 12;

/** Hands all batches of the files to `target`, and returns the notes on reading them. */
async function pass(
  files: string[],
  flags: Flags,
  target: Pick<SecondPass, 'add'>,
  report: (fraction: number, seen: number) => void,
): Promise<string[]> {
  const notes = new Set<string>();
  let seen = 0;
  let areWeighted: boolean | undefined;
  for (const [index, name] of files.entries()) {
    const reading: Reading = { options: pick(flags, READ_OPTIONS), detected: { format: 'csv' }, notes: [] };
    const takeNotes = (): void => reading.notes.splice(0).forEach((note) => notes.size < MOST_NOTES && notes.add(note));
    try {
      await withByteSource(name, async (source) => {
        for await (const { scenarios, weights, fraction = NaN } of readBatches(source, reading)) {
          areWeighted ??= weights !== undefined;
          if (areWeighted !== (weights !== undefined)) {
            throw conflict('Only some of the files have probabilities. Set `probabilityColumn` to none.');
          }
          target.add(scenarios, weights);
          seen += scenarios.count;
          report((index + fraction) / files.length, seen);
          takeNotes();
        }
      });
    } catch (error) {
      throw name === '-' ? error : inFile(name, error);
    }
    reading.notes.forEach((note) => notes.add(note));
  }
  if (areWeighted && files.length > 1) {
    notes.add('The probabilities of all files were taken as they stand, and scaled to sum to 1 together.');
  }
  return [...notes];
}

function describe({ scenarios, seen, distance, relativeDistance, estimated, routing }: StreamReduction): string[] {
  const figures = [distanceFigure(distance, routing), relativeFigure(relativeDistance)];
  return [
    `Kept ${grouped(scenarios.count)} of ${counted(seen, 'scenario')} from a stream.`,
    ...linesOf(
      figures.map((figure) => (estimated ? { ...figure, name: `Estimated ${figure.name.toLowerCase()}` } : figure)),
    ),
  ];
}

export async function reduceStream(paths: string[], flags: Flags): Promise<void> {
  const unfit = Object.keys(flags).find(
    (name) => ![...REDUCER_OPTIONS, ...READ_OPTIONS, ...OTHER_FLAGS].includes(name),
  );
  if (unfit) {
    throw conflict(
      `\`${unfit}\` cannot be used with \`stream\`. Give a \`count\`, costs, \`keepMax\` and \`keepMin\`.`,
    );
  }
  const reducer = createReducer(pick<ReducerOptions>(flags, REDUCER_OPTIONS));
  const files = await listFiles(paths);
  const write = setWriter(flags, files);
  const canRepeat = (await Promise.all(files.map(isRegularFile))).every(Boolean);
  const passes = canRepeat && !flags.onePass ? 2 : 1;
  const bar = progressBar();
  const reporter =
    (done: number, verb: string) =>
    (fraction: number, seen: number): void =>
      bar?.({ fraction: Math.min((done + fraction) / passes, 0.99), phase: `${verb} ${counted(seen, 'scenario')}` });

  const notes = await pass(files, flags, reducer, reporter(0, 'read'));
  let result = reducer.result();
  if (passes === 2) {
    const second = reducer.secondPass();
    await pass(files, flags, second, reporter(1, 'measured'));
    result = second.result();
  }
  say(`Read ${describeSet({ ...result.scenarios, count: result.seen })}.`);
  for (const note of notes) say(`Note: ${note}`);
  describe(result).forEach(say);
  for (const warning of result.warnings) {
    warn(warning === ESTIMATED && !canRepeat ? `${warning} That needs a file in place of the pipe.` : warning);
  }
  if (flags.format === 'npy' || /\.npy$/i.test(String(flags.output))) say(`Note: ${VALUES_ONLY}`);
  const labels = result.scenarios.labels ?? Array.from(result.indices, String);
  await write({ ...result, scenarios: { ...result.scenarios, labels } });
}
