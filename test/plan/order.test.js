import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';

async function planned(names, rule, options, rest) {
  const site = project({ ...Object.fromEntries(names.map((name) => [name, '1;'])), ...config(rule, options, rest) });
  const { warnings } = await site.build();
  return { site, warnings, sources: site.has('out/bundle.js') ? site.json('out/bundle.js.json').sources : [] };
}

const inJs = (names) => names.split(' ').map((name) => `js/${name}.js`);

test.each([
  ['depth-first', 'B _x a/b/y a/z c d/e'],
  ['breadth-first', 'B _x c a/z d/e a/b/y'],
  ['locale', '_x a/b/y a/z B c d/e'],
])('the order %s, from a rule or from options', async (order, names) => {
  const files = inJs(names);
  expect((await planned(files, { paths: ['js'], order }, { order: 'locale' })).sources).toEqual(files);
  expect((await planned(files, { paths: ['js/**/*.js'] }, { order })).sources).toEqual(files);
});

test.each([
  [['js/{b,a}/*.js'], 'b/x b/y a/x a/y'],
  [['js/{b,a}/{y,x}.js'], 'b/y b/x a/y a/x'],
  [['js/{b/y,{a,gone}/*}.js'], 'b/y a/x a/y'],
  [['js/*/{y,x}.js'], 'a/x a/y b/x b/y'],
  [['js/{b,a}'], 'b/x b/y a/x a/y'],
  [['js', '!js/a/**'], 'b/x b/y'],
  [['js', ' !js\\a '], 'b/x b/y'],
  [['js', '!**/a'], 'b/x b/y'],
  [['js', '!js/*', '!**/*.test.js'], 'a/x a/y b/x b/y'],
  [['js/b/y.js', 'js', '!js/{a,b}/y.js'], 'a/x b/x'],
  [['js', '!js/a/x.js', 'js/a/x.js'], 'a/y b/x b/y a/x'],
  [['!js/a', 'js'], 'a/x a/y b/x b/y'],
  [['js/a/x.js', 'js', 'js/a/x.js'], 'a/x a/y b/x b/y'],
])('%j gives %s, and no warning', async (paths, names) => {
  expect(await planned(inJs('a/x a/y b/x b/y'), { paths })).toMatchObject({ sources: inJs(names), warnings: [] });
});

test('[dir] starts ahead of the braces', async () => {
  const { site } = await planned(inJs('a/x b/x'), { paths: ['js/{b,a}/*.js'], opts: ['nojoin'], name: '[dir]/[name]' });
  expect(site.list('out').filter((name) => name.endsWith('.js'))).toEqual(['a/x.js', 'b/x.js']);
});

test('a path that exists is neither a negation nor a choice', async () => {
  const { sources } = await planned(['a.js', '!a.js', '{a,b}.js'], { paths: ['a.js', '!a.js', '{a,b}.js'] });
  expect(sources).toEqual(['a.js', '!a.js', '{a,b}.js']);
});

test('"!" works within each list, in an ignore rule, and with the legacy order', async () => {
  const files = ['t/a.ts', 't/b.ts', ...inJs('a b v/keep v/old')];
  const rule = { paths: ['js', '!js/b.js'], ts_in: ['t/*.ts', '!t/a.ts', '!js/a.js'] };
  const ignore = [{ paths: ['js/v', '!js/v/keep.js'] }];
  expect((await planned(files, rule, {}, { ignore })).sources).toEqual([...inJs('a v/keep'), 't/b.ts']);
  expect((await planned(files, rule, { legacy: true }, { ignore })).sources).toEqual(['t/b.ts', ...inJs('a v/keep')]);
});

test('explain tells which "!" took a file back, and a mistyped one is a warning', async () => {
  const { site, warnings } = await planned(inJs('a b'), { paths: ['js', '!js/b.js', '!js/c.js'] });
  expect(warnings).toMatchObject([{ message: expect.stringContaining('"!js/c.js"') }]);
  expect((await site.cli(['explain', 'js/b.js'])).stdout).toContain('watch[0].paths[1] ("!js/b.js") takes it back');
});

test('naming a file after a scan that took it is a warning with the remedy', async () => {
  const paths = ['js', 'js/a.js'];
  expect(await planned(inJs('a b'), { paths })).toMatchObject({
    sources: inJs('a b'),
    warnings: [{ message: expect.stringContaining('js/a.js'), remedy: expect.stringContaining('"!js/a.js"') }],
  });
  expect((await planned(inJs('a b'), { paths, opts: ['nojoin'] })).warnings).toEqual([]);
  expect(await planned(inJs('a a.min m z'), { paths: ['js', 'js/a.min.js'], js_in: ['js/m.js'] })).toMatchObject({
    sources: inJs('a z a.min m'),
    warnings: [],
  });
});

test('a glob that matches nothing is a warning, unless an ignore rule is the cause', async () => {
  const rule = { paths: ['js/*.js', 'js/a.*', 'lib/**/*.js'], scss_in: ['sass/*.scss'] };
  expect(await planned(['js/a.js', 'lib/old/x.js'], rule, {}, { ignore: [{ paths: ['lib/old'] }] })).toMatchObject({
    sources: ['js/a.js'],
    warnings: [{ message: expect.stringContaining('"sass/*.scss"'), line: expect.any(Number) }],
  });
});

test("a file manager's copy beside its original is a warning that can be silenced", async () => {
  const marks = [' copy', ' copy 2', ' (1)', '(2)', ' - Copy', ' - Copy (2)', ' - Copy - Copy', ' (copy)', ' - Kopie'];
  const copies = [...marks.map((mark) => `js/a${mark}.js`), 'js/Copy of a.js'];
  const others = ['js/a.js', 'js/a-copy.js', 'js/a2.js', 'js/alone (1).js', 'js/a (7).js', 'js/a (8).js'];
  const rule = { paths: ['js/a (7).js', 'js'], silence: [{ paths: ['js/a (8).js'], warnings: ['copy'] }] };
  const { site, warnings, sources } = await planned([...copies, ...others], rule);
  expect(warnings.map(({ file }) => file).toSorted()).toEqual(copies.map(site.at).toSorted());
  expect(sources).toHaveLength(copies.length + others.length);
});
