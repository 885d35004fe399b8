import { describe, expect, test } from 'vitest';
import { openWith } from '../support/browser.js';
import { evaluate } from '../support/evaluate.js';
import { config, project } from '../support/project.js';

describe.each([false, true])('minimize: %s', (minimize) => {
  const built = async (files, rule = {}, options = {}) => {
    const site = project({
      ...files,
      ...config({ paths: [Object.keys(files)[0]], ...rule }, { minimize, ...options }),
    });
    const { warnings } = await site.build();
    return { site, warnings, scope: evaluate(site.read('out/bundle.js')) };
  };

  test("an entry's names are live in both directions, through a cycle", async () => {
    const { scope } = await built({
      'main.ts':
        'import { read } from "./a"; export let n = 1; let own = "x"; export function up() { n++; own += "y" } function peek() { return read() }',
      'a.ts': 'import { n } from "./main"; const hidden = 1; export function read() { return n }',
    });
    expect(scope.get('[up(), n, own, n = 10, peek()]')).toEqual([null, 2, 'xy', 10, 10]);
    expect(scope.globals()).toEqual(['n', 'own', 'peek', 'up']);
  });

  test('every kind of declaration and export is a global, and no type is', async () => {
    const { scope } = await built({
      'main.ts': `export * from "./a"; export { b as renamed } from "./b"; export * as ns from "./b"; export type { T } from "./b";
        export default function main() {} const { p, q: [r] } = { p: 1, q: [2] }; class K {} enum E { A = 3 } namespace N.M { export const v = 4 }
        if (p) { var nested = 5; let block } interface I {} type U = 1; declare const d: 1; declare function df(): void; namespace Types { export type X = 1 }`,
      'a.ts': 'export let star = 1; export function bump() { star++ }',
      'b.ts': 'export const b = 6; export type T = 1',
    });
    expect(scope.globals()).toEqual(['E', 'K', 'N', 'bump', 'main', 'nested', 'ns', 'p', 'r', 'renamed', 'star']);
    expect(scope.get('[bump(), star, renamed, ns.b, r, E.A, N.M.v, nested, K.name]')).toEqual([
      null,
      2,
      6,
      6,
      2,
      3,
      4,
      5,
      'K',
    ]);
  });

  test('what the window has is left alone, but an element id gives way', async () => {
    const { site } = await built({
      'main.ts':
        'export const top = 1, name = 2, addEventListener = 3, menu = 4; export function fetch() { return [top, name] } export const mine = fetch()',
    });
    const page = await openWith(site, ['out/bundle.js'], '<p id="menu">');
    expect(
      await page.evaluate('[top === window, name, /native/.test(fetch), typeof addEventListener, menu, mine]'),
    ).toEqual([true, '', true, 'function', 4, [1, 2]]);
  });

  test('private names stay apart; "all" exposes them and warns; "none" exposes nothing', async () => {
    const files = {
      'main.ts': 'import { a } from "./a"; import { b } from "./b"; import "p"; (window as any).seen = [a(), b()]',
      'a.ts': 'const label = "a"; export const a = () => label',
      'b.ts': 'const label = "b"; export const b = () => label',
      'node_modules/p/index.js': 'export const fromPackage = Math.random()',
    };
    const all = await built(files, { globals: 'all' });
    expect([all.scope.globals(), all.scope.get('[seen, label]')]).toEqual([
      ['a', 'b', 'label', 'seen'],
      [['a', 'b'], 'b'],
    ]);
    expect(all.warnings).toMatchObject([{ message: expect.stringMatching(/"label".*a\.ts.*b\.ts/) }]);
    expect((await built(files, { globals: 'none' })).scope.globals()).toEqual(['seen']);
  });

  test('a chain is strict with one directive, and its neighbours are not', async () => {
    const { site, scope } = await built(
      {
        'main.ts':
          '"use strict"; import c from "./c.cjs"; export const strict = [c, (function (this: any) { return this === undefined })()]',
        'c.cjs': '"use strict"; module.exports = (function () { return this === undefined })()',
        'z.js': 'sloppy = 1',
      },
      { paths: ['main.ts', 'z.js'], ts_out: 'made' },
    );
    expect(scope.get('[strict, sloppy]')).toEqual([[true, true], 1]);
    expect(site.read('made/main.combined.js').match(/^"use strict"|use strict/g)).toEqual(['"use strict"']);
    expect(site.read('made/main.combined.js').startsWith('"use strict"')).toBe(true);
  });

  test('CommonJS works as an entry and in its own mode', async () => {
    const { scope } = await built(
      {
        'main.js': 'var s = require("./sloppy"); exports.modes = [s, require("./strict")]',
        'sloppy.js': 'leak = 1; with ({ v: 2 }) module.exports = v',
        'strict.js': '"use strict"; module.exports = (function () { return this === undefined })()',
      },
      { paths: [], js_in: ['main.js'] },
    );
    expect(scope.get('[modes, s]')).toEqual([[2, true], 2]);
  });

  test('a CommonJS package that is imported as a namespace can be called', async () => {
    const { scope } = await built({
      'main.ts':
        'import * as p from "p"; import * as m from "./m"; export const all = [p(), p.n, m.v, [() => 4].map((m) => m())]',
      'm.ts': 'export const v = 3',
      'node_modules/p/index.js': 'module.exports = function () { return 1 }; module.exports.n = 2',
    });
    expect(scope.get('all')).toEqual([1, 2, 3, [4]]);
  });

  test("a later script's function replaces what a module put on the window", async () => {
    const { scope } = await built(
      { 'main.ts': '(window as any).f = 1; export {}', 'z.js': 'function f() { return 2 }' },
      { paths: ['main.ts', 'z.js'] },
    );
    expect(scope.get('f()')).toBe(2);
  });

  test('packages, JSON, TSX, paths and extends resolve', async () => {
    const { scope, site } = await built({
      'src/main.ts':
        'import p from "p"; import data from "./d.json"; import { view } from "@ui/view"; import { i } from "./dir"; import { t } from "./twin.js"; export const all = [p, data.n, view, i, t]',
      'src/d.json': { n: 2 },
      'src/dir/index.ts': 'export const i = 4',
      'src/twin.ts': 'export const t = "new"',
      'src/twin.js': 'exports.t = "old"',
      'src/ui/view.tsx': 'const h = (tag: string) => tag; export const view = <b />',
      'node_modules/p/package.json': { exports: { browser: './b.js', default: './n.js' } },
      'node_modules/p/b.js': 'module.exports = 1',
      'tsconfig.json': '{ "extends": "./config/base", /* c */ }',
      'config/base.json': { compilerOptions: { jsx: 'react', jsxFactory: 'h', paths: { '@ui/*': ['../src/ui/*'] } } },
    });
    expect(scope.get('all')).toEqual([1, 2, 'b', 4, 'new']);
    expect(site.list('src').filter((name) => name.includes('combined'))).toEqual([]);
  });

  test("a stylesheet that a module imports joins the rule's CSS", async () => {
    const { site } = await built(
      {
        'main.ts': 'import "./b.scss"; import "./m"',
        'm.ts': 'import "./css/a.css"',
        'b.scss': '.b{top:1px}',
        'css/a.css': '.a{top:2px}',
        'css/z.css': '.z{top:3px}',
      },
      { paths: ['main.ts', 'css'] },
    );
    expect(site.read('out/bundle.css').match(/\.\w/g)).toEqual(['.z', '.b', '.a']);
  });
});

test.each([
  ['import { x } from "./gone"; x()', 'Could not resolve "./gone"', 19],
  ['import { x } from "./ok"; x()', 'No matching export', 10],
  ['export const a = ;', 'Syntax error', 18],
  ['export {}; await 1', 'Top-level await', 12],
])('%j is a located error', async (text, message, column) => {
  const site = project({ 'main.ts': text, 'ok.ts': 'export {}', ...config({ paths: ['main.ts'] }) });
  expect(await site.errors()).toMatchObject([
    { file: site.at('main.ts'), line: 1, column, lineText: text, message: expect.stringContaining(message) },
  ]);
});

test('an error in an import names its true line', async () => {
  const site = project({
    'main.ts': 'import "./a"',
    'a.ts': '/* #bundler remove */\n\n/* #bundler remove */\nconst é = "é" +;',
    ...config({ paths: ['main.ts'] }),
  });
  expect(await site.errors()).toMatchObject([{ file: site.at('a.ts'), line: 4, column: 16 }]);
});

test('a module gets the values of ambient const enums', async () => {
  const site = project({
    'main.ts': `/// <reference path="all.d.ts" />
      declare const enum Own { A = 1 << 3 }
      function local(Key: { Enter: number }) { return Key.Enter }
      export const seen = [Key.Enter, Key.Next, Key.Less, Ui.Parts.Side.Left, Own.A, local({ Enter: 0 })];`,
    'all.d.ts': '/// <reference path="keys.d.ts" />\ndeclare namespace Ui.Parts { const enum Side { Left = \'"é"\' } }',
    'keys.d.ts': 'declare const enum Key { Enter = 13, Next, Less = -Enter }',
    ...config({ paths: ['main.ts'] }),
  });
  await site.build();
  expect(evaluate(site.read('out/bundle.js')).get('seen')).toEqual([13, 14, -13, '"é"', 8, 0]);
});

test('decorators that expect type metadata give a warning', async () => {
  const site = project({
    'main.ts': 'export class A {}',
    'tsconfig.json': { compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true } },
    ...config({ paths: ['main.ts'] }),
  });
  expect((await site.build()).warnings).toEqual([]);
  site.write({ 'main.ts': '@((_: unknown) => {}) export class A {}' });
  expect((await site.build()).warnings).toMatchObject([{ message: expect.stringContaining('emitDecoratorMetadata') }]);
});
