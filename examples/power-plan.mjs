// node power-plan.mjs YEAR.csv DAYS.json [--fuel PRICE] [--dispatch FILE] [--trial FILE]
// Sizes a power system on the kept days, and says what that plan costs on the whole year. It needs the package highs.
import { readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { read, write } from 'fantree/io';
import { evaluateDecision, solveProgram } from 'fantree/program';
import { PLANTS, programOn } from './power-model.mjs';

const { values: flags, positionals } = parseArgs({
  options: { fuel: { type: 'string', default: '70' }, dispatch: { type: 'string' }, trial: { type: 'string' } },
  allowPositionals: true,
});
if (positionals.length !== 2) throw new Error('Name two files: the year as CSV, and the days that were kept of it.');
const year = await read(readFileSync(positionals[0]), { columns: ['load', 'wind', 'solar'], period: 'day' });
const days = await read(readFileSync(positionals[1]));
const fuel = Number(flags.fuel);

const { value: promised, firstStage, decisions } = await solveProgram(programOn(days.scenarios, fuel, days.durations));
const wholeYear = programOn(year.scenarios, fuel);
// One year is priced in about the time that more threads would need to start.
const {
  value: realised,
  values: costs,
  gradients,
} = await evaluateDecision(wholeYear, firstStage, { gradients: true, threads: 1 });
const { provenBound } = await solveProgram(wholeYear, { maxLoss: 1e-5, threads: 1 });

const millions = (cost) => `${(cost / 1e6).toFixed(1)} million`;
console.log(`Build ${PLANTS.map((plant) => `${firstStage[plant].toFixed(0)} MW of ${plant}`).join(', ')}.`);
console.log(`Realised cost, on all ${year.scenarios.count} days: ${millions(realised)}`);
console.log(`Promised cost, on the ${days.scenarios.count} kept days: ${millions(promised)}`);
console.log(
  `No plan costs less than ${millions(provenBound)}, so this one loses ${(100 * (realised / provenBound - 1)).toFixed(1)}%.`,
);

if (flags.trial) {
  const trial = {
    decision: Object.values(firstStage),
    costs: [...costs],
    gradients: gradients.map((slopes) => [...slopes]),
  };
  writeFileSync(flags.trial, JSON.stringify(trial));
}
if (flags.dispatch) {
  const { count, periods, labels } = days.scenarios;
  // The first node is the decision to build, and each later one is a day.
  const values = decisions
    .slice(1)
    .flatMap((day) => Array.from({ length: periods }, (_, step) => [day[`gas${step}`], day[`level${step}`]]).flat());
  writeFileSync(
    flags.dispatch,
    write({ values, count, periods, dimension: 2, labels, componentLabels: ['gas', 'battery'] }),
  );
}
