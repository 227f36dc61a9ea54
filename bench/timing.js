import { Bench } from 'tinybench';

/**
 * Times each function with tinybench, and gives its best seconds and last result. They take turns, so that a slow
 * spell of the machine hits all alike.
 */
export async function bestTimes(functions, rounds) {
  const outcomes = functions.map(() => ({ seconds: Infinity }));
  for (let round = 0; round < rounds; round++) {
    for (const [index, call] of functions.entries()) {
      const outcome = outcomes[index];
      const bench = new Bench({ time: 0, iterations: 1, warmup: false, throws: true });
      const [task] = await bench.add('case', async () => Object.assign(outcome, summarise(await call()))).run();
      outcome.seconds = Math.min(outcome.seconds, task.result.latency.min / 1000);
      // The peak memory is then that of one call, not of the garbage of several.
      globalThis.gc?.();
    }
  }
  return outcomes;
}

function summarise(result) {
  return typeof result === 'number' ? { distance: result } : { distance: result?.distance, gap: result?.gap };
}
