// A selection runs on the support of its input. This file maps the request to it, and the result back.
import { supportOf, toInputs, type Support } from '../core/support.js';
import type { Request } from './options.js';
import type { CostReduction } from './results.js';

/** `requestFor` reads the options, given how many different scenarios have probability. */
export function requestOnSupport(
  firstOf: Int32Array,
  probabilities: Float64Array,
  requestFor: (different: number) => Request,
): { support: Support; request: Request } {
  const plain = supportOf(firstOf, probabilities);
  const request = requestFor(plain.members.length);
  if (plain.members.length === firstOf.length) return { support: plain, request };
  const support = supportOf(firstOf, probabilities, {
    // Of equal scenarios, the one that was kept before must be the one that is left.
    keep: [...request.keep, ...(request.start ?? [])],
    least: request.by === 'count' ? request.amount : 1,
  });
  const placeOf = (input: number): number => support.placeOf[input];
  return { support, request: { ...request, keep: request.keep.map(placeOf), start: request.start?.map(placeOf) } };
}

/** `nearestOf` gives each of some inputs its nearest kept one, as a place in `kept`. Those are inputs too, and ascend. */
export function resultOnInput<Result extends CostReduction>(
  result: Result,
  support: Support,
  nearestOf: (inputs: Int32Array, kept: Int32Array) => Int32Array,
): Result {
  const { members, placeOf } = support;
  if (members.length === placeOf.length) return result;
  const indices = result.indices.map((place) => members[place]);
  const kept = indices.slice().sort();
  const owners = result.assignment.map((place) => members[place]);
  const assignment = toInputs(support, owners, (others) => nearestOf(others, kept).map((place) => kept[place]));
  if (result.method !== 'backward') return { ...result, indices, assignment };
  // Backward reduction has a step for each deletion, and those of the other inputs came first and cost nothing.
  const stepDistances = new Float64Array(placeOf.length - members.length + result.stepDistances.length);
  stepDistances.set(result.stepDistances, placeOf.length - members.length);
  return { ...result, indices, assignment, stepDistances };
}
