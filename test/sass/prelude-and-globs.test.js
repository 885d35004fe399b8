import { expect, test } from 'vitest';
import { originOf } from '../support/maps.js';
import { config, project } from '../support/project.js';

const OUT = 'out/bundle.css';

test('a prelude moves no line in maps or errors', async () => {
  const sass = { prelude: '// Shared\n@use "tokens" as *;\n$own: 2px;', load_paths: ['shared'] };
  const site = project({
    ...config({ paths: ['a.scss', 'b.sass'] }, { sass, sourcemap: true }),
    'shared/_tokens.scss': '$gap: 1px;',
    'a.scss': '@use "sass:math";\n.a { top: math.div($gap, 2); background: url(a.png) }',
    'a.png': 'a',
    'b.sass': '.b\n  left: $own',
  });
  expect((await site.build()).warnings).toEqual([]);
  expect([originOf(site, OUT, 'top: 0.5px'), originOf(site, OUT, 'left: 2px')]).toEqual(['a.scss:2', 'b.sass:2']);
  site.write({ 'a.scss': '\na { top: $none }' });
  expect(await site.errors()).toMatchObject([{ line: 2, lineText: 'a { top: $none }' }]);
  site.write(config({ paths: ['b.sass'] }, { sass: { prelude: '$a: $none' } }));
  expect(await site.errors()).toMatchObject([{ message: expect.stringContaining('In sass.prelude') }]);
});

test.each([
  ['@import "parts/**/*";', 'depth-first', 'c z odd'],
  ['@import "parts/**/*.scss";', 'breadth-first', 'z odd c'],
  ['@import "./parts/*", "parts/a/{c,d}";', 'depth-first', 'z odd c'],
  ['@use "parts/**/*" as *;', 'depth-first', 'c z odd'],
  ['@forward "kit/*";', 'depth-first', 'kit'],
  ['@import "*"; .own { @import "parts/a/*"; }', 'depth-first', 'own c'],
])('%s in %s order', async (text, order, expected) => {
  const site = project({
    ...config({ paths: ['css/main.scss'], order }),
    'css/main.scss': text,
    'css/parts/a/_c.scss': '.c { top: 0 }',
    'css/parts/z.scss': '.z { top: 0 }',
    'css/parts/zz #{ü}%.scss': '.odd { top: 0 }',
    'css/parts/notes.txt': 'No Sass',
    'node_modules/kit/_k.scss': '.kit { top: 0 }',
  });
  await site.build();
  expect(
    site
      .read(OUT)
      .match(/(?<=\.)\w+/g)
      .join(' '),
  ).toBe(expected);
});

test('a glob sees a new file from the disk cache, and needs its folder', async () => {
  const site = project({ ...config({ paths: ['a.scss'] }), 'a.scss': '@import "parts/*";' });
  expect(await site.errors()).toMatchObject([{ line: 1, message: expect.stringContaining('parts/*') }]);
  site.write({ 'parts/a.scss': '.a { top: 0 }' });
  await site.build();
  site.write({ 'parts/b.scss': '\n.b { top: 0 }' });
  await site.build({ sourcemap: true });
  site.write({ 'parts/c.scss': '\n.c { top: 0 }' });
  await site.build({ sourcemap: true });
  expect(originOf(site, OUT, '.c')).toBe('c.scss:2');
});
