import path from 'node:path';
import globImporter from 'node-sass-glob-importer';
import jsonImporter from 'node-sass-json-importer';
import { watch } from 'rulebundle';
import * as sass from 'sass-embedded';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openWith, styleOf } from '../support/browser.js';
import { config, project } from '../support/project.js';

test.each([
  ['bootstrap', '@use "bootstrap/scss/bootstrap" with ($primary: #123456);'],
  ['bulma', '@use "bulma/sass";'],
  ['foundation-sites', '@use "foundation-sites/scss/foundation"; @include foundation.foundation-everything;'],
])('%s gives the CSS that Sass gives, without warnings', async (name, text) => {
  const site = project({ 'main.scss': text, ...config({ paths: ['main.scss'] }) }, [name]);
  const { warnings } = await site.build();
  const { css } = await sass.compileAsync(site.at('main.scss'), {
    loadPaths: [site.at('node_modules')],
    logger: sass.Logger.silent,
  });
  expect(warnings).toEqual([]);
  expect(site.read('out/bundle.css') === `${css}\n`).toBe(true);
});

test('node-sass-json-importer and node-sass-glob-importer work, and what they read is watched', async () => {
  const site = project({
    'main.scss': '@import "vars.json"; @import "parts/*.scss";',
    'vars.json': { gap: '1px' },
    'parts/_a.scss': '.a{top:$gap}',
    ...config({ paths: ['main.scss'] }, { minimize: true }),
  });
  const watching = await watch({ root: site.root, sass: { importer: [jsonImporter(), globImporter()] } });
  onTestFinished(() => watching.close());
  expect(site.read('out/bundle.css')).toBe('.a{top:1px}\n');
  site.write({ 'parts/_b.scss': '.b{left:$gap}' });
  await expect.poll(() => site.read('out/bundle.css')).toBe('.a{top:1px}.b{left:1px}\n');
  site.write({ 'vars.json': { gap: '2px' } });
  await expect.poll(() => site.read('out/bundle.css')).toContain('2px');
});

describe('eyeglass', () => {
  const prepare = (files, eyeglass, packages = []) => {
    const names = [
      ...packages,
      ...Object.keys(files).flatMap((name) => /^node_modules\/([^/]+)\/package\.json$/.exec(name)?.[1] ?? []),
    ].filter((name) => name !== 'inner');
    return project(
      {
        'package.json': { dependencies: Object.fromEntries(names.map((name) => [name, '*'])) },
        ...files,
        ...config({ paths: ['main.scss'] }, { minimize: true, sass: { eyeglass, silence_deprecations: ['import'] } }),
      },
      packages,
    );
  };
  const module = (folder, files, manifest = {}) => ({
    [`${folder}/package.json`]: {
      name: path.basename(folder),
      version: '1.0.0',
      keywords: ['eyeglass-module'],
      eyeglass: { sassDir: 'sass', exports: false },
      ...manifest,
    },
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text])),
  });
  const css = async (site, options) => (await site.build(options), site.read('out/bundle.css').trim());

  test.each([
    ['susy', '@import "susy"; a{width:span(2 of 4 wide)}', /width:\d+(?:\.\d+)?%/],
    ['typi', '@import "typi"; $typi: (base: (null: (16px, 1.5))); a{top:vr(2)}', 'top:3rem'],
    ['bourbon', '@import "bourbon"; a{@include size(1px, 2px)}', 'width:1px'],
    [
      'sass-true',
      '@use "true" as *; @include test-module("m") { @include test("t") { @include assert-equal(1, 1) } } a{top:0}',
      'a{top:0}',
    ],
    ['eyeglass-sample', '@import "eyeglass-sample"; a{content:hello("you")}', 'content:"Why hello, you"'],
    ['eyeglass-math', '@import "math"; a{order:pow(2, 3);top:math-sqrt(4px * 4px)}', 'order:8;top:4px'],
    ['include-media', '@import "include-media"; a{@include media(">phone"){top:0}}', '321px'],
    ['modularscale-sass', '@import "modularscale"; a{top:ms(1)}', 'top:1.5em'],
  ])('%s works', async (name, text, expected) => {
    expect(await css(prepare({ 'main.scss': text }, true, [name]))).toMatch(expected);
  });

  test("a module's files are imported once, and the project's as often as asked", async () => {
    const files = {
      'main.scss': '@import "m", "m/part", "m", "own", "own";',
      '_own.scss': '.own{order:0}',
      ...module('node_modules/m', {
        'sass/index.scss': '@import "part", "part";',
        'sass/_part.scss': '.part{order:1}',
      }),
    };
    const selectors = async (eyeglass) => (await css(prepare(files, eyeglass), { minimize: false })).match(/\.\w+/g);
    expect(await selectors(true)).toEqual(['.part', '.own', '.own']);
    expect(await selectors({ enableImportOnce: false })).toHaveLength(7);
  });

  test('only direct dependencies may be imported', async () => {
    const files = {
      'main.scss': '@import "outer";\n@import "inner";',
      ...module('node_modules/outer', { 'sass/index.scss': '@import "inner";' }, { dependencies: { inner: '*' } }),
      ...module('node_modules/inner', { 'sass/index.scss': 'a{top:0}' }),
    };
    expect(await prepare(files, true).errors()).toMatchObject([
      { line: 2, message: expect.stringContaining('"inner" is not a direct dependency') },
    ]);
    expect(await css(prepare(files, { disableStrictDependencyCheck: true }))).toBe('a{top:0}');
  });

  test('of two major versions the higher one is used, with a warning or an error', async () => {
    const files = {
      'main.scss': '@import "m";',
      ...module('node_modules/m', { 'sass/index.scss': 'a{order:1}' }),
      ...module('node_modules/user', {}, { dependencies: { m: '*' } }),
      ...module('node_modules/user/node_modules/m', { 'sass/index.scss': 'a{order:2}' }, { version: '2.0.0' }),
    };
    const site = prepare(files, true);
    expect([(await site.build()).warnings.length, await css(site)]).toEqual([1, 'a{order:2}']);
    expect((await prepare(files, { strictModuleVersions: true }).errors())[0].message).toContain('two major versions');
    expect((await prepare(files, { strictModuleVersions: false }).build()).warnings).toEqual([]);
  });

  test('manual modules work by path and by object', async () => {
    const site = prepare(
      {
        'main.scss': '@import "local", "inline/x"; b{order:five()}',
        ...module('local', { 'sass/index.scss': 'a{order:1}' }),
        'bower/_x.scss': 'i{order:2}',
      },
      true,
    );
    const main = (_, { types }) => ({
      sassDir: site.at('bower'),
      functions: { 'five()': (done) => done(types.Number(5)) },
    });
    expect(await css(site, { sass: { eyeglass: { modules: [{ path: 'local' }, { name: 'inline', main }] } } })).toBe(
      'a{order:1}i{order:2}b{order:5}',
    );
  });

  const ASSETS = {
    'main.scss':
      '@import "assets", "theme/assets"; body{height:9px;background:asset-url("img/a.svg?x#y"), url(asset-uri("theme/b.svg"))}',
    'art/img/a.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
    'art/img/unused.svg': '',
    ...module(
      'node_modules/theme',
      {
        'pics/b.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
        'e.js': 'module.exports = (eyeglass) => ({ assets: eyeglass.assets.export(__dirname + "/pics") })',
      },
      { eyeglass: { exports: 'e.js' } },
    ),
  };
  const sources = [{ directory: 'art' }];

  test('the assets that are used are emitted, load, and key the cache', async () => {
    const site = prepare(ASSETS, { assets: { sources, httpPrefix: 'static' } });
    expect((await site.build()).warnings).toEqual([]);
    expect(site.json('out/bundle.css.json').assets).toEqual(['static/img/a.svg', 'static/theme/b.svg']);
    const page = await openWith(site, ['out/bundle.css']);
    expect([await styleOf(page, 'body', 'background-image'), page.missing]).toEqual([
      expect.stringContaining('/out/static/img/a.svg?x#y'),
      [],
    ]);
    site.write({ 'art/img/a.svg': 'changed' });
    await site.build();
    expect(site.read('out/static/img/a.svg')).toBe('changed');
    site.write({ 'main.scss': '\na{mask:asset-url("../package.json")}' });
    expect(await site.errors()).toMatchObject([{ line: 2, message: expect.stringContaining('Asset not found') }]);
  });

  test('resolvers and installers chain', async () => {
    const site = prepare(ASSETS, true);
    const installed = [];
    const resolver = (file, uri, next, done) =>
      next(file, uri, (error, result) => done(error, { path: result.path.replace('.svg', '-1.svg'), query: 'v=1' }));
    const installer = (file, uri, next, done) =>
      next(file, uri, (error, result) => done(error, installed.push(result)));
    expect(
      await css(site, {
        sass: { eyeglass: { httpRoot: '/site', buildDir: 'public', assets: { sources, resolver, installer } } },
      }),
    ).toContain('/site/img/a-1.svg?x&v=1#y');
    expect([installed, site.list('public')]).toEqual([
      [site.at('public/img/a-1.svg'), site.at('public/theme/b-1.svg')],
      ['img/a-1.svg', 'theme/b-1.svg'],
    ]);
  });
});
