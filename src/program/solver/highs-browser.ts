// What bundlers take for highs-package.ts in a browser. The package's own loader imports modules of Node, which they
// cannot resolve, so the build embeds a copy without those, and its binary.
import { compressed } from 'embedded:highs-binary';
import openHighs from './open-compiled.js';

let compiling: Promise<WebAssembly.Module> | undefined;

async function compile(): Promise<WebAssembly.Module> {
  const bytes = Uint8Array.from(atob(compressed), (character) => character.charCodeAt(0));
  const binary = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  return WebAssembly.compile(await new Response(binary).arrayBuffer());
}

export async function loadHighs(): Promise<unknown> {
  compiling ??= compile();
  return openHighs(await compiling);
}

/** Other threads get the compiled binary from this one. */
export async function highsForThreads(): Promise<{ source: string; from: unknown }> {
  const { workerSource } = await import('embedded:openHighs');
  return { source: workerSource, from: await compiling };
}
