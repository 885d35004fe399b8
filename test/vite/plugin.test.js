import http from 'node:http';
import { describe, expect, test } from 'vitest';
import { listen, serve, styleOf, visit } from '../support/browser.js';
import { viteOptions, VITES } from '../support/hosts.js';
import { config, project } from '../support/project.js';
import { fetchText, gatheringLogger, viteBuildWatcher, viteServer } from '../support/watchers.js';

const TAGS = '<link rel="stylesheet" href="/out/bundle.css"><script src="/out/bundle.js"></script>';
const BODY = '<a>a</a><script>var seen = word</script>';
const FILES = {
  'src/a.js': 'var word = "one";',
  's/a.scss': '@use "p";',
  's/_p.scss': 'a{top:1px;mask:url(i.png)}',
  's/i.png': 'i',
  ...config({ paths: ['src', 's/a.scss'] }, { hash: true, sourcemap: true }),
};

describe.each(VITES)('%s build', (name) => {
  const build = async (site, options, plugin) => {
    const messages = [];
    await (
      await import(name)
    ).build(viteOptions(site, { ...options, logLevel: 'warn', customLogger: gatheringLogger(messages) }, plugin));
    return messages;
  };

  test('needs no index.html, and lists the bundles in the manifest', async () => {
    const site = project(FILES);
    expect(await build(site, { build: { manifest: true, sourcemap: true } })).toEqual([]);
    const manifest = site.json('dist/.vite/manifest.json');
    expect(Object.keys(manifest).toSorted()).toEqual(['out/bundle.css', 'out/bundle.js']);
    expect(manifest['out/bundle.js'].file).toBe(`out/${site.json('dist/out/bundle.js.json').file}`);
    expect(site.list('dist').filter((file) => !file.startsWith('out/'))).toEqual(['.vite/manifest.json']);
  });

  test.each([
    ['/app/', TAGS, false],
    ['./', TAGS.replaceAll('"/', '"../'), false],
    ['/app/', '', true],
    ['/app/', TAGS, true],
  ])('tags work with base %s: %j, inject %s', async (base, tags, inject) => {
    const site = project({
      ...FILES,
      'src/own.js': 'import.meta.env && (window.own = true)',
      'p/index.html': `<html><head>${tags}</head><body>${tags ? BODY : '<a>a</a>'}<script type="module" src="/src/own.js"></script></body></html>`,
    });
    expect(
      await build(
        site,
        { base, build: { outDir: 'www/app', rollupOptions: { input: site.at('p/index.html') } } },
        { inject },
      ),
    ).toEqual([]);
    expect(site.read('www/app/p/index.html').match(/bundle-\w+\.\w+|vite-ignore|rulebundle/g)).toHaveLength(2);
    const page = await visit(`${await serve(site.at('www'))}/app/p/index.html`);
    expect([await page.evaluate('[word, own]'), await styleOf(page, 'a', 'top'), page.errors, page.missing]).toEqual([
      ['one', true],
      '1px',
      [],
      [],
    ]);
  });

  test('an error has its place, and a server build gets no bundles', async () => {
    const site = project({ ...FILES, 'server.js': 'export default 1', 'src/a.js': '\n(' });
    await expect(build(site)).rejects.toThrow(/src\/a\.js:2.*Syntax error/);
    expect(site.has('dist')).toBe(false);
    await build(site, { build: { ssr: 'server.js' } });
    expect(site.list('dist')).toEqual([expect.stringMatching(/^server\.m?js$/)]);
  });

  test('several errors come once each, with their own lines', async () => {
    const site = project({ ...FILES, 'src/a.js': 'var = 1', 's/_p.scss': 'a{top:$gone}' });
    const { message } = await build(site).catch((error) => error);
    expect(message.match(/Syntax error|\| var = 1|Undefined variable|\| a\{top/g)).toEqual([
      'Syntax error',
      '| var = 1',
      'Undefined variable',
      '| a{top',
    ]);
  });

  test("Vite's own Sass gets the config's settings, and ours gets Vite's aliases", async () => {
    const sass = { load_paths: ['lib'], legacy_functions: 'f.cjs', legacy_importers: 'i.cjs' };
    const site = project({
      'index.html': '<link rel="stylesheet" href="/own.scss">',
      'own.scss': '@use "x"; @use "made"; a{top:same(x.$n);left:made.$m}',
      'ours.scss': '@use "@lib/x"; b{top:x.$n}',
      'lib/_x.scss': '$n: 4px;',
      'f.cjs': 'module.exports = { "same($n)": (n) => n }',
      'i.cjs': 'module.exports = (url) => (url === "made" ? { contents: "$m: 5px;" } : null)',
      ...config({ paths: ['ours.scss'] }, { sass }),
    });
    await build(site, { resolve: { alias: { '@lib': site.at('lib') } } });
    expect(Object.values(site.contents('dist/assets')).join()).toContain('a{top:4px;left:5px}');
    expect(site.read('dist/out/bundle.css')).toBe('b{top:4px}\n');
  });

  test('--watch still emits the bundles after an unrelated edit', async () => {
    const site = project({ ...FILES, 'index.html': 'first' });
    await viteBuildWatcher(name, site);
    await expect.poll(() => site.readIfThere('dist/index.html')).toContain('first');
    await expect
      .poll(() => (site.write({ 'index.html': 'second' }), site.readIfThere('dist/index.html')), { interval: 500 })
      .toContain('second');
    await expect.poll(() => site.has('dist/out/bundle.js.json')).toBe(true);
  });
});

describe.each(VITES)('%s dev', (name) => {
  async function expectLiveUpdates(site, url) {
    const page = await visit('about:blank');
    const connected = page.waitForEvent('console', (message) => message.text().includes('connected'));
    await page.goto(url);
    await connected;
    await page.evaluate('window.marker = true');
    for (const top of ['2px', '3px']) {
      site.write({ 's/_p.scss': `a{top:${top}}` });
      await expect.poll(() => styleOf(page, 'a', 'top')).toBe(top);
    }
    expect(await page.evaluate('window.marker')).toBe(true);
    site.write({ 'src/a.js': 'var word = "two"' });
    await expect.poll(() => page.evaluate('seen').catch(String)).toBe('two');
    return page;
  }

  test('styles swap, scripts reload, and the overlay comes and goes', async () => {
    const site = project({ ...FILES, 'index.html': `<head>${TAGS}</head>${BODY}` });
    const { origin } = await viteServer(name, site, { base: '/app/' });
    const page = await expectLiveUpdates(site, `${origin}/app/`);
    const overlay = () =>
      expect.poll(() =>
        page.evaluate('document.querySelector("vite-error-overlay")?.shadowRoot.textContent ?? ""').catch(String),
      );
    site.write({ 's/_p.scss': 'a{top:$gone}' });
    await overlay().toContain('Undefined variable');
    await page.reload();
    await overlay().toContain('_p.scss');
    site.write({ 's/_p.scss': 'a{top:3px}' });
    await overlay().toBe('');
    expect(site.has('dist') || site.has('out')).toBe(false);
  });

  test("a page on a backend's origin is updated, also by hashed names and from outside the root", async () => {
    const site = project({ ...FILES, 'web/.keep': '' });
    const { origin } = await viteServer(
      name,
      site,
      { root: site.at('web') },
      { config: site.at('bundler.config.json') },
    );
    const url = async (bundle) => `${origin}/out/${JSON.parse(await fetchText(`${origin}/out/${bundle}.json`)).file}`;
    const html = `<script type="module" src="${origin}/@vite/client"></script><link rel="stylesheet" href="${await url('bundle.css')}"><script src="${await url('bundle.js')}"></script>${BODY}`;
    await expectLiveUpdates(
      site,
      await listen((_, response) => response.writeHead(200, { 'Content-Type': 'text/html' }).end(html)),
    );
  });

  test('middleware mode serves bundles, maps and assets, ahead of old files', async () => {
    const site = project({ ...FILES, 'out/bundle.js': 'old' });
    const { server } = await viteServer(name, site, {
      appType: 'custom',
      server: { middlewareMode: true, ws: false, headers: { 'X-Mine': 'yes' } },
    });
    const origin = await listen(server.middlewares);
    const response = await fetch(`${origin}/out/bundle.js?v=1`);
    expect([await response.text(), response.headers.get('x-mine'), response.headers.get('content-type')]).toEqual([
      expect.stringContaining('"one"'),
      'yes',
      'text/javascript; charset=utf-8',
    ]);
    const { file, assets } = JSON.parse(await fetchText(`${origin}/out/bundle.css.json`));
    expect([
      JSON.parse(await fetchText(`${origin}/out/${file}.map`)).version,
      await fetchText(`${origin}/out/${assets[0]}`),
      await fetchText(`${origin}/out/other.js`),
    ]).toEqual([3, 'i', undefined]);
  });

  test("outputs are behind Vite's host and CORS checks", async () => {
    const { origin } = await viteServer(name, project(FILES));
    const get = (headers) =>
      new Promise((resolve) =>
        http.get(`${origin}/out/bundle.js`, { headers }, (response) => resolve(response.resume())),
      );
    expect((await get({ Host: 'other.example' })).statusCode).toBe(403);
    expect((await get({ Origin: 'http://other.example' })).headers['access-control-allow-origin']).toBeUndefined();
    expect((await get({ Origin: 'http://localhost:1' })).headers['access-control-allow-origin']).toBe(
      'http://localhost:1',
    );
  });
});
