import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    globalSetup: 'test/support/build.js',
    setupFiles: 'test/support/equality.js',
    // Files share their process, and so the package and the solver that it has loaded and optimised.
    isolate: false,
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 240_000,
    // Tests import the built package by its name, and Node must load it as it does for users.
    server: { deps: { external: [/\/build\//] } },
  },
});
