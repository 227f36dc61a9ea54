// Improves the best decision and the bound, until the one is proven to be close enough to the other.
//
// Without integers that is one search with a trust region. With integers, the relaxation is searched first, since its
// steps are cheap and its cuts hold too. The plain L-shaped method then goes on from there.
import type { Priced, Proof } from './proof.js';
import { TrustRegion } from './trust-region.js';

/** `open` means that the cuts can prove no more, as when the second stage has integers. */
export type Ending = 'proven' | 'open' | 'time-limit' | 'infeasible' | 'unbounded';

/** A relaxation of the first stage is only a start, and need not be solved more closely than this. */
const RELAXED_LOSS = 1e-3;

/** `report` gets a rough share of the work that is done. */
export async function closeGap(
  proof: Proof,
  maxLoss: number,
  start: Priced | undefined,
  report: (fraction: number) => void,
): Promise<Ending> {
  const known = proof.ending(maxLoss);
  if (known) return known;
  // The loss tends to fall by a constant factor a step.
  const onStep = (): void =>
    report(Math.log(Math.min(proof.lossOf(proof.best), 1)) / Math.log(Math.min(maxLoss || 1e-9, 0.5)));
  const wholeFirstStage = proof.first.columns.integer.includes(1);
  const relaxes = wholeFirstStage || proof.hasIntegerRecourse;
  const search = new TrustRegion(proof, relaxes ? 'relaxed' : 'exact');
  search.consider(start && proof.hasIntegerRecourse ? await proof.price(start.decision, 'relaxed') : start);
  const searchLoss = wholeFirstStage ? Math.max(maxLoss, RELAXED_LOSS) : maxLoss;
  let ending = await search.step(searchLoss);
  while (typeof ending !== 'string') {
    onStep();
    ending = await search.step(searchLoss);
  }
  if (ending === 'unbounded') return unboundedIfFeasible(proof);
  if (!relaxes || ending === 'infeasible' || ending === 'time-limit') return ending;
  if (!wholeFirstStage && search.centre) await proof.price(search.centre.decision, 'exact');
  return stepWithoutBox(proof, maxLoss, onStep);
}

/** Prices the master's best decision until that brings nothing new. */
async function stepWithoutBox(proof: Proof, maxLoss: number, onStep: () => void): Promise<Ending> {
  for (let isNew = true; ;) {
    const { status, decision } = proof.raiseBound();
    const ending = proof.ending(maxLoss);
    if (ending) return ending;
    if (!decision || !isNew) return status === 'time-limit' ? status : 'open';
    // A second stage's integers are slow to solve, and can only add to the relaxed cost.
    const priced = await proof.price(decision, proof.hasIntegerRecourse ? 'relaxed' : 'exact');
    if (proof.hasIntegerRecourse && priced.cost < (proof.best?.cost ?? Infinity)) await proof.price(decision, 'exact');
    isNew = priced.newCuts > 0;
    onStep();
  }
}

/** Where the relaxed cost can fall without end, so can the true one, if there is any feasible decision to start from. */
async function unboundedIfFeasible(proof: Proof): Promise<Ending> {
  while (!proof.best) {
    const { status, decision } = proof.anyDecision();
    if (!decision) return status === 'infeasible' || status === 'time-limit' ? status : 'open';
    const { newCuts } = await proof.price(decision, 'exact');
    if (!proof.best && newCuts === 0) return proof.secondsLeft === 0 ? 'time-limit' : 'open';
  }
  return 'unbounded';
}
