// Says early on that a job will take long, and what would be quicker.
import type { Progress } from '../core/types.js';
import type { Operation } from '../pool/operations.js';
import { say } from './terminal.js';
import { timeLeftEstimator } from './time-left.js';

const LONG_SECONDS = 60;
/** A job counts as slow if it has done less than this after so long. */
const SLOW = { seconds: 15, fraction: 0.3 };

type Options = Partial<Record<'backend' | 'metric' | 'method' | 'refine' | 'timeLimit' | 'validate', unknown>>;

export function quickerWay(
  operation: Operation,
  { backend, metric, method, refine, timeLimit, validate }: Options,
): string {
  if (backend === 'js') return '--backend wasm';
  if (refine) return timeLimit === undefined ? 'a --time-limit' : 'a shorter --time-limit';
  if (metric === 'fortet-mourier') return '--metric monge-kantorovich';
  if (validate) return 'leaving out --validate';
  if (operation === 'reduce') return method === 'sample' ? 'keeping fewer scenarios' : '--method sample';
  if (operation === 'buildTree' && method !== 'predictive') return '--method predictive';
  return 'a smaller input, from fantree reduce --method sample,';
}

function inWords(seconds: number): string {
  const [amount, unit] = seconds < 7200 ? [Math.round(seconds / 60), 'minute'] : [Math.round(seconds / 3600), 'hour'];
  return `${Number(amount.toPrecision(2))} ${unit}${amount === 1 ? '' : 's'}`;
}

/** A listener that gives one estimate, once the pace is steady. Before that it may say that the job is slow. */
export function longJobNotice(quicker: string): (progress: Progress) => void {
  const start = performance.now();
  const timeLeft = timeLeftEstimator();
  const advice = `Ctrl-C stops it; ${quicker} is quicker.`;
  let hasEstimated = false;
  let hasWarned = false;
  return ({ fraction }) => {
    if (hasEstimated) return;
    const seconds = (performance.now() - start) / 1000;
    const left = timeLeft(seconds, fraction);
    if (left !== undefined && left >= LONG_SECONDS) {
      say(`At this pace the job takes about ${inWords(left)} more. ${advice}`);
      hasEstimated = true;
    } else if (left === undefined && !hasWarned && seconds >= SLOW.seconds && fraction < SLOW.fraction) {
      say(`The job may take long, but its pace is too uneven to say how long. ${advice}`);
      hasWarned = true;
    }
  };
}
