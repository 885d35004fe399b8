import fs from 'node:fs';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { config, project } from '../support/project.js';

const encode = (text, encoding) => iconv.encode(text, encoding, { addBOM: encoding.startsWith('utf') });

describe.each([false, true])('minimize: %s', (minimize) => {
  test.each(['utf-8', 'utf-16le', 'utf-16be', 'windows-1252'])('%s works in every kind of source', async (encoding) => {
    const texts = {
      'a b#%é.js': '// á\r\nvar a = "€"\r\n',
      'lib#1.ts': 'export const b = "€"',
      'data.json': '"€"',
      'a.css': '/* á */ a{content:"€"}',
      'p%20#/_part.scss': '// á\r\nb{content:"€"}',
      'node_modules/p/_x.scss': 'c{content:"€"}',
    };
    const site = project({
      ...Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, encode(text, encoding)])),
      'main.ts': 'import { b } from "./lib#1"; import c from "./data.json"; export const all = [b, c]',
      'p%20#/main.scss': '@use "part"; @use "p/x";',
      ...config({ paths: ['a b#%é.js', 'main.ts', 'a.css', 'p%20#/main.scss'] }, { minimize, sourcemap: true }),
    });
    const { warnings } = await site.build();
    expect(evaluate(site.read('out/bundle.js')).get('[a, all]')).toEqual(['€', ['€', '€']]);
    expect(site.read('out/bundle.css').match(/"[^U"]*"(?=[;}])/g)).toEqual(['"€"', '"€"', '"€"']);
    expect(site.read('out/bundle.js') + site.read('out/bundle.css')).not.toMatch(/[\uFEFF\uFFFD]/);
    expect(warnings.map(({ file }) => file).toSorted()).toEqual(
      encoding === 'windows-1252' ? Object.keys(texts).map(site.at).toSorted() : [],
    );
  });
});

test('a declared charset and the encoding option count, without a warning', async () => {
  const site = project({
    'a.css': encode('@charset "koi8-r"; a{content:"я"}', 'koi8-r'),
    'b.css': encode('b{content:"я"}', 'windows-1251'),
    ...config({ paths: ['a.css', 'b.css'] }, { encoding: 'windows-1251', minimize: true }),
  });
  expect((await site.build()).warnings).toEqual([]);
  expect(site.read('out/bundle.css')).toBe('@charset "UTF-8";\na{content:"я"}\nb{content:"я"}\n');
});

test('escapes stay escapes, for pages that are not served as UTF-8', async () => {
  const site = project({
    'a.js': 'var a = "\\u00e9"',
    'b.ts': 'export const b = "\\u00e9"',
    'a.css': 'a{content:"\\f101"}',
    ...config({ paths: ['a.js', 'b.ts', 'a.css'] }, { minimize: true }),
  });
  await site.build();
  expect(site.read('out/bundle.js') + site.read('out/bundle.css')).toMatch(/^[\n -~]+$/);
});

test('a source above 64 MiB is refused by name', async () => {
  const site = project({ 'js/big.js': '', ...config({ paths: ['js'] }) });
  fs.truncateSync(site.at('js/big.js'), 64 * 1024 * 1024 + 1);
  expect((await site.errors())[0].message).toMatch(/js\/big\.js.*64 MiB/);
});

test.each([
  ['NFC', 'NFD'],
  ['NFD', 'NFC'],
])('a path typed in %s finds a file named in %s', async (typed, stored) => {
  const site = project({ ['café.js'.normalize(stored)]: 'a()', ...config({ paths: ['café.js'.normalize(typed)] }) });
  await site.build();
  expect(site.read('out/bundle.js')).toBe('a()\n');
});

test.each([
  ['a script', 'a.js', `x = ${'['.repeat(20_000)}${']'.repeat(20_000)}`],
  ['a Sass mixin', 'a.scss', '@mixin a { @include a } b { @include a }'],
  ['the config', 'bundler.config.json', '['.repeat(200_000)],
])('%s that overflows the stack is an error with its file, and no crash', async (_, name, text) => {
  const site = project({ ...config({ paths: [name] }, { minimize: true }), [name]: text });
  expect(await site.errors()).toMatchObject([
    { file: site.at(name), message: expect.stringMatching(/^.*too deeply.*$/) },
  ]);
});
