import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** These folders have long tests in short files. Left to the end, they would run with the other cores idle. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => /\/test\/(package|workbench|cli|kernels)\//.test(moduleId);
    return (await super.sort(files)).sort((first, second) => isSlow(second) - isSlow(first));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    globalSetup: 'test/support/build.js',
    setupFiles: 'test/support/equality.js',
    // Files share their process, and so the package and the solver that it has loaded and optimised.
    isolate: false,
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: '100%',
    execArgv: ['--max-semi-space-size=64'],
    sequence: { sequencer: SlowFirst },
    testTimeout: 180_000,
    hookTimeout: 240_000,
    // Tests import the built package by its name, and Node must load it as it does for users.
    server: { deps: { external: [/\/build\//] } },
  },
});
