import { buildProgram, evaluateDecision, reduceProblem, solveProgram } from 'fantree/program';
import { expect, it } from 'vitest';
import { expectClose, range } from '../support/helpers.js';
import { dice } from '../support/smps.js';

/** Open some of five depots. Each then sends whole lorries, and what is missing is bought dearly. */
function depots(seed, sense) {
  const { random } = dice(seed);
  const sign = sense === 'maximize' ? -1 : 1;
  const each = (entryOf) => Object.fromEntries(range(5).map(entryOf));
  const rents = range(5).map(() => 4 + 8 * random());
  const model = ({ period, values: [demand] }) =>
    period === 0
      ? { variables: each((at) => [`open${at}`, { max: 1, integer: true, cost: sign * rents[at] }]) }
      : {
          variables: {
            ...each((at) => [`sent${at}`, { integer: true, cost: sign * (2 + at) }]),
            bought: { cost: sign * 6 },
          },
          constraints: [
            { terms: { ...each((at) => [`sent${at}`, 2 + 1.3 * at]), bought: 1 }, min: demand },
            ...range(5).map((at) => ({ terms: { [`sent${at}`]: 1 }, previous: { [`open${at}`]: -2 }, max: 0 })),
          ],
        };
  return buildProgram(
    range(30).map(() => [40 * random() ** 3]),
    model,
    { root: [0], sense },
  );
}

it('stops pricing only decisions that have lost, and solves each smaller problem exactly', async () => {
  let cutShort = 0;
  for (const seed of range(6)) {
    const sign = seed % 2 ? -1 : 1;
    const program = depots(seed + 1, sign > 0 ? 'minimize' : 'maximize');
    const found = await reduceProblem(program, { count: 2, rounds: 6, threads: 1 });
    expectClose(found.realisedValue, (await evaluateDecision(program, found.firstStage)).value, 1e-6);
    expectClose(found.value, (await solveProgram(found.problem)).value, 1e-3);
    for (const { decision, realisedValue } of found.history.filter(({ isCutShort }) => isCutShort)) {
      const firstStage = Object.fromEntries(Array.from(decision, (open, at) => [`open${at}`, open]));
      const { value } = await evaluateDecision(program, firstStage);
      expect(sign * realisedValue).toBeGreaterThan(sign * found.realisedValue);
      expect(sign * realisedValue).toBeLessThanOrEqual(sign * value + 1e-6);
      cutShort++;
    }
  }
  expect(cutShort).toBeGreaterThan(0);
});
