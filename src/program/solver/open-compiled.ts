// Starts the embedded HiGHS from its compiled binary. The build also embeds this file as text, for threads in a browser.
import start from 'embedded:highs-loader';

export default function openHighs(module: WebAssembly.Module): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const instantiateWasm = (imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): void =>
      void WebAssembly.instantiate(module, imports).then(receive, reject);
    start({ instantiateWasm }).then(resolve, reject);
  });
}
