import { expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { config, project } from '../support/project.js';

const FILES = {
  ...Object.fromEntries(
    ['a.js', 'b.js', 'x/1.js', 'x/2.js', 'x/l.min.js', 'x/bundle.old.js', 'y/1.js', 'y/p.combined.js'].map((name) => [
      name,
      '1;',
    ]),
  ),
  'ts/main.ts': 'import "./lib"',
  'ts/lib.ts': 'export function helper() { return 1 }',
  's/main.scss': 'a { mask: url(i.png) }',
  's/i.png': '',
};
const RULE = { paths: ['x', 'a.js', 'y', 'b.js'], ts_in: ['ts/main.ts'], scss_in: ['s/main.scss'] };

test("legacy restores the Ruby tool's order, skips and defaults", async () => {
  const site = project({ ...FILES, ...config({ ...RULE, paths: [...RULE.paths, 'gone.js'] }, { legacy: true }) });
  expect((await site.build()).warnings).toMatchObject([{ message: expect.stringContaining('gone.js') }]);
  expect(await site.sources()).toEqual(['b.js', 'a.js', 'ts/main.ts', 'y/1.js', 'x/1.js', 'x/2.js']);
  expect(evaluate(site.read('out/bundle.js')).get('helper()')).toBe(1);
  expect(evaluate(site.read('ts/main.combined.js')).get('helper()')).toBe(1);
  expect([site.read('out/bundle.css'), site.read('s/main.css')]).toEqual(
    Array.from({ length: 2 }, () => 'a {\n  mask: url(i.png);\n}\n'),
  );
});

test.each([
  ['C:\\site\\b.js;C:\\site\\a.js;C:\\site\\js\\main.combined.js', 1],
  ['/site/a.js;/site/b.js;/site/js/main.combined.js', 0],
])("the Ruby tool's manifest %s is replaced, with a warning if its order differs", async (sources, count) => {
  const site = project({
    ...FILES,
    'out/bundle.js': 'old',
    'out/bundle.js.json': { sources, minimized: false },
    ...config({ paths: ['a.js', 'b.js'], ts_in: ['ts/main.ts'] }),
  });
  const { warnings } = await site.build();
  expect(warnings.filter(({ remedy }) => remedy.includes('legacy'))).toHaveLength(count);
  expect(site.json('out/bundle.js.json').version).toBe(1);
  expect((await site.build()).warnings).toEqual([]);
});
