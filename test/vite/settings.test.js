import { describe, expect, test } from 'vitest';
import { styleOf, visit } from '../support/browser.js';
import { evaluate } from '../support/evaluate.js';
import { VITES, viteOptions } from '../support/hosts.js';
import { config, project } from '../support/project.js';
import { fetchText, gatheringLogger, viteServer } from '../support/watchers.js';

async function built(name, site, options, plugin) {
  const messages = [];
  await (
    await import(name)
  ).build(viteOptions(site, { ...options, logLevel: 'warn', customLogger: gatheringLogger(messages) }, plugin));
  expect(messages).toEqual([]);
}

describe.each(VITES)('%s', (name) => {
  test("an out in publicDir goes where that folder's files go, and is never the old file", async () => {
    const site = project({
      'js/a.js': 'current()',
      'public/assets/bundle.js': 'old()',
      'index.html': '<script src="/assets/bundle.js"></script>',
      ...config({ paths: ['js'], out: 'public/assets' }),
    });
    const { origin } = await viteServer(name, site);
    expect(await fetchText(`${origin}/assets/bundle.js`)).toContain('current');
    await built(name, site);
    expect([site.read('dist/assets/bundle.js'), site.has('dist/public')]).toEqual(['current();\n', false]);
  });

  test('aliases from the root, %BASE_URL% and renderBuiltUrl', async () => {
    const site = project({
      'a.css': '@import "@/v.css"; a { mask: url(@/x.svg), url(full/x.svg) }',
      'lib/v.css': 'b { top: 0 }',
      'lib/x.svg': '<svg/>',
      'a.js': 'a()',
      'index.html': '<link rel="stylesheet" href="%BASE_URL%out/bundle.css">',
      ...config({ paths: ['a.css', 'a.js'] }, { hash: true }),
    });
    const given = {
      resolve: { alias: { '@': '/lib', full: site.at('lib') } },
      experimental: { renderBuiltUrl: (file) => `/cdn/${file}` },
    };
    await built(name, site, given, { inject: true });
    const [css, js] = ['css', 'js'].map((type) => site.json(`dist/out/bundle.${type}.json`).file);
    expect(site.read(`dist/out/${css}`)).toMatch(/^b\{top:0\}\s*a\{mask:url\((media\/x-\w+\.svg)\),url\(\1\)\}/);
    expect(
      site
        .read('dist/index.html')
        .match(/"\/.*?"/g)
        .toSorted(),
    ).toEqual([`"/cdn/out/${css}"`, `"/cdn/out/${js}"`]);
  });
});

test("Vite 8's own input and tsconfig", async () => {
  const site = project({
    'admin.html': '<script type="module" src="/js/admin.js"></script>',
    'js/admin.js': 'window.admin = 1',
    'ts/main.ts': 'export { one } from "#lib/one"',
    'lib/one.ts': 'export const one = 1',
    'tsconfig.web.json': { compilerOptions: { paths: { '#lib/*': ['./lib/*'] } } },
    ...config({ paths: ['js'], ts_in: ['ts/main.ts'] }),
  });
  await built('vite', site, { input: { admin: 'admin.html' }, tsconfig: 'tsconfig.web.json' });
  expect(evaluate(site.read('dist/out/bundle.js')).globals()).toEqual(['one']);
});

test("Vite 8's bundled dev mode serves a sheet, and keeps it current", async () => {
  const site = project({
    'css/a.css': 'p { top: 1px }',
    'm.js': '',
    'index.html': '<link rel="stylesheet" href="/out/bundle.css"><script type="module" src="/m.js"></script><p>',
    ...config({ paths: ['css'] }),
  });
  const { origin } = await viteServer('vite', site, { experimental: { bundledDev: true } });
  const page = await visit(origin);
  const top = () => styleOf(page, 'p', 'top').catch(String);
  await expect.poll(top).toBe('1px');
  site.write({ 'css/a.css': 'p { top: 2px }' });
  await expect.poll(top).toBe('2px');
});
