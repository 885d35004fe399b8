import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';

const RULE = '{ "watch": [{ "paths": ["a.js"], "out": "out" }] }';

test('the nearest config is found, and paths start at it', async () => {
  const site = project({
    'x/bundler.config.json': RULE,
    'x/a.js': '1',
    'y/z/bundler.config.json': '',
    'node_modules/bundler.config.json': '',
    '.git/bundler.config.json': '',
  });
  expect(await site.sources('x/out/bundle.js.json')).toEqual(['a.js']);
  site.write({ 'w/bundler.config.json': RULE });
  expect((await site.errors())[0].message).toMatch(/w\/bundler.config.json and x\/bundler.config.json/);
});

test('no config is an error that names init', async () => {
  expect((await project().errors())[0].remedy).toContain('rulebundle init');
});

test.each([
  ['comments and trailing commas', `// c\n${RULE.replace('"out" }', '"out", /* d */ },')}`],
  ['a byte-order mark', `\uFEFF${RULE}`],
  ['UTF-16', Buffer.from(`\uFEFF${RULE}`, 'utf16le')],
])('it may have %s', async (_, text) => {
  expect(await project({ 'bundler.config.json': text, 'a.js': '1' }).sources()).toEqual(['a.js']);
});

test('all errors come together, each with its place and a remedy', async () => {
  const lines = [
    '{ "watch": [',
    '  { "paths": "js", "out": "o",',
    '    "opts": ["nojion", "ts"] },',
    '  { "paths": [] }],',
    '  "options": { "minimise": true, "sleep_timer": 0 } }',
  ];
  const errors = await project({ 'bundler.config.json': lines.join('\n') }).errors();
  expect(errors.map(({ line, column, message }) => [line, column, message.split(' ')[0]])).toEqual([
    [2, 14, 'watch[0].paths'],
    [3, 14, 'watch[0].opts[0]'],
    [3, 24, 'watch[0].opts[1]'],
    [4, 3, 'watch[1].out'],
    [5, 16, 'options.minimise'],
    [5, 49, 'options.sleep_timer'],
  ]);
  expect(errors.map(({ remedy }) => remedy).join()).toMatch(/\["js"\].*"nojoin".*ts_in.*"minimize"/);
});

test.each(['', '{', '[]', 'null', '{"watch":[],"watch":[]}', '{"watch":[null]}', '{"watch":[],"options":[]}'])(
  '%j is a located error',
  async (text) => {
    const site = project({ 'bundler.config.json': text });
    expect((await site.errors())[0]).toMatchObject({
      file: site.at('bundler.config.json'),
      line: 1,
      remedy: expect.any(String),
    });
  },
);

test('a config above 1 MiB is refused', async () => {
  expect((await project({ 'bundler.config.json': RULE.padEnd(1024 * 1024 + 1) }).errors())[0].message).toContain(
    '1 MiB',
  );
});

test('an option beats the config, and a mistyped one is an error', async () => {
  const site = project({ 'a.js': '1', ...config({ paths: ['a.js'] }, { minimize: true }) });
  expect((await site.build({ minimize: false })).outputs[0].manifest.minimized).toBe(false);
  expect((await site.errors({ minimise: true }))[0].remedy).toContain('"minimize"');
});

test('flags are parsed, never run, and a meaningless one warns once', async () => {
  const site = project({
    'a.scss': '@use "x";',
    'b.scss': '',
    'my lib/_x.scss': 'a{top:0}',
    'a.ts': '1',
    ...config(
      { paths: ['a.scss', 'b.scss', 'a.ts'] },
      { sass_opts: '-I "my lib" --precision 8 --style=compressed', tsc_opts: '-t es2017 $(touch${IFS}pwned)' },
    ),
  });
  expect((await site.build()).warnings.map(({ message }) => message)).toEqual([
    expect.stringContaining('--precision'),
    expect.stringContaining('touch'),
  ]);
  expect([site.read('out/bundle.css'), site.has('pwned')]).toEqual(['a{top:0}\n', false]);
});
