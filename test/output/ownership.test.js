import fs from 'node:fs';
import * as esbuild from 'esbuild';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { esbuildOptions, hosts, viteOptions } from '../support/hosts.js';
import { config, project, run } from '../support/project.js';
import { esbuildContext, gatheringLogger, watchers } from '../support/watchers.js';

const MINE = '/* mine */';
const copies = (site) => site.contents('.rulebundle/replaced');

describe('what rulebundle did not write', () => {
  const SOURCES = { 'js/a.js': 'a()', 's/site.scss': 'a{top:0}', 't/m.ts': 'export const m = 1' };

  test.each([
    ['assets/app.js', { paths: ['js'], name: 'app', out: 'assets' }],
    ['css/site.css', { paths: ['s/site.scss'], scss_out: 'css' }],
    ['js/a.min.js', { paths: ['js'], opts: ['nojoin'], out: 'js' }],
    ['out/m.d.ts', { paths: ['t/m.ts'] }, { tsc_opts: '-d' }],
    ['out/bundle.js.json', { paths: ['js'] }],
  ])('%s is copied, with one warning that names both', async (name, rule, options) => {
    const site = project({ ...SOURCES, [name]: MINE, ...config(rule, { ...options, cache: false }) }, ['typescript']);
    const { warnings } = await site.build();
    expect(warnings).toMatchObject([
      { file: site.at(name), message: expect.stringContaining(`.rulebundle/replaced/${name}`) },
    ]);
    expect(copies(site)).toEqual({ [name]: MINE });
    site.write({ 'js/a.js': 'b()', 's/site.scss': 'a{top:1px}', 't/m.ts': 'export const m = "2"' });
    expect((await site.build()).warnings).toEqual([]);
    expect(site.read(name)).not.toBe(MINE);
  });

  test('each edit of a bundle is kept, also in a scanned folder, and git sees none of it', async () => {
    const site = project({ ...SOURCES, ...config({ paths: ['js'], out: 'js' }) });
    await site.build();
    for (const edit of ['one', 'two']) {
      site.write({ 'js/bundle.js': edit });
      expect((await site.cli(['run'])).stderr).toContain('.rulebundle/replaced/js/bundle.');
      expect((await site.cli(['run'])).stderr).toBe('');
    }
    expect([Object.values(copies(site)).toSorted(), site.read('js/bundle.js')]).toEqual([['one', 'two'], 'a()\n']);
    await run('git', ['init'], { cwd: site.root });
    expect((await run('git', ['status', '--short', '-uall'], { cwd: site.root })).stdout).not.toContain('.rulebundle');
  });

  test("an old tool's outputs give one short warning", async () => {
    const names = Array.from({ length: 30 }, (_, index) => `f${index}`);
    const files = names.flatMap((name) => [
      [`js/${name}.js`, 'a()'],
      [`out/${name}.min.js`, name],
    ]);
    const site = project({ ...Object.fromEntries(files), ...config({ paths: ['js'], opts: ['nojoin'] }) });
    expect((await site.build()).warnings).toMatchObject([{ message: expect.stringMatching(/^30 files .{20,200}$/) }]);
    expect(Object.keys(copies(site))).toHaveLength(30);
  });

  test('hosts that write by themselves lose nothing either', async () => {
    const site = project({ ...SOURCES, 'dist/out/bundle.js': 'one', ...config({ paths: ['js'] }) });
    const said = (await (await esbuildContext(site)).rebuild()).warnings.map(({ text }) => text);
    site.write({ 'dist/out/bundle.js': 'two' });
    await (
      await import('vite')
    ).build(
      viteOptions(site, { build: { emptyOutDir: false }, logLevel: 'warn', customLogger: gatheringLogger(said) }),
    );
    expect(said).toEqual([
      expect.stringContaining('replaced/dist/out/bundle.'),
      expect.stringContaining('replaced/dist/out/bundle.'),
    ]);
    expect(Object.values(copies(site)).toSorted()).toEqual(['one', 'two']);
  });

  test('esbuild.build() prints the one warning, for a bundle and for compiled CSS', async () => {
    const site = project(
      {
        'a.scss': 'a{top:0}',
        'css/a.css': MINE,
        'dist/out/bundle.css': MINE,
        ...config({ scss_in: ['a.scss'], scss_out: 'css' }),
      },
      ['esbuild', 'rulebundle'],
    );
    const script = `require('esbuild').build({ outdir: 'dist', plugins: [require('rulebundle/esbuild').rulebundle()] })
      .then(({ warnings }) => console.log(warnings.length))`;
    const { stdout, stderr } = await run(process.execPath, ['-e', script], { cwd: site.root });
    expect([stdout, stderr.match(/replaced\/\S+css/g)]).toEqual([
      '1\n',
      ['replaced/dist/out/bundle.css', 'replaced/css/a.css'],
    ]);
  });

  test('it stays in place if no copy can be kept', async () => {
    const site = project({ ...SOURCES, 'out/bundle.js': MINE, '.rulebundle': '', ...config({ paths: ['js'] }) });
    expect([(await site.errors())[0].message, site.contents('out')]).toEqual([
      expect.stringContaining('no copy'),
      { 'bundle.js': MINE },
    ]);
  });

  test('a source behind a link is an error', async () => {
    const site = project({
      'src/a.js': 'a( )',
      'out/x': '',
      ...config({ paths: ['src'], opts: ['nojoin'], name: 'js/[name]' }, { minimize: true }),
    });
    fs.symlinkSync(site.at('src'), site.at('out/js'), 'junction');
    expect([(await site.errors())[0].message, site.contents('src')]).toEqual([
      expect.stringContaining('would replace a source'),
      { 'a.js': 'a( )' },
    ]);
  });

  test('a file beside a manifest that it does not match is a source', async () => {
    const site = project({ ...SOURCES, ...config({ paths: ['js/a.js'], out: 'js', name: 'app' }) });
    await site.build();
    site.remove('.rulebundle');
    site.write({ 'js/app.js': MINE, ...config({ paths: ['js'] }) });
    expect(await site.sources()).toEqual(['js/a.js', 'js/app.js']);
  });
});

test('two configs in two folders share an output folder', async () => {
  const own = (name) => ({
    [`${name}/js/${name}.js`]: `${name}()`,
    [`${name}/bundler.config.json`]: { watch: [{ paths: ['js'], out: '../public', name }], options: { cache: false } },
  });
  const site = project({ ...own('admin'), ...own('site') });
  for (const root of ['admin', 'site', 'admin']) await site.build({ root: site.at(root) });
  expect(site.list('public')).toEqual(['admin.js', 'admin.js.json', 'site.js', 'site.js.json']);
});

test.each(['API', 'esbuild'])('two configs that write one path are told so: %s', async (host) => {
  const rule = (paths) => ({ watch: [{ paths, out: 'dist' }] });
  const site = project({ 'a.js': 'a()', 'b.js': 'b()', 'a.json': rule(['a.js']), 'b.json': rule(['b.js']) });
  const said = async (name) => {
    const { warnings } = await (host === 'API'
      ? site.build({ config: site.at(name) })
      : esbuild.build(esbuildOptions(site, {}, { config: site.at(name) })));
    return warnings.map(({ message, text }) => message ?? text);
  };
  const warning = [expect.stringContaining('replaced dist/bundle.js, which another build')];
  const rounds = [await said('a.json'), await said('b.json'), await said('a.json'), await said('b.json')];
  expect(rounds).toEqual([[], [], warning, warning]);
});

test('one config with new sources is no rival, after another host or in a fresh checkout', async () => {
  const site = project({ 'a.js': 'a()', 'b.js': 'b()', ...config({ paths: ['a.js'], out: 'dist' }) });
  await site.build();
  await esbuild.build(esbuildOptions(site, { minify: true }));
  site.write(config({ paths: ['b.js'], out: 'dist' }));
  expect((await site.build()).warnings).toEqual([]);
  site.remove('.rulebundle');
  site.write(config({ paths: ['a.js'], out: 'dist' }));
  expect((await site.build()).warnings).toEqual([]);
});

test.each(['cli', 'esbuild', 'context', 'checkout'])(
  'keep_hashed keeps versions with their assets: %s',
  async (how) => {
    const site = project(config({ paths: ['a.css'] }, { hash: true, keep_hashed: 1, cache: false }));
    const versions = [];
    let context;
    for (const version of [1, 2, 2, 3]) {
      site.write({ 'a.css': 'a{mask:url(i.png)}', 'i.png': String(version) });
      if (how === 'checkout' && version === 2) fs.rmSync(site.at('.rulebundle'), { recursive: true });
      if (how === 'context') await (context ??= await esbuildContext(site)).rebuild();
      const out = how === 'context' ? 'dist/out' : `${await (hosts[how] ?? hosts.cli)(site, {})}/out`;
      const { file, assets } = site.json(`${out}/bundle.css.json`);
      versions[version] = [file, ...assets];
      if (how === 'checkout' && version > 1) continue;
      expect(site.list(out)).toEqual([...versions.slice(-2).flat(), 'bundle.css.json'].toSorted());
    }
    expect(site.has(`out/${versions[2][0]}`)).toBe(how === 'cli' || how === 'checkout');
  },
);

test.each(['cli', 'esbuild watch', 'vite build'])('%s brings deleted outputs back', async (name) => {
  const site = project({
    'a.js': 'a()',
    'a.scss': 'a{top:0}',
    ...config({ paths: ['a.js', 'a.scss'], scss_out: 'css' }),
  });
  const { read, builds } = await watchers[name](site);
  for (const gone of [name === 'cli' ? 'out' : 'dist', 'css/a.css']) {
    await expect.poll(() => builds() > 0 && site.has('css/a.css') && read('out/bundle.js.json')).toBeTruthy();
    site.remove(gone);
  }
  await expect.poll(() => site.has('css/a.css') && read('out/bundle.js')).toBe('a()\n');
});

test('every byte that the user wrote still exists after any build', async () => {
  const PLACES = [
    'out/bundle.js',
    'out/app.js',
    'out/a.min.js',
    'out/a.js',
    'out/bundle.js.json',
    'out/bundle.js.map',
    'out/js/a.js',
    'src/a.js',
    'src/bundle.js',
    'src/a.min.js',
    'css/s.css',
  ];
  const rule = fc.record({
    paths: fc.constantFrom(['src'], ['src/a.js', 's.scss'], ['s.scss']),
    out: fc.constantFrom('out', 'src', 'out/js'),
    name: fc.constantFrom('bundle', 'app', '[name]', '[name].min', 'js/[name]'),
    hash: fc.boolean(),
    sourcemap: fc.boolean(),
    scss_out: fc.constantFrom('css', undefined),
  });
  const action = fc.oneof(
    fc.record({ write: fc.constantFrom(...PLACES), appends: fc.boolean() }),
    fc.record({ rule, file: fc.constantFrom('bundler.config.json', 'other.json') }),
    fc.record({ drop: fc.constantFrom('node_modules', '.rulebundle/written') }),
    fc.record({ link: fc.constant('out/js') }),
  );
  const property = fc.asyncProperty(fc.array(action, { minLength: 6, maxLength: 12 }), async (actions) => {
    const site = project({
      'src/a.js': 'a()',
      's.scss': 'a{top:0}',
      'out/x': '',
      'other.json': { watch: [] },
      ...config({ paths: ['src'] }),
    });
    const written = new Map();
    for (const [index, { write, appends, rule: own, file, drop, link }] of actions.entries()) {
      if (drop) fs.rmSync(site.at(drop), { recursive: true, force: true });
      if (link && !site.has(link)) fs.symlinkSync(site.at('src'), site.at(link), 'junction');
      if (own) site.write({ [file]: { watch: [{ ...own, opts: own.name.includes('[') ? ['nojoin'] : [] }] } });
      if (write) {
        const before = site.readIfThere(write);
        for (const [key, text] of written) if (text === before) written.delete(key);
        written.set(index, `${(appends && before) || ''}\n/* user ${index} */`);
        site.write({ [write]: written.get(index) });
      }
      await site
        .build({ config: file ?? 'bundler.config.json', minimize: true })
        .catch((error) => expect(error.name).toBe('BuildError'));
      const everything = Object.values(site.contents('.'));
      expect([...written.values()].filter((text) => !everything.includes(text))).toEqual([]);
    }
  });
  await fc.assert(property, { seed: 20_261_222, numRuns: 15 * Number(process.env.RUNS ?? 1) });
});

test("an asset stays while another config's kept version names it", async () => {
  const own = (name) => ({
    [`${name}/s.css`]: 'a{background:url(i.svg)}',
    [`${name}/i.svg`]: '<svg/>',
    [`${name}/bundler.config.json`]: {
      watch: [{ paths: ['s.css'], out: '../pub', name, hash: true, keep_hashed: Number(name === 'b') }],
    },
  });
  const site = project({ ...own('a'), ...own('b') });
  for (const name of 'ab') await site.build({ config: name });
  site.write({ 'a/s.css': 'a{top:0}', 'b/s.css': 'a{top:0}' });
  for (const name of 'ba') await site.build({ config: name });
  expect(site.list('pub/media')).toHaveLength(1);
});

test("an output on top of the host's entry is an error", async () => {
  const site = project({ 'js/app.js': MINE, 's/a.js': 'a()', ...config({ paths: ['s'], out: 'js', name: 'app' }) });
  const context = await esbuildContext(site, { entryPoints: ['js/app.js'], outdir: undefined, outfile: 'main.js' });
  await expect(context.rebuild()).rejects.toThrow('would replace a source that the host takes');
  expect(site.read('js/app.js')).toBe(MINE);
});

test('a sheet in a dot folder keeps its images, and imported JSON loses its removed text', async () => {
  const site = project({
    '.theme/t.css': 'a{background:url(i.svg)}',
    '.theme/i.svg': '<svg/>',
    'm.js': 'import data from "./d.json"; use(data)',
    'd.json': '{ /* #bundler remove */ "k": "SECRET", /* #bundler remove */ "a": 1 }',
    ...config({ paths: ['.theme/t.css'], js_in: ['m.js'], sourcemap: true }),
  });
  expect((await site.build()).warnings).toEqual([]);
  expect([site.list('out/media').length, JSON.stringify(site.contents('out')).includes('SECRET')]).toEqual([1, false]);
});
