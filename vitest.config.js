import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  test: {
    include: ['test/**/*.test.js'],
    // These install other package managers and frameworks, which takes too long for every change.
    ...(mode === 'wide' ? { include: ['test/wide/*.test.js'] } : { exclude: ['test/wide/**'] }),
    testTimeout: mode === 'wide' ? 600_000 : 90_000 * Number(process.env.RUNS ?? 1),
    hookTimeout: 240_000,
    maxWorkers: 2,
    // Tests run the built package as Node loads it.
    server: { deps: { external: [/[\\/]dist[\\/]/] } },
    expect: { poll: { timeout: 20_000, interval: 25 }, requireAssertions: true },
  },
}));
