import fs from 'node:fs';
import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';

const manifest = (name, eyeglass = { sassDir: 'sass' }) => ({ name, keywords: ['eyeglass-module'], eyeglass });
const withAssets = (name, options) => ({
  [`node_modules/${name}/package.json`]: manifest(name, { exports: 'e.js' }),
  [`node_modules/${name}/e.js`]: `module.exports = (e) => ({ assets: e.assets.export(__dirname + "/pics", ${JSON.stringify(options)}) })`,
  [`node_modules/${name}/pics/up.svg`]: '',
});
const prepare = (files, eyeglass) =>
  project({
    'package.json': { dependencies: { kit: '*', other: '*' } },
    ...files,
    ...config({ paths: ['main.scss'] }, { sass: { eyeglass } }),
  });
async function values(site) {
  await site.build();
  return Array.from(site.read('out/bundle.css').matchAll(/: (.*);/g), ([, value]) => value);
}

test('assets are listed, registered and prefixed', async () => {
  const site = prepare(
    {
      'main.scss': `@import "kit/assets";
        a{b:asset-list("kit"); c:asset-modules(); d:asset-list(); e:asset-uri("kit/up.svg")}
        @include asset-register(null, "logo.png", "raw/a.png", "img/logo.png");
        @include asset-register-all("made", ("x.png": (filepath: "raw/a.png", uri: "y.png")));
        b{b:asset-url("logo.png"); c:asset-uri("made/x.png")}`,
      'raw/a.png': 'raw',
      'art/b.png': '',
      ...withAssets('kit', { httpPrefix: 'v2' }),
      ...withAssets('other', {}),
    },
    { httpRoot: '/', assets: { httpPrefix: 'cdn', sources: [{ directory: 'art' }] } },
  );
  const rest = ['"/cdn/v2/kit/up.svg"', 'url("/cdn/img/logo.png")', '"/cdn/y.png"'];
  expect(await values(site)).toEqual(['"kit/up.svg"', '"kit"', '"b.png"', ...rest]);
  expect(site.read('out/cdn/img/logo.png')).toBe('raw');
  site.write({ 'art/a.png': '' });
  expect(await values(site)).toContain('"a.png", "b.png"');
});

test('relativeTo starts at httpRoot', async () => {
  const site = prepare(
    { 'main.scss': 'a{b:asset-uri("sub/b.png")}', 'art/sub/b.png': '' },
    { httpRoot: '/blog/', assets: { relativeTo: '/sub', sources: [{ directory: 'art' }] } },
  );
  expect(await values(site)).toEqual(['"b.png"']);
});

test("a module's files may lie in a folder of its name, and a manual module may name its dependencies", async () => {
  const site = prepare(
    {
      'main.scss': '@import "kit/forms/input", "two";',
      'node_modules/kit/package.json': manifest('kit'),
      'node_modules/kit/sass/kit/forms/_input.scss': 'a{order:1}',
      'one/package.json': manifest('one'),
      'one/sass/index.scss': 'b{order:2}',
      'two/package.json': manifest('two'),
      'two/sass/index.scss': '@import "one";',
    },
    { modules: [{ path: 'one' }, { path: 'two', dependencies: { one: '*' } }] },
  );
  expect(await values(site)).toEqual(['1', '2']);
});

test('the fs functions work, and what they read keys the cache', async () => {
  const site = prepare(
    {
      'main.scss': '@import "s/part";',
      's/_part.scss': `@import "fs(here)", "fs(root)";
        $v: fs-absolute-path(here, "v.txt");
        a{b:fs-read-file($v); c:fs-exists(fs-absolute-path(root, "no")); d:fs-list-files(fs-absolute-path(root), "s/**/*.txt");
          e:fs-list-directories(fs-absolute-path(here)); f:map-get(fs-parse-filename($v), ext); g:fs-join(a, b) == "a#{$fs-path-separator}b"}`,
      's/v.txt': 'one',
      's/d/w.txt': '',
    },
    { fsSandbox: true },
  );
  expect(await values(site)).toEqual(['one', 'false', 's/d/w.txt, s/v.txt', 'd', '.txt', 'true']);
  site.write({ 's/v.txt': 'two', no: '' });
  expect((await values(site)).slice(0, 2)).toEqual(['two', 'true']);
  site.write({ 'main.scss': 'a{b:map-get(fs-info("s/v.txt"), size)}' });
  expect(await values(site)).toEqual(['3']);
});

test.each([
  [undefined, 'fs-read-file("open/v.txt")'],
  [['open'], 'fs-read-file("open/../closed/v.txt")'],
  ['open', 'fs-exists("open/link/none.txt")'],
  [['open'], 'fs-list-files("open", "../closed/*")'],
])('fsSandbox %j refuses %s', async (fsSandbox, call) => {
  const site = prepare({ 'main.scss': `\na{b:${call}}`, 'open/v.txt': 'a', 'closed/v.txt': 'b' }, { fsSandbox });
  fs.symlinkSync(site.at('closed'), site.at('open/link'), 'junction');
  expect(await site.errors()).toMatchObject([{ line: 2, message: expect.stringContaining('fsSandbox') }]);
});

test('a module may be named by a bare scope and have no version, and code may install an asset', async () => {
  const site = prepare(
    {
      'main.scss': '@import "@s/x"; a{b:eyeglass-version("@s"); c:eyeglass-normalize-uri("a/b")}',
      'node_modules/kit/package.json': manifest('kit', { name: '@s', sassDir: 'sass', exports: 'e.js' }),
      'node_modules/kit/e.js': 'module.exports = (e) => e.assets.install(__dirname + "/a.png", "img/a.png", () => {})',
      'node_modules/kit/a.png': 'png',
      'node_modules/kit/sass/_x.scss': 'x{order:1}',
    },
    true,
  );
  expect([...(await values(site)), site.read('out/img/a.png')]).toEqual(['1', 'unversioned', '"a/b"', 'png']);
});
