import { parse } from 'acorn';
import { describe, expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { config, project } from '../support/project.js';

describe.each([false, true])('minimize: %s', (minimize) => {
  const built = async (files, rule, options = {}) => {
    const site = project({ ...files, ...config({ paths: [], ...rule }, { minimize, ...options }) });
    const { warnings } = await site.build();
    const code = site.read('out/bundle.js');
    return { site, code, warnings, scope: evaluate(code) };
  };

  test('references order global scripts, and namespaces and enums span them', async () => {
    const { scope, site } = await built(
      {
        'a.ts':
          '/// <reference path="b.ts" />\nnamespace N { export const x = 1 } const enum C { One = 1 } declare const enum D { Two = 2 } var order = ["a"]',
        'b.ts':
          '/// <reference path="a.ts" />\n/// <reference path="types.d.ts" />\nnamespace N { export const y = x + 1 } order.push("b"); var values = [C.One, D.Two, Lib.E.Three]',
        'c.ts': '/// <reference path="./a" />\nnamespace N { export const z = y + 1 } order.push("c")',
        'types.d.ts': 'declare namespace Lib { const enum E { Three = 3 } }',
      },
      { ts_in: ['b.ts', 'c.ts'], ts_out: 'made' },
    );
    expect(scope.get('[N, order, values]')).toEqual([{ x: 1, y: 2, z: 3 }, ['a', 'b', 'c'], [1, 2, 3]]);
    expect(scope.globals()).toEqual(['C', 'N', 'order', 'values']);
    expect(site.json('out/bundle.js.json')).toMatchObject({
      sources: ['b.ts', 'c.ts'],
      dependencies: ['a.ts', 'types.d.ts'],
    });
    expect(evaluate(site.read('made/b.combined.js')).get('N.y')).toBe(2);
  });

  test('each global script keeps its own mode, and decorators leak no helper', async () => {
    const { scope } = await built(
      {
        'a.ts':
          '"use strict"; function mark(c: any) { c.marked = true } @mark class A { field: number; static n = 1 } function isStrict(this: any) { return this === undefined }',
        'b.ts': '@mark class B {} (window as any).sloppy = (function (this: any) { return this !== undefined })()',
        'tsconfig.json': { compilerOptions: { experimentalDecorators: true, target: 'es2017' } },
      },
      { ts_in: ['a.ts', 'b.ts'] },
    );
    expect(scope.get('[A.marked, B.marked, isStrict(), sloppy, Object.keys(new A())]')).toEqual([
      true,
      true,
      true,
      true,
      [],
    ]);
    expect(scope.globals()).toEqual(['isStrict', 'mark', 'sloppy']);
  });

  test('an explicit target lowers classic scripts, and no helper becomes a global', async () => {
    const { scope, code } = await built(
      {
        'a.js':
          'var o={...window.a}; const k = o?.p ?? 5; class C { static n = 1 } if (o) { function inBlock() { return 2 } }',
      },
      { paths: ['a.js'] },
      { target: 'es2017' },
    );
    expect(() => parse(code, { ecmaVersion: 2017 })).not.toThrow();
    expect([scope.globals(), scope.get('[k, C.n, inBlock()]')]).toEqual([
      ['inBlock', 'o'],
      [5, 1, 2],
    ]);
  });

  test("a tsconfig's target lowers only combined files", async () => {
    const { code } = await built(
      {
        'a.js': 'var a = window.p?.q',
        'm.ts': 'export const m = (window as any).r?.s',
        'tsconfig.json': { compilerOptions: { target: 'ES2017' } },
      },
      { paths: ['a.js', 'm.ts'] },
    );
    expect(code.match(/\?\.\w/g)).toEqual(['?.q']);
  });

  test.each([[{ target: 'es5' }], [{ tsc_opts: '-m commonjs -t ES5' }]])('%j gives real ES5', async (options) => {
    const { code, scope, warnings } = await built(
      {
        'old.js':
          'function old(a) { try { return a === null || a === undefined ? "x\\ny" : a } catch (e) { return 0 } }',
        'm.ts':
          'import { B } from "./b"; export class A extends B { async f() { for (const x of [1]) await x } } export const v = `${new A().n}`',
        'b.ts': 'export class B { n = [...new Set([7])][0] }',
        'g.ts': 'class G { m = () => 8 } let g = new G()',
      },
      { paths: ['old.js', 'm.ts', 'g.ts'] },
      options,
    );
    expect(() => parse(code, { ecmaVersion: 5 })).not.toThrow();
    expect([scope.globals(), scope.get('[v, g.m()]'), warnings]).toEqual([['A', 'G', 'g', 'old', 'v'], ['7', 8], []]);
  });
});

test('by default the minimizer stays within ES2020', async () => {
  const site = project({
    'a.js': 'function f(a, b) { a.p = a.p || 1; if (!b) b = 1000000; return [a, b] }',
    ...config({ paths: ['a.js'] }, { minimize: true }),
  });
  await site.build();
  expect(() => parse(site.read('out/bundle.js'), { ecmaVersion: 2020 })).not.toThrow();
});

test('errors in global scripts name their files', async () => {
  const site = project({ 'a.ts': '\n/// <reference path="gone.ts" />', ...config({ paths: ['a.ts'] }) });
  expect(await site.errors()).toMatchObject([
    { file: site.at('a.ts'), line: 2, message: expect.stringContaining('gone.ts') },
  ]);
  site.write({ 'a.ts': '/// <reference path="b.ts" />\n\nconst k = 1', 'b.ts': 'const k = 2' });
  const [error] = await site.errors();
  expect(error).toMatchObject({ file: site.at('a.ts'), line: 3 });
  expect(error.message + error.remedy).toMatch(/"k".*b\.ts/);
});

test("combined files go to the named tsconfig's outDir, and namesakes keep their folders", async () => {
  const site = project({
    'ts/main.ts': 'export {}',
    'ts/a/x.ts': '1',
    'ts/b/x.ts': '2',
    'conf/ts.json': { compilerOptions: { outDir: '../js' } },
    ...config({ paths: ['ts/**/*.ts'], ts_out: 'unused' }, { tsconfig: 'conf/ts.json' }),
  });
  await site.build();
  expect([site.list('js'), site.has('unused')]).toEqual([
    ['a/x.combined.js', 'b/x.combined.js', 'main.combined.js'],
    false,
  ]);
});

describe.each(['typescript5', 'typescript'])('with the package %s', (name) => {
  const OLD = {
    target: 'es5',
    module: 'CommonJS',
    moduleResolution: 'node',
    baseUrl: '.',
    outFile: 'x.js',
    types: ['absent'],
    watch: true,
    keyofStringsOnly: false,
    declaration: true,
    declarationDir: 'types',
  };
  const files = {
    'ts/main.ts':
      'import { n } from "ts/lib/a";\nexport const m: number = n + ambient;\nfunction loose(x) { return x }',
    'ts/lib/a.ts': 'export const n = 1',
    'ts/g.d.ts': 'declare const ambient: number',
    'tsconfig.json': { compilerOptions: OLD },
  };

  test('an old tsconfig is checked and gets its .d.ts files', async () => {
    const site = project({ ...files, ...config({ paths: ['ts/main.ts'] }, { tsconfig: '.', typecheck: true }) }, [
      `typescript=${name}`,
    ]);
    expect((await site.build()).warnings).toEqual([]);
    expect(site.list('types')).toEqual(['lib/a.d.ts', 'main.d.ts']);
    expect(site.read('types/main.d.ts')).toContain('export declare const m: number');
  });

  test('a type error fails the build, and only with typecheck', async () => {
    const site = project({ ...files, ...config({ paths: ['ts/main.ts'] }, { typecheck: true }) }, [
      `typescript=${name}`,
    ]);
    site.write({ 'ts/g.d.ts': 'declare const ambient: string' });
    expect(await site.errors()).toMatchObject([
      {
        file: site.at('ts/main.ts'),
        line: 2,
        column: 14,
        message: expect.stringContaining('TS2322'),
        lineText: expect.stringContaining('ambient'),
      },
    ]);
    expect(site.has('out')).toBe(false);
    site.write(config({ paths: ['ts/main.ts'] }));
    expect([(await site.build()).warnings, site.has('types')]).toEqual([[], false]);
  });

  test.each([{}, { tsconfig: '.' }])('a referenced project gives the settings: %j', async (options) => {
    const main = 'function d(...all: unknown[]) {} export class A { m(@d x: Own) {} }';
    const site = project(
      {
        'tsconfig.json': { files: [], references: [{ path: './other.json' }, { path: './web' }] },
        'other.json': { include: ['other'] },
        'web/tsconfig.json': { compilerOptions: { experimentalDecorators: true, strict: true, composite: true } },
        'web/own.d.ts': 'type Own = string',
        'web/main.ts': main,
        ...config({ ts_in: ['web/main.ts'] }, { ...options, typecheck: true }),
      },
      [`typescript=${name}`],
    );
    expect((await site.build()).warnings).toEqual([]);
    site.write({ 'web/main.ts': `${main}\nexport const loose = (x) => x` });
    expect(await site.errors()).toMatchObject([{ line: 2, message: expect.stringContaining('TS7006') }]);
    expect(site.list('web')).toEqual(['main.ts', 'own.d.ts', 'tsconfig.json']);
  });

  test("what the project's own tsc passes, passes", async () => {
    const union =
      name === 'typescript' ? 'declare const r: { ok: true; v: 1 } | { ok: false; why: 2 }; r.ok ? r.v : r.why;' : '';
    const site = project(
      {
        'tsconfig.json': { compilerOptions: { types: ['./types/env.d.ts', '@acme/kit'] }, include: ['ts'] },
        'types/env.d.ts': 'declare const env: number',
        'node_modules/@types/acme__kit/index.d.ts': 'declare const kit: number',
        'ts/main.ts': `${union} export const sum: number = env + kit`,
        ...config({ ts_in: ['ts/main.ts'] }, { typecheck: true }),
      },
      [`typescript=${name}`],
    );
    expect((await site.build()).warnings).toEqual([]);
    site.write({ 'ts/main.ts': 'export const sum = env + kit;\nexport const text: string = 1' });
    expect(await site.errors()).toMatchObject([{ line: 2, message: expect.stringContaining('TS2322') }]);
  });

  test('-d writes declarations without a tsconfig', async () => {
    const site = project(
      {
        'a.ts': 'export const a = [1].map((n) => n)',
        ...config({ paths: ['a.ts'], ts_out: 'made' }, { tsc_opts: '-m commonjs -t es5 -d' }),
      },
      [`typescript=${name}`],
    );
    expect([(await site.build()).warnings, site.list('made')]).toEqual([[], ['a.combined.js', 'a.d.ts']]);
  });
});

test('without TypeScript, the message says what to install', async () => {
  const site = project({ 'a.ts': '1', ...config({ paths: ['a.ts'] }, { typecheck: true }) });
  expect((await site.errors())[0].remedy).toContain('npm install --save-dev typescript');
  site.write(config({ paths: ['a.ts'] }, { tsc_opts: '-d' }));
  expect((await site.build()).warnings).toMatchObject([{ remedy: expect.stringContaining('typescript') }]);
});
