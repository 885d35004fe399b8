import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { install, must, pack } from '../support/pack.js';
import { config, project } from '../support/project.js';
import { background } from '../support/watchers.js';

test('Astro emits the bundles of a site that has only Markdown pages', async () => {
  const site = project({
    'package.json': { private: true, type: 'module' },
    'astro.config.mjs':
      'import { rulebundle } from "rulebundle/vite"; export default { vite: { plugins: [rulebundle()] } }',
    'src/pages/index.md': '# Hello',
    's/main.scss': '$a: 1px; a { top: $a }',
    'js/a.js': 'var a = 1',
    ...config({ paths: ['js'], scss_in: ['s/main.scss'], out: 'assets' }),
  });
  await install(site, await pack(site), 'astro@5');
  for (const more of [{}, { 'src/pages/b.astro': '<script>import "../b.js"</script>', 'src/b.js': 'console.log(1)' }]) {
    site.write(more);
    await must(site, 'npx', ['astro', 'build'], { ASTRO_TELEMETRY_DISABLED: '1' });
    expect([
      site.read('dist/assets/bundle.css'),
      site.read('dist/assets/bundle.js'),
      site.has('dist/index.html'),
    ]).toEqual(['a{top:1px}\n', 'var a=1;\n', true]);
  }
});

test('tsup leaves the bundles whole, and watches their inputs', async () => {
  const rule = { paths: ['js'], ts_in: ['ts/main.ts'] };
  const site = project({
    'package.json': { private: true },
    'tsup.config.mjs':
      'import { rulebundle } from "rulebundle/esbuild"; export default { entry: ["src/index.js"], clean: true, esbuildPlugins: [rulebundle()] }',
    'src/index.js': 'export const own = 1',
    'js/a.js': 'sloppy = 1',
    'ts/main.ts': 'export { word } from "./word"',
    'ts/word.ts': 'export const word = "one"',
    ...config(rule),
  });
  await install(site, await pack(site), 'tsup@8', 'typescript@5');
  await must(site, 'npx', ['tsup', '--splitting', '--sourcemap']);
  const code = site.read('dist/out/bundle.js');
  expect([code.startsWith('sloppy'), site.json('dist/out/bundle.js.json').integrity]).toEqual([
    true,
    `sha384-${createHash('sha384').update(code).digest('base64')}`,
  ]);

  let isWatching = false;
  background(
    ['node_modules/tsup/dist/cli-default.js', '--watch'],
    { cwd: site.root },
    (line) => (isWatching ||= line.includes('Ignoring changes')),
  );
  await expect.poll(() => isWatching).toBe(true);
  // tsup says that it watches before it does, so each edit is repeated until it is seen.
  const after = (files, name) => expect.poll(() => (site.write(files), site.readIfThere(name)), { interval: 2000 });
  await after({ 'ts/word.ts': 'export const word = "two"' }, 'dist/out/bundle.js').toContain('two');
  await after(config({ ...rule, name: 'renamed' }), 'dist/out/renamed.js').toContain('two');
});
