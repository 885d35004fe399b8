import { describe, expect, test } from 'vitest';
import { listen, openWith, styleOf } from '../support/browser.js';
import { config, project } from '../support/project.js';

const BODY = '<a class="x" id="i">a</a><b class="x">b</b><svg><a class="x" id="s"><text>t</text></a></svg>';
const SVG = 'url(http://www.w3.org/2000/svg)';

/** Name, the linked sheets, other files, and the `top` that `a` and `b` must get. */
const CASES = [
  ['an unclosed block', ['@media print{a{top:0}', 'b{top:1px}'], {}, ['auto', '1px']],
  ['an unclosed comment', ['a{top:2px} /* note', 'b{top:1px}'], {}, ['2px', '1px']],
  ['an unclosed kept comment', ['a{top:2px} /*! note', 'b{top:1px}'], {}, ['2px', '1px']],
  ['an unclosed string', ['a{top:2px;content:"x', 'b{top:1px}'], {}, ['2px', '1px']],
  ['an unclosed bracket', ['a{top:calc(1px + 1px', 'b{top:1px}'], {}, ['2px', '1px']],
  ['an unclosed url', ['a{top:2px;background:url(data:,x', 'b{top:1px}'], {}, ['2px', '1px']],
  ['a stray brace at the end', ['a{top:2px}}', 'b{top:1px}'], {}, ['2px', '1px']],
  ['a stray brace in the middle', ['a{top:2px}} a{top:3px} b{top:4px}'], {}, ['2px', '4px']],
  ['a stray semicolon', ['a{top:2px}; a{top:3px} b{top:4px};', 'b{top:1px}'], {}, ['2px', '1px']],
  ['a selector with no block', ['a{top:2px} a', 'b{top:1px}'], {}, ['2px', '1px']],
  ['an at-rule with no semicolon', ['@layer x', 'b{top:1px}'], {}, ['auto', '1px']],
  ['layer order', ['@layer x,y;', '@layer y{a{top:1px}} @layer x{a{top:2px}}'], {}, ['1px', 'auto']],
  [
    'imports in place',
    ['a{top:1px}b{top:1px}', '@import "../i.css"; b{top:3px}'],
    { 'i.css': 'a{top:2px}b{top:2px}' },
    ['2px', '3px'],
  ],
  [
    'import conditions',
    [
      '@import url(../i.css) print; @import url("../j.css") supports(display:grid) screen and (min-width:1px); @import "../i.css" supports(top:nonsense);',
    ],
    { 'i.css': 'a{top:2px}', 'j.css': 'b{top:3px}' },
    ['auto', '3px'],
  ],
  [
    'HTML comment marks under a condition, and an empty layer()',
    ['@import "../i.css" screen; @import "../j.css" layer();'],
    { 'i.css': '<!-- a{top:2px} -->', 'j.css': 'b{top:3px}' },
    ['2px', 'auto'],
  ],
  [
    'imports into layers',
    ['@layer y,x; @import "../i.css" layer(x); @import "../j.css" layer(y); @import "../k.css" layer;', 'b{top:9px}'],
    { 'i.css': 'a{top:2px}', 'j.css': '#i{top:3px}', 'k.css': 'b.x{top:4px}' },
    ['2px', '9px'],
  ],
  [
    'an import cycle',
    ['@import "../i.css"; b{top:1px}'],
    { 'i.css': '@import "css/0.css"; @import "i.css"; a{top:2px}b{top:2px}' },
    ['2px', '1px'],
  ],
  [
    'one import twice',
    ['@import "../i.css"; @import "../j.css"; @import "../i.css";'],
    { 'i.css': 'a{top:2px}', 'j.css': 'a{top:3px}' },
    ['2px', 'auto'],
  ],
  ['an import after a rule', ['a{top:1px} @import "../i.css"; b{top:1px}'], { 'i.css': 'a{top:2px}' }, ['1px', '1px']],
  [
    'a broken sheet inside a condition',
    ['@import "../i.css" print; b{top:1px}'],
    { 'i.css': 'a{top:2px}} a{top:3px} a{top:4px' },
    ['auto', '1px'],
  ],
  [
    'one prefix for two namespaces',
    [`@namespace n ${SVG}; n|a{top:1px}`, '@namespace n "http://www.w3.org/1999/xhtml"; n|a{top:2px}', 'n|b{top:3px}'],
    {},
    ['2px', 'auto'],
  ],
  [
    'a default namespace',
    ['b{top:1px}', `@namespace ${SVG}; a, .x{top:2px} @media screen{ *:is(a){top:3px} *|b{left:1px} }`, 'a{left:5px}'],
    {},
    ['auto', '1px'],
  ],
  [
    'old hacks',
    [
      'a{*zoom:1;_height:1px;top:1px;top:2px\\9;filter:progid:DXImageTransform.Microsoft.gradient(startColorstr=#80000000)} @media (min-width:0\\0){b{top:0}} @media \\0screen{b{top:0}}',
    ],
    {},
    ['1px', 'auto'],
  ],
  ['HTML comment marks', ['<!-- a{top:1px} -->', '<!-- b{top:2px} -->'], {}, ['1px', '2px']],
  ['nesting', ['body{ & a{top:1px} b{top:2px} }'], {}, ['1px', '2px']],
];

function computedStyles(page) {
  return page.evaluate(() =>
    [...document.querySelectorAll('.x')].map((element) =>
      Object.fromEntries(['top', 'left', 'content'].map((name) => [name, getComputedStyle(element)[name]])),
    ),
  );
}

describe.each([false, true])('minimize: %s', (minimize) => {
  test.each(CASES)('%s', async (_, sheets, others, tops) => {
    const files = Object.fromEntries(sheets.map((text, index) => [`css/${index}.css`, text]));
    const site = project({ ...files, ...others, ...config({ paths: ['css'] }, { minimize }) });
    await site.build();
    const bundled = await computedStyles(await openWith(site, ['out/bundle.css'], BODY));
    expect(bundled.slice(0, 2).map(({ top }) => top)).toEqual(tops);
    expect(bundled).toEqual(await computedStyles(await openWith(site, Object.keys(files), BODY)));
  });

  const built = async (files, rule = {}) => {
    const site = project({
      ...files,
      ...config({ paths: Object.keys(files).filter((name) => !name.includes('/')), ...rule }, { minimize }),
    });
    const { warnings } = await site.build();
    return { site, warnings, css: site.read('out/bundle.css') };
  };

  test('a warning names the file that left a block open', async () => {
    const { site, warnings } = await built({ 'a.css': '\n@media print{a{top:0}', 'b.css': 'b{top:1px}' });
    expect(warnings).toMatchObject([{ file: site.at('a.css'), line: 2 }]);
  });

  test('hacks and prefixes keep their spelling', async () => {
    const { css } = await built({
      'a.css':
        'a{*zoom:1;color:red\\9;backdrop-filter:blur(1px);-webkit-backdrop-filter:blur(1px)} @media (min-width:0\\0){b{top:0}}',
    });
    for (const text of ['*zoom:1', 'red\\9', '0\\0)', ';backdrop-filter', '-webkit-backdrop-filter'])
      expect(css).toContain(text);
  });

  test('there is one @charset, at byte 0, and only if needed', async () => {
    const { site, css } = await built({ 'a.css': '\uFEFF@charset "utf-8";a{top:0}', 'b.scss': ':root{--q:"é"}' });
    expect(css.match(/@charset|\uFEFF/g)).toEqual(['@charset']);
    expect(css.startsWith('@charset "UTF-8";')).toBe(true);
    expect((await styleOf(await openWith(site, ['out/bundle.css']), 'html', '--q')).trim()).toBe('"é"');
    expect((await built({ 'a.css': '@charset "utf-8";a{content:"\\e9"}' })).css).not.toContain('@charset');
  });

  test('a remote import moves to the top with its conditions, behind the layers before it', async () => {
    const remote = await listen((request, response) =>
      response.writeHead(200, { 'Content-Type': 'text/css' }).end(request.url === '/a' ? 'a{top:2px}' : 'b{top:3px}'),
    );
    const { site, css } = await built({
      'a.css': '@layer first{a{top:1px}}',
      'b.css': `@import "${remote}/a" layer(second); @import "x/i.css" print; @import "x/j.css" print;`,
      'x/i.css': `@import url(${remote}/b);`,
      'x/j.css': `@import url(${remote}/c) (min-width:1px);`,
    });
    expect(css).toMatch(/^@layer first,second;\n@import "http/);
    const page = await openWith(site, ['out/bundle.css'], BODY);
    expect([await styleOf(page, 'a', 'top'), await styleOf(page, 'b', 'top')]).toEqual(['2px', 'auto']);
    await page.emulateMedia({ media: 'print' });
    expect(await styleOf(page, 'b', 'top')).toBe('3px');
  });

  test('packages resolve, also a dependency that is not hoisted', async () => {
    const { css, warnings } = await built({
      'a.css': '@import "~lib/a.css"; @import "styled";',
      'b.scss': '@use "sass:meta"; @import "~lib/a.css"; @include meta.load-css("~lib/b");',
      'node_modules/lib/a.css': '@import "~dep/x.css"; .a{top:0}',
      'node_modules/lib/b.scss': '@use "~dep/y";',
      'node_modules/lib/node_modules/dep/x.css': '.x{top:1px}',
      'node_modules/lib/node_modules/dep/_y.scss': '.y{top:2px}',
      'node_modules/styled/package.json': { style: 's.css' },
      'node_modules/styled/s.css': '.s{top:3px}',
    });
    expect(css.match(/\.[a-z]\b/g)).toEqual(['.x', '.a', '.s', '.x', '.a', '.y']);
    expect(warnings).toEqual([]);
  });
});
