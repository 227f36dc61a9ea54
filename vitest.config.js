import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 240_000,
    // Tests import the built package by its name, and Node must load it as it does for users.
    server: { deps: { external: [/\/build\//] } },
  },
});
