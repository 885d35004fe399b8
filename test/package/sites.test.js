import path from 'node:path';
import { parse } from 'acorn';
import { describe, expect, test } from 'vitest';
import { openWith, serve, styleOf, visit } from '../support/browser.js';
import { buildEverywhere } from '../support/hosts.js';
import { fixture, project, repo, run } from '../support/project.js';
import { background, viteServer } from '../support/watchers.js';

async function expectSameEverywhere(site, minimize) {
  const { cli, esbuild, vite } = await buildEverywhere(site, 'assets', { minimize });
  expect(Object.keys(cli).length).toBeGreaterThanOrEqual(4);
  // Comparing first keeps megabytes out of a failure's report.
  for (const other of [esbuild, vite])
    expect(Object.keys({ ...cli, ...other }).filter((name) => cli[name] !== other[name])).toEqual([]);
  expect(JSON.stringify(cli).includes(site.root)).toBe(false);
}

describe.each([false, true])('minimize: %s', (minimize) => {
  test('the demo works, and is the same from every host', async () => {
    const site = fixture('demo');
    await expectSameEverywhere(site, minimize);
    for (const page of ['index.html', 'dist/vite/index.html']) {
      const tab = await visit(`${await serve(site.at(path.dirname(page)))}/index.html`);
      await tab.click('button');
      const seen = [
        await tab.textContent('#box'),
        await styleOf(tab, 'h1', 'color'),
        await styleOf(tab, '#box', 'padding'),
        await styleOf(tab, 'button', 'cursor'),
      ];
      expect([seen, tab.errors]).toEqual([['Second line', 'rgb(0, 90, 160)', '12px', 'help'], []]);
    }
  });

  test('the demo splits into two rules, and takes an ignore rule', async () => {
    const site = fixture('demo');
    const watch = [
      { paths: ['.'], out: 'assets/js', opts: ['js', 'ts', 'join'], ts_in: ['ts/main.ts'] },
      {
        paths: ['.'],
        out: 'assets/css',
        opts: ['css', 'scss', 'sass', 'join'],
        scss_in: ['scss/main.scss'],
        sass_in: ['sass/sass1.sass'],
      },
    ];
    site.write({
      'bundler.config.json': {
        watch,
        ignore: [{ paths: ['js/tooltips.js'], opts: ['nojoin'] }],
        options: { sourcemap: true, hash: true },
      },
    });
    await expectSameEverywhere(site, minimize);
    expect([site.json('assets/js/bundle.js.json').sources, site.json('assets/css/bundle.css.json').sources]).toEqual([
      ['ts/main.ts'],
      ['css/tooltips.css', 'scss/main.scss', 'sass/sass1.sass'],
    ]);
  });

  test('a TypeScript site of the ES5 era works, and is ES5', async () => {
    const site = fixture('old-site', ['typescript']);
    await expectSameEverywhere(site, minimize);
    const code = site.read('assets/bundle.js');
    expect(() => parse(code, { ecmaVersion: 5 })).not.toThrow();
    expect(code).toContain(`/*${minimize ? '' : '!!'}**********\n *   Slides\n ***********/`);
    expect(site.list('compiled')).toEqual([
      'declarations/classes/SlideShow.d.ts',
      'declarations/main.d.ts',
      'main.combined.js',
    ]);
    const page = await visit(`${await serve(site.root)}/index.html`);
    for (const button of ['#next', '#restart', '#next']) await page.click(button);
    expect([await page.textContent('#slide'), page.errors]).toEqual(['[two 2]', []]);
  });
});

test("the reference site's libraries run", async () => {
  const site = project();
  await run(process.execPath, [path.join(repo, 'bench/make-site.mjs'), site.root, path.join(repo, 'node_modules')]);
  const settings = site.json('bundler.config.json');
  site.write({ 'bundler.config.json': { ...settings, options: { ...settings.options, cache: false } } });
  await expectSameEverywhere(site, true);
  const { CHECK, EXPECTED } = await import('../../bench/site-check.mjs');
  const page = await openWith(site, ['assets/bundle.css', 'assets/bundle.js']);
  expect([await page.evaluate(CHECK), page.errors]).toEqual([EXPECTED, []]);
});

describe('the examples', () => {
  const PACKAGES = ['rulebundle', 'esbuild', 'vite'];
  const VITE_BUILD = ['node_modules/vite/bin/vite.js', 'build'];
  const greeting = async (url) => {
    const page = await visit(url);
    return [await page.textContent('h1'), await styleOf(page, 'h1', 'color')];
  };

  test.each([
    ['esbuild', ['build.mjs'], '.'],
    ['Vite', VITE_BUILD, 'dist'],
  ])('%s', async (name, args, folder) => {
    const site = fixture(name.toLowerCase(), PACKAGES);
    expect((await run(process.execPath, args, { cwd: site.root })).status).toBe(0);
    expect(await greeting(`${await serve(site.at(folder))}/index.html`)).toEqual([`Hello, ${name}`, 'rgb(0, 90, 160)']);
  });

  test.each(['production', 'development'])('the backend in %s', async (mode) => {
    const site = fixture('backend', PACKAGES);
    const env = { ...process.env, PORT: '0' };
    if (mode === 'production') await run(process.execPath, VITE_BUILD, { cwd: site.root });
    else env.VITE_ORIGIN = (await viteServer('vite', site)).origin;
    const url = await new Promise((resolve) => background(['server.mjs'], { cwd: site.root, env }, resolve));
    expect(await greeting(url)).toEqual(['Hello, backend', 'rgb(0, 90, 160)']);
  });
});
