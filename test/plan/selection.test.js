import fs from 'node:fs';
import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';

const scripts = (...names) => Object.fromEntries(names.map((name) => [name, '1;']));

test('a folder is read depth-first by code point, in any letter case', async () => {
  const names = ['js/B.JS', 'js/a/z.js', 'js/a-b.js', 'js/a.js', 'js/n10.js', 'js/n2.js', 'js/\uFB01.js', 'js/😀.js'];
  expect(await project({ ...scripts(...names.toReversed()), ...config({ paths: ['js'] }) }).sources()).toEqual(names);
});

test('paths come as written, then js_in, then ts_in, and a file keeps its first place', async () => {
  const site = project({
    ...scripts('js/a.js', 'js/core.js', 'js/m.js', 't.ts'),
    ...config({ ts_in: ['t.ts'], js_in: ['js/m.js'], paths: [' js\\core.js ', 'js', 'js/a.js'] }),
  });
  expect(await site.sources()).toEqual(['js/core.js', 'js/a.js', 'js/m.js', 't.ts']);
});

test('globs, and a path that only looks like one', async () => {
  const site = project({
    ...scripts('[id].js', 'i.js', 'g/a.x.js', 'g/s/b.x.js', 'g/c.js', 'g/.h/d.x.js', 't/a.ts', 't/a.d.ts'),
    's/a.scss': '',
    's/_p.scss': '',
    ...config({ paths: ['[id].js', 'g/**/*.x.js'], ts_in: ['t/*.ts'], scss_in: ['s/*'] }),
  });
  expect(await site.sources()).toEqual(['[id].js', 'g/a.x.js', 'g/s/b.x.js', 't/a.ts']);
  expect(site.json('out/bundle.css.json').sources).toEqual(['s/a.scss']);
});

test('opts limit folders, not named files', async () => {
  const site = project({
    ...scripts('s/a.js', 's/sub/b.js'),
    's/a.css': '',
    'n.css': '',
    ...config({ paths: ['s', 'n.css'], opts: ['js', 'nosub'] }),
  });
  expect([await site.sources(), site.json('out/bundle.css.json').sources]).toEqual([['s/a.js'], ['n.css']]);
});

test('a scan passes over what is no source of the site', async () => {
  const site = project({
    ...scripts(
      'a.js',
      'a.min.js',
      'only.min.js',
      'node_modules/p/i.js',
      '.hidden/a.js',
      '.a.js',
      'out/old.js',
      'made/x.js',
      'gulpfile.js',
      'Gruntfile.js',
      'x.config.js',
      'sub/y.config.js',
      'ts/imported.js',
      'ts/main.js',
      'ts/types.js',
      'ts/loose.js',
      'ts/loose.ts',
      'tsc/main.js',
      'tsc/own.js',
    ),
    'ts/main.ts': 'import type { T } from "./types"; import "./imported.js"',
    'ts/types.ts': 'export type T = 1',
    'tsconfig.json': { compilerOptions: { outDir: 'tsc' } },
    's/main.scss': '@use "used.css";',
    's/main.css': '',
    's/used.css': '',
    's/free.css': '',
    ...config({ paths: ['.'], ts_in: ['ts/main.ts'], ts_out: 'made', scss_in: ['s/main.scss'] }),
  });
  const expected = ['a.js', 'only.min.js', 'sub/y.config.js', 'ts/loose.js', 'tsc/own.js', 'ts/main.ts'];
  expect([await site.sources(), await site.sources()]).toEqual([expected, expected]);
  expect(site.json('out/bundle.css.json').sources).toEqual(['s/free.css', 's/main.scss']);
});

test.each([{}, { hash: true }, { cache: false }, { hash: true, cache: false }])(
  'a bundle never contains itself, with %j',
  async (options) => {
    const rules = [
      { paths: ['js'], out: 'js', ts_in: ['m.ts'], ts_out: 'js' },
      { paths: ['js'], out: 'js', opts: ['nojoin'] },
    ];
    const site = project({
      ...scripts('js/a.js'),
      'm.ts': 'export const m = 1',
      'bundler.config.json': { watch: rules, options },
    });
    await site.build();
    const first = site.contents('js');
    expect(await site.sources('js/bundle.js.json')).toEqual(['js/a.js', 'm.ts']);
    expect(site.contents('js')).toEqual(first);
  },
);

test('an ES module is left out of a scan with a warning, and is an entry when named', async () => {
  const site = project({ ...scripts('js/a.js'), 'js/m.js': 'export const m = 1', ...config({ paths: ['js'] }) });
  expect((await site.build()).warnings).toMatchObject([
    { file: site.at('js/m.js'), remedy: expect.stringMatching(/js_in.*ignore/) },
  ]);
  site.write(config({ paths: ['js/m.js', 'js'] }));
  expect([(await site.build()).warnings, await site.sources()]).toEqual([[], ['js/m.js', 'js/a.js']]);
});

test.each([
  [{ paths: ['js/v'] }, ['js/a.js', 'm.ts']],
  [{ paths: ['js/v'], opts: ['css'] }, ['js/a.js', 'js/v/b.js', 'js/v/w/c.js', 'm.ts']],
  [{ paths: ['js/v'], opts: ['nosub'] }, ['js/a.js', 'js/v/w/c.js', 'm.ts']],
  [{ paths: ['js/a.js'], opts: ['css'] }, ['js/v/b.js', 'js/v/w/c.js', 'm.ts']],
  [{ paths: ['**/w', 'js/*.js'] }, ['js/v/b.js', 'm.ts']],
  [{ paths: ['m.ts', 'js'], opts: ['ts'] }, ['js/a.js', 'js/v/b.js', 'js/v/w/c.js']],
  [{ paths: ['n.ts', 'js'], opts: ['nojoin'] }, ['m.ts']],
])('the ignore rule %j', async (ignore, sources) => {
  const site = project({
    ...scripts('js/a.js', 'js/v/b.js', 'js/v/w/c.js'),
    'm.ts': 'import "./n"',
    'n.ts': 'imported(); export {}',
    ...config({ paths: ['js'], ts_in: ['m.ts'] }, {}, { ignore: [ignore] }),
  });
  expect(await site.sources()).toEqual(sources);
  expect(site.read('out/bundle.js').includes('imported()')).toBe(sources.includes('m.ts'));
});

test('an ignore rule with nojoin spares rules that do not join', async () => {
  const site = project({
    ...scripts('js/a.js'),
    ...config({ paths: ['js'], opts: ['nojoin'] }, {}, { ignore: [{ paths: ['js/a.js'], opts: ['nojoin'] }] }),
  });
  expect(await site.sources('out/a.min.js.json')).toEqual(['js/a.js']);
});

test('missing paths fail together, and an empty rule warns', async () => {
  const site = project({
    ...scripts('type.js'),
    'empty/x.txt': '',
    ...config({ paths: ['typo.js'], scss_in: ['gone.scss'] }),
  });
  expect(await site.errors()).toMatchObject([
    { message: expect.stringContaining('typo.js'), remedy: expect.stringContaining('type.js'), line: 6 },
    { message: expect.stringContaining('gone.scss') },
  ]);
  site.write(config({ paths: ['empty'] }));
  expect(await site.build()).toMatchObject({ outputs: [], warnings: [{ message: 'watch[0] matches no files.' }] });
});

test('links cannot loop or double a file', async () => {
  const site = project({ ...scripts('js/a.js', 'far/b.js'), ...config({ paths: ['js'] }) });
  for (const [name, target] of Object.entries({
    loop: '.',
    self: 'self',
    far: '../far',
    'z.js': 'a.js',
    'broken.js': 'gone',
  }))
    fs.symlinkSync(target, site.at(`js/${name}`));
  expect(await site.sources()).toEqual(['js/a.js', 'js/far/b.js']);
});

test('a rule takes at most 100,000 files', async () => {
  const site = project({ 'js/a.js': '', ...config({ paths: ['js'] }) });
  for (let index = 0; index < 100_000; index++) fs.closeSync(fs.openSync(site.at(`js/${index}.js`), 'w'));
  expect((await site.errors())[0].message).toContain('100,000');
});
