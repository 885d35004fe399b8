// Tests what ships: the packed package, installed outside the checkout with nothing else.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { install, pack } from '../support/pack.js';
import { config, project, repo, run } from '../support/project.js';

const cleanups = [];
let site;
const node = (...args) => run(process.execPath, args, { cwd: site.root });
const rulebundle = (...args) => node('node_modules/.bin/rulebundle', ...args);
const OK = { status: 0, stderr: '' };

beforeAll(async () => {
  site = project({ 'package.json': { private: true } }, [], (cleanup) => cleanups.push(cleanup));
  await install(site, await pack(site));
  site.write({
    'js/vendor/jquery.js': 'var $ = 1',
    'js/a.js': 'var a = $ + 1',
    'ts/main.ts': 'export class Main {}',
    'scss/main.scss': '$n: 1px; a { top: $n }',
  });
});
afterAll(() => cleanups.forEach((cleanup) => cleanup()));

test('the CLI builds Sass and TypeScript, and says what to install for ES5', async () => {
  site.write(config({ paths: ['ts/main.ts', 'scss/main.scss'] }, { minimize: true }));
  expect(await rulebundle('build')).toMatchObject(OK);
  expect([evaluate(site.read('out/bundle.js')).globals(), site.read('out/bundle.css')]).toEqual([
    ['Main'],
    'a{top:1px}\n',
  ]);
  site.write(config({ paths: ['ts/main.ts'] }, { target: 'es5' }));
  expect(await rulebundle('build')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('npm install --save-dev @swc/core'),
  });
});

test.each([
  ['import', 'module', 'await import'],
  ['require', 'commonjs', 'require'],
])('%s loads every entry point', async (_, type, load) => {
  const { stdout } = await node(
    `--input-type=${type}`,
    '-e',
    `for (const name of ['', '/esbuild', '/vite']) console.log(Object.keys(${load}('rulebundle' + name)).filter((key) => key !== '__esModule').join())`,
  );
  expect(stdout.trim().split('\n')).toEqual([
    'BuildError,build,sassTypes,watch',
    'default,makeModule,postcssModules,rulebundle,sassPlugin',
    'default,rulebundle',
  ]);
});

test("the README's snippets build, and check against the types", async () => {
  const blocks = [...fs.readFileSync(path.join(repo, 'README.md'), 'utf8').matchAll(/```\w+\n(\/\/ (\S+)\n[^]*?)```/g)];
  expect(blocks.map(([, , name]) => name)).toEqual(['vite.config.mjs', 'bundler.config.json', 'build.mjs']);
  site.write(Object.fromEntries(blocks.map(([, text, name]) => [name, text])));
  site.link('vite', '@types/node');
  for (const args of [['build.mjs'], ['node_modules/vite/bin/vite.js', 'build']]) {
    expect(await node(...args)).toMatchObject(OK);
    expect([evaluate(site.read('dist/assets/bundle.js')).get('a'), site.read('dist/assets/bundle.css')]).toEqual([
      2,
      'a{top:1px}\n',
    ]);
    site.remove('dist');
  }
  site.write({
    'use.mts':
      'import { build, sassTypes, type Config } from "rulebundle"; const config: Config = { watch: [] }; (await build({ config })).outputs[0].manifest.bytes = sassTypes.Number(1).getValue();',
  });
  const { stdout } = await node(
    path.join(repo, 'node_modules/typescript/bin/tsc'),
    '--noEmit',
    '--strict',
    '--skipLibCheck',
    '--checkJs',
    '--module',
    'nodenext',
    '--types',
    'node',
    'use.mts',
    'build.mjs',
    'vite.config.mjs',
  );
  // The one error shows that the types are real.
  expect(stdout.trim()).toMatch(/^use\.mts.*'bytes' because it is a read-only property\.$/);
});
