import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openWith } from '../support/browser.js';
import { config, project } from '../support/project.js';

async function minimized(css, options = {}) {
  const site = project({ 'a.css': css, ...config({ paths: ['a.css'] }, { minimize: true, ...options }) });
  await site.build();
  return { site, code: site.read('out/bundle.css').trimEnd() };
}

test('white space, comments and last semicolons go, and nothing else', async () => {
  const { code } = await minimized(
    '/* a */ @media (min-width: 1px) , print {\n a > .b , c :hover { color : #FF0000 ! important ; /* b */ font: 1.0px / 2 a , b; }\n}\nhtml>/**/body { }',
  );
  expect(code).toBe(
    '@media (min-width:1px),print{a>.b,c :hover{color:#FF0000!important;font:1.0px/2 a,b}}html>/**/body{}',
  );
});

test('compress rewrites values, and spares rules with hacks or kept comments', async () => {
  const { code } = await minimized(
    'a { color: #ff0000 } b { top: 0px\\9; left: 1px\\0/ } @media \\0screen { i { top: 0 } } s { /*! x */ top: 0 } u { *zoom: 1; top: 0.50px }',
    { compress: true },
  );
  expect(code.split('\n')).toEqual([
    'a{color:red}',
    'b{top:0px\\9;left:1px\\0/}@media \\0screen{i{top:0}}s{/*x*/top:0}',
    'u{*zoom:1;top:.5px}',
  ]);
});

test.each([false, true])('each rule and declaration is mapped, compress: %s', async (compress) => {
  const source = '/*!! a\n b */\n.one {\n  top: 1px;\n}\n.two {\n  left: 2px\\9;\n}\n.three {\n  color: red;\n}';
  const { site, code } = await minimized(source, { sourcemap: true, compress });
  const map = new TraceMap(site.read('out/bundle.css.map'));
  const lines = ['.one', 'top', '.two', 'left', '.three', 'color'].map((text) => {
    const before = code.slice(0, code.indexOf(text)).split('\n');
    return originalPositionFor(map, { line: before.length, column: before.at(-1).length }).line;
  });
  expect(lines).toEqual([3, 4, 6, 7, 9, 10]);
});

test('40,000 kept comments all stay', async () => {
  const { code } = await minimized('/*! a */ p { /*!! b */ top: 0 }\n'.repeat(20_000), { sourcemap: 'hidden' });
  expect(code === '/*a*/p{/* b */top:0}'.repeat(20_000)).toBe(true);
});

// In these, each `_` becomes a gap of any kind, or none.
const SELECTORS = String.raw`p div_p div_>_p p_+_u u_+_b p_~_* .a_.b .a_,_.b p_:first-child p:_first-child *_+_* .--_>_b
  :is(_p_,_u_)_b :not(_.a_>_*_) div:has(_>_p_) :nth-child(_2n_+_1_) :nth-child(_+_2_) :nth-child(_n_-_1_of_.a_) #_i
  [_class_~_=_a_] [class_=_"a"_i_] .\31_b .\31_.b &_>_p &_.a >_p +_u p_::_before *_|_p html_>_body_p p_>_>_b p_+_.5`;
const DECLARATIONS = String.raw`top_:_1_px top:_2px_!_important top:calc(_1px_+_2px_) top:calc(3px_-_1px) top:_-_4px
  left:calc(_(_1px_)_*_2_/_4_) left:calc(1px_+_var(_--n_,_2px_)_) left:calc(1px_var(--o,_+_2px_)) left:1_e1px left:1_.5px
  left:var(--u,_)_5px left:min(_1px_,_-_2px) --n_:_3px_ --n:_ --v:_a_,_b_ --v:{_"k"_:_1.0_}_ --v:f(_0.50_)_!_important
  --v:a\9_b --v:[_;_] --w:var(_--v_,_x_,_y_)_z color:_red\9_ *_zoom:1 color:rgb(_1_2_3_/_50_%_) color:#_f00 color:r\65_d
  font-family:Open_Sans_,_"a" font-family:\41_B font:_1px_/_2_a margin:_1px_-2px_+3px aspect-ratio:1_/_2 all:_unset
  content:"a"_"b"_attr(_id_) grid-template-columns:[_a_b_]_1fr_[c] transform:rotateZ_(1turn)_scale(_2_) top:1px_/_*
  top:if(_style(_--v_:_a_,_b_)_:_8px_;_else_:_9px_) background:url(_"data:,a"_)_red content:<_!_-- top:\_ content:"a_`;
const PRELUDES = String.raw`@media_screen_and_(_min-width_:_1px_) @media_print_,_(_1px_<_=_width_) @media_not_(width_>_1px)
  @media_(min-aspect-ratio:_1_/_9) @supports_(_top_:_0_)_or_(--a:_) @supports_selector(_p_:_hover_) @layer_x_._y @layer_
  @scope_(_div_)_to_(_.b_) @container_style(_--v_:_a_,_b_) @media_\0screen @unknown_a @starting-style`;
const GAPS = ['', '', '', ' ', ' ', ' ', '\n\t', '/**/', '/* c */', ' /* c */ ', '/* c */ ', '\r\n'];

const gap = fc.constantFrom(...GAPS);
const spaced = (pattern) =>
  fc
    .tuple(...pattern.split('_').flatMap((part) => [fc.constant(part), gap]))
    .map((parts) => parts.slice(0, -1).join(''));
const oneOf = (patterns) => fc.oneof(...patterns.split(/\s+/).map(spaced));
const joined = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? spaced(part) : part))).map((texts) => texts.join(''));
const listOf = (item, maxLength) => fc.array(item, { minLength: 1, maxLength }).map((texts) => texts.join(''));
const declaration = joined(oneOf(DECLARATIONS), fc.oneof(...['_;_', '_;_', '_;_', '_;_;_', '_'].map(spaced)));

function rule(depth) {
  const inner = depth > 0 ? fc.oneof(declaration, declaration, rule(depth - 1)) : declaration;
  const style = joined(oneOf(SELECTORS), '_{_', listOf(inner, 4), '}_');
  return depth > 0 ? fc.oneof(style, style, joined(oneOf(PRELUDES), '_{_', listOf(rule(depth - 1), 2), '}_')) : style;
}

/** Runs in the page. Text that Chromium keeps unparsed is compared without its spacing. */
function observe(texts) {
  const styles = texts.map((textContent) => Object.assign(document.createElement('style'), { textContent }));
  document.head.replaceChildren(...styles);
  const bare = (text) => text?.replaceAll(/\/\*.*?\*\/|\s/gs, '');
  const describe = ({ constructor, selectorText, conditionText, name, style = [], cssRules = [] }) => [
    constructor.name,
    selectorText,
    bare(conditionText),
    name,
    [...style].map((key) => {
      const value = style.getPropertyValue(key);
      // After `all`, Chromium gives its value for custom properties too.
      const isCustom = key.startsWith('--') && value !== style.all;
      return [key, !isCustom && /(?:var|if|attr)\(/.test(value) ? bare(value) : value, style.getPropertyPriority(key)];
    }),
    [...cssRules].map(describe),
  ];
  const names = 'top left color font-family margin content transform aspect-ratio --n --v --w'.split(' ');
  return {
    rules: styles.flatMap(({ sheet }) => [...sheet.cssRules].map(describe)),
    computed: [...document.body.querySelectorAll('*')].map((element) =>
      names.map((name) => getComputedStyle(element).getPropertyValue(name)),
    ),
  };
}

const RUNS = Number(process.env.RUNS ?? 1);

test('generated sheets have the same rules and styles minimized', { timeout: 60_000 * RUNS }, async () => {
  const site = project(config({ paths: ['css'] }, { minimize: true, cache: false }));
  const body =
    '<div class="a"><p id="i" class="a"><b class="b 1"></b></p><u class="--"><b></b></u><b class="1b"></b></div>';
  const page = await openWith(site, [], body);
  const property = fc.asyncProperty(fc.array(listOf(rule(2), 4), { minLength: 4, maxLength: 4 }), async (texts) => {
    site.write(Object.fromEntries(texts.map((text, index) => [`css/${index}.css`, text])));
    const { warnings } = await site.build();
    // What closes a sheet's open end becomes part of the last value's text.
    fc.pre(!warnings.some(({ message }) => message.includes('never closed')));
    const bundle = site.read('out/bundle.css');
    expect(await page.evaluate(observe, [bundle]), bundle).toEqual(await page.evaluate(observe, texts));
  });
  await fc.assert(property, { seed: 20_261_222, numRuns: 30 * RUNS });
});
