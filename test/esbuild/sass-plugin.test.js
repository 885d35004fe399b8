import * as esbuild from 'esbuild';
import * as theirs from 'esbuild-sass-plugin';
import * as ours from 'rulebundle/esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { openWith } from '../support/browser.js';
import { evaluate } from '../support/evaluate.js';
import { project } from '../support/project.js';

const { sassPlugin } = ours;
/** CSS that would end a string, a template or a script. */
const NASTY = String.raw`"${'`'} \\ \"$" + "{window.escaped = 1} </script> é"`;
const SHEET = `@use "p"; .my-box{top:p.$n; &::after{content:${NASTY}}}`;
const ADOPT = 'const sheet = new CSSStyleSheet(); sheet.replaceSync(text); document.adoptedStyleSheets = [sheet];';
const CLASS = 'document.querySelector("p").className =';

const options = (site, plugins, more = {}) => ({
  absWorkingDir: site.root,
  entryPoints: ['main.js'],
  bundle: true,
  outdir: 'dist',
  logLevel: 'silent',
  plugins,
  ...more,
});

test.each([
  ['css', () => ({}), 'import "./a.scss"'],
  ['local-css', () => ({ type: 'local-css' }), `import names from "./a.scss"; ${CLASS} names["my-box"]`],
  [
    'style',
    () => ({ type: 'style', nonce: 'a"b' }),
    'import { css } from "./a.scss"; window.result = [css, document.querySelector("style").nonce]',
  ],
  [
    'style with a nonce from the page',
    () => ({ type: 'style', nonce: 'window.location.protocol' }),
    'import "./a.scss"; window.result = document.querySelector("style").nonce',
  ],
  [
    'css-text',
    () => ({ type: 'css-text', style: 'expanded' }),
    `import text from "./a.scss"; window.result = text; ${ADOPT}`,
  ],
  [
    'lit-css',
    () => ({ type: 'lit-css' }),
    `import styles from "./a.scss"; const text = window.result = styles.cssText; ${ADOPT}`,
  ],
  ['a function', ({ makeModule }) => ({ type: (css) => makeModule(css, 'style') }), 'import "./a.scss"'],
  ['a transform', () => ({ transform: async (css) => `${css} p{left:7px}` }), 'import "./a.scss"'],
  [
    'CSS modules',
    ({ postcssModules }) => ({ transform: postcssModules({ generateScopedName: 'x_[local]' }), namedExports: 'safe' }),
    `import { myBox } from "./a.scss"; window.result = ${CLASS} myBox`,
  ],
  [
    'CSS modules as style',
    ({ postcssModules }) => ({ type: 'style', transform: postcssModules({}) }),
    `import names from "./a.scss"; ${CLASS} names["my-box"]`,
  ],
])('%s acts as with esbuild-sass-plugin', async (_, settings, script) => {
  const seen = [];
  for (const library of [theirs, ours]) {
    const site = project({ 'main.js': script, 'a.scss': SHEET, '_p.scss': '$n: 3px;', 'dist/main.css': '' }, [
      'lit-element',
    ]);
    await esbuild.build(options(site, [library.sassPlugin({ embedded: true, ...settings(library) })]));
    const page = await openWith(site, ['dist/main.css', 'dist/main.js'], '<p class="my-box">');
    const observe = () =>
      ((p) => [
        getComputedStyle(p).top,
        getComputedStyle(p, '::after').content,
        getComputedStyle(p).left,
        window.result,
        window.escaped,
      ])(document.querySelector('p'));
    seen.push([...(await page.evaluate(observe)), page.errors]);
  }
  expect(seen[1]).toEqual(seen[0]);
  expect(seen[1].slice(0, 2)).toEqual(['3px', expect.stringContaining('${window.escaped = 1} </script> é')]);
});

async function valueOf(files, ...plugins) {
  const site = project(files);
  const { outputFiles } = await esbuild.build(
    options(
      site,
      plugins.map((each) => sassPlugin({ style: 'compressed', ...each })),
      { write: false },
    ),
  );
  const text = (extension) => outputFiles.find(({ path }) => path.endsWith(extension))?.text;
  return { result: evaluate(text('.js')).get('window.result'), css: text('.css')?.match(/^\S+(?= \{)/gm) };
}

test('importMapper, precompile, prefer and the Sass core apply', async () => {
  const files = {
    'main.js': 'import text from "@s/a.scss"; window.result = text',
    's/a.scss': '@use "@s/b"; @use "~p" as p; a{top:$injected;left:b.$n}',
    's/_b.scss': '$n: 1px;',
    's/_b.dark.scss': '$n: 2px;',
    'node_modules/p/package.json': { sass: 'a.scss', style: 'b.css' },
    'node_modules/p/b.css': 'p{top:0}',
  };
  const precompile = (source, _, isRoot) => (isRoot ? `$injected: 5px; ${source}` : source);
  const importMapper = (url) => url.replace(/^@s\//, './s/');
  expect(
    (await valueOf(files, { type: 'css-text', importMapper, precompile, prefer: 'style', environments: ['dark'] }))
      .result,
  ).toBe('p{top:0}a{top:5px;left:2px}');
});

test('exclude, filter and a list of types route each import', async () => {
  const files = {
    'main.js': 'import "./lib/a.scss"; import "./el/e.js"; import b from "./b.scss"; window.result = [window.e, b]',
    'el/e.js': 'import e from "../lib/a.scss"; window.e = e',
    'lib/a.scss': 'a{top:0}',
    'b.scss': 'b{top:0}',
  };
  expect(await valueOf(files, { type: [['css-text', ['el/**']], ['css', 'lib/**'], ['css-text']] })).toEqual({
    result: ['a{top:0}', 'b{top:0}'],
    css: ['a'],
  });
  files['el/e.js'] = 'window.e = 1';
  for (const first of [
    { exclude: /b\.scss$/ },
    { exclude: ({ path }) => !path.includes('lib') },
    { filter: /a\.scss$/ },
  ]) {
    expect(await valueOf(files, first, { type: 'css-text' })).toEqual({ result: [1, 'b{top:0}'], css: ['a'] });
  }
});

test('cssImports resolves ~, and a node-sass importer works', async () => {
  const files = {
    'main.js': 'import "./a.scss"',
    'a.scss': '@use "made"; @import "~p/a.css";',
    'node_modules/p/a.css': 'p{top:0}',
  };
  expect(
    (
      await valueOf(files, {
        cssImports: true,
        implementation: 'node-sass',
        importer: (url) => (url === 'made' ? { contents: 'm{left:0}' } : null),
      })
    ).css,
  ).toEqual(['p', 'm']);
});

test('source maps lead to the partial', async () => {
  const site = project({ 'main.js': 'import "./s/a.scss"', 's/a.scss': '@use "p";', 's/_p.scss': 'a{top:0}' });
  await esbuild.build(options(site, [sassPlugin()], { sourcemap: true }));
  expect(site.json('dist/main.css.map')).toMatchObject({ sources: ['../s/_p.scss'], sourcesContent: ['a{top:0}'] });
});

test('a cache is reused until an input changes', async () => {
  const site = project({ 'main.js': 'import "./a.scss"', 'a.scss': '@use "p";', '_p.scss': 'a{top:1px}' });
  const [cache, seen] = [new Map(), []];
  const transform = (css) => (seen.push(/\dpx/.exec(css)[0]), css);
  for (const [top, given] of [
    [1, cache],
    [1, cache],
    [2, cache],
    [2, false],
  ]) {
    site.write({ '_p.scss': `a{top:${top}px}` });
    await esbuild.build(options(site, [sassPlugin({ cache: given, transform })]));
  }
  expect(seen).toEqual(['1px', '2px', '2px']);
});

test('watch mode recovers from a located error when a missing partial appears', async () => {
  const site = project({ 'main.js': 'import "./s/a.scss"', 's/a.scss': '\n@use "p";' });
  const context = await esbuild.context(options(site, [sassPlugin()]));
  onTestFinished(() => context.dispose());
  await context.watch();
  await expect(context.rebuild()).rejects.toMatchObject({ errors: [{ location: { file: 's/a.scss', line: 2 } }] });
  site.write({ 's/_p.scss': 'a{top:1px}' });
  await expect.poll(() => site.readIfThere('dist/main.css')).toContain('1px');
  site.write({ 's/a.scss': 'a{top:2px}' });
  await expect.poll(() => site.readIfThere('dist/main.css')).toContain('2px');
});
