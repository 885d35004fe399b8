import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openWith } from '../support/browser.js';
import { config, project } from '../support/project.js';

/** `$` stands for an element, and `#` for a number that no other fragment has. */
const RULES = ['${top:#px}', '${left:#px} ${top:#px}', '${content:"}";top:#px}', '${top:#px;background:url(data:,})}'];
const FRAGMENTS = [
  ...RULES,
  ...RULES,
  '@media screen{',
  '@media print{',
  '@layer x{',
  '@layer y{${top:#px}}',
  '@layer y,x;',
  '@unknown',
  'body{',
  '${top:#px',
  '$',
  '/* note */',
  '/*! kept */',
  '/*',
  '<!--',
  '"',
  '\n',
  ...'}};([)',
];
const ELEMENTS = ['a', 'b', 'i'];

const sheet = fc.array(fc.tuple(fc.constantFrom(...FRAGMENTS), fc.constantFrom(...ELEMENTS)), { maxLength: 7 });

function stylesFrom(page, sheets) {
  return page.evaluate((texts) => {
    document.head.replaceChildren(
      ...texts.map((textContent) => Object.assign(document.createElement('style'), { textContent })),
    );
    return [...document.body.children].map((element) => [
      getComputedStyle(element).top,
      getComputedStyle(element).left,
    ]);
  }, sheets);
}

test.each([false, true])('any sequence of damaged sheets styles the same bundled, minimize: %s', async (minimize) => {
  const site = project(config({ paths: ['css'] }, { minimize, cache: false }));
  const page = await openWith(site, [], ELEMENTS.map((name) => `<${name}></${name}>`).join(''));
  const property = fc.asyncProperty(fc.array(sheet, { minLength: 3, maxLength: 3 }), async (generated) => {
    let counter = 0;
    const fill = ([fragment, name]) => fragment.replaceAll('$', name).replaceAll('#', () => ++counter);
    const texts = generated.map((fragments) => fragments.map(fill).join(' '));
    site.write(Object.fromEntries(texts.map((text, index) => [`css/${index}.css`, text])));
    await site.build();
    const bundle = site.read('out/bundle.css');
    expect(await stylesFrom(page, [bundle]), JSON.stringify([texts, bundle])).toEqual(await stylesFrom(page, texts));
  });
  await fc.assert(property, { seed: 20_261_221, numRuns: 120 * Number(process.env.RUNS ?? 1) });
});
