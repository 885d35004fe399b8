import { expect, test } from 'vitest';
import { buildEverywhere } from '../support/hosts.js';
import { project } from '../support/project.js';

const SOURCES = {
  'js/a.js': '/** @license L */\nfunction f(longName) {\n  return longName?.x;\n}\n',
  'a.scss': '@use "theme";',
  'one/_theme.scss': 'a{top:1px}',
  'two/_theme.scss': 'a{top:2px}',
};
const twoRules = (own, options, paths = ['js']) => ({
  ...SOURCES,
  'bundler.config.json': {
    watch: [
      { paths, out: 'out/own', ...own },
      { paths, out: 'out/other' },
    ],
    options,
  },
});

test.each([
  [{ minimize: false }, '\n  return'],
  [{ mangle: false }, 'longName'],
  [{ keep_licenses: true }, '@license'],
  [{ target: 'es2017' }, 'void 0'],
  [{ sourcemap: true }, 'sourceMappingURL'],
  [{ hash: true }, 'bundle-'],
])('%j holds for its rule alone, from every host and from the cache', async (own, mark) => {
  const site = project(twoRules({}, { minimize: true }));
  await site.build();
  site.write(twoRules(own, { minimize: true }));
  await site.build();
  const holds = (folder) => Object.entries(site.contents(folder)).flat().join().includes(mark);
  expect([holds('out/own'), holds('out/other')]).toEqual([true, false]);
  const cached = site.contents('out');
  expect(await buildEverywhere(site, 'out', { minimize: true })).toEqual({
    cli: cached,
    esbuild: cached,
    vite: cached,
  });
});

test("a rule's key beats an option, which beats the config's options", async () => {
  const own = { minimize: false, sass: { load_paths: ['one'] } };
  const site = project(twoRules(own, { minimize: false, sass: { load_paths: ['none'] } }, ['a.scss']));
  await site.build({ minimize: true, sass: { loadPaths: ['two'] } });
  expect([site.read('out/own/bundle.css'), site.read('out/other/bundle.css')]).toEqual([
    'a {\n  top: 1px;\n}\n',
    'a{top:2px}\n',
  ]);
});
