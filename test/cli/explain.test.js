import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { visit } from '../support/browser.js';
import { config, project, repo } from '../support/project.js';

const library = (name) => fs.readFileSync(path.join(repo, 'node_modules', name));
const code = (name, lines) =>
  Array.from(
    { length: lines },
    (_, n) => `window.${name}${n} = function (argument) { return argument + ${n}; };\n`,
  ).join('');

async function twice(site) {
  const { outputs } = JSON.parse((await site.cli(['explain', '--json'])).stdout);
  return outputs.flatMap(({ duplicates }) => duplicates.map(({ message }) => message));
}

async function picture(site, ...flags) {
  expect(await site.cli(['explain', '--html', 'map.html', ...flags])).toMatchObject({ status: 0, stderr: '' });
  const page = await visit(pathToFileURL(site.at('map.html')).href);
  const rows = () => page.locator('tbody button').allTextContents();
  return { page, rows, data: JSON.parse(await page.locator('#bundles').textContent()) };
}

const chains = {
  ...config({ paths: ['js'], ts_in: ['ts/main.ts'], scss_in: ['scss/main.scss'] }),
  'js/vendor/large.js': code('large', 60),
  'js/vendor/small.js': code('small', 20),
  'js/page.js': code('page', 5),
  'ts/main.ts': 'import { price } from "./cart/price";\nimport "./cart/list";\nconsole.log(price);',
  'ts/cart/price.ts': `export const price: string = "${'9'.repeat(500)}";`,
  'ts/cart/list.ts': 'console.log("list");\nexport {};',
  'scss/main.scss': '@use "grid";\nbody { margin: 0 }',
  'scss/_grid.scss': '@for $n from 1 through 20 { .column-#{$n} { width: $n * 5% } }',
};

test('two versions of a library are pointed out, minimized and renamed too', async () => {
  const site = project({
    ...config({ paths: ['js'] }),
    'js/jquery.js': library('jquery/dist/jquery.js'),
    'js/slider/lib.js': library('jquery-ui-dist/external/jquery/jquery.js'),
    'js/underscore.js': library('underscore/underscore-umd.js'),
    'js/z.js': library('underscore/underscore-umd-min.js').toString().replaceAll('sourceMappingURL', ''),
  });
  expect(await twice(site)).toEqual([
    expect.stringMatching(/jquery\.js.*slider\/lib\.js|slider\/lib\.js.*jquery\.js/),
    expect.stringMatching(/underscore\.js.*z\.js|z\.js.*underscore\.js/),
  ]);
  expect((await site.cli(['explain'])).stdout).toMatch(/In it twice, about [\d.]+ kB: /);
});

test('equal files and files that two entries import are pointed out, but not shared variables', async () => {
  const site = project({
    ...config({ paths: ['js'], js_in: ['a.js', 'b.js'], scss_in: ['a.scss', 'b.scss'] }),
    'js/menu.js': code('menu', 2),
    'js/old/menu.js': code('menu', 2).replaceAll('\n', '\r\n'),
    'a.js': 'import "./log.js";',
    'b.js': 'import "./log.js"; console.log(2);',
    'log.js': 'console.log("a line that is logged"); export {};',
    'a.scss': '@use "colors"; @use "reset"; a { color: colors.$link }',
    'b.scss': '@use "colors"; @use "reset"; b { color: colors.$link }',
    '_colors.scss': '$link: blue;',
    '_reset.scss': 'html, body { margin: 0; padding: 0 }',
  });
  expect((await twice(site)).toSorted()).toEqual([
    '_reset.scss comes in through a.scss and through b.scss.',
    'js/menu.js and js/old/menu.js have the same content.',
    'log.js comes in through a.js and through b.js.',
  ]);
});

test('different libraries are no duplicates', async () => {
  const names = [
    'jquery/dist/jquery.js',
    'jquery-ui-dist/jquery-ui.js',
    'lodash/lodash.js',
    'underscore/underscore-umd.js',
  ];
  const paths = [...names, 'backbone/backbone.js', 'bootstrap3/js/tooltip.js', 'bootstrap3/js/popover.js'];
  const packages = new Set(paths.map((name) => name.split('/')[0]));
  const site = project(config({ paths: paths.map((name) => `node_modules/${name}`) }), [...packages]);
  expect(await twice(site)).toEqual([]);
});

test('explain knows copies, pages, directives and both forms of a bundle', async () => {
  const site = project({
    'bundler.config.json': {
      watch: [
        { paths: ['js/app.js'], out: 'out', directives: true, minimize: 'both' },
        { paths: ['img'], out: 'out/img', opts: ['copy'] },
        { html_in: ['index.html'], out: 'site' },
      ],
    },
    'js/app.js': '//= require menu\n',
    'js/menu.js': 'var menu;',
    'img/a.png': 'png',
    'index.html': '<script src="p.js"></script><script src="q.js"></script>',
    'p.js': 'var p;',
    'q.js': 'var q;',
  });
  const said = async (file) => (await site.cli(['explain', file])).stdout;
  expect(await said('js/menu.js')).toMatch(/a directive in js\/app\.js asks for it.*bundle\.js and .*bundle\.min\.js/);
  expect(await said('img/a.png')).toContain('copies it to out/img/a.png');
  expect(await said('index.html')).toContain('writes it to site/index.html');
  expect(await said('q.js')).toMatch(/through the tags that start at index\.html.*source 2 of 2/);
});

test('the picture goes down into import chains, and its sizes add up to those of the real bundles', async () => {
  const site = project(chains);
  const { data } = await picture(site);
  expect(site.has('out')).toBe(false);
  const all = (tile) => [tile, ...(tile.children ?? []).flatMap(all)];
  const tiles = data.flatMap(all);
  for (const { children, ...tile } of tiles.filter((each) => each.children))
    for (const key of ['raw', 'output', 'minimized', 'gzip'])
      expect(children.reduce((sum, child) => sum + child[key], 0)).toBe(tile[key]);
  const named = (name) => tiles.find((tile) => tile.path === name);
  expect(named('js/vendor/large.js').raw).toBe(chains['js/vendor/large.js'].length);
  expect(named('ts/cart/price.ts').minimized).toBeGreaterThan(500);
  expect(named('scss/_grid.scss').output).toBeGreaterThan(400);

  await site.build();
  const plain = site.read('out/bundle.js');
  await site.build({ minimize: true });
  expect(named('out/bundle.js')).toMatchObject({
    output: plain.length,
    minimized: site.read('out/bundle.js').length,
    gzip: gzipSync(plain).length,
  });
});

test('the picture has true areas, works by keyboard, searches, and follows dark mode', async () => {
  const { page, rows } = await picture(project(chains), '--min');
  const area = async (name) => {
    const { width, height } = await page.locator(`#map [title^="${name}:"]`).boundingBox();
    return width * height;
  };
  expect((await area('js/vendor/large.js')) / (await area('js/vendor/small.js'))).toBeCloseTo(3, 0);

  await page.locator('#map button').first().focus();
  await page.keyboard.press('Enter');
  expect(await rows()).toEqual(['js/', 'ts/main.ts', expect.stringContaining('joins')]);
  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('Enter');
  expect(await rows()).toEqual(['large.js', 'small.js']);
  await page.keyboard.press('Escape');
  expect(await rows()).toEqual(['vendor/', 'page.js']);

  await page.keyboard.type('/CART');
  expect(await rows()).toEqual(['ts/cart/price.ts', 'ts/cart/list.ts']);

  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(await background()).toBe('rgb(255, 255, 255)');
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await background()).toBe('rgb(20, 23, 28)');
  expect(page.errors).toEqual([]);
});

test('the picture loads nothing else, and file names stay text', async () => {
  const names = ['js/<!--<script>$&.js', 'js/<img src=x onerror="window.ran=1">.js', 'js/a</script>b.js'];
  const site = project({
    ...config({ paths: ['js'] }),
    ...Object.fromEntries(names.map((name, n) => [name, `var a${n};`])),
  });
  const { page, rows } = await picture(site);
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await page.reload();
  await page.locator('#search').fill('js/');
  expect((await rows()).toSorted()).toEqual(names);
  expect(await page.evaluate(() => [window.ran, document.images.length])).toEqual([undefined, 0]);
  expect(requests).toEqual([page.url()]);
});

test('the picture replaces an earlier picture, and no other file', async () => {
  const site = project({ ...config({ paths: ['a.js'] }), 'a.js': 'var a;', 'index.html': 'mine' });
  const refused = await site.cli(['explain', '--html', 'index.html']);
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('Choose another name') });
  expect(site.read('index.html')).toBe('mine');
  for (const name of ['a.js', 'b.js']) {
    site.write({ ...config({ paths: [name] }), [name]: 'var a;' });
    await site.cli(['explain', '--html', 'reports/map.html']);
    expect(site.read('reports/map.html')).toContain(`"path":"${name}"`);
  }
});
