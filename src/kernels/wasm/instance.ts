// The one file that compiles and instantiates the kernels.
import { instantiateSync } from '@assemblyscript/loader';
import { base64, sharedFlagAt } from 'embedded:kernels';
import { FantreeError } from '../../core/errors.js';

export type Exports = Record<string, (...args: number[]) => number>;

export interface Instance {
  memory: WebAssembly.Memory;
  exports: Exports;
}

const PAGE_BYTES = 2 ** 16;
export const LARGEST_MEMORY = 2 ** 32 - PAGE_BYTES;

const modules = new Map<boolean, WebAssembly.Module>();
let available: boolean | undefined;

function compiled(shared: boolean): WebAssembly.Module {
  let module = modules.get(shared);
  if (!module) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    // The binaries for plain and for shared memory differ only in this flag on the imported memory.
    if (shared) bytes[sharedFlagAt] |= 2;
    module = new WebAssembly.Module(bytes);
    modules.set(shared, module);
  }
  return module;
}

/** False where WebAssembly or its SIMD instructions are missing or forbidden. */
export function wasmAvailable(): boolean {
  if (available === undefined) {
    try {
      available = Boolean(compiled(false));
    } catch {
      available = false;
    }
  }
  return available;
}

export function instantiate(memory: WebAssembly.Memory, shared: boolean): Instance {
  const { instance } = instantiateSync(compiled(shared), { env: { memory } });
  return { memory, exports: instance.exports as Exports };
}

/** Kernels on a memory of their own. It never grows, so views of it never detach. */
export function createInstance(bytes: number, shared: boolean): Instance {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  let memory: WebAssembly.Memory;
  try {
    memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const message = `This job needs up to ${Math.ceil(bytes / 1e6)} MB, which the system refused. Lower \`memoryBudget\`, or use fewer scenarios.`;
    throw new FantreeError('too-large', message);
  }
  return instantiate(memory, shared);
}
