import { describe, expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { config, project } from '../support/project.js';

async function built(first, minimize) {
  const site = project({
    'a.js': `\n${first}`,
    'b.js': 'const module = 1',
    ...config({ paths: ['a.js', 'b.js'] }, { minimize }),
  });
  const { warnings } = await site.build();
  return { site, warnings, run: () => evaluate(site.read('out/bundle.js')) };
}

describe.each([false, true])('minimize: %s', (minimize) => {
  test.each([
    ['a test for it', 'var has = typeof module'],
    ['a property of the window', 'this.module = 2; var o = { module }'],
    ['a function called in place', '(function () { this.has = typeof module }).call(this)'],
    ['a UMD factory', '(function (f) { f() })(() => { this.has = typeof module })'],
    ['a long library', `!function (g) { g.has = typeof module; g.text = "${'x'.repeat(30_000)}" }(this)`],
  ])('%s, before a later file declares the name, gives a warning that names both', async (_, first) => {
    const { site, warnings, run } = await built(first, minimize);
    expect(run).toThrow('before initialization');
    expect(warnings).toMatchObject([{ file: site.at('a.js'), line: 2, message: expect.stringContaining('b.js') }]);
    expect((await site.build()).warnings).toEqual(warnings);
  });

  test.each([
    ['a later call', 'function f() { return module } class A { m() { module } } var g = () => module'],
    ['a callback', '[].map(function () { return module })'],
    ['a local', '(function (module) { this.a = module })(); (function () { this.b = module; var module })()'],
    ['a block', '{ let module = 1; this.a = module } for (const module of []) this.b = module'],
    ['the name of a class', 'var A = class module {}'],
    ['a property, a label or text', 'var o = { module: "module" }; o.module; module: for (;;) break module'],
  ])('%s gives none', async (_, first) => {
    const { warnings, run } = await built(first, minimize);
    expect([warnings, run().get('module')]).toEqual([[], 1]);
  });
});

test('a forward declaration in TypeScript gives no warning', async () => {
  const site = project({
    'a.ts':
      'declare const later: number; declare class A extends Later {} function f(x: Later) { return [later, Later] }',
    'b.js': 'const later = 1; class Later {}',
    ...config({ paths: ['a.ts', 'b.js'] }),
  });
  expect((await site.build()).warnings).toEqual([]);
});
