import { describe, expect, test } from 'vitest';
import { openWith, styleOf } from '../support/browser.js';
import { originOf } from '../support/maps.js';
import { config, project } from '../support/project.js';

const OUT = 'out/bundle.css';

describe.each(['less2', 'less3', 'less'])('with %s', (version) => {
  test('follows imports, and keeps comments, URLs and places', async () => {
    const less = { load_paths: ['shared'], variables: { brand: 'blue' }, math: 'always' };
    const site = project(
      {
        ...config({ paths: ['css'], less_in: ['css/*.less'] }, { sourcemap: true, minimize: true, less }),
        'css/main.less': `/*!! Two
  lines */
@import url("https://fonts.googleapis.com/css2?family=Lato");
@import "plain.css";
@import "parts/a"; @import "tokens"; @import "~kit"; @import "kit/more"; @import (optional) "none";
@brand: red;
/* #bundler remove */ not less { /* #bundler remove */
.main { color: @brand; width: @gap / 2; .bg("top.png"); content: data-uri("note.txt") }
// end`,
        'css/main.css': '.twin{top:0}',
        'css/plain.css': '.plain{top:0}',
        'css/_partial.less': '.partial{top:0}',
        'css/top.png': 'top',
        'css/note.txt': 'first',
        'css/parts/a.less': '.bg(@u) { background: url(@u) }\n\n.a { background: url(a.png) }',
        'css/parts/a.png': 'a',
        'shared/tokens.less': '@gap: 8px;',
        'node_modules/kit/package.json': { less: 'kit.less' },
        'node_modules/kit/kit.less': '.kit{top:0}',
        'node_modules/kit/more.less': '.more{top:0}',
      },
      [`less=${version}`],
    );
    expect((await site.build()).warnings).toEqual([]);
    const css = site.read(OUT);
    for (const part of ['/* Two\n  lines */', 'css2?family=Lato', '.kit{', '.more{', 'color:blue;width:4px', 'first'])
      expect(css).toContain(part);
    expect(css.match(/\.plain|\.twin|\.partial|media\/\w+/g)).toEqual(['.plain', 'media/a', 'media/top']);
    expect([originOf(site, OUT, '.a{'), originOf(site, OUT, 'color:')]).toEqual(['a.less:3', 'main.less:8']);

    site.write({ 'css/note.txt': 'second' });
    await site.build();
    expect(site.read(OUT)).toContain('second');

    site.write({ 'css/parts/a.less': '\n.a { top: @nothing }' });
    expect(await site.errors()).toMatchObject([{ file: site.at('css/parts/a.less'), line: 2, column: 11 }]);
    site.write({ 'css/parts/a.less': '\n\n@import "gone";' });
    expect(await site.errors()).toMatchObject([{ line: 3, remedy: expect.stringContaining('less.load_paths') }]);
    expect(site.read(OUT)).toContain('second');
  });

  test('runs JavaScript only when asked, and names a bad variable', async () => {
    const site = project({ ...config({ paths: ['a.less'] }), 'a.less': 'a { top: `1 + 1` }' }, [`less=${version}`]);
    expect(await site.errors()).toMatchObject([{ remedy: expect.stringContaining('"javascript": true') }]);
    site.write(config({ paths: ['*.less'], less: { javascript: true } }));
    await site.build();
    expect(site.read(OUT)).toContain('top: 2');
    site.write(config({ paths: ['a.less'], less: { javascript: true, variables: { x: '{{' } } }));
    expect(await site.errors()).toMatchObject([{ message: expect.stringContaining('less.variables') }]);
  });
});

test("Bootstrap 3's Less styles a page, with its fonts and prefixes", async () => {
  const site = project(
    {
      ...config(
        { paths: [], js_in: ['app.js'] },
        { autoprefix: ['ie 9'], less: { variables: { '@brand-primary': '#010203' } } },
      ),
      'app.js': 'import "./site.less";',
      'site.less': '@import "bootstrap";',
    },
    ['less', 'bootstrap=bootstrap3'],
  );
  expect((await site.build()).warnings).toEqual([]);
  expect(site.list('out/media')).toHaveLength(5);
  const page = await openWith(site, [OUT], '<a class="btn btn-primary"><i class="glyphicon glyphicon-ok"></i></a>');
  expect(await styleOf(page, 'a', 'background-color')).toBe('rgb(1, 2, 3)');
  expect(page.missing).toEqual([]);
});

test('a @plugin and what it requires are inputs', async () => {
  const site = project(
    {
      ...config({ paths: ['a.less'] }),
      'a.less': '@plugin "size"; a { top: size() }',
      'size.js': 'functions.add("size", () => require("./value.js"));',
      'value.js': 'module.exports = "1px";',
    },
    ['less'],
  );
  await site.build();
  site.write({ 'value.js': 'module.exports = "22px";' });
  await site.build();
  expect(site.read(OUT)).toContain('top: 22px');
});

test('without Less, the error gives the install command', async () => {
  const site = project({ ...config({ paths: ['a.less'] }), 'a.less': '' });
  expect(await site.errors()).toMatchObject([{ remedy: expect.stringContaining('npm install --save-dev less') }]);
});
