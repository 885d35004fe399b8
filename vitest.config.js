import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    testTimeout: 90_000,
    hookTimeout: 240_000,
    maxWorkers: 2,
    // Tests run the built package as Node loads it.
    server: { deps: { external: [/[\\/]dist[\\/]/] } },
    expect: { poll: { timeout: 20_000, interval: 25 }, requireAssertions: true },
  },
});
