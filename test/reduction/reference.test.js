import { buildTree, reduce, scenarios } from 'fantree';
import { expect, it } from 'vitest';
import { BACKENDS, expectClose, nodesPerPeriod } from '../support/helpers.js';
import { describeShared, readShared } from '../support/shared.js';

describeShared('the reference cases', () => {
  const reference = JSON.parse(readShared('cases/reference.json'));
  const inputOf = (name) =>
    scenarios(reference.inputs[name].scenarios, { probabilities: reference.inputs[name].probabilities ?? undefined });

  for (const mode of [
    ...BACKENDS.map((backend) => ({ backend })),
    ...BACKENDS.map((backend) => ({ backend, memoryBudget: 0 })),
  ]) {
    for (const { input, options, expected } of reference.reduce) {
      it(`reduce ${input} ${JSON.stringify({ ...options, ...mode })}`, () => {
        const result = reduce(inputOf(input), { ...options, ...mode });
        expect([...result.indices]).toEqual(expected.indices);
        for (const field of ['probabilities', 'distance', 'relativeDistance']) {
          expectClose(result[field], expected[field]);
        }
      });
    }
    for (const { input, options, expected } of reference.buildTree) {
      it(`buildTree ${input} ${JSON.stringify({ ...options, ...mode })}`, () => {
        const result = buildTree(inputOf(input), { ...options, ...mode });
        expect(nodesPerPeriod(result.tree)).toEqual(expected.nodesPerPeriod);
        for (const field of ['distance', 'relativeDistance', 'rootDistance']) {
          expectClose(result[field], expected[field]);
        }
      });
    }
  }
});
