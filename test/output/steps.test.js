import zlib from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { openWith, styleOf } from '../support/browser.js';
import { evaluate } from '../support/evaluate.js';
import { buildEverywhere } from '../support/hosts.js';
import { config, project } from '../support/project.js';
import { originOf } from '../support/trace.js';
import { watchers } from '../support/watchers.js';

const rules = (watch, options = {}) => ({ 'bundler.config.json': { watch, options } });
const PNG = Buffer.from([0x89, 0x50, 0xff, 0, 0x0d, 0x0a]);

describe('banner and footer', () => {
  test.each([false, true])('stay as written, and maps lead past them (minimize: %s)', async (minimize) => {
    const banner = '/* [package.name] v[package.version]\n   © [package.author.name] */';
    const site = project({
      'package.json': { name: 'shop', version: '1.2.3', author: { name: 'x */ boom() /*' } },
      'src/a.js': '\nvar first = 1',
      'src/a.css': '\nb { top: 1px }',
      ...config({ paths: ['src'], banner, footer: '/* end */', sourcemap: true }, { minimize }),
    });
    await site.build();
    const text = '/* shop v1.2.3\n   © x * / boom() /* */\n';
    expect(site.read('out/bundle.js')).toMatch(/\/\* end \*\/\n\/\/# sourceMappingURL=bundle.js.map\n$/);
    expect(site.read('out/bundle.js').startsWith(text)).toBe(true);
    expect(site.read('out/bundle.css').startsWith(`@charset "UTF-8";\n${text}`)).toBe(true);
    expect([originOf(site, 'out/bundle.js', 'first'), originOf(site, 'out/bundle.css', 'top')]).toEqual([
      'src/a.js:2',
      'src/a.css:2',
    ]);
    const page = await openWith(site, ['out/bundle.js', 'out/bundle.css'], '<b></b>');
    expect([await page.evaluate('first'), await styleOf(page, 'b', 'top'), page.errors]).toEqual([1, '1px', []]);
  });

  test('can wrap a bundle, or stand as statements', async () => {
    const site = project({
      'package.json': { version: '"\n1' },
      'a.js': '"use strict"; function strict() { return !this }',
      'b.js': '(function () { window.r = strict() })()',
      ...rules([
        { paths: ['a.js', 'b.js'], out: 'out', banner: '(function () {', footer: '})();' },
        { paths: ['a.js', 'b.js'], out: 'out', opts: ['nojoin'], banner: 'var v = "[package.version]"' },
      ]),
    });
    await site.build();
    const wrapped = evaluate(site.read('out/bundle.js'));
    expect([wrapped.globals(), wrapped.get('r')]).toEqual([['r'], true]);
    expect(evaluate(site.read('out/a.min.js'), site.read('out/b.min.js')).get('[r, v]')).toEqual([true, '"\n1']);
  });

  test.each([
    ['a.js', '(function () {', 'not valid'],
    ['a.js', 'Version one', 'not valid'],
    ['a.css', '// note', 'not CSS'],
    ['a.css', '/* open', 'not CSS'],
    ['a.js', '/* [package.verison] */', 'no such field'],
  ])('%s with %s is an error', async (file, banner, message) => {
    const site = project({
      'package.json': { version: '1' },
      [file]: file === 'a.js' ? 'a()' : 'a{top:0}',
      ...config({ paths: [file], banner }),
    });
    expect(await site.errors()).toMatchObject([{ message: expect.stringContaining(message) }]);
  });
});

test('"both" writes two forms, whatever the flags say', async () => {
  const site = project({
    'js/a.js': 'var a = 1 + 1',
    ...rules(
      [
        { paths: ['js'], out: 'out', name: 'app' },
        { paths: ['js'], out: 'out', opts: ['nojoin'] },
      ],
      { minimize: 'both' },
    ),
  });
  for (const minimize of [false, true]) {
    await site.build({ minimize });
    expect(['app', 'app.min', 'a', 'a.min'].map((name) => site.read(`out/${name}.js`).trim())).toEqual([
      'var a = 1 + 1',
      'var a=1+1;',
      'var a = 1 + 1',
      'var a=1+1;',
    ]);
  }
});

test('copies are byte for byte, have no manifests, and are pruned', async () => {
  const files = {
    'img/a.png': PNG,
    'img/x/a.js': 'import "b" /* #bundler remove */',
    'img/x/a.min.js': '<',
    'img/x/LICENSE': 'l',
    'img/skip.psd': '',
    '.htaccess': 'h',
  };
  const site = project({
    ...files,
    ...config({ paths: ['img', '!**/*.psd', '.htaccess'], opts: ['copy'] }, { hash: true, minimize: true }),
  });
  expect((await site.cli(['build'])).stdout).toContain('5 copied files');
  expect(site.list('out')).toEqual(['.htaccess', 'a.png', 'x/LICENSE', 'x/a.js', 'x/a.min.js']);
  expect(site.contents('out')).toMatchObject({ 'a.png': PNG.toString('latin1'), 'x/a.js': files['img/x/a.js'] });
  site.remove('img/x');
  await site.build();
  expect(site.list('out')).toEqual(['.htaccess', 'a.png']);
  site.write(config({ paths: ['img/a.png'], opts: ['copy'], out: 'img' }));
  expect(await site.errors()).toMatchObject([{ message: expect.stringContaining('would replace a source') }]);
});

const CHAINED = {
  'package.json': { version: '1.0.0' },
  'js/a.js': '\nvar alpha = 1',
  'js/z.js': 'var omega = alpha + 1',
  's/main.scss': 'b { background: url(i.png) }',
  's/i.png': PNG,
  'fonts/f.woff': 'first',
  ...rules(
    [
      {
        paths: ['out/lib.js', 'js/z.js', 'out/lib.css'],
        out: 'out',
        name: 'all',
        banner: '/* v[package.version] */',
        hash: false,
      },
      { paths: ['js/a.js'], scss_in: ['s/main.scss'], out: 'out', name: 'lib' },
      { paths: ['fonts'], out: 'out/fonts', opts: ['copy'] },
    ],
    {
      hash: true,
      sourcemap: true,
      precompress: ['gzip', 'brotli'],
      manifests: [
        { format: 'rev', file: 'out/rev-manifest.json' },
        { format: 'mix', file: 'out/mix-manifest.json' },
      ],
    },
  ),
};

test('outputs as sources, packed forms and indexes are the same from every host', async () => {
  const site = project(CHAINED);
  const { cli, esbuild, vite } = await buildEverywhere(site, 'out', { minimize: true });
  expect(esbuild).toEqual(cli);
  expect(vite).toEqual(cli);
  expect(originOf(site, 'out/all.js', 'alpha')).toBe('js/a.js:2');
  const page = await openWith(site, ['out/all.js', 'out/all.css'], '<b>b</b>');
  expect([await page.evaluate('omega'), await styleOf(page, 'b', 'background-image'), page.missing]).toEqual([
    2,
    expect.stringContaining('/out/media/i-'),
    [],
  ]);
  const bytes = (name) => Buffer.from(cli[name], 'latin1');
  expect([zlib.gunzipSync(bytes('all.js.gz')), zlib.brotliDecompressSync(bytes('all.js.br'))]).toEqual([
    bytes('all.js'),
    bytes('all.js'),
  ]);
  const { file } = site.json('out/lib.js.json');
  expect(site.json('out/rev-manifest.json')).toMatchObject({
    'lib.js': file,
    'all.css': 'all.css',
    'fonts/f.woff': 'fonts/f.woff',
  });
  expect(site.json('out/mix-manifest.json')['/all.js']).toMatch(/^\/all\.js\?id=[\da-f]{8}$/);

  site.write({ 'js/a.js': 'var alpha = 5', 'package.json': { version: '2.0.0' } });
  site.remove('.rulebundle');
  expect((await site.cli(['run', '--min'])).status).toBe(0);
  expect([evaluate(site.read('out/all.js')).get('omega'), site.read('out/all.js').slice(0, 12)]).toEqual([
    6,
    '/* v2.0.0 */',
  ]);
  expect(site.list('out').filter((name) => name.startsWith(file))).toEqual([]);
});

test.each(['cli', 'esbuild serve', 'vite dev'])('%s follows edits through all of them', async (name) => {
  const site = project(CHAINED);
  const { read, errors } = await watchers[name](site);
  await expect.poll(() => read('out/all.js')).toContain('v1.0.0');
  site.write({ 'js/a.js': 'var alpha = 7', 'package.json': { version: '3.0.0' }, 'fonts/g.woff': 'second' });
  await expect.poll(() => read('out/all.js')).toMatch(/v3\.0\.0[^]*alpha = 7/);
  await expect.poll(() => read('out/fonts/g.woff')).toBe('second');
  expect(errors).toEqual([]);
});

test('an output that is a source is not changed twice, and a sheet finds copied fonts', async () => {
  const site = project({
    'a.js': '/*! Licence */ get("/api")',
    'a.css': '@font-face { src: url(fonts/f.woff) }',
    'vendor/f.woff': 'font',
    ...rules(
      [
        { paths: ['a.js', 'a.css'], out: 'out', name: 'lib' },
        { paths: ['out/lib.js'], out: 'out' },
        { paths: ['vendor'], opts: ['copy'], out: 'out/fonts' },
      ],
      { minimize: true, replace: [{ text: '/api', with: '/v2/api' }] },
    ),
  });
  expect((await site.build()).warnings).toEqual([]);
  expect(site.read('out/bundle.js')).toMatch(/^\/\*Licence\*\/\s*get\(.\/v2\/api.\)/);
});

test('compiled CSS can be a source too, and rules that need each other are an error', async () => {
  const site = project({
    's/main.scss': '$a: 1px; b { top: $a }',
    ...rules([
      { paths: ['css/main.css'], out: 'out' },
      { paths: [], scss_in: ['s/main.scss'], scss_out: 'css', out: 'other' },
    ]),
  });
  await site.build();
  expect(site.read('out/bundle.css')).toContain('top: 1px');
  site.write(
    rules([
      { paths: ['out/b.js'], out: 'out', name: 'a' },
      { paths: ['out/a.js'], out: 'out', name: 'b' },
    ]),
  );
  expect(await site.errors()).toMatchObject([
    { message: expect.stringMatching(/each other.*out\/b\.js.*out\/a\.js/), line: 5 },
  ]);
  site.write(
    rules([
      { paths: ['out/typo.js'], out: 'out', name: 'a' },
      { paths: ['s/main.scss'], out: 'out', name: 'b' },
    ]),
  );
  expect(await site.errors()).toMatchObject([{ message: expect.stringContaining('does not exist') }]);
});
