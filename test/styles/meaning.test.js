// Each case is loaded twice, as separate links and as a bundle, and Chromium must tell the same of both.
import { describe, expect, test } from 'vitest';
import { openWith, styleOf, visit, serve } from '../support/browser.js';
import { config, project } from '../support/project.js';

const SVG = '"http://www.w3.org/2000/svg"';
const IMAGE = `<svg xmlns=${SVG}/>`;
const GREEN = 'rgb(0, 128, 0)';

/** The sheets, and the values that a `<p>` must get. */
const VALUES = [
  [
    `p{--brand:rgba(0, 0, 0, 0.5); --conf:{ "k": 1.0 }; --font:'Open Sans'; --gap: a  /* b */ c ; --none: ;}`,
    { '--brand': 'rgba(0, 0, 0, 0.5)', '--conf': '{ "k": 1.0 }', '--font': "'Open Sans'", '--gap': 'a  /* b */ c' },
  ],
  [
    'p{color:lab(50 20 10); background-color:color(srgb 0.1 0.2 0.3)}',
    { color: 'lab(50 20 10)', 'background-color': 'color(srgb 0.1 0.2 0.3)' },
  ],
  ['p{padding-left:1px; all:unset; padding-top:2px; padding-right:2px; padding-bottom:2px}', { 'padding-top': '2px' }],
  ['p{color:red; &{color:green} color:red}', { color: 'rgb(255, 0, 0)' }],
  ['p{width:20px; width:calc(5px - 10px); column-count:calc(5 / 2)}', { width: '0px', 'column-count': '3' }],
  ['p{font-family:Open/**/Sans; top:7px; top:3/**/px}', { 'font-family': '"Open Sans"', top: '7px' }],
  ['p{top:7px} di/* a */v p, p/* a */b{top:1px} p:nth-child(+ 1){top:2px} [id ~ = p]{top:3px}', { top: '7px' }],
  ['@property --i{syntax:"*"; inherits:false; initial-value: f( 1.0 , 2 )}', { '--i': 'f( 1.0 , 2 )' }],
  ['div{--k:a , b} @container style(--k:a , b){p{color:green}}', { color: GREEN }],
  ['@tailwind base; @media x; ::-moz-selection{top:0} @import "../green.css";', { color: GREEN }],
  [`@-moz-document url-prefix(){} @namespace v ${SVG}; v|a, p{color:green}`, { color: GREEN }],
  [`@namespace v ${SVG}; @supports selector(v|a){p{color:green}}`, { color: GREEN }],
  [`@namespace v ${SVG}; p:nth-child(1 of v|a, p), :host(v|a), ::slotted(v|a){color:green}`, { color: GREEN }],
  [`@namespace v ${SVG}; @scope (div) to (v|a){p{color:green}}`, { color: GREEN }],
  [`@namespace ${SVG}; @scope (div){*|p{color:red}} @scope (.d){*|p{top:0}}`, { color: 'rgb(0, 0, 0)', top: 'auto' }],
  [`@namespace ${SVG}; *|p:nth-child(1 of.p){top:0} *|p:is(.p){left:0}`, { top: 'auto', left: '0px' }],
];

/** Selectors whose compounds may or may not fall under a default namespace. */
const UNDER_DEFAULT = [
  'is(.d .p)',
  'is(.p, .x)',
  'is(.x, .p )',
  'is(*|* > .p)',
  'not(.p)',
  'not(.d .p)',
  'where(:nth-child(1 of .p))',
  'is(:nth-child(1 of .p) , .x)',
  'nth-child(1 of :is(.p))',
  '-webkit-any(.p)',
  'is(:-webkit-any(.p))',
  'is(p)',
]
  .map((pseudo) => `*|p:${pseudo}`)
  .concat('*|div:has(.p) *|p', '*|div:has(> .p, .x) *|p', '*|div:has(.p + .q) *|p');

const BODY = '<div class="d"><p id="p" class="p">p</p><i class="q"></i></div>';

/** Links one sheet at a time, and reads properties of the `<p>`. */
function valuesWith(page, href, names) {
  return page.evaluate(
    async ([url, properties]) => {
      const link = Object.assign(document.createElement('link'), { rel: 'stylesheet', href: url });
      await new Promise((resolve) => document.head.replaceChildren(Object.assign(link, { onload: resolve })));
      const style = getComputedStyle(document.querySelector('p'));
      return Object.fromEntries(properties.map((name) => [name, style.getPropertyValue(name)]));
    },
    [href, names],
  );
}

describe.each([false, true])('minimize: %s', (minimize) => {
  const built = async (files, rule = {}, options = {}) => {
    const site = project({ ...files, ...config({ paths: ['css'], ...rule }, { minimize, ...options }) });
    return { site, warnings: (await site.build()).warnings };
  };

  test('values, selectors and namespaces mean what they did', async () => {
    const defaults = UNDER_DEFAULT.map((selector, index) => `${selector}{--n${index}:1}`).join('\n');
    const nested = '*|div{ & *|p{--a:1} > *|p{--b:1} } *|p{ &.p{--c:1} }';
    const cases = [...VALUES, [`@namespace ${SVG}; ${defaults} ${nested}`]];
    const site = project({
      ...Object.fromEntries(cases.map(([css], index) => [`css/${index}.css`, css])),
      'green.css': 'p{color:green}',
      'bundler.config.json': {
        watch: cases.map((_, index) => ({ paths: [`css/${index}.css`], out: 'out', name: `${index}` })),
        options: { minimize },
      },
    });
    expect((await site.build()).warnings).toEqual([]);
    const page = await openWith(site, [], BODY);
    for (const [index, [css, values]] of cases.entries()) {
      const names = values ? Object.keys(values) : [...UNDER_DEFAULT.map((_, n) => `--n${n}`), '--a', '--b', '--c'];
      const linked = await valuesWith(page, `/css/${index}.css`, names);
      if (values) expect(linked, css).toEqual(values);
      expect(await valuesWith(page, `/out/${index}.css`, names), css).toEqual(linked);
    }
  });

  test('a rotation about the z axis stays three-dimensional', async () => {
    const { site } = await built({ 'css/a.css': 'p{transform:rotateZ(1turn)}' });
    const page = await openWith(site, ['out/bundle.css'], BODY);
    expect(await page.evaluate(() => document.querySelector('p').computedStyleMap().get('transform').is2D)).toBe(false);
  });

  test('a URL in a custom property warns only if a sheet elsewhere uses it', async () => {
    const files = {
      'css/theme/t.css':
        'p{--m:url(m.svg);\n--far:url(m.svg); --own:url(m.svg); --same:url(../m.svg); --typed:url(m.svg); mask:var(--own)}',
      'css/ui/u.css':
        '@property --typed{syntax:"<url>|none";inherits:true;initial-value:none} p{--via:var(--far); mask-image:var(--m), var(--via), var(--same), var(--typed)}',
      ...Object.fromEntries(['css', 'css/theme', 'css/ui'].map((folder) => [`${folder}/m.svg`, IMAGE + folder])),
    };
    const { site, warnings } = await built(files);
    const file = site.at('css/theme/t.css');
    expect(warnings).toMatchObject([1, 2].map((line) => ({ file, line, kind: 'url-base' })));
    expect(warnings[0].message).toContain('css/ui/u.css');
    expect((await built(files, { silence: [{ paths: ['css/theme'] }] })).warnings).toEqual([]);
  });

  test("the URL in a typed property's initial value starts at the page", async () => {
    const { site, warnings } = await built({
      'css/a.css':
        '@property --m{syntax:"<url> | none"; inherits:false; initial-value:url(m.svg)} p{mask-image:var(--m)}',
      'css/m.svg': IMAGE,
      'm.svg': IMAGE,
    });
    expect(warnings).toEqual([]);
    const page = await openWith(site, [], BODY);
    const linked = await valuesWith(page, '/css/a.css', ['mask-image']);
    expect(await valuesWith(page, '/out/bundle.css', ['mask-image'])).toEqual(linked);
    const requested = () => page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name));
    await expect.poll(requested).toContain(new URL('/m.svg', page.url()).href);
  });

  test.each([
    ['a local import', '', '@import "../local.css"; @import "/theme.css";', true],
    ['a rule', 'p{top:0}', '@import "/skin.php";', true],
    ['a layer without a name', '@layer{p{color:red}}', '@import "/x.css" layer(x);', true],
    ['a layer under a condition', '@media screen{@layer y{p{color:red}}}', '@import "/x.css" layer(x);', true],
    ['rules of its own layer', '@layer x{p{color:red}}', '@import "/x.css" layer(x.y);', true],
    ['a layer that cannot be listed', '@import "/y.css" layer;', '@layer y; @import "/x.css" layer(x);', true],
    ['other layers and plain rules', '@layer y{p{top:0}} p{top:0}', '@import "/x.css" layer(x);', false],
    ['other imports and comments', '/* a */ @import "/y.css";', '@import "/x.css"; p{top:0}', false],
    ['a rule, for a font service', 'p{top:0}', '@import url(https://fonts.googleapis.com/css2?family=Lato);', false],
  ])('an import that moves ahead of %s', async (_, a, b, warns) => {
    const { site, warnings } = await built({ 'css/a.css': a, 'css/b.css': b, 'local.css': 'p{color:red}' });
    const warning = { file: site.at('css/b.css'), line: 1, message: expect.stringContaining('order changed') };
    expect(warnings).toMatchObject(warns ? [{ ...warning, kind: 'import-order' }] : []);
  });

  test('a page that is not UTF-8 gets the same text', async () => {
    const { site } = await built(
      {
        'css/a.css': Buffer.from('@charset "windows-1251"; p{--a:"\xc4\xe0"}', 'latin1'),
        'css/b.css': '\uFEFFp{--b:"é"}',
        'css/c.scss': 'p::before{content:"\\20ac"}',
        'css/d.css': 'p{mask-image:url(m.svg#\\e9)}',
        'css/m.svg': IMAGE,
      },
      { scss_in: ['css/c.scss'], opts: ['nojoin'] },
    );
    const links = [...'abcd'].map((name) => `<link rel="stylesheet" href="out/${name}.min.css">`).join('');
    site.write({ 'old.html': `<!doctype html><meta charset="koi8-r">${links}<p>` });
    const page = await visit(`${await serve(site.root)}/old.html`);
    expect(await page.evaluate(() => document.characterSet)).toBe('KOI8-R');
    expect([await styleOf(page, 'p', '--a'), await styleOf(page, 'p', '--b')]).toEqual(['"Да"', '"é"']);
    expect(await styleOf(page, 'p', 'content', '::before')).toBe('"€"');
    expect(await styleOf(page, 'p', 'mask-image')).toContain('#%C3%A9');
  });
});
