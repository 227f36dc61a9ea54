// Vitest runs this before the tests, which use the built package. So an edit needs no build by hand.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build as bundle } from 'esbuild';

/** Tests of single kernels run on one thread, and so need no shared memory. */
function embeddedKernels(root) {
  const contents = `export const base64 = '${readFileSync(join(root, 'build/kernels.wasm'), 'base64')}', sharedFlagAt = -1;`;
  return {
    name: 'embedded-kernels',
    setup(plugin) {
      plugin.onResolve({ filter: /^embedded:kernels$/ }, ({ path }) => ({ path, namespace: 'embedded' }));
      plugin.onLoad({ filter: /./, namespace: 'embedded' }, () => ({ contents }));
    },
  };
}

async function build(root) {
  execFileSync(process.execPath, [join(root, 'scripts/build.js'), '--for-tests'], { stdio: 'inherit' });
  await bundle({
    entryPoints: [join(root, 'test/support/internals.ts')],
    outfile: join(root, 'build/.internals.js'),
    bundle: true,
    format: 'esm',
    plugins: [embeddedKernels(root)],
  });
}

/** Node takes longer to load extra certificates than to run most of our commands. Only npm needs them. */
function leaveCertificatesToNpm() {
  if (!process.env.NODE_EXTRA_CA_CERTS) return;
  process.env.CERTIFICATES_FOR_NPM = process.env.NODE_EXTRA_CA_CERTS;
  delete process.env.NODE_EXTRA_CA_CERTS;
}

export default async function setup(project) {
  leaveCertificatesToNpm();
  await build(project.config.root);
  project.onTestsRerun(() => build(project.config.root));
}
