import fs from 'node:fs';
import * as esbuild from 'esbuild';
import { describe, expect, test } from 'vitest';
import { visit } from '../support/browser.js';
import { esbuildOptions } from '../support/hosts.js';
import { config, project } from '../support/project.js';
import { esbuildContext, fetchText } from '../support/watchers.js';

const FILES = {
  'src/a.js': 'var word = "one";',
  'src/a.css': 'a{mask:url(i.png)}',
  'src/i.png': 'i',
  'src/app/main.js': 'console.log("own")',
  ...config({ paths: ['src'] }),
};
const OURS = [
  'out/bundle.css',
  'out/bundle.css.json',
  'out/bundle.js',
  'out/bundle.js.json',
  'out/media/i-de7d1b72.png',
];
const ENTRY = { entryPoints: ['src/app/main.js'], bundle: true };

const ways = {
  'build()': (options) => esbuild.build(options),
  async 'context()'(options) {
    const context = await esbuild.context(options);
    return context.rebuild().finally(() => context.dispose());
  },
};

describe.each(Object.keys(ways))('%s', (way) => {
  const build = ways[way];

  test.each([
    ['outdir', ENTRY],
    ['outfile', { ...ENTRY, outdir: undefined, outfile: 'dist/app.js' }],
    ['an outfile of another type', { ...ENTRY, outdir: undefined, outfile: 'dist/app.mjs' }],
    ['entryNames', { ...ENTRY, entryNames: 'js/[name]-[hash]' }],
    ['named entries', { entryPoints: { 'x/y': 'src/app/main.js' }, sourcemap: false }],
    ['a glob', { entryPoints: ['src/app/*.js'] }],
  ])("with %s, the user's outputs are untouched and ours are added", async (_, given) => {
    const [site, bare] = [project(FILES), project(FILES)];
    const options = esbuildOptions(site, { ...given, metafile: true });
    const before = { ...options };
    const { metafile } = await build(options);
    const own = await build({ ...esbuildOptions(bare, { ...given, metafile: true }), plugins: [] });
    expect(site.list('dist')).toEqual([...bare.list('dist'), ...OURS].toSorted());
    expect(site.contents('dist')).toMatchObject(bare.contents('dist'));
    expect(Object.keys(metafile.outputs).toSorted()).toEqual(site.list('dist').map((name) => `dist/${name}`));
    expect(metafile).toMatchObject(own.metafile);
    expect(await esbuild.analyzeMetafile(metafile)).toContain('src/a.js');
    expect(site.json('dist/out/bundle.js.json').sources).toEqual(['src/a.js']);
    expect(options).toEqual(before);
  });

  test('write: false gives outputFiles and writes nothing', async () => {
    const site = project(FILES);
    const { outputFiles, metafile } = await build(esbuildOptions(site, { write: false }));
    expect(outputFiles.map(({ path }) => path).toSorted()).toEqual(OURS.map((name) => site.at(`dist/${name}`)));
    expect(outputFiles.find(({ path }) => path.endsWith('bundle.js')).text).toContain('"one"');
    expect([site.has('dist'), metafile]).toEqual([false, undefined]);
  });

  test("the host's minify and sourcemap are the defaults", async () => {
    const site = project(FILES);
    await build(esbuildOptions(site, { minify: true, sourcemap: true }));
    expect([site.json('dist/out/bundle.js.json').minimized, site.has('dist/out/bundle.js.map')]).toEqual([true, true]);
    site.write(config({ paths: ['src'] }, { minimize: false }));
    await build(esbuildOptions(site, { minify: true }));
    expect(site.json('dist/out/bundle.js.json').minimized).toBe(false);
  });

  test('errors and warnings are located messages, and nothing is written', async () => {
    const site = project({ ...FILES, 'src/a.js': '\nvar é = ;', 'src/a.css': 'a{mask:url(gone.png)}' });
    const { errors, warnings } = await build(esbuildOptions(site, ENTRY)).catch((error) => error);
    expect(errors).toMatchObject([
      {
        location: { file: 'src/a.js', line: 2, column: 9, lineText: 'var é = ;' },
        notes: [{ text: expect.any(String) }],
      },
    ]);
    expect(warnings).toMatchObject([{ location: { file: 'src/a.css', line: 1 } }]);
    expect(site.list('dist')).toEqual([]);
  });

  test("out stays where it is inside the host's folder, and may not lie elsewhere", async () => {
    const site = project({ ...FILES, ...config({ paths: ['src/a.js'], out: 'dist/js' }) });
    await build(esbuildOptions(site));
    expect(site.list('dist')).toEqual(['js/bundle.js', 'js/bundle.js.json']);
    site.write(config({ paths: ['src/a.js'], out: '../elsewhere' }));
    await expect(build(esbuildOptions(site))).rejects.toThrow('outside both');
  });

  test("a bundle never replaces the user's output", async () => {
    const site = project({ ...FILES, ...config({ paths: ['src/a.js'], out: 'dist', name: 'main' }) });
    await expect(build(esbuildOptions(site, ENTRY))).rejects.toThrow('both write dist/main.js');
  });
});

test('build() does not rewrite an unchanged bundle', async () => {
  const site = project(FILES);
  await esbuild.build(esbuildOptions(site));
  const { mtimeMs } = fs.statSync(site.at('dist/out/bundle.js'));
  await esbuild.build(esbuildOptions(site));
  expect(fs.statSync(site.at('dist/out/bundle.js')).mtimeMs).toBe(mtimeMs);
});

test.each(['src/a.js', 'src/app/main.js'])('a rebuild that fails in %s keeps the last good bundles', async (file) => {
  const site = project(FILES);
  const context = await esbuildContext(site, ENTRY);
  await context.rebuild();
  const before = site.contents('dist/out');
  site.write({ [file]: '(' });
  await expect(context.rebuild()).rejects.toThrow(file);
  expect(site.contents('dist/out')).toEqual(before);
});

test.each([
  ['outdir', {}],
  ['outfile', { ...ENTRY, outdir: undefined, outfile: 'dist/app.js' }],
])('serve() with %s needs no servedir and no files', async (_, options) => {
  const site = project(FILES);
  const { port } = await (
    await esbuildContext(site, { ...options, write: false })
  ).serve({ host: '127.0.0.1', port: 0 });
  expect(await fetchText(`http://127.0.0.1:${port}/${OURS.at(-1)}`)).toBe('i');
  site.write({ 'src/a.js': 'two()' });
  await expect.poll(() => fetchText(`http://127.0.0.1:${port}/out/bundle.js`)).toContain('two');
});

test.each([{}, { entryNames: '[name]-[hash]' }])('live reload fires, with %j', async (options) => {
  const site = project({
    ...FILES,
    'dist/index.html':
      '<script src="out/bundle.js"></script><script>var events = new EventSource("/esbuild"); events.addEventListener("change", () => location.reload())</script>',
  });
  const context = await esbuildContext(site, options);
  await context.watch();
  const { port } = await context.serve({ host: '127.0.0.1', port: 0, servedir: site.at('dist') });
  const page = await visit(`http://127.0.0.1:${port}/`);
  await page.waitForFunction('word === "one" && events.readyState === 1');
  site.write({ 'src/a.js': 'var word = "two"' });
  await expect.poll(() => page.evaluate('word').catch(String)).toBe('two');
});
