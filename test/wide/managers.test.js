import { afterAll, beforeAll, expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { install, must, pack } from '../support/pack.js';
import { config, project, run } from '../support/project.js';

const cleanups = [];
let tools;
beforeAll(async () => {
  tools = project({ 'package.json': { private: true } }, [], (cleanup) => cleanups.push(cleanup));
  await install(tools, '@yarnpkg/cli-dist@4', 'pnpm@10', 'bun@1');
});
afterAll(() => cleanups.forEach((cleanup) => cleanup()));

const FILES = {
  'js/a.js': 'var a = 1 + 1',
  'ts/main.ts': 'import qs from "qs"; export const query: string = qs.stringify({ a: 1 })',
  'scss/main.scss':
    '@use "include-media/dist/include-media" as im; a { @include im.media(">=10px") { display: flex } }',
  'site/index.html': '<script src="../js/a.js"></script>',
  'host.mjs':
    'import { build } from "esbuild"; import { rulebundle } from "rulebundle/esbuild"; await build({ outdir: "dist", plugins: [rulebundle({ force: true })] })',
  ...config(
    { paths: ['js'], ts_in: ['ts/main.ts'], scss_in: ['scss/main.scss'], html_in: ['site/*.html'] },
    { minimize: true, sourcemap: true, autoprefix: ['ie 10'], sass: { quiet_deps: true } },
  ),
};

test.each([
  ['npm', ['install', '--no-audit'], ['exec', '--']],
  ['pnpm', ['install'], ['exec']],
  ['bun', ['install'], ['run']],
  ['yarn', ['install'], ['exec']],
])('%s installs it beside an old TypeScript, and it builds', async (name, installing, running) => {
  const site = project(FILES);
  const devDependencies = {
    rulebundle: `file:${await pack(site)}`,
    esbuild: '*',
    typescript: '~4.2',
    qs: '6',
    'include-media': '2',
  };
  site.write({ 'package.json': { private: true, devDependencies, scripts: { host: 'node host.mjs' } } });
  const registry = (await must(site, 'npm', ['config', 'get', 'registry'])).stdout.trim();
  const env = {
    YARN_NPM_REGISTRY_SERVER: registry,
    YARN_ENABLE_TELEMETRY: '0',
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
    NPM_CONFIG_REGISTRY: registry,
  };
  const program = name === 'npm' ? name : tools.at(`node_modules/.bin/${name}`);
  await must(site, program, installing, env);
  expect(site.has('.pnp.cjs')).toBe(name === 'yarn');

  expect((await must(site, program, [...running, 'rulebundle', 'build'], env)).stderr).not.toContain('warning:');
  expect(evaluate(site.read('out/bundle.js')).get('[a, query]')).toEqual([2, 'a=1']);
  expect(site.read('out/bundle.css')).toContain('-ms-flexbox');
  await must(site, program, ['run', 'host'], env);
  expect(site.contents('dist/out')).toEqual(site.contents('out'));

  site.remove('bundler.config.json');
  site.write({
    'gulpfile.js':
      'const gulp = require("gulp"); exports.default = () => gulp.src("js/*.js").pipe(require("gulp-concat")("all.js")).pipe(gulp.dest("www"))',
  });
  const { stderr } = await run(program, [...running, 'rulebundle', 'init'], { cwd: site.root, env });
  expect(site.readIfThere('bundler.config.json') ?? stderr).toContain(
    name === 'yarn' ? 'npx rulebundle init' : '"name": "all"',
  );
});
