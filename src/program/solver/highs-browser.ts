// What bundlers take for highs-package.ts in a browser. The package's own loader imports modules of Node, which they
// cannot resolve, so the build embeds a copy without those, and its binary.
import { compressed } from 'embedded:highs-binary';
import start from 'embedded:highs-loader';

export async function loadHighs(): Promise<unknown> {
  const bytes = Uint8Array.from(atob(compressed), (character) => character.charCodeAt(0));
  const binary = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  const module = await WebAssembly.compile(await new Response(binary).arrayBuffer());
  return new Promise((resolve, reject) => {
    const instantiateWasm = (imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): void =>
      void WebAssembly.instantiate(module, imports).then(receive, reject);
    start({ instantiateWasm }).then(resolve, reject);
  });
}

/** This copy serves only the calling thread. */
export function highsAddress(): undefined {
  return undefined;
}
