import * as esbuild from 'esbuild';
import { sassPlugin } from 'rulebundle/esbuild';
import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';

const NAMES = ['a.scss', 'b.scss', 'c.scss'];
const FILES = {
  ...Object.fromEntries(NAMES.map((name) => [name, `@use "shared";\n${'a{color:darken(red, 1%)}\n'.repeat(10)}`])),
  '_shared.scss': '@warn "mine";\nb{top:abs(-1%)}',
};
const counted = (id) => expect.stringContaining(`"${id}", 30 times in 3 files`);

test('each kind takes one warning for the whole build, with its true count, also from the cache', async () => {
  const site = project({ ...FILES, ...config({ paths: NAMES }) });
  const { warnings } = await site.build();
  expect(warnings.map(({ message }) => message)).toEqual([
    'mine',
    expect.stringContaining('abs()'),
    counted('global-builtin'),
    counted('color-functions'),
  ]);
  expect(warnings[3].remedy).toMatch(/verbose.*silence_deprecations/);
  expect((await site.build()).warnings).toEqual(warnings);
  expect((await site.build({ sass: { verbose: true } })).warnings).toHaveLength(62);
});

test('sassPlugin() counts over all imports', async () => {
  const { warnings } = await esbuild.build({
    absWorkingDir: project(FILES).root,
    entryPoints: NAMES,
    outdir: 'dist',
    logLevel: 'silent',
    plugins: [sassPlugin()],
  });
  expect(warnings.map(({ text }) => text).filter((text) => text !== 'mine')).toEqual([
    expect.stringContaining('abs()'),
    counted('global-builtin'),
    counted('color-functions'),
  ]);
});
