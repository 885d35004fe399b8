import path from 'node:path';
import { originalPositionFor, sourceContentFor, TraceMap } from '@jridgewell/trace-mapping';
import { transform } from 'esbuild';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { config, project } from '../support/project.js';

const NOISE = '/*!! one\n two */\n/* #bundler remove */\nnonsense\n/* #bundler remove */\n';

/** Checks that the place of a word in the bundle leads to the line that has it in the named file. */
function expectTrace(site, bundle, word, file) {
  const before = site.read(bundle).split(word)[0].split('\n');
  const map = new TraceMap(site.read(`${bundle}.map`));
  const { source, line } = originalPositionFor(map, { line: before.length, column: before.at(-1).length });
  expect([word, path.posix.join('out', decodeURIComponent(source ?? ''))]).toEqual([word, file]);
  expect(sourceContentFor(map, source)).toBe(site.read(file).replace(/\/\* #bundler remove[^]*remove \*\//, '\n\n'));
  expect(site.read(file).split('\n')[line - 1]).toContain(word);
}

describe.each([{ minimize: false }, { minimize: true }, { minimize: true, target: 'es5' }])('%j', (options) => {
  test('scripts lead to their lines', async () => {
    const original = '\n\n\nconst unusedName: number = 1;\n\nmark("inOriginal");\n';
    const compiled = await transform(original, { loader: 'ts', sourcemap: true, sourcefile: '../src/original.ts' });
    const site = project({
      'js/a.js': `${NOISE}mark("inPlain");\n/*! mid\n dle */\nmark("afterComment");\nfunction f() {}`,
      'js/b #1.js': `"use strict";\r\n${NOISE}var x = { ...window };\r\nfunction f() {\r\n  mark("inStrict");\r\n}\r\n`,
      'js/c.js': `${compiled.code}//# sourceMappingURL=c.js.map`,
      'js/c.js.map': compiled.map,
      'src/original.ts': original,
      'ts/main.ts': `mark("onFirstLine"); import { g } from "./lib";\n${NOISE}export let n: number = g();\nmark("inEntry");`,
      'ts/lib.ts': `${NOISE}interface A {}\nexport function g() {\n  return mark("inModule");\n}`,
      'ts/one.ts': `${NOISE}namespace N {\n  mark("inReference");\n}`,
      'ts/two.ts': `/// <reference path="one.ts" />\n${NOISE}enum E { A }\nmark("inScript");`,
      ...config({ paths: ['js'], ts_in: ['ts/main.ts', 'ts/two.ts'] }, { ...options, sourcemap: true }),
    });
    await site.build();
    const words = {
      inPlain: 'js/a.js',
      afterComment: 'js/a.js',
      inStrict: 'js/b #1.js',
      inOriginal: 'src/original.ts',
      onFirstLine: 'ts/main.ts',
      inEntry: 'ts/main.ts',
      inModule: 'ts/lib.ts',
      inReference: 'ts/one.ts',
      inScript: 'ts/two.ts',
    };
    for (const [word, file] of Object.entries(words)) expectTrace(site, 'out/bundle.js', word, file);
    expect(site.read('out/bundle.js').match(/sourceMappingURL=.*/g)).toEqual(['sourceMappingURL=bundle.js.map']);
  });

  test('stylesheets lead to their lines', async () => {
    const site = project({
      'css/a.css': `@charset "utf-8";\n@import "../i.css" print;\n@import "https://example.test/a.css";\n${NOISE}.inPlain { content: "é"; background: url(../i.png) }\n.afterUrl { top: 0 }`,
      'i.css': `${NOISE}.inImport { top: 1px }`,
      'i.png': '',
      's/main.scss': `@use "part";\n@use "p/x";\n${NOISE}.inEntry {\n  top: 2px;\n}`,
      's/_part.scss': `${NOISE}$a: 1;\n.inPartial { top: 3px }`,
      'node_modules/p/_x.scss': '\n\n.inPackage { top: 5px }',
      's/other.sass': `${NOISE}.inIndented\n  top: 4px`,
      ...config(
        { paths: ['css'], scss_in: ['s/main.scss'], sass_in: ['s/other.sass'] },
        { ...options, sourcemap: true },
      ),
    });
    await site.build();
    const words = {
      inPlain: 'css/a.css',
      afterUrl: 'css/a.css',
      inImport: 'i.css',
      inEntry: 's/main.scss',
      inPartial: 's/_part.scss',
      inPackage: 'node_modules/p/_x.scss',
      inIndented: 's/other.sass',
    };
    for (const [word, file] of Object.entries(words)) expectTrace(site, 'out/bundle.css', word, file);
    expect(site.read('out/bundle.css.map')).not.toContain(site.root);
  });
});

test('kept comments of any shape, and files that share a source, move no mapping', async () => {
  const gap = fc.constantFrom(
    '\n',
    '\n/*! a\n\n  b */',
    '\n/*!! a\n\n b */\n',
    '\n/*!! one line */ ',
    '\n/*!*//*!!\n*/',
  );
  const files = fc.array(fc.array(gap, { minLength: 1, maxLength: 4 }), { minLength: 2, maxLength: 4 });
  const property = fc.asyncProperty(files, fc.boolean(), async (all, minimize) => {
    const site = project({
      's/_shared.scss': '@mixin m($n) {\n  top: $n;\n}\n.inShared { left: 0 }',
      ...config({ paths: ['js'], scss_in: ['s/*.scss'] }, { minimize, sourcemap: true }),
    });
    const words = all.flatMap((gaps, file) => {
      const word = (index) => `w${file}x${index}`;
      site.write({
        [`js/${file}.js`]: gaps.map((text, index) => `${text}${word(index)}();`).join(''),
        [`s/${file}.scss`]: `@use "shared";${gaps.map((text, index) => `${text}.${word(index)} { @include shared.m(${index}px) }`).join('')}`,
      });
      return gaps.map((_, index) => [word(index), file]);
    });
    await site.build();
    for (const [word, file] of words) {
      expectTrace(site, 'out/bundle.js', word, `js/${file}.js`);
      expectTrace(site, 'out/bundle.css', word, `s/${file}.scss`);
    }
    const { sources } = site.json('out/bundle.css.map');
    expect(sources).toEqual([...new Set(sources)]);
  });
  await fc.assert(property, { seed: 3, numRuns: 12 * Number(process.env.RUNS ?? 1), endOnFailure: true });
});

test('inline and hidden maps', async () => {
  const site = project({ 'a.js': 'a()', ...config({ paths: ['a.js'] }) });
  await site.build({ sourcemap: 'hidden' });
  expect([site.read('out/bundle.js'), site.json('out/bundle.js.map').sources]).toEqual(['a()\n', ['../a.js']]);
  await site.build({ sourcemap: 'inline' });
  expect(JSON.parse(atob(site.read('out/bundle.js').split('base64,')[1].trim())).sourcesContent).toEqual(['a()']);
  expect(site.has('out/bundle.js.map')).toBe(false);
});
