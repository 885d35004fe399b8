import fs from 'node:fs';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { config, project } from '../support/project.js';

async function built(files, options) {
  const site = project({ ...files, ...config({ paths: [Object.keys(files)[0]] }, options) });
  const { warnings } = await site.build();
  // As a page that is not UTF-8 reads it.
  return { site, warnings, scope: evaluate(fs.readFileSync(site.at('out/bundle.js'), 'latin1')) };
}

describe.each([
  ['a module', 'export {};', false],
  ['a module', 'export {};', true],
  ['a global script', '', false],
  ['a global script', '', true],
])('TypeScript as %s (%j), minimize: %s', (_, tail, minimize) => {
  test('escapes and plain text mean the same on any page', async () => {
    const main = `// Größe\nvar all = ["\\u20ac", "é", /é/.test("é"), /é/.source, \`ü\${1}\`];${tail}`;
    expect((await built({ 'main.ts': main }, { minimize })).scope.get('all')).toEqual(['€', 'é', true, 'é', 'ü1']);
  });

  test.each(['win1251', 'utf16', 'utf8'])('a source in %s is written in ASCII', async (encoding) => {
    const text = `var all = ["Да", /^Д\\/$/.test("Д/"), String.raw\`Да\\n\`, { Да: 1 }];${tail}`;
    const main = iconv.encode(text, encoding, { addBOM: encoding !== 'win1251' });
    const { scope } = await built({ 'main.ts': main }, { minimize, encoding: 'windows-1251' });
    expect(scope.get('all')).toEqual(['Да', true, 'Да\\n', { Да: 1 }]);
  });

  test.each(['es2017', 'esnext'])('a class that refers to itself keeps its name in %s', async (target) => {
    const main = `class Cart { static one = new Cart(); static is(x: unknown) { return x instanceof Cart && { Cart } } }
      var Own = class _Own { static me() { return _Own } }; // class _Cart
      var all = [Cart.name, Cart.one.constructor.name, Cart.is(Cart.one).Cart === Cart, Own.me().name];${tail}`;
    const { scope } = await built({ 'main.ts': main }, { minimize, target });
    expect(scope.get('all')).toEqual(['Cart', 'Cart', true, '_Own']);
  });

  test('text that looks like code stays text', async () => {
    const texts = [
      '\n;/*!§§*/\n',
      '"use strict";',
      '"rb@strict@";',
      '\n/// <reference path="gone.ts" />\n',
      'declare const enum A { B }',
      'import * as x from "gone"; x(); exports.y = __decorateClass(1)',
    ];
    const main = `/* use strict */ /*!§§*/\nvar all = [${texts.map((text) => `String.raw\`${text}\``).join()}];${tail}`;
    const tsconfig = { compilerOptions: { emitDecoratorMetadata: true } };
    const { site, warnings } = await built({ 'main.ts': main, 'tsconfig.json': tsconfig }, { minimize });
    expect([evaluate(site.read('out/bundle.js')).get('all'), warnings]).toEqual([texts, []]);
  });
});

test('only a real directive makes a CommonJS module strict', async () => {
  const mode = 'module.exports = (function () { return this === undefined })()';
  const { scope } = await built({
    'main.ts': 'import a from "./a"; import b from "./b"; import c from "./c"; export const modes = [a, b, c]',
    'a.js': `"use strict".length; ${mode}`,
    'b.js': `/* first */ 'use client'; 'use strict'\n${mode}`,
    'c.js': `// "use strict"\n${mode}`,
  });
  expect(scope.get('modes')).toEqual([false, true, false]);
});

test('comments within imports and calls hide nothing', async () => {
  const { site, scope } = await built({
    'main.ts': 'import * /**/ as p /**/ from "p"; import { T } from /**/ "./t"; export const n: T = p /**/ ()',
    't.ts': 'export type T = number',
    'node_modules/p/index.js': 'module.exports = function () { return 1 }',
  });
  expect(scope.get('n')).toBe(1);
  expect(site.json('out/bundle.js.json').dependencies).toContain('t.ts');
});

test("a linked package's real path leaves the output, but not a string that spells it", async () => {
  const site = project({
    'store/node_modules/p/index.js': 'module.exports = 1',
    'app/main.ts': 'import p from "p"; export const all = [p, "../store/node_modules/p/index.js"]',
    'app/node_modules/.keep': '',
    'app/bundler.config.json': { watch: [{ paths: ['main.ts'], out: 'out' }] },
  });
  fs.symlinkSync(site.at('store/node_modules/p'), site.at('app/node_modules/p'), 'junction');
  await site.build({ root: site.at('app') });
  const code = site.read('app/out/bundle.js');
  expect(evaluate(code).get('all')).toEqual([1, '../store/node_modules/p/index.js']);
  expect(code.split('../store')).toHaveLength(2);
});
