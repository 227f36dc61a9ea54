// Passes numbers from one thread to another through shared memory, while the receiver waits for them.
//
// A message takes a tenth of a millisecond, which is as long as ten small programs. So the receiver polls for a moment.
// Whatever it does not take in that time, or does not fit, goes as a message after all.

const CLOSED = 0;
const OPEN = 1;
const FULL = 2;

/** The words of the header. */
const STATE = 0;
const LENGTH = 1;
const HEADER_BYTES = 64;

const CAPACITY = 2 ** 17;
/** Longer polling would keep a core from other work, to save a share of the wait that no longer counts. */
const POLL_MS = 2;
const POLLS_A_CLOCK_READING = 200;

export function mailboxMemory(): SharedArrayBuffer {
  return new SharedArrayBuffer(HEADER_BYTES + 8 * CAPACITY);
}

export class Mailbox {
  private readonly header: Int32Array;
  private readonly numbers: Float64Array;

  constructor(memory: SharedArrayBuffer) {
    this.header = new Int32Array(memory, 0, HEADER_BYTES / 4);
    this.numbers = new Float64Array(memory, HEADER_BYTES);
  }

  /** The receiver says so before the sender has any cause to send. It must then call `take`. */
  open(): void {
    Atomics.store(this.header, STATE, OPEN);
  }

  /** Returns false if the numbers must go as a message. */
  offer(numbers: Float64Array): boolean {
    const fits = numbers.length <= CAPACITY;
    if (fits) {
      this.numbers.set(numbers);
      this.header[LENGTH] = numbers.length;
    }
    return Atomics.compareExchange(this.header, STATE, OPEN, fits ? FULL : CLOSED) === OPEN && fits;
  }

  /** A view that is valid until the receiver answers. Undefined if the numbers will come as a message. */
  take(): Float64Array | undefined {
    const { header } = this;
    const end = performance.now() + POLL_MS;
    for (let polls = 1; Atomics.load(header, STATE) === OPEN; polls++) {
      if (polls % POLLS_A_CLOCK_READING === 0 && performance.now() > end) break;
    }
    return Atomics.exchange(header, STATE, CLOSED) === FULL ? this.numbers.subarray(0, header[LENGTH]) : undefined;
  }
}
