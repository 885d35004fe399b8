import { describe, expect, test } from 'vitest';
import { serve, styleOf, visit } from '../support/browser.js';
import { VITES, viteOptions } from '../support/hosts.js';
import { observe } from '../support/pages.js';
import { config, fixture, project } from '../support/project.js';
import { fetchText, gatheringLogger, viteBuildWatcher, viteServer } from '../support/watchers.js';

const note = (name) => `(window.log = window.log || []).push("${name}");`;
const SITE = {
  'index.html': `<!doctype html><link rel="stylesheet" href="a.css"><script src="js/a.js"></script><script src="/js/b.js"></script><script src="/open.js"></script><p></p><script src="lib/own.js"></script><script type="module" src="m.js"></script>`,
  'sub/page.html': '<script src="../js/a.js"></script><script src="../js/b.js?v=1"></script>',
  'a.css': 'p { top: 1px }',
  'js/a.js': `var shared = 1; ${note('a')} null.x`,
  'js/b.js': 'log.push(shared)',
  'public/open.js': note('open'),
  'lib/own.js':
    'window.text = fetch(new URL("lang/en.txt", document.currentScript.src)).then((answer) => answer.text())',
  'lib/lang/en.txt': 'Hello',
  'm.js': note('module'),
};

describe.each(VITES)('%s', (name) => {
  async function built(site, options, plugin) {
    const messages = [];
    await (
      await import(name)
    ).build(viteOptions(site, { ...options, logLevel: 'warn', customLogger: gatheringLogger(messages) }, plugin));
    return messages;
  }

  test.each(['/shop/', './'])('an old site builds with no config, and the base %s', async (base) => {
    const site = project(SITE);
    const input = [site.at('index.html'), site.at('sub/page.html')];
    expect(await built(site, { base, build: { outDir: 'www/shop', rollupOptions: { input } } })).toEqual([]);
    const origin = await serve(site.at('www'));
    expect(await observe(origin, 'shop/index.html', 'text')).toMatchObject({
      probe: 'Hello',
      log: ['a', 1, 'open', 'module'],
      styles: [['1px', 'auto', 'rgb(0, 0, 0)']],
      missing: [],
      requests: 5,
    });
    expect(await observe(origin, 'shop/sub/page.html')).toMatchObject({ log: ['a', 1], requests: 1 });
  });

  test('a page keeps its encoding, and leaves its blocks of sheets to Vite', async () => {
    const text =
      '<meta charset="iso-8859-1"><!-- build:css a.css --><link rel="stylesheet" href="a.css"><!-- endbuild --><p>café</p>';
    const site = project({
      'index.html': Buffer.from(text, 'latin1'),
      'a.css': 'p { background: url(/i.svg) }',
      'i.svg': '<svg/>',
    });
    expect(await built(site, {})).toEqual([]);
    expect(await observe(await serve(site.at('dist')), 'index.html', 'document.body.innerText')).toMatchObject({
      probe: 'café',
      missing: [],
    });
  });

  test("a bundle's link keeps its place among Vite's sheets", async () => {
    const links = ['first.scss', '/out/bundle.css', 'last.css'].map((url) => `<link rel="stylesheet" href="${url}">`);
    const site = project({
      'index.html': `<!doctype html><head>${links.join('')}</head><p></p><script src="a.js"></script>`,
      'first.scss': '$one: 1px; p { top: $one; left: $one; color: red }',
      'css/middle.css': 'p { top: 2px; left: 2px }',
      'last.css': 'p { left: 3px }',
      'a.js': note('a'),
      ...config({ paths: ['css'] }, { hash: true }),
    });
    expect(await built(site, {}, { pages: true })).toEqual([]);
    expect(await observe(await serve(site.at('dist')), 'index.html')).toMatchObject({
      log: ['a'],
      styles: [['2px', '3px', 'rgb(255, 0, 0)']],
      missing: [],
    });
  });

  test('in development the tags stay, and a watched build sees a new one', async () => {
    const site = project(SITE);
    const { origin } = await viteServer(name, site);
    expect(await fetchText(`${origin}/index.html`)).toContain('<script src="/js/b.js"></script>');
    expect(await observe(origin, 'sub/page.html')).toMatchObject({ log: ['a', 1] });
    const { read } = await viteBuildWatcher(name, site);
    const bundle = () => read(/src="(.*?)"/.exec(read('index.html'))?.[1] ?? 'none');
    await expect.poll(() => read('index.html')).toContain('assets/b.');
    site.write({
      'js/c.js': note('c'),
      'index.html': '<script src="js/a.js"></script><script src="js/c.js"></script>',
    });
    await expect.poll(bundle).toContain('"c"');
  });
});

test('the example works', async () => {
  const site = fixture('pages', ['rulebundle']);
  await (await import('vite')).build({ root: site.root, logLevel: 'silent' });
  const page = await visit(`${await serve(site.at('dist'))}/index.html`);
  await page.click('button');
  expect([await page.textContent('output'), await styleOf(page, 'output', 'color'), page.errors]).toEqual([
    '1',
    'rgb(0, 90, 160)',
    [],
  ]);
});
