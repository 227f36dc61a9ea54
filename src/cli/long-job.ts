// Says early on that a job will take long, and what would be quicker.
import type { Progress } from '../core/types.js';
import type { Operation } from '../pool/operations.js';
import { say } from './terminal.js';

const LONG_SECONDS = 60;
/** The pace is taken over at least this long within one phase, since phases go at different speeds. */
const WATCHED_SECONDS = 2;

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

/** A listener that speaks at most once. */
export function longJobNotice(quicker: string): (progress: Progress) => void {
  const start = performance.now() / 1000;
  let since = { phase: '', fraction: 0, time: start };
  let said = false;
  return ({ fraction, phase }) => {
    const time = performance.now() / 1000;
    if (phase !== since.phase) since = { phase, fraction, time };
    if (said || time - since.time < WATCHED_SECONDS) return;
    const left = ((1 - fraction) * (time - since.time)) / (fraction - since.fraction);
    since = { phase, fraction, time };
    if (time - start + left < LONG_SECONDS || left < LONG_SECONDS / 2) return;
    said = true;
    say(`At this pace the job takes about ${inWords(left)} more. Ctrl-C stops it; ${quicker} is quicker.`);
  };
}
