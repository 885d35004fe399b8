// first-release.json holds two sites with all that the first release wrote into them, but for its cache.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { project } from '../support/project.js';

const SITES = JSON.parse(fs.readFileSync(new URL('first-release.json', import.meta.url), 'utf8'));
const withoutHashes = (names) => names.map((name) => name.replace(/-[\da-f]{8}\./, '.')).toSorted();

test.each(Object.keys(SITES))('the %s site of the first release rebuilds with no warning', async (name) => {
  const site = project(SITES[name], ['typescript']);
  const folders = ['assets', 'compiled', 'single'];
  const before = folders.map((folder) => withoutHashes(site.list(folder)));
  const old = site.json('assets/bundle.js.json');

  expect((await site.build()).warnings).toEqual([]);
  const now = site.json('assets/bundle.js.json');
  expect(folders.map((folder) => withoutHashes(site.list(folder)))).toEqual(before);
  expect(now).toMatchObject({ ...old, file: now.file, bytes: now.bytes, integrity: now.integrity });
  expect(evaluate(site.read(`assets/${now.file}`)).get('[second(), third]')).toEqual([2, 'Größe 2']);
});

test('what the first release exported is still there', async () => {
  const exported = { '': ['build', 'watch', 'BuildError', 'sassTypes'], '/vite': ['default', 'rulebundle'] };
  exported['/esbuild'] = ['default', 'rulebundle', 'sassPlugin', 'postcssModules', 'makeModule'];
  for (const [entry, names] of Object.entries(exported))
    expect(Object.keys(await import(`rulebundle${entry}`))).toEqual(expect.arrayContaining(names));
});
