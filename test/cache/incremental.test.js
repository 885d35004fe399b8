import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';
import { esbuildContext } from '../support/watchers.js';

const CONTENTS = {
  'js/a.js': ['function f(){return #}', '"use strict"; var a = #', 'export const m = #', 'const k = #'],
  'js/a.min.js': ['min(#)'],
  'js/n/b.js': ['function f(){return -#}', 'const k = #', 'broken('],
  'js/main.ts': [
    'import { v } from "./lib"; export const w = v + #',
    'import "./a.js"; import "../css/a.css"',
    '/// <reference path="lib.ts" />\nvar s = #',
  ],
  'js/lib.ts': ['export const v = #', 'var v = #'],
  'js/lib.js': ['exports.v = #'],
  'js/lib/index.ts': ['export const v = -#'],
  'tsconfig.json': ['{"compilerOptions":{"target":"es2015"}}', '{"compilerOptions":{"strict":true}}'],
  'css/a.css': ['a{top:#px;mask:url(i.png)}', '@import "x/i.css"; a{top:#px}'],
  'css/x/i.css': ['i{top:#px}'],
  'css/i.png': ['#'],
  'css/main.scss': ['@use "p"; b{top:#px}', 'b{top:#px;mask:url(i.png)}'],
  'css/_p.scss': ['p{top:#px}'],
  'css/p/_index.scss': ['p{left:#px}'],
  'css/_p.dark.scss': ['p{right:#px}'],
};
const NAMES = Object.keys(CONTENTS);
const RULE = {
  paths: ['js', 'css'],
  ts_in: ['js/main.ts'],
  scss_in: ['css/main.scss'],
  sass: { environments: ['dark'] },
};
const CONFIGS = [
  config(RULE),
  config(RULE, { minimize: true, hash: true }),
  config({ ...RULE, name: 'app', globals: 'all' }, { sourcemap: true }),
  config({ ...RULE, opts: ['nojoin'], name: '[dir]/[name].x' }),
];

const step = fc.oneof(
  { weight: 6, arbitrary: fc.record({ write: fc.constantFrom(...NAMES), variant: fc.nat(3), number: fc.nat(9) }) },
  { weight: 2, arbitrary: fc.record({ remove: fc.constantFrom(...NAMES.filter((name) => !name.includes('main'))) }) },
  {
    weight: 1,
    arbitrary: fc.record({
      rename: fc.constantFrom(
        ['js/a.js', 'js/n/b.js'],
        ['css/_p.scss', 'css/_p.dark.scss'],
        ['css/a.css', 'css/x/i.css'],
      ),
    }),
  },
  { weight: 1, arbitrary: fc.record({ config: fc.nat(CONFIGS.length - 1) }) },
);

function apply(site, { write, variant, number, remove, rename, config: index }) {
  if (write) site.write({ [write]: CONTENTS[write][variant % CONTENTS[write].length].replace('#', number) });
  else if (remove) fs.rmSync(site.at(remove), { force: true });
  else if (!rename) site.write(CONFIGS[index]);
  else if (site.has(rename[0])) site.rename(...rename);
}

test('after any edits, a rebuild and a build from the disk cache equal a clean build elsewhere', async () => {
  let successes = 0;
  const property = fc.asyncProperty(fc.array(step, { minLength: 15, maxLength: 15 }), async (steps) => {
    const start = {
      ...Object.fromEntries(NAMES.map((name) => [name, CONTENTS[name][0].replace('#', '1')])),
      ...CONFIGS[0],
    };
    const [live, cached, clean] = [project(start), project(start), project(start)];
    const context = await esbuildContext(live);
    for (const each of steps) {
      for (const site of [live, cached, clean]) apply(site, each);
      fs.rmSync(clean.at('out'), { recursive: true, force: true });
      const outcome = (building, site, out) =>
        building.then(
          () => site.contents(out),
          () => 'failed',
        );
      const [expected, ...actual] = await Promise.all([
        outcome(clean.build({ cache: false }), clean, 'out'),
        outcome(context.rebuild(), live, 'dist/out'),
        outcome(cached.build(), cached, 'out'),
      ]);
      expect(actual).toEqual([expected, expected]);
      if (expected !== 'failed') successes++;
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 5 * Number(process.env.RUNS ?? 1), endOnFailure: true });
  expect(successes).toBeGreaterThan(25);
});
