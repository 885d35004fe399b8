import { expect, test } from 'vitest';
import { openWith, styleOf } from '../support/browser.js';
import { evaluate } from '../support/evaluate.js';
import { buildEverywhere } from '../support/hosts.js';
import { config, project } from '../support/project.js';
import { originOf } from '../support/trace.js';
import { watchers } from '../support/watchers.js';

/** Each script ends by noting its own name. */
function scripts(files) {
  return Object.fromEntries(
    Object.entries(files).map(([name, text]) => [name, `${text}\n;(self.log = self.log || []).push("${name}");`]),
  );
}

async function ran(files, rule = {}) {
  const site = project({ ...files, ...config({ paths: ['js/app.js'], directives: true, ...rule }) });
  expect((await site.build()).warnings).toEqual([]);
  return evaluate(site.read('out/bundle.js')).get('log').join(' ');
}

test('Sprockets', async () => {
  const files = scripts({
    'js/app.js':
      '// Text\n//= require lib\n//= stub old\n//= require ./first\n//= require_self\n//= require_directory ./flat\n//= require_tree .\n//= link logo.png',
    'vendor/lib/index.js': '/*\n *= require "kit"\n */',
    'node_modules/kit/main.js': '',
    'js/first.js': '//= require app',
    'js/flat/z.js': '',
    'js/flat/deep/y.js': '',
    'js/flat.js': '',
    'js/old.js': '//= require older',
    'js/older.js': '',
  });
  expect(
    await ran(
      { ...files, 'node_modules/kit/package.json': { main: 'main' } },
      { directives: { load_paths: ['vendor'] } },
    ),
  ).toBe(
    'node_modules/kit/main.js vendor/lib/index.js js/first.js js/app.js js/flat/z.js js/flat.js js/flat/deep/y.js',
  );
});

test('CodeKit and Prepros', async () => {
  const files = scripts({
    'js/app.js':
      'var s = "// @codekit-prepend \'no.js\'"\n// @codekit-append "z.js";\n// @codekit-prepend quiet "a.js", "b.js";\n//@prepros-prepend c.js',
    'js/a.js': '//@prepros-prepend c.js',
    'js/b.js': '',
    'js/c.js': '',
    'js/z.js': '',
  });
  expect(await ran(files)).toBe('js/c.js js/a.js js/b.js js/app.js js/z.js');
});

test('a prepended file comes ahead also after require_self', async () => {
  const files = scripts({ 'js/app.js': '//= require_self\n// @codekit-prepend "a.js"', 'js/a.js': '' });
  expect(await ran(files)).toBe('js/a.js js/app.js');
  const between = { ...files, ...scripts({ 'js/ab.js': '' }) };
  expect(await ran(between, { paths: ['js'] })).toBe('js/a.js js/ab.js js/app.js');
});

test('a scan leaves an appended file its place, and a tree passes over what is ignored', async () => {
  const files = scripts({
    'js/main.js': '//= require_tree ./all\n// @codekit-append "init.js"',
    'js/init.js': '',
    'js/all/a.js': '',
    'js/all/no.js': '',
  });
  expect(await ran(files, { paths: ['js/*.js', '!js/all/no.js'] })).toBe('js/all/a.js js/main.js js/init.js');
});

test('gulp-include, also inside a function, from every host', async () => {
  const site = project({
    'js/app.js':
      '//=require lib/*.js\n(function () {\n  var mine = 2;\n  //=include part.js\n  //=require lib/a.js\n  window.after = total;\n})();\n//=include end.js',
    'js/lib/a.js': 'var runs = (window.runs || 0) + 1',
    'js/part.js': '\nvar total = mine + runs + window.inPart.length',
    'js/end.js': 'var last = after',
    'js/lib/b.js': 'var inPart = []',
    'css/app.scss': '//= require base\n/*\n *= require_self\n *= require_tree ./more\n */\nb { top: 2px; left: 2px }',
    'css/base.css': 'b { top: 1px; right: 1px }',
    'css/more/m.css.scss': '$a: 3px; b { left: $a }',
    ...config({
      paths: ['js/app.js', 'css/app.scss'],
      opts: ['nojoin'],
      name: '[name]',
      directives: true,
      sourcemap: true,
    }),
  });
  const { cli, esbuild, vite } = await buildEverywhere(site, 'out', { minimize: false });
  expect([esbuild, vite]).toEqual([cli, cli]);
  expect(cli['app.js'] + cli['app.css']).not.toMatch(/require|include/);
  expect([originOf(site, 'out/app.js', 'inPart.length'), originOf(site, 'out/app.js', 'window.after')]).toEqual([
    'js/part.js:2',
    'js/app.js:6',
  ]);
  const page = await openWith(site, ['out/app.js', 'out/app.css'], '<b></b>');
  expect(await page.evaluate('[last, runs, typeof total]')).toEqual([3, 1, 'undefined']);
  expect(await Promise.all(['top', 'left', 'right'].map((side) => styleOf(page, 'b', side)))).toEqual([
    '2px',
    '3px',
    '1px',
  ]);
  site.write({ 'js/part.js': '\n\nvar = 1' });
  expect(await site.errors()).toMatchObject([{ file: site.at('js/part.js'), line: 3 }]);
});

test('a transformed file can ask and be asked for', async () => {
  const site = project({
    'js/app.js': '//= require one',
    'js/one.js.coffee': '#= require two\nONE',
    'js/two.js': '',
    'up.mjs': 'export default (text) => text.replace(/#.*/, "")',
    ...config({
      paths: ['js/app.js'],
      directives: true,
      transforms: [{ files: '**/*.coffee', use: './up.mjs', to: 'js' }],
    }),
  });
  expect(await site.sources()).toEqual(['js/two.js', 'js/one.js.coffee', 'js/app.js']);
});

test('a new file in a required tree rebuilds', async () => {
  const site = project({
    'js/app.js': '//= require_tree ./more',
    'js/more/a.js': 'a()',
    ...config({ paths: ['js/app.js'], directives: true }),
  });
  await site.build();
  site.write({ 'js/more/b.js': 'b()' });
  expect(await site.sources()).toEqual(['js/more/a.js', 'js/more/b.js', 'js/app.js']);
  const { read } = watchers.cli(site);
  site.write({ 'js/more/c/d.js': 'deeper()' });
  await expect.poll(() => read('out/bundle.js')).toContain('deeper()');
});

test('what cannot be followed is said, at its line', async () => {
  const site = project({
    'js/app.js': '\n//= require gone',
    'js/view.js.erb': '',
    ...config({ paths: ['js/app.js'], directives: true }),
  });
  const at = { file: site.at('js/app.js'), line: 2 };
  expect(await site.errors()).toMatchObject([{ ...at, message: expect.stringContaining('"gone"') }]);
  site.write({ 'js/app.js': '\n//= require_tree .' });
  expect(await site.errors()).toMatchObject([{ ...at, message: expect.stringContaining('view.js.erb') }]);
  site.write({ 'js/app.js': 'go()\n//= require gone' });
  expect((await site.build()).warnings).toMatchObject([
    { ...at, message: expect.stringContaining('ahead of all code') },
  ]);
});

test('without the key, a directive warns unless its file is in the bundle', async () => {
  const site = project({
    'js/app.js': '//= require lib',
    'vendor/lib.min.js': '',
    'a.css': '/*= require b */',
    ...config({ paths: ['js', 'a.css'] }),
  });
  expect((await site.build()).warnings).toMatchObject(
    ['js/app.js', 'a.css'].map((name) => ({ file: site.at(name), remedy: expect.stringContaining('"directives"') })),
  );
  site.write(config({ paths: ['vendor', 'js'] }));
  expect((await site.build()).warnings).toEqual([]);
});
