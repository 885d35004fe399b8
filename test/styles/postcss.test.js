import { expect, test } from 'vitest';
import { openWith, styleOf } from '../support/browser.js';
import { buildEverywhere } from '../support/hosts.js';
import { originOf } from '../support/maps.js';
import { config, project } from '../support/project.js';
import { watchers } from '../support/watchers.js';

const OUT = 'out/bundle.css';
const plugin = (body) =>
  `module.exports = (options = {}) => ({ postcssPlugin: 'own', ${body} }); module.exports.postcss = true;`;
const APPEND = plugin('Once(root) { root.append(`.${options.name}{top:0}`) }');

test('prefixes leave hacks, kept comments and broken rules as they are', async () => {
  const hacks = ['*zoom:1', '_height:1px', 'top:0\\9', 'filter:progid:DXImageTransform.Microsoft.Alpha(Opacity=50)'];
  const site = project({
    ...config({ paths: ['a.css'] }, { autoprefix: ['safari 8'], sourcemap: true }),
    'a.css': `<!-- i { color: green } -->\n@import "late.css";/*! Kept </style> */\nb { ${hacks.join(';')} }
p { color: green; color: red background: red; oops; user-select: none; last one }`,
  });
  const { warnings } = await site.build();
  expect(warnings.filter(({ message }) => message.includes('cannot parse')).map(({ line }) => line)).toEqual([4, 4, 4]);
  for (const part of [...hacks, '/*! Kept </style> */', 'oops;', 'last one }']) expect(site.read(OUT)).toContain(part);
  expect(originOf(site, OUT, '-webkit-user-select')).toBe('a.css:4');
  const page = await openWith(site, [OUT], '<p></p><i></i>');
  for (const tag of ['p', 'i']) expect(await styleOf(page, tag, 'color')).toBe('rgb(0, 128, 0)');
});

test("each of browserslist's sources is an input of the disk cache", async () => {
  const site = project({
    ...config({ paths: ['a.css'], opts: ['nojoin'], autoprefix: true }),
    'a.css': 'a{user-select:none}',
  });
  const prefixes = async (files, env) => {
    site.write(files);
    expect((await site.cli(['build'], { env })).stderr).not.toMatch(/error/i);
    return site.read('out/a.min.css').match(/-\w+-(?=user)/g);
  };
  expect(await prefixes({ 'package.json': { browserslist: ['ie 10'] } })).toEqual(['-ms-']);
  expect(await prefixes({}, { BROWSERSLIST: 'safari 8' })).toEqual(['-webkit-']);
  const shared = 'node_modules/browserslist-config-own';
  const rc = { 'package.json': {}, '.browserslistrc': 'extends browserslist-config-own' };
  expect(
    await prefixes({ ...rc, [`${shared}/package.json`]: {}, [`${shared}/index.js`]: 'module.exports=["firefox 30"]' }),
  ).toEqual(['-moz-']);
  site.write({ '.browserslistrc': 'netscape 4' });
  expect(await site.errors()).toMatchObject([{ file: site.at('.browserslistrc') }]);
});

test('real plugins, Less, Sass globs and prefixes give the same bytes in every host', async () => {
  const postcss = { 'postcss-preset-env': { stage: 1 }, rtlcss: {} };
  const sass = { prelude: '$gap: 3px;' };
  const site = project(
    {
      ...config({ paths: ['a.css', 'b.less', 'c.scss'] }, { postcss, sass, autoprefix: ['ie 10'], sourcemap: true }),
      '.browserslistrc': 'chrome 60',
      'a.css': '@import "sub/media.css";\n@media (--any) {\n  p { & b { margin-left: 1px } } }',
      'sub/media.css': '@custom-media --any (min-width: 1px);\nq { background: url(q.png) }',
      'sub/q.png': 'q',
      'b.less': 'i { margin-left: (1px + 1); user-select: none }',
      'c.scss': '@import "parts/*";',
      'parts/_u.scss': '/*! rtl:ignore */\nu { margin-left: $gap }',
    },
    ['postcss-preset-env', 'rtlcss', 'less'],
  );
  const { cli, esbuild, vite } = await buildEverywhere(site, 'out', { minimize: true });
  expect([esbuild['bundle.css'], vite['bundle.css']]).toEqual([cli['bundle.css'], cli['bundle.css']]);
  expect(cli['bundle.css']).toMatch(/media\/q-.*p b\{.*-ms-user-select/s);
  expect(originOf(site, OUT, 'margin-right')).toBe('a.css:3');
  const page = await openWith(site, [OUT], '<p><b></b></p><i></i><u></u>');
  const margins = [
    styleOf(page, 'b', 'margin-right'),
    styleOf(page, 'i', 'margin-right'),
    styleOf(page, 'u', 'margin-left'),
  ];
  expect(await Promise.all(margins)).toEqual(['1px', '2px', '3px']);
});

test.each([
  ['package.json', { postcss: { plugins: { './own.cjs': { name: 'x' } } } }],
  ['.postcssrc', 'plugins:\n  ./own.cjs: { name: x }'],
  ['.postcssrc.json', { plugins: { absent: false, './own.cjs': { name: 'x' } } }],
  ['.postcssrc.yml', 'plugins:\n  ./own.cjs: { name: x }'],
  ['postcss.config.cjs', 'module.exports = ({ file }) => ({ plugins: [file && require("./own.cjs")({ name: "x" })] })'],
  [
    'postcss.config.ts',
    'import own from "./own.cjs"; const name: string = "x"; export default { plugins: [own({ name })] }',
  ],
  ['postcss.config.mjs', 'import own from "./own.cjs"; export default { plugins: [own({ name: "x" })] }'],
])('reads %s, and reads it again', async (name, content) => {
  const site = project({
    ...config({ paths: ['a.css'], postcss: true }),
    'a.css': '',
    'own.cjs': APPEND,
    [name]: content,
  });
  await site.build();
  expect(site.read(OUT)).toContain('.x{');
  site.write({ [name]: site.read(name).replace(/\bx\b/, 'yy') });
  await site.build();
  expect(site.read(OUT)).toContain('.yy{');
});

test('plugins see variables and unknown imports, and may add URLs and imports', async () => {
  const site = project({
    ...config({ paths: ['a.css'], postcss: { './own.cjs': {} } }),
    'a.css': '@import "virtual";\n@import "sub/b.css";\n$x: 1;\na { top: 0 }',
    'sub/b.css': 'b { icon: star }',
    'sub/star.png': 'star',
    'added.css': '.added { background: url(sub/star.png) }',
    'own.cjs': plugin(`Once(root) {
      root.walkAtRules((rule) => rule.remove());
      root.walkDecls('$x', (decl) => decl.remove());
      root.walkDecls('icon', (decl) => void decl.assign({ prop: 'background', value: 'url(star.png)' }));
      root.prepend('@import "https://fonts.bunny.net/a"; @import "added.css";') }`),
  });
  expect((await site.build({ minimize: true })).warnings).toEqual([]);
  expect(site.read(OUT).replaceAll(/-\w+\.png|\n/g, '')).toBe(
    '@import "https://fonts.bunny.net/a";.added{background:url(media/star)}b{background:url(media/star)}a{top:0}',
  );
});

test('a watcher follows the config, its imports, reported folders, the browserslist, Less and globs', async () => {
  const site = project(
    {
      ...config({ paths: ['a.less', 'b.scss'], postcss: true, autoprefix: true }),
      'a.less': '@import "more";',
      'more.less': 'a { user-select: none }',
      'b.scss': '@use "parts/*" as *;',
      'parts/a.scss': '',
      '.browserslistrc': 'ie 10',
      'pages/one.html': '',
      'name.mjs': 'export default "first"',
      'own.cjs': plugin(`Once(root, { result }) {
        result.messages.push({ type: 'dir-dependency', dir: __dirname + '/pages', glob: '*.html' });
        if (options.name === 'bad') root.walkDecls((decl) => { throw decl.error('No good') });
        root.append('.' + options.name + require('fs').readdirSync(__dirname + '/pages').length + '{top:0}') }`),
      'postcss.config.mjs': 'import name from "./name.mjs"; export default { plugins: { "./own.cjs": { name } } }',
    },
    ['less'],
  );
  const { read, errors } = watchers.cli(site);
  const sees = (files, text) => (site.write(files), expect.poll(() => read(OUT), { timeout: 20_000 }).toContain(text));
  await sees({}, '.first1');
  await sees({ 'name.mjs': 'export default "second"' }, '.second1');
  await sees({ 'pages/two.html': '' }, '.second2');
  await sees({ '.browserslistrc': 'firefox 30' }, '-moz-user-select');
  await sees({ 'more.less': '\n.more { top: 0 }' }, '.more');
  await sees({ 'parts/new.scss': '.new { top: 0 }' }, '.new');
  site.write({ 'name.mjs': 'export default "bad"' });
  await expect.poll(() => errors, { timeout: 20_000 }).toContain('The PostCSS plugin own failed on a.less: No good');
  expect(read(OUT)).toContain('.second2');
  expect(await site.errors()).toContainEqual(expect.objectContaining({ file: site.at('more.less'), line: 2 }));
});

test('the disk cache knows reported files and the variables that a config names', async () => {
  const site = project({
    ...config({ paths: ['a.css'], postcss: true }),
    'a.css': '',
    'data.txt': 'one',
    'postcss.config.js': `module.exports = { plugins: [(root, result) => {
      result.messages.push({ type: 'dependency', file: __dirname + '/data.txt' });
      root.append('.' + require('fs').readFileSync(__dirname + '/data.txt') + process.env.THEME + '{top:0}') }] }`,
  });
  const built = async (THEME) => (await site.cli(['build'], { env: { THEME } }), site.read(OUT));
  expect(await built('A')).toContain('.oneA');
  expect(await built('B')).toContain('.oneB');
  site.write({ 'data.txt': 'other' });
  expect(await built('B')).toContain('.otherB');
});

test.each([
  [true, /no PostCSS config/],
  [{ 'postcss-absent': {} }, /npm install --save-dev postcss-absent/],
  [{ './number.cjs': {} }, /not a PostCSS plugin/],
  [{ './throws.cjs': {} }, /failed on a\.css: Boom.*"line":2/],
])('says what is wrong with %j', async (postcss, expected) => {
  const site = project({
    ...config({ paths: ['a.css'], postcss }),
    'a.css': '\na{top:0}',
    'number.cjs': 'module.exports = 1',
    'throws.cjs': plugin('Declaration() { throw new TypeError("Boom") }'),
  });
  expect(JSON.stringify(await site.errors())).toMatch(expected);
});
