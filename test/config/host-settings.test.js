import * as esbuild from 'esbuild';
import { describe, expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { esbuildOptions, VITES, viteOptions } from '../support/hosts.js';
import { config, project } from '../support/project.js';
import { gatheringLogger } from '../support/watchers.js';

const FILES = {
  'ts/main.ts':
    'import { kept } from "store"; import lib from "lib"; export const seen = [__BUILD__, process.env.NODE_ENV, kept, lib.name, self.a?.b ?? 1];',
  'ts/plain.ts': 'var plain = [__BUILD__, self.a?.b ?? 2]',
  'ts/store.ts': 'export const kept = "stored"',
  'node_modules/lib/index.js': 'exports.name = "bundled"',
  ...config({ ts_in: ['ts/main.ts', 'ts/plain.ts'] }),
};

test("esbuild's settings count for entries, and join the cache key", async () => {
  const site = project(FILES);
  for (const build of ['7', '8']) {
    const define = { __BUILD__: `"${build}"`, 'process.env.NODE_ENV': '"production"' };
    const given = {
      define,
      alias: { store: './ts/store.ts' },
      bundle: true,
      external: ['lib'],
      target: 'chrome64',
      sourcemap: true,
      sourcesContent: false,
    };
    const { warnings } = await esbuild.build(esbuildOptions(site, given));
    const code = site.read('dist/out/bundle.js');
    expect(evaluate(code).get('[seen, plain]')).toEqual([
      [build, 'production', 'stored', 'bundled', 1],
      [build, 2],
    ]);
    expect([/\?[.?]/.test(code), site.json('dist/out/bundle.js.map').sourcesContent]).toEqual([false, undefined]);
    expect(warnings).toMatchObject([{ text: expect.stringContaining('"external"') }]);
  }
});

describe.each(VITES)('%s', (name) => {
  test("Vite's settings count for entries, and its default target does not", async () => {
    const site = project({
      ...FILES,
      'ts/store.ts':
        'export const kept = [import.meta.env.DEV, import.meta.env.VITE_X, import.meta.env.NONE, Object.keys(import.meta.env).length > 3]',
      '.env': 'VITE_X=x',
    });
    for (const target of ['chrome64', undefined]) {
      const messages = [];
      const rollupOptions = {
        external: ['lib'],
        output: { globals: { lib: 'Page.lib' }, sourcemapExcludeSources: true },
      };
      const given = {
        define: { __BUILD__: 7 },
        resolve: { alias: { store: site.at('ts/store.ts') } },
        build: { target, sourcemap: true, rollupOptions },
      };
      await (
        await import(name)
      ).build(viteOptions(site, { ...given, logLevel: 'warn', customLogger: gatheringLogger(messages) }));
      const code = site.read('dist/out/bundle.js');
      expect(evaluate('var Page = { lib: { name: "page" } }', code).get('seen')).toEqual([
        7,
        'production',
        [process.env.NODE_ENV !== 'production', 'x', null, true],
        'page',
        1,
      ]);
      expect([/\?[.?]/.test(code), site.json('dist/out/bundle.js.map').sourcesContent, messages]).toEqual([
        !target,
        undefined,
        [],
      ]);
    }
  });
});

test('import.meta.env without Vite is said', async () => {
  const site = project({ 'm.js': 'export const dev = import.meta.env.DEV', ...config({ js_in: ['m.js'] }) });
  expect((await site.build()).warnings).toMatchObject([
    { message: expect.stringContaining('import.meta.env'), remedy: expect.stringContaining('define'), line: 1 },
  ]);
});

test('the browser field turns files off and swaps them, in the project and in packages', async () => {
  const site = project({
    'package.json': { browser: { './ts/disk.js': false, './ts/node.js': './ts/web.js', fs: false } },
    'm.js':
      'import * as disk from "./ts/disk"; import { where } from "./ts/node.js"; import lib from "lib"; import "fs"; export const seen = [disk.read, where, lib]',
    'ts/disk.js': 'exports.read = require("net")',
    'ts/node.js': 'export const where = "node"',
    'ts/web.js': 'export const where = "web"',
    'node_modules/lib/package.json': { browser: { './util.inspect.js': false } },
    'node_modules/lib/index.js': 'module.exports = require("./util.inspect")',
    'node_modules/lib/util.inspect.js': 'module.exports = require("util").inspect',
    ...config({ js_in: ['m.js'] }, { sourcemap: true }),
  });
  await site.build();
  expect(evaluate(site.read('out/bundle.js')).get('seen')).toEqual([null, 'web', {}]);
  site.write({ 'package.json': { browser: { './ts/disk.js': false, fs: false } } });
  await site.build();
  expect(evaluate(site.read('out/bundle.js')).get('seen[1]')).toBe('node');
});
