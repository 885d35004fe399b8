import fs from 'node:fs';
import { join } from 'node:path';
import * as esbuild from 'esbuild';
import { rulebundle, sassPlugin } from 'rulebundle/esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { esbuildOptions } from '../support/hosts.js';
import { config, project } from '../support/project.js';

const FILES = {
  'src/a.js': 'var a = 1 + 1',
  'src/a.css': 'a{top:0}',
  'main.js': 'own()',
  ...config({ paths: ['src'], out: 'assets' }),
};
const plugin = (setup) => ({ name: 'other', setup });
const OTHERS = [
  plugin(async (build) =>
    build.onLoad({ filter: /\.(?:css|js|json)$/ }, ({ path }) => ({ contents: fs.readFileSync(path) })),
  ),
  plugin((build) => build.onResolve({ filter: /^[^./]/ }, ({ path }) => ({ path, external: true }))),
  sassPlugin({ importMapper: (path) => path.replace('assets/', 'lib/') }),
  plugin(async ({ initialOptions }) => expect(initialOptions.entryPoints).toEqual(['./main.js'])),
  plugin(({ initialOptions }) => void (initialOptions.minify = true)),
];

async function contextOf(options) {
  const context = await esbuild.context(options);
  onTestFinished(() => context.dispose());
  return context;
}

test('the order of plugins does not matter', async () => {
  const site = project(FILES);
  const results = [];
  for (const plugins of [
    [rulebundle(), ...OTHERS],
    [...OTHERS, rulebundle()],
  ]) {
    for (const build of [esbuild.build, async (options) => (await contextOf(options)).rebuild()]) {
      const outdir = `dist${results.length}`;
      await build({ ...esbuildOptions(site, { outdir, entryPoints: ['./main.js'] }), plugins });
      results.push(site.contents(outdir));
    }
  }
  expect(results[0]).toMatchObject({ 'assets/bundle.js': 'var a=1+1;\n', 'assets/bundle.css': 'a{top:0}\n' });
  expect(results).toEqual(results.map(() => results[0]));
});

test.each([{}, { outdir: undefined, outfile: 'dist/app.js', entryPoints: ['main.js'] }])(
  'one options object serves several contexts: %j',
  async (given) => {
    const site = project(FILES);
    const options = esbuildOptions(site, given);
    const before = Object.getOwnPropertyDescriptors(options);
    const contexts = await Promise.all([contextOf(options), contextOf(options)]);
    expect(Object.getOwnPropertyDescriptors(options)).toEqual(before);
    contexts.push(await contextOf({ ...options, ...(given.outfile ? { outfile: 'min/app.js' } : { outdir: 'min' }) }));
    for (const context of contexts) await context.rebuild();
    expect(site.read('min/assets/bundle.js')).toContain('var a');
    expect(site.contents('dist')).toEqual(site.contents('min'));
  },
);

test('two configs can be built at once', async () => {
  const site = project(FILES);
  const other = rulebundle({ config: { watch: [{ paths: ['main.js'], out: 'more' }] } });
  await esbuild.build(esbuildOptions(site, { plugins: [other] }));
  expect([site.read('dist/more/bundle.js'), site.has('dist/assets/bundle.js')]).toEqual(['own()\n', true]);
});

test.each([
  [
    'reads every path',
    (build) => build.onLoad({ filter: /.*/ }, ({ path }) => ({ contents: fs.readFileSync(path) })),
    0,
  ],
  [
    'joins every path',
    (build) => build.onResolve({ filter: /.*/ }, ({ path, resolveDir }) => ({ path: join(resolveDir, path) })),
    0,
  ],
  [
    'answers for every path',
    (build) => {
      build.onResolve({ filter: /.*/ }, ({ path }) => ({ path, namespace: 'all' }));
      build.onLoad({ filter: /.*/, namespace: 'all' }, () => ({ contents: 'own()' }));
    },
    1,
  ],
])('an earlier plugin that %s costs no bundle', async (_, setup, count) => {
  const site = project(FILES);
  const options = (outdir) => esbuildOptions(site, { outdir, entryPoints: ['./main.js'] });
  await esbuild.build(options('alone'));
  const { warnings } = await esbuild.build({ ...options('dist'), plugins: [plugin(setup), rulebundle()] });
  expect([site.contents('dist'), warnings.length]).toEqual([site.contents('alone'), count]);
  site.write({ 'src/a.js': '(' });
  await expect(esbuild.build({ ...options('dist'), plugins: [plugin(setup), rulebundle()] })).rejects.toThrow(
    'src/a.js',
  );
});

test('frozen options build, with a warning', async () => {
  const site = project(FILES);
  const { warnings } = await esbuild.build(Object.freeze(esbuildOptions(site)));
  expect([site.has('dist/assets/bundle.js'), warnings]).toMatchObject([
    true,
    [{ text: expect.stringContaining('frozen') }],
  ]);
});
