import { describe, expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { config, project } from '../support/project.js';

const LINES = '****\n\tA banner of two lines\n\t  and   some space\n*****/';
const INTACT = [`/*!!${LINES}`, `/*${LINES}`];
const COLLAPSED = [`/*!${LINES}`, '/*****A banner of two lines and some space*****/'];

const LANGUAGES = {
  'a.js': (comment) => `var first = 1;\n${comment}\nvar second = 2; // gone`,
  'script.ts': (comment) => `var first: number = 1;\n${comment}\nvar second = 2; // gone`,
  'module.ts': (comment) => `export {}; console.log('first');\n${comment}\nconsole.log('second'); /* gone */`,
  'a.css': (comment) => `.first{top:0}\n${comment}\n.second{top:1px} /* gone */`,
  'a.scss': (comment) => `.first{top:0}\n${comment}\n.second{top:1px} /* gone */`,
  'a.sass': (comment) => `.first\n  top: 0\n${comment}\n.second\n  top: 1px\n/* gone */`,
};

async function bundle(files, options) {
  const [name] = Object.keys(files);
  const site = project({ ...files, ...config({ paths: [name], globals: 'none' }, { minimize: true, ...options }) });
  await site.build();
  return site.read(name.endsWith('ss') ? 'out/bundle.css' : 'out/bundle.js');
}

describe.each(Object.keys(LANGUAGES))('%s', (name) => {
  test.each([INTACT, COLLAPSED])('a kept comment stays in place: %j', async (written, kept) => {
    const text = await bundle({ [name]: LANGUAGES[name](written) });
    expect(text.split(kept).map((part) => part.match(/first|second|gone/g))).toEqual([['first'], ['second']]);
  });

  test('licences stay only with keep_licenses', async () => {
    const files = { [name]: LANGUAGES[name]('/* @license MIT */') };
    expect(await bundle(files)).not.toContain('MIT');
    expect(await bundle(files, { keep_licenses: true })).toContain('/* @license MIT */');
  });

  test('unminimized, a kept comment is as written', async () => {
    expect(await bundle({ [name]: LANGUAGES[name](INTACT[0]) }, { minimize: false })).toContain(INTACT[0]);
  });

  test('a removed region is gone, and later lines keep their numbers', async () => {
    const region = '/* #bundler remove */\nnot ( valid {\n/*\r\n #BUNDLER remove\t*/';
    expect(await bundle({ [name]: LANGUAGES[name](region) }, { minimize: false })).not.toMatch(/valid|bundler/i);
    const site = project({ [name]: LANGUAGES[name](`${region}\n/* #bundler remove */`), ...config({ paths: [name] }) });
    expect(await site.errors()).toMatchObject([
      { file: site.at(name), line: name === 'a.sass' ? 7 : 6, message: expect.stringContaining('no partner') },
    ]);
  });
});

test.each([
  ['a.js', 'function f(a /*! one */) { if (0) { /*! two */ g() } return /*! three */ a + { /*! four */ p: 1 }.p }'],
  ['a.ts', 'export function f(a /*! one */: number) { /*! two */ return /*! three */ a + { /*! four */ p: 1 }.p }'],
  ['a.css', 'a /*! one */ b{ /*! two */ top: /*! three */ 0 } @media print{ /*! four */ }'],
  ['a.scss', 'a /*! one */ b{ /*! two */ top: /*! three */ 0; c { @media print{ /*! four */ top: 0 } } }'],
  ['a.sass', '/*! one\na\n  /*! two */\n  top: /*! three */ 0\n  b\n    /*! four */\n    top: 0'],
])('no kept comment is lost inside a statement of %s', async (name, text) => {
  expect((await bundle({ [name]: text })).match(/\/\*.*?\*\//g).toSorted()).toEqual([
    '/*four*/',
    '/*one*/',
    '/*three*/',
    '/*two*/',
  ]);
});

test('comment marks in strings are text', async () => {
  const code = await bundle({ 'a.js': 'var s = ["/*! a  b */", "/* #bundler remove */", /\\/*!/.source]' });
  expect(evaluate(code).get('s')).toEqual(['/*! a  b */', '/* #bundler remove */', '\\/*!']);
});

test('imported modules and partials lose their regions and keep their comments', async () => {
  const rest = '/*! kept */\n/* #bundler remove */ nonsense here /* #bundler remove */\n';
  expect(await bundle({ 'a.ts': 'import "./b"', 'b.ts': `${rest}console.log(1); export {}` })).toContain('/*kept*/');
  expect(await bundle({ 'a.scss': '@use "b"', '_b.scss': `${rest}a{top:0}` })).toBe('/*kept*/a{top:0}\n');
  expect(await bundle({ 'a.scss': '@use "p/b"', 'node_modules/p/_b.scss': `${rest}a{top:0}` })).toBe(
    '/*kept*/a{top:0}\n',
  );
});

test('Sass evaluates a kept comment, and leaves out that of an unused mixin', async () => {
  expect(await bundle({ 'a.scss': '$v: 2; /*! v#{$v} */ @mixin m { /*! unused */ } a{top:0}' })).toBe(
    '/*v2*/a{top:0}\n',
  );
});
