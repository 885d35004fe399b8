import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { config, project } from '../support/project.js';

test('the manifest describes its output', async () => {
  const site = project({
    'js/a.js': 'a("é")',
    'm.ts': 'import "./n"',
    'n.ts': 'n(); export {}',
    ...config({ paths: ['js'], ts_in: ['m.ts'] }, { hash: true }),
  });
  const { outputs } = await site.build();
  const manifest = site.json('out/bundle.js.json');
  const bytes = fs.readFileSync(site.at(`out/${manifest.file}`));
  expect(manifest).toEqual({
    version: 1,
    file: expect.stringMatching(/^bundle-[\da-f]{8}\.js$/),
    minimized: false,
    sources: ['js/a.js', 'm.ts'],
    dependencies: ['n.ts'],
    assets: [],
    bytes: bytes.length,
    integrity: `sha384-${createHash('sha384').update(bytes).digest('base64')}`,
  });
  expect(outputs).toEqual([
    { path: site.at(`out/${manifest.file}`), manifestPath: site.at('out/bundle.js.json'), manifest, cached: false },
  ]);
});

test('nojoin copies each plain file, but for removed regions and URLs', async () => {
  const [js, css] = [
    '#!/bin/x\r\n"use strict" /*!! é */\r\nlet a',
    '@import "//example.test/a";\n@namespace s "x";\na { content: "é" }',
  ];
  const site = project({
    'src/a.js': js,
    'src/sub/b.css': css,
    'src/sub/c.css': 'a{top:0/* #bundler remove */;left:0/* #bundler remove */;mask:url(i.png)}',
    'src/sub/i.png': '',
    ...config({ paths: ['src'], opts: ['nojoin'], name: '[dir]/[name].min' }),
  });
  await site.build();
  expect([site.read('out/a.min.js'), site.read('out/sub/b.min.css')]).toEqual([js, css]);
  expect(site.read('out/sub/c.min.css')).toMatch(/^a\{top:0;mask:url\(\.\.\/media\/i-\w{8}\.png\)\}$/);
});

test('outputs that claim one path fail before anything is written', async () => {
  const site = project({ 'a/x.js': 'a()', 'b/x.js': 'b()', ...config({ paths: ['a', 'b'], opts: ['nojoin'] }) });
  expect(await site.errors()).toMatchObject([
    { message: expect.stringMatching(/a\/x\.js.*b\/x\.js.*out\/x\.min\.js/), line: expect.any(Number) },
  ]);
  site.write({
    'bundler.config.json': {
      watch: [
        { paths: ['a'], out: 'out' },
        { paths: ['b'], out: './out/' },
      ],
    },
  });
  expect((await site.errors())[0].message).toMatch(/watch\[0\] and watch\[1\]/);
  expect(site.has('out')).toBe(false);
});

test.each([
  ['a scanned file', { paths: ['js'], out: 'js' }],
  ['an import', { paths: ['m.ts'], out: 'js' }],
])('an output never replaces %s', async (_, rule) => {
  const site = project({ 'js/bundle.js': 'mine()', 'm.ts': 'import "./js/bundle.js"', ...config(rule) });
  expect((await site.errors())[0].message).toMatch(/js\/bundle\.js.*source/);
  expect(site.read('js/bundle.js')).toBe('mine()');
});

test('an unchanged output is not rewritten, and a tampered one is', async () => {
  const site = project({ 'a.js': 'a()', 'a.css': 'a{top:0}', ...config({ paths: ['a.js', 'a.css'] }) });
  await site.build();
  const { ino, mtimeMs } = fs.statSync(site.at('out/bundle.css'));
  site.write({ 'out/bundle.js': 'b()\n' });
  await site.build({ force: true });
  expect(fs.statSync(site.at('out/bundle.css'))).toMatchObject({ ino, mtimeMs });
  expect(site.read('out/bundle.js')).toBe('a()\n');
});

test('a failed build leaves all outputs as they were', async () => {
  const site = project({ 'a.js': 'a()', 'a.scss': 'a{top:0}', ...config({ paths: ['a.js', 'a.scss'] }) });
  await site.build();
  const before = site.contents('out');
  site.write({ 'a.js': 'b()', 'a.scss': 'a{' });
  await site.errors();
  expect(site.contents('out')).toEqual(before);
});

test('an output that cannot be written leaves the others alone', async () => {
  const site = project({
    'a.js': 'a()',
    'a.css': 'a{top:0}',
    'out/bundle.css/x': '',
    ...config({ paths: ['a.js', 'a.css'] }),
  });
  expect((await site.errors())[0].message).toContain('Cannot write bundle.css');
  expect(site.list('out')).toEqual(['bundle.css/x']);
});

describe.each([true, false])('old files, with cache: %s', (cache) => {
  const files = {
    'src/a.js': 'a()',
    'src/a.css': 'a{mask:url(i.png)}',
    'src/i.png': '1',
    'out/mine.js': '',
    'out/media/mine-12345678.png': '',
    'out/data.js.json': '{}',
  };

  test('only ours are removed', async () => {
    const site = project({ ...files, ...config({ paths: ['src'] }, { hash: true, sourcemap: true, cache }) });
    await site.build();
    site.write({ 'src/a.js': 'b()', 'src/i.png': '2' });
    await site.build();
    expect(site.list('out')).toHaveLength(3 + 7);
    site.write(config({ paths: ['src'], opts: ['js'], name: 'app' }, { cache }));
    await site.build();
    expect(site.list('out')).toEqual(['app.js', 'app.js.json', 'data.js.json', 'media/mine-12345678.png', 'mine.js']);
  });

  test('one that the user has changed since stays', async () => {
    const site = project({ ...files, ...config({ paths: ['src'], opts: ['js'] }, { cache }) });
    await site.build();
    site.write({ 'out/bundle.js': 'mine now', ...config({ paths: ['src'], opts: ['js'], name: 'app' }, { cache }) });
    await site.build();
    expect(site.read('out/bundle.js')).toBe('mine now');
  });

  test('those of another config in the same folder stay', async () => {
    const site = project({
      ...files,
      'other.json': { watch: [{ paths: ['src'], out: 'out', name: 'other' }], options: { cache } },
      ...config({ paths: ['src'] }, { cache }),
    });
    await site.build({ config: 'other.json' });
    await site.build();
    await site.build({ config: { watch: [{ paths: ['src'], out: 'out', name: 'third' }] }, cache });
    site.write(config({ paths: ['src'], opts: ['js'] }, { cache }));
    await site.build();
    expect(site.list('out')).toEqual(
      expect.arrayContaining([
        'other.js',
        'other.css',
        'third.js',
        'bundle.js',
        site.json('out/other.css.json').assets[0],
      ]),
    );
  });
});
