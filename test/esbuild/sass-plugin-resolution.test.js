import path from 'node:path';
import * as esbuild from 'esbuild';
import * as theirs from 'esbuild-sass-plugin';
import * as ours from 'rulebundle/esbuild';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';

const sheets = (...names) =>
  Object.fromEntries(
    names.map((name) => [name, `a${name.endsWith('.sass') ? `\n  content: "${name}"` : `{content:"${name}"}`}`]),
  );
const kit = (name, manifest, ...files) => ({
  [`node_modules/${name}/package.json`]: manifest,
  [`node_modules/${name}/i.js`]: '',
  ...sheets(...files.map((file) => `node_modules/${name}/${file}`)),
});
const FILES = {
  ...kit('indexed', { sass: 's.scss', main: 'm.scss' }, 's.scss', 'm.scss', '_index.scss'),
  ...kit('sheet', { sass: 's.scss', main: 'm.css' }, 's.scss', 'm.css'),
  ...kit('styled', { sass: 's.scss', style: 't.css', main: 'i.js' }, 's.scss', 't.css'),
  ...kit('fields', { sass: 's.scss', scss: 't.scss', main: 'i' }, 's.scss', 't.scss'),
  ...kit('named', { main: 'i.js' }, 'i.scss', 'i.css'),
  ...kit('twins', {}, 'x.css', 'x.sass'),
  ...sheets(
    'x.scss',
    'x.sass',
    'y.css',
    'y.sass',
    'z.scss',
    '_z.scss',
    'shared/_s.scss',
    'vendor/node_modules/far/m.scss',
  ),
  'vendor/node_modules/far/package.json': { main: 'm.scss' },
};
const build = (site, plugin, more) =>
  esbuild.build({ absWorkingDir: site.root, outdir: 'dist', write: false, bundle: true, plugins: [plugin], ...more });
const fromCwd = (site, folder) => path.relative('.', site.at(folder));

test.each([
  [
    'packages and like names',
    ['indexed', '~indexed', 'sheet', 'styled', 'fields', 'named', 'twins/x', 'x', 'y', 'z'],
    () => ({}),
  ],
  ['prefer', ['indexed', '~indexed', 'sheet'], () => ({ prefer: 'sass' })],
  [
    'load paths',
    ['s', 'far', 'indexed'],
    (site) => ({ basedir: 'app/deep/er', loadPaths: [fromCwd(site, 'shared'), fromCwd(site, 'vendor')] }),
  ],
])('%s resolve as in esbuild-sass-plugin', async (_, loads, settings) => {
  const site = project({ ...FILES, 'main.scss': loads.map((url, index) => `@use "${url}" as n${index};`).join('\n') });
  const seen = [];
  for (const { sassPlugin } of [theirs, ours]) {
    const { outputFiles } = await build(site, sassPlugin({ embedded: true, ...settings(site) }), {
      entryPoints: ['main.scss'],
    });
    seen.push(outputFiles[0].text.match(/".*"/g));
  }
  expect(seen[0]).toHaveLength(loads.length);
  expect(seen[1]).toEqual(seen[0]);
});

test('no source map brings removed text back', async () => {
  const source = 'a{top:0}\n/* #bundler remove */\n.secret{top:0}\n/* #bundler remove */\n';
  const map = (name, text) => ({ version: 3, sources: [name], sourcesContent: [text], names: [], mappings: 'AAAA' });
  const site = project({
    'main.js': 'import "./s/a.css"; import "./s/b.css"; import "./s/c.css"; import "./s/d.scss";',
    ...Object.fromEntries(
      ['a', 'b', 'c'].map((name) => [`s/${name}.css`, `.${name}{top:0}\n/*# sourceMappingURL=${name}.map */`]),
    ),
    's/a.map': map('a.scss', source),
    's/b.map': map('b.scss', null),
    's/b.scss': source,
    's/c.map': map('c.scss', null),
    's/c.scss': '/* #bundler remove */ .secret{top:0}',
    's/d.scss': source,
  });
  const plugin = ours.sassPlugin({ sourceMapIncludeSources: false });
  const { outputFiles } = await build(site, plugin, { entryPoints: ['main.js'], sourcemap: true });
  const { text } = outputFiles.find((file) => file.path.endsWith('.css.map'));
  expect(JSON.parse(text).sources).toEqual(['a', 'b', 'c', 'd'].map((name) => `../s/${name}.scss`));
  expect(text).not.toContain('secret');
});
