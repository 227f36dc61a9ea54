let timer: ReturnType<typeof setTimeout> | undefined;

/**
 * A dropped WASM memory is freed only by a full garbage collection, which a process that allocates little may put
 * off for ever. Engines start one when array buffers pile up, and buffers that are never touched cost no memory.
 */
export function promptCollection(): void {
  if (timer !== undefined) return;
  timer = setTimeout(() => {
    timer = undefined;
    try {
      void [new ArrayBuffer(2 ** 29), new ArrayBuffer(2 ** 29)];
    } catch {
      // A refused buffer has prompted the collection as well.
    }
  }, 100);
  (timer as { unref?: () => void }).unref?.();
}
