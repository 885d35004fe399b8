// `run` skips the build if the last one still holds. Each change here must end that.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';

const CACHE = 'node_modules/.cache/rulebundle';
const RULE = { paths: ['js'], ts_in: ['m.ts'], ts_out: 'compiled', scss_in: ['a.scss'] };
const FILES = {
  'js/a.js': 'a( 1 );',
  'm.ts': 'export { v } from "./lib"',
  'lib/index.ts': 'export const v = 1',
  'a.scss': '@use "p"; @warn "careful"; a { mask: url(i.png) }',
  '_p.scss': 'p { top: 1px }',
  '_p.dark.scss': 'p { top: 2px }',
  'i.png': 'one',
  ...config(RULE, { sass: { environments: ['$THEME'] } }),
};

const written = (site) => [site.contents('out'), site.contents('compiled')];
const receiptOf = (site) => `${CACHE}/${site.list(CACHE).find((name) => name.startsWith('receipt-'))}`;

async function run(site, flags = [], env = {}) {
  const { status, stdout } = await site.cli(['run', '--json', ...flags], { env });
  expect(status).toBe(0);
  const { outputs, warnings } = JSON.parse(stdout);
  return { outputs: outputs.map((output) => ({ ...output, milliseconds: 0 })), warnings };
}

test('with nothing changed it needs no pieces, and reports the same', async () => {
  const site = project(FILES);
  const first = await run(site);
  site.remove(`${CACHE}/${site.list(CACHE).find((name) => name.endsWith('.pack'))}`);
  expect(first.warnings).toHaveLength(1);
  expect(await run(site)).toEqual({ ...first, outputs: first.outputs.map((output) => ({ ...output, cached: true })) });
});

test.each([
  [
    'an edit that keeps size and time',
    (site) => {
      const { atime, mtime } = fs.statSync(site.at('js/a.js'));
      site.write({ 'js/a.js': 'a( 2 );' });
      fs.utimesSync(site.at('js/a.js'), atime, mtime);
    },
  ],
  ['a new file', (site) => site.write({ 'js/n/b.js': 'b()' })],
  ['a file that an import now prefers', (site) => site.write({ 'lib.ts': 'export const v = 2' })],
  ['a new tsconfig', (site) => site.write({ 'tsconfig.json': { compilerOptions: { target: 'es5' } } })],
  ['an edited asset', (site) => site.write({ 'i.png': 'two' })],
  ['a config change', (site) => site.write(config({ ...RULE, name: 'app' }))],
  ['a deleted output', (site) => site.remove('out/bundle.css')],
  ['an edited output', (site) => site.write({ 'out/bundle.js': '', 'compiled/m.combined.js': '' })],
  ['a build with other options', (site) => site.build({ sourcemap: true })],
  [
    'a damaged receipt',
    (site) => site.write({ [receiptOf(site)]: site.read(receiptOf(site)).replace('careful', 'x') }),
  ],
  ['a flag', () => undefined, ['--min']],
  ['an environment variable', () => undefined, [], { THEME: 'dark' }],
])('after %s it equals a clean build', async (_, change, flags = [], env = {}) => {
  const site = project(FILES);
  await run(site);
  await Promise.resolve(change(site));
  const { warnings } = await run(site, flags, env);
  const incremental = written(site);
  for (const folder of ['out', 'compiled', CACHE]) site.remove(folder);
  // Only the run that replaces an edited output speaks of it.
  const lasting = warnings.filter(({ message }) => !message.includes('was replaced'));
  expect((await run(site, flags, env)).warnings).toEqual(lasting);
  expect(incremental).toEqual(written(site));
});

test('custom Sass code that reads what it likes runs every time', async () => {
  const site = project({
    'a.scss': '@use "level"',
    'level.txt': 'a { top: 1px }',
    'f.cjs': 'module.exports = () => ({ contents: require("fs").readFileSync("level.txt", "utf8") })',
    ...config({ paths: ['a.scss'] }, { minimize: true, sass: { legacy_importers: 'f.cjs' } }),
  });
  await run(site);
  site.write({ 'level.txt': 'a { top: 2px }' });
  await run(site);
  expect(site.read('out/bundle.css')).toBe('a{top:2px}\n');
});
