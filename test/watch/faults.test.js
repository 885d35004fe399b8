import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import { watch } from 'rulebundle';
import { expect, onTestFinished, test } from 'vitest';
import { cliPath, config, project, run } from '../support/project.js';
import { background, watchers } from '../support/watchers.js';

const FILES = {
  'js/a.js': 'a();',
  'm.ts': 'export const m = 1',
  'a.scss': 'a{top:1px}',
  ...config({ paths: ['js', 'm.ts', 'a.scss'] }, { minimize: true }),
};
const CACHE = 'node_modules/.cache/rulebundle';

const cachedFlags = async (site, options) => (await site.build(options)).outputs.map(({ cached }) => cached);

function childrenOf(pid) {
  const rows = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' }).trim().split('\n');
  return rows
    .map((row) => row.trim().split(/\s+/))
    .filter(([, parent]) => Number(parent) === pid)
    .map(([child, , ...args]) => ({ pid: Number(child), command: args.join(' ') }));
}

test('the disk cache serves another checkout folder, and force passes it by', async () => {
  const site = project(FILES);
  expect(await cachedFlags(site)).toEqual([false, false]);
  const other = project(FILES);
  fs.cpSync(site.at(CACHE), other.at(CACHE), { recursive: true });
  expect(await cachedFlags(other)).toEqual([true, true]);
  expect(other.contents('out')).toEqual(site.contents('out'));
  expect(JSON.stringify(site.contents(CACHE))).not.toContain(site.root);
  expect(await cachedFlags(other, { force: true })).toEqual([false, false]);
});

test('a cached piece repeats its warnings', async () => {
  const site = project({ ...FILES, 'a.scss': '@warn "careful";' });
  const { warnings } = await site.build();
  expect(warnings).toHaveLength(1);
  expect((await site.build()).warnings).toEqual(warnings);
});

test.each([
  ['cut short', (text) => text.slice(0, text.length / 2)],
  ['altered', (text) => text.replaceAll('1px', '9px')],
  ['foreign', () => '[1, 2]'],
])('a cache that is %s is rebuilt', async (_, damage) => {
  const site = project(FILES);
  await site.build();
  const before = site.contents('out');
  for (const [name, text] of Object.entries(site.contents(CACHE))) site.write({ [`${CACHE}/${name}`]: damage(text) });
  expect(await cachedFlags(site)).toEqual([false, false]);
  expect(site.contents('out')).toEqual(before);
});

test('a cache that cannot be written costs nothing but time', async () => {
  const site = project({ ...FILES, blocked: 'a file' });
  expect((await site.build({ cache: 'blocked/cache' })).outputs).toHaveLength(2);
});

test('the cache does not grow with edits', async () => {
  const site = project({ 'a.js': '', ...config({ paths: ['a.js'] }) });
  const sizes = new Set();
  for (let round = 0; round < 9; round++) {
    site.write({ 'a.js': `a(${round})` });
    await site.build();
    sizes.add(JSON.stringify(site.contents(CACHE)).length);
  }
  expect(sizes.size).toBe(1);
});

test('builds that run at once, or are killed, corrupt nothing', async () => {
  const many = Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`js/f${index}.js`, `f(${index});`]));
  const files = { ...many, 'bundler.config.json': { watch: [{ paths: ['js'], out: 'js', opts: ['nojoin'] }] } };
  const [site, clean] = [project(files), project(files)];
  const child = spawn(process.execPath, [cliPath, 'build'], { cwd: site.root, stdio: 'ignore' });
  const watcher = fs.watch(site.at('js'), () => child.kill('SIGKILL'));
  await new Promise((resolve) => child.on('exit', resolve));
  watcher.close();
  const results = await Promise.all([site.cli(['run']), site.cli(['build']), site.cli(['run'])]);
  expect(results.map(({ status, stderr }) => [status, stderr])).toEqual([
    [0, ''],
    [0, ''],
    [0, ''],
  ]);
  await clean.build();
  expect(site.contents('js')).toEqual(clean.contents('js'));
});

test('a watcher outlives its compilers, and leaves none behind', async () => {
  const site = project(FILES);
  const { child, ended } = background([cliPath, 'run', '-w'], { cwd: site.root }, () => undefined);
  await expect.poll(() => site.has('out/bundle.css.json')).toBe(true);
  expect(childrenOf(child.pid)).toHaveLength(2);
  for (const { pid } of childrenOf(child.pid)) process.kill(pid, 'SIGKILL');
  site.write({ 'a.scss': 'a{top:2px}', 'm.ts': 'export const m = 222' });
  await expect.poll(() => site.read('out/bundle.css') + site.read('out/bundle.js')).toMatch(/2px[^]*222/);
  const compilers = childrenOf(child.pid);
  child.kill('SIGINT');
  expect(await ended).toBe(0);
  for (const { pid } of compilers)
    await expect
      .poll(() => run('ps', ['-o', 'stat=', '-p', String(pid)]).then(({ stdout }) => stdout.trim()))
      .toMatch(/^(?:Z.*)?$/);
});

test.each([
  ['build()', 'await (await import("rulebundle")).build()'],
  ['watch()', 'await (await (await import("rulebundle")).watch()).close()'],
  ['esbuild.build()', 'await esbuild.build({ outdir: "dist", plugins })'],
  [
    'an esbuild context',
    'const c = await esbuild.context({ outdir: "dist", plugins }); await c.watch(); await c.rebuild(); await c.dispose()',
  ],
  ['vite build', 'await vite.build(options)'],
  [
    'the Vite dev server',
    'const s = await vite.createServer(options); await s.listen(); await fetch(s.resolvedUrls.local[0] + "out/bundle.css"); await s.restart(); await s.close()',
  ],
])('a process ends by itself after %s', async (_, code) => {
  const head = `import * as esbuild from "esbuild"; import * as vite from "vite"; import e from "rulebundle/esbuild"; import v from "rulebundle/vite";
    const plugins = [e()], options = { logLevel: "silent", server: { host: "127.0.0.1", port: 0 }, plugins: [v()] };`;
  const site = project({ ...FILES, 'script.mjs': head + code }, ['rulebundle', 'esbuild', 'vite']);
  expect(await run(process.execPath, ['script.mjs'], { cwd: site.root, timeout: 30_000 })).toMatchObject({
    status: 0,
    stderr: '',
  });
});

test('watch() reports each build, and can poll', async () => {
  const site = project({ 'a.js': 'a(', ...config({ paths: ['a.js'] }, { poll: true, sleep_timer: 0.05 }) });
  const results = [];
  const watching = await watch({ root: site.root, onBuild: (result) => results.push(result) });
  onTestFinished(() => watching.close());
  site.write({ 'a.js': 'a()' });
  await expect
    .poll(() => results)
    .toMatchObject([
      { errors: [{ line: 1 }], outputs: [] },
      { errors: [], outputs: [{ path: site.at('out/bundle.js') }] },
    ]);
});

test.each(['cli', 'esbuild watch', 'vite build', 'vite dev'])(
  '%s reports a type error without holding back the bundle',
  async (name) => {
    const site = project(
      { 'm.ts': 'export const m: number = 1', ...config({ paths: ['m.ts'] }, { typecheck: true }) },
      ['typescript'],
    );
    const watcher = await watchers[name](site);
    await expect.poll(() => watcher.read('out/bundle.js')).toBeDefined();
    site.write({ 'm.ts': 'export const m: number = "wrong"' });
    await expect.poll(() => watcher.read('out/bundle.js')).toContain('wrong');
    await expect.poll(() => watcher.errors.join()).toContain('TS2322');
  },
);
