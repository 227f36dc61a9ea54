import { expect, it } from 'vitest';
import { timeLeftEstimator } from '../../src/cli/time-left.ts';

/** Each estimate for a job whose progress is linear between these points, as a multiple of the true time left. */
function errorsOn(...points) {
  const timeLeft = timeLeftEstimator();
  const [length] = points.at(-1);
  const errors = [];
  for (let seconds = 0.5; seconds < length; seconds += 0.5) {
    const next = points.findIndex(([time]) => time >= seconds);
    const [fromTime, from] = points[next - 1] ?? [0, 0];
    const [toTime, to] = points[next];
    const left = timeLeft(seconds, from + ((to - from) * (seconds - fromTime)) / (toTime - fromTime));
    if (left !== undefined) errors.push(left / (length - seconds));
  }
  return errors;
}

it('is exact at an even pace, and silent on a short job', () => {
  const errors = errorsOn([300, 1]);
  expect(errors.length).toBeGreaterThan(500);
  expect(errors.filter((error) => Math.abs(error - 1) > 1e-6)).toEqual([]);
  expect(errorsOn([7, 1])).toEqual([]);
});

it('does not take a step that hardly advances for the pace of the whole', () => {
  const errors = errorsOn([1, 0.2], [20, 0.21], [60, 1]);
  expect(errors.filter((error) => error > 2)).toEqual([]);
});
