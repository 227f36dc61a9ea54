// Vitest compares typed arrays item by item, which takes seconds for large results.
import { expect } from 'vitest';

const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

/** Only equal bytes settle it here. Anything else is left to Vitest, which also shows the difference. */
function sameBytes(a, b) {
  const comparable = ArrayBuffer.isView(a) && ArrayBuffer.isView(b) && a.constructor === b.constructor;
  return comparable && bytesOf(a).equals(bytesOf(b)) ? true : undefined;
}

expect.addEqualityTesters([sameBytes]);
