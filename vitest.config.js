import { readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

/** Lets the tests of single kernels import their source. They run on one thread, and so need no shared memory. */
const embeddedKernels = {
  name: 'embedded-kernels',
  resolveId: (id) => (id === 'embedded:kernels' ? `\0${id}` : null),
  load: (id) =>
    id === '\0embedded:kernels'
      ? `export const base64 = '${readFileSync('build/kernels.wasm', 'base64')}', sharedFlagAt = -1;`
      : null,
};

export default defineConfig({
  plugins: [embeddedKernels],
  test: {
    include: ['test/**/*.test.js'],
    globalSetup: 'test/support/build.js',
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 240_000,
    // Tests import the built package by its name, and Node must load it as it does for users.
    server: { deps: { external: [/\/build\//] } },
  },
});
