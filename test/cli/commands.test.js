import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { cliPath, config, fixture, project } from '../support/project.js';
import { background } from '../support/watchers.js';

const FILES = { 'js/a.js': 'var  a = 1;', ...config({ paths: ['js'] }) };

test('a build prints one table, and run takes what it can from the cache', async () => {
  const site = project(FILES);
  const row = (state) =>
    expect.stringMatching(
      new RegExp(
        String.raw`^file +size +gzip +time\nout/bundle\.js +12 B +32 B +\d+ ms +${state}\n1 output in [\d.]+ m?s\n$`,
      ),
    );
  for (const [command, state] of [
    ['run', 'built'],
    ['run', 'cached'],
    ['build', 'built'],
  ])
    expect(await site.cli([command])).toEqual({ status: 0, stdout: row(state), stderr: '' });
});

test('flags combine, and beat the config', async () => {
  const site = project({
    ...FILES,
    'other.json': { watch: [{ paths: ['js'], out: 'out' }], options: { minimize: true, watch_mode: true } },
  });
  await site.cli(['run', '0.5', '-fm', '--sourcemap']);
  expect(site.read('out/bundle.js')).toBe('var a=1;\n//# sourceMappingURL=bundle.js.map\n');
  await site.cli(['run', '--config', 'other.json', '--no-min', '--no-watch']);
  expect(site.read('out/bundle.js')).toBe('var  a = 1;\n');
});

test('watch_mode makes run keep watching', async () => {
  const site = project({ ...FILES, ...config({ paths: ['js'] }, { watch_mode: true }) });
  await new Promise((resolve) =>
    background([cliPath, 'run'], { cwd: site.root }, (line) => line.startsWith('Watching') && resolve()),
  );
  site.write({ 'js/b.js': 'b()' });
  await expect.poll(() => site.read('out/bundle.js')).toContain('b()');
});

test('a failure shows the place, the line and the remedy, and no stack', async () => {
  const site = project({ ...FILES, 'js/a.js': 'ok();\nvar x = ; // \u001b[2J' });
  const { status, stdout, stderr } = await site.cli(['build', '--quiet']);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^js\/a\.js:2:9: error: Syntax error.*\n {2}2 \| var x = ;.*\n +\| {9}\^\n {2}Correct/);
  expect(stderr.includes('\u001b') || stderr.includes('    at ')).toBe(false);
  expect(JSON.parse((await site.cli(['build', '--json'])).stdout)).toMatchObject({
    outputs: [],
    errors: [{ line: 2 }],
  });
});

test('--json, --quiet and NO_COLOR', async () => {
  const site = project(FILES);
  expect(JSON.parse((await site.cli(['build', '--json'])).stdout)).toMatchObject({
    outputs: [{ file: 'out/bundle.js', bytes: 12, gzip: 32, cached: false }],
    errors: [],
    warnings: [],
  });
  expect(await site.cli(['build', '--quiet'])).toEqual({ status: 0, stdout: '', stderr: '' });
  expect((await site.cli(['build'], { env: { NO_COLOR: '', FORCE_COLOR: '1' } })).stdout).toContain('\u001b[');
  expect((await site.cli(['build'], { env: { FORCE_COLOR: '1' } })).stdout).not.toContain('\u001b[');
});

test.each([
  [['biuld'], '"build"'],
  [['run', '--wacth'], '"--watch"'],
  [['run', 'soon'], 'positive number'],
  [['build', '-w'], 'run --watch'],
  [['build', '--config'], 'needs the path'],
  [['help', 'nothing'], 'not a command'],
])('%j is wrong usage', async (args, message) => {
  expect(await project(FILES).cli(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test('help and --version need no config', async () => {
  const site = project();
  expect((await site.cli(['help'])).stdout).toMatch(/build[^]*run[^]*init[^]*explain/);
  expect((await site.cli(['run', '--help'])).stdout).toContain('sleep_timer is');
  expect((await site.cli(['--version'])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});

test('the prompt takes piped commands until exit, and goes on after a mistake', async () => {
  const site = project(FILES);
  const { status, stdout } = await site.cli([], { input: 'nonsense\r\n\r\nrun -w\r\nbuild -m\r\nexit\r\nbuild\r\n' });
  expect([status, stdout.match(/1 output/g).length, site.read('out/bundle.js')]).toEqual([2, 2, 'var a=1;\n']);
  expect((await site.cli([], { input: 'run' })).status).toBe(0);
});

test('explain lists sources in order, and says why a file is in or out', async () => {
  const site = fixture('demo');
  site.write({
    'js/tooltips.min.js': '',
    'js/skip.js': '',
    'node_modules/p/i.js': '',
    'notes.txt': '',
    'bundler.config.json': { ...site.json('bundler.config.json'), ignore: [{ paths: ['js/skip.js'] }] },
  });
  expect((await site.cli(['explain'])).stdout).toMatch(
    /assets\/bundle\.js.*gzip\n +1\. js\/tooltips\.js +\d+ B +\d+ B +\d+ B\n +2\. ts\/main\.ts \(\+2 imports\)/,
  );
  const reasons = {
    'js/tooltips.js': 'source 1 of 2',
    'scss/mixins.scss': 'scss/main.scss imports it',
    'js/tooltips.min.js': 'tooltips.js is taken instead',
    'js/skip.js': 'ignore[0]',
    'node_modules/p/i.js': 'do not enter',
    'notes.txt': 'neither',
    'gone.js': 'does not exist',
  };
  for (const [file, reason] of Object.entries(reasons))
    expect((await site.cli(['explain', file])).stdout).toContain(reason);
  expect(site.has('assets')).toBe(false);
});

test("explain <file> prints only that file's warnings", async () => {
  const site = project({ 'a.scss': '@warn "first";', 'b.scss': '@warn "second";', ...config({ paths: ['*.scss'] }) });
  expect((await site.cli(['explain', 'b.scss'])).stderr.match(/warning: \w+/g)).toEqual(['warning: second']);
});

const HOLDING = {
  ...FILES,
  'hold.mjs': 'setInterval(() => {}, 1000); export default (text) => text',
  ...config({ paths: ['js'], transforms: [{ files: 'js/*', use: './hold.mjs' }] }),
};

test("a command ends with its status, though the user's code leaves a timer running", async () => {
  const site = project(HOLDING);
  expect(await site.cli(['build'])).toMatchObject({ status: 0, stdout: expect.stringContaining('1 output') });
  site.write({ 'js/a.js': 'var = ;' });
  expect(await site.cli(['build'])).toMatchObject({ status: 1, stderr: expect.stringContaining('js/a.js:1') });
});

test("one Ctrl+C ends a watcher, though the user's code leaves a timer running", async () => {
  const site = project(HOLDING);
  const child = spawn(process.execPath, [cliPath, 'run', '--watch'], { cwd: site.root });
  onTestFinished(() => child.kill('SIGKILL'));
  child.stdout.on('data', (text) => text.includes('Watching') && site.write({ 'js/b.js': 'b()' }));
  await expect.poll(() => site.readIfThere('out/bundle.js')).toContain('b()');
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test.each([
  ['export default () => new Promise(() => {})', { paths: ['js'], transforms: [{ files: 'js/*', use: './t.mjs' }] }],
  ['await new Promise(() => {}); export {}', { paths: ['js'], transforms: [{ files: 'js/*', use: './t.mjs' }] }],
  [
    'export default { postcssPlugin: "t", Once: () => new Promise(() => {}) }',
    { paths: ['a.css'], postcss: { './t.mjs': {} } },
  ],
])('a promise that never settles fails the build: %s', async (code, rule) => {
  const site = project({ ...FILES, 'a.css': 'a{top:0}', 't.mjs': code, ...config(rule) });
  expect(await site.cli(['build'])).toMatchObject({ status: 1, stderr: expect.stringContaining('never settles') });
});

test("with --json, what the user's code logs stays out of the line", async () => {
  const site = project({
    ...FILES,
    't.mjs': 'import { info } from "node:console"; export default (text) => (console.log("one"), info("two"), text)',
    ...config({ paths: ['js'], transforms: [{ files: 'js/*', use: './t.mjs' }] }),
  });
  const { stdout, stderr } = await site.cli(['build', '--json']);
  expect(JSON.parse(stdout).errors).toEqual([]);
  expect(stderr).toContain('one\ntwo\n');
});

test("what a PostCSS plugin logs stays out of the config that init's --dry-run prints", async () => {
  const site = project({
    'package.json': { scripts: { build: 'postcss src/a.css -o dist/a.css' } },
    'postcss.config.cjs': 'module.exports = { plugins: [{ postcssPlugin: "t", Once: () => console.log("loud") }] }',
    'src/a.css': 'a{top:0}',
  });
  const { stdout, stderr } = await site.cli(['init', '--dry-run']);
  expect(stdout).toContain('"postcss"');
  expect([stdout.includes('loud'), stderr.includes('loud')]).toEqual([false, true]);
});

test('with --json, a transform can pipe a long stream to the standard output', async () => {
  const site = project({
    ...FILES,
    't.mjs': `import { once } from 'node:events'; import { Readable } from 'node:stream';
      export default async (text) => {
        const stream = Readable.from(['x'.repeat(400_000), 'end']);
        stream.pipe(process.stdout);
        return once(stream, 'end').then(() => text);
      }`,
    ...config({ paths: ['js'], transforms: [{ files: 'js/*', use: './t.mjs' }] }),
  });
  const { stdout, stderr } = await site.cli(['build', '--json']);
  expect([JSON.parse(stdout).errors, stderr.slice(-4)]).toEqual([[], 'xend']);
});
