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

test.each([
  [{ minifyWhitespace: true }, /^function f\(long\)\{/],
  [{ minifyWhitespace: true, minifyIdentifiers: true }, /^function f\(\w\)\{/],
])("esbuild's %j counts", async (flags, expected) => {
  const site = project({ 'a.js': 'function f(long) { return long }', ...config({ paths: ['a.js'] }) });
  await esbuild.build(esbuildOptions(site, flags));
  expect(site.read('dist/out/bundle.js')).toMatch(expected);
});

test("esbuild's sourcemap 'both' gives an inline map and a file", async () => {
  const site = project({ 'a.js': 'a()', 'a.css': 'a{top:0}', ...config({ paths: ['a.js', 'a.css'] }) });
  await esbuild.build(esbuildOptions(site, { sourcemap: 'both' }));
  for (const type of ['js', 'css']) {
    const inline = JSON.parse(atob(/base64,(\S+)/.exec(site.read(`dist/out/bundle.${type}`))[1]));
    expect([inline.sources, site.json(`dist/out/bundle.${type}.map`)]).toEqual([[`../a.${type}`], inline]);
  }
});

test.each([
  [{ arrow: false }, { js_in: ['m.js'], ts_in: ['a.ts'] }, 1],
  [{ arrow: false }, { js_in: ['m.js'], target: 'es2015' }, 0],
  [{ arrow: false }, { paths: ['a.js'] }, 0],
  [{ nesting: false, 'top-level-await': true }, { js_in: ['m.js'] }, 0],
])("esbuild's supported %j with %j gives %i warnings", async (supported, rule, count) => {
  const site = project({ 'm.js': 'export let m', 'a.ts': 'let t', 'a.js': 'let a', ...config(rule) });
  const { warnings } = await esbuild.build(esbuildOptions(site, { supported }));
  expect(warnings.map(({ text }) => text)).toEqual(
    Array(count).fill(expect.stringContaining('"supported" turns off arrow')),
  );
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

test('defines may be objects or in single quotes, and a later plugin may set the target', async () => {
  const site = project({
    'm.js': 'export const seen = [ABOUT.v, import.meta.env.WORD, self.a?.b ?? 1]',
    'plain.ts': 'var plain = ABOUT.v',
    ...config({ js_in: ['m.js'], ts_in: ['plain.ts'] }),
  });
  const options = viteOptions(site, { define: { ABOUT: { v: 2 }, 'import.meta.env.WORD': "'x'" } });
  options.plugins.push({ name: 'later', config: () => ({ build: { target: 'chrome64' } }) });
  await (await import('vite')).build(options);
  expect(evaluate(site.read('dist/out/bundle.js')).get('[seen, plain]')).toEqual([[2, 'x', 1], 2]);
  expect(site.read('dist/out/bundle.js')).not.toContain('?.');
});

test("esbuild's tsconfig counts, with the browser field, and an external file is named", async () => {
  const site = project({
    'package.json': { browser: { './s/node.js': './s/web.js' } },
    'web.json': { compilerOptions: { paths: { '@/*': ['./s/*'] } } },
    'm.js': 'import "./s/out.js"; export { where } from "@/node"',
    's/node.js': 'export const where = "node"',
    's/web.js': 'export const where = "web"',
    's/out.js': '',
    ...config({ js_in: ['m.js'] }),
  });
  const given = { tsconfig: 'web.json', bundle: true, external: [site.at('s/out.js')] };
  const { warnings } = await esbuild.build(esbuildOptions(site, given));
  expect(evaluate(site.read('dist/out/bundle.js')).get('where')).toBe('web');
  expect(warnings).toMatchObject([{ text: expect.stringContaining('"external"') }]);
});

test('a referenced project keeps its paths, and answers for its own types', async () => {
  const site = project(
    {
      'tsconfig.json': { files: [], references: [{ path: 'web' }, { path: 'lib' }] },
      'web/tsconfig.json': { compilerOptions: { strict: true }, references: [{ path: '../lib' }] },
      'lib/tsconfig.json': { compilerOptions: { strict: false, composite: true, paths: { '~/*': ['./*'] } } },
      'lib/a.ts': 'import { b } from "~/b"; export function a(x): number { return x + b }',
      'lib/b.ts': 'export const b = 1',
      'web/m.ts': 'import { a } from "../lib/a"; export const sum = a(1)',
      ...config({ ts_in: ['web/m.ts'] }, { typecheck: true }),
    },
    ['typescript'],
  );
  await site.build();
  expect(evaluate(site.read('out/bundle.js')).get('sum')).toBe(2);
  site.write({ 'web/m.ts': 'import { a } from "../lib/a"; export const sum: string = a(1)' });
  await expect(site.build()).rejects.toThrow('TS2322');
});

test('a new file that an import pattern matches rebuilds', async () => {
  const site = project({
    'm.js': 'export const page = (name) => require(`./pages/${name}.js`)',
    'pages/a.js': 'import "./a.css"',
    'pages/a.css': 'a{top:0}',
    ...config({ js_in: ['m.js'] }),
  });
  await site.cli(['run']);
  site.write({ 'pages/deep/b.js': 'module.exports = 2' });
  await site.cli(['run']);
  expect(evaluate(site.read('out/bundle.js')).get('page("deep/b")')).toBe(2);
  expect(site.json('out/bundle.js.json').dependencies).toEqual(['pages/a.css', 'pages/a.js', 'pages/deep/b.js']);
  expect(site.read('out/bundle.css')).toContain('top');
});
