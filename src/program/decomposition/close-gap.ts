// Improves the incumbent and the bound, until the one is proven to be close enough to the other.
//
// Without integers that is one search with a trust region. With integers, the relaxation is searched first, since its
// steps are cheap and its cuts hold too. The plain L-shaped method then goes on from there.
import { lossOf, shareOfProof, type Margin } from '../limits.js';
import type { Priced } from '../pricing/price.js';
import type { ProvenStatus } from '../results.js';
import type { Proof } from './proof.js';
import { TrustRegion } from './trust-region.js';

/** A relaxation of the first stage is only a start, and need not be solved more closely than this. */
const RELAXED_LOSS = 1e-3;

/** `report` gets a rough share of the work that is done. */
export async function closeGap(
  proof: Proof,
  margin: Margin,
  start: Priced | undefined,
  report: (fraction: number) => void,
): Promise<ProvenStatus> {
  const known = proof.ending(margin);
  if (known) return known;
  const onStep = (): void => report(shareOfProof(lossOf(proof.incumbent, proof.bound), margin.share));
  const wholeFirstStage = proof.stages.first.columns.integer.includes(1);
  const relaxes = wholeFirstStage || proof.hasIntegerRecourse;
  const search = new TrustRegion(
    proof,
    relaxes ? 'relaxed' : 'exact',
    wholeFirstStage ? { ...margin, share: Math.max(margin.share, RELAXED_LOSS) } : margin,
  );
  const ending = await search.run(
    start && proof.hasIntegerRecourse ? await proof.price(start.decision, 'relaxed') : start,
    onStep,
  );
  if (ending === 'unbounded') return unboundedIfFeasible(proof);
  if (!relaxes || ending === 'infeasible' || ending === 'time-limit') return ending;
  if (!wholeFirstStage && search.centre) await proof.price(search.centre.decision, 'exact');
  return stepWithoutBox(proof, margin, onStep);
}

/** Prices the master's best decision until that brings nothing new. */
async function stepWithoutBox(proof: Proof, margin: Margin, onStep: () => void): Promise<ProvenStatus> {
  for (let isNew = true; ;) {
    const { status, decisions } = proof.raiseBound('exact');
    const ending = proof.ending(margin);
    if (ending) return ending;
    if (status !== 'optimal' || !isNew) return status === 'time-limit' ? status : 'unproven';
    const priced = await proof.priceToBeat(decisions!, proof.incumbent?.cost ?? Infinity);
    isNew = priced.newCuts > 0;
    onStep();
  }
}

/** Where the relaxed cost can fall without end, so can the true one, if there is any feasible decision to start from. */
async function unboundedIfFeasible(proof: Proof): Promise<ProvenStatus> {
  while (!proof.incumbent) {
    const { status, decisions } = proof.anyDecision();
    if (!decisions) return status === 'infeasible' || status === 'time-limit' ? status : 'unproven';
    const { newCuts } = await proof.price(decisions, 'exact');
    if (!proof.incumbent && newCuts === 0) return proof.limits.seconds === 0 ? 'time-limit' : 'unproven';
  }
  return 'unbounded';
}
