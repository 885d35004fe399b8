import * as sass from 'sass';
import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';

test.each([false, true])(
  'Sass code and custom functions see a URL as it was written, minimize: %s',
  async (minimize) => {
    const site = project({
      's/main.scss': `@use "sass:map"; @use "sass:string"; $m: (url("pic.png"): 3px);
      @mixin probe($u) { order: string.index($u, ".png)"); mask: spy($u) }
      a { top: map.get($m, url("pic.png")); @include probe(url(pic.png)) }`,
      's/pic.png': 'pic',
      ...config({ paths: ['s/main.scss'] }, { minimize }),
    });
    const seen = [];
    const spy = ([value]) => (seen.push(value.text), value);
    expect((await site.build({ sass: { functions: { 'spy($u)': spy } } })).warnings).toEqual([]);
    expect(seen).toEqual(['url(pic.png)']);
    expect(site.read('out/bundle.css').replaceAll(/\s/g, '')).toMatch(
      /^a\{top:3px;order:8;mask:url\(media\/pic-\w+\.png\)/,
    );
  },
);

test('one URL in two files is told apart by the name that gives it, or gets a warning', async () => {
  const site = project({
    's/main.scss':
      '@use "sass:map"; @use "a/a"; @use "b/b";\np{top:map.get(b.$second, k); left:a.first()}\np{right:map.get(b.$both, k)}',
    's/a/_a.scss': '@function first(){@return url(i.png)} $both: (k: url(i.png));',
    's/b/_b.scss': '$second: (k: url(i.png)); $both: (k: url(i.png));',
    's/a/i.png': 'a',
    's/b/i.png': 'b',
    ...config({ paths: ['s/main.scss'], urls: 'rebase' }, { minimize: true }),
  });
  expect((await site.build()).warnings).toMatchObject([{ kind: 'url-base', file: site.at('s/main.scss'), line: 3 }]);
  expect(site.read('out/bundle.css')).toContain('p{top:url(../s/b/i.png);left:url(../s/a/i.png)}');
});

test('--style compressed gives the text of Sass itself', async () => {
  const source =
    '/*! a  b */ a{color:oklch(60% 0.1 200); margin-top:1px; margin-right:2px; margin-bottom:1px; margin-left:2px} b{top:0.50px}';
  const site = project({
    'a.scss': source,
    ...config({ paths: ['a.scss'], scss_out: 'css' }, { sass_opts: '--style compressed' }),
  });
  await site.build();
  const own = `${sass.compileString(source, { style: 'compressed' }).css}\n`;
  expect([site.read('out/bundle.css'), site.read('css/a.css')]).toEqual([own, own]);
});
