import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    testTimeout: 120_000,
    hookTimeout: 240_000,
    // Tests import the built package by its name, and Node must load it as it does for users.
    server: { deps: { external: [/\/build\//] } },
  },
});
