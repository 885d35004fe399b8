import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { serve } from '../support/browser.js';
import { buildEverywhere } from '../support/hosts.js';
import { observe, observeBoth } from '../support/pages.js';
import { config, project, repo } from '../support/project.js';
import { watchers } from '../support/watchers.js';

const RULE = { html_in: ['site/**/*.html'] };
const note = (name) =>
  `(window.log = window.log || []).push([${JSON.stringify(name)}, document.querySelectorAll("p").length]);`;
const script = (name, more = '') => `<script src="${name}"${more}></script>`;
const link = (name, more = '') => `<link rel="stylesheet" href="${name}"${more}>`;
const urlsIn = (html) =>
  Array.from(html.matchAll(/(?:src|href)="(.*?)"/g), ([, url]) => url.replaceAll(/[\da-f]{8}/g, '#'));

const FILES = {
  'site/js/a.js': `var a = 1; ${note('a')}`,
  'site/js/b.js': `"use strict"; function b() { return this } ${note('b')} log.push(b())`,
  'site/js/throws.js': `${note('throws')} null.x; ${note('never')}`,
  'site/js/one.js': `const same = 1; ${note('one')}`,
  'site/js/two.js': `const same = 2; ${note('two')}`,
  'site/js/é x.js': note('accent'),
  'site/js/data.js': `${note('data')} log.push(document.currentScript.dataset.key)`,
  'site/js/writes.js': `${note('writes')} if (document.currentScript && !document.currentScript.defer) document.write('<script src="data:,log.push(1)"><\\/script>')`,
  'site/lib/own.js': `${note('own')} log.push(new URL(document.currentScript.src).pathname)`,
  'site/css/a.css': 'p { top: 1px; color: red }',
  'site/css/b.css': 'p { top: 2px; left: 2px',
  'site/css/c.css': '@import url("data:text/css,p{left:3px;color:blue}");',
};

test('generated pages behave as they were written', async () => {
  const url = (names) =>
    fc
      .tuple(fc.constantFrom('../', '/'), fc.constantFrom(...names), fc.constantFrom('', '', '?v=1'))
      .map((parts) => parts.join(''));
  const scripts = Object.keys(FILES).flatMap((name) => (name.endsWith('.js') ? name.slice(5) : []));
  const part = fc.oneof(
    {
      weight: 9,
      arbitrary: fc
        .tuple(
          url([...scripts, 'js/gone.js']),
          fc.constantFrom('', '', '', '', ' type="text/javascript"', ' defer', ' nomodule', ' data-key="k"'),
        )
        .map((each) => script(...each)),
    },
    {
      weight: 4,
      arbitrary: fc
        .tuple(
          url(['css/a.css', 'css/b.css', 'css/c.css']),
          fc.constantFrom('', '', '', ' media="print"', ' media="all"', ' id="theme"'),
        )
        .map((each) => link(...each)),
    },
    {
      weight: 3,
      arbitrary: fc.constantFrom(
        '<p></p>',
        `<script>${note('inline')}</script>`,
        '<style>p { top: 9px }</style>',
        `<!-- ${script('/js/a.js')} -->`,
        `<!--[if IE]>${script('/js/b.js')}<![endif]-->`,
        `<template>${script('/js/a.js')}</template>`,
      ),
    },
  );
  const pages = fc.sample(fc.array(part, { minLength: 4, maxLength: 12 }), {
    seed: 20261223,
    numRuns: 15 * Number(process.env.RUNS ?? 1),
  });
  const texts = pages.map((parts) => `<!doctype html><meta charset="utf-8">${parts.join('\n')}<p></p>`);
  const site = project({
    ...FILES,
    ...Object.fromEntries(texts.map((text, index) => [`site/pages/${index}.html`, text])),
    ...config(RULE, { minimize: true }),
  });
  await site.build();
  const [from, to] = [await serve(site.at('site')), await serve(site.at('out'))];
  let saved = 0;
  for (const [index, text] of texts.entries()) {
    const [{ requests, missing, ...written }, built] = [
      await observe(from, `pages/${index}.html`),
      await observe(to, `pages/${index}.html`),
    ];
    expect({ text, ...built }).toMatchObject({ text, ...written });
    expect(new Set(built.missing)).toEqual(new Set(missing));
    saved += requests - built.requests;
  }
  expect(saved).toBeGreaterThan(0);
});

test('runs end where a browser could tell, and equal runs share a bundle', async () => {
  const run = `${script('js/a.js')}\r\n<!-- note -->\r\n${script('/js/b.js?v=2')}`;
  const site = project({
    ...FILES,
    'site/index.html': `${link('css/a.css')}${link('css/b.css')}${run}<?php if ($x) { ?>${script('js/one.js')}${script('js/two.js')}${script('js/a.js', ' async')}${script('js/b.js', ' async')}${script('https://example.test/x.js')}${script('<?= $base ?>/js/a.js')}`,
    'site/deep/other.html': `<base href="/">${run}`,
    'site/plain.html': '\ufeff<p>Nothing\rhere',
    'site/css/b.css': 'p { top: 2px }',
    ...config(RULE),
  });
  const { cli, esbuild, vite } = await buildEverywhere(site, 'out', { minimize: true });
  expect([esbuild, vite]).toEqual([cli, cli]);
  expect((await site.build()).warnings).toEqual([]);
  const index = site.read('out/index.html');
  expect(urlsIn(index)).toEqual([
    'assets/b.#-#.css',
    'assets/b.#-#.js',
    'assets/one.#-#.js',
    'assets/two.#-#.js',
    'assets/b.#-#.js',
    'https://example.test/x.js',
    '<?= $base ?>/js/a.js',
  ]);
  expect(index).toContain(`${site.read('out/deep/other.html').slice('<base href="/">'.length)}<?php if ($x) { ?>`);
  expect(index).toContain('</script>\r\n<!-- note -->\r\n<?php');
  expect(site.read('out/plain.html')).toBe(site.read('site/plain.html'));
});

test.each([
  ['windows-1251', ''],
  ['shift_jis', ''],
  ['utf-16le', '\ufeff'],
  ['utf-16be', '\ufeff'],
])('a page in %s keeps its bytes', async (encoding, mark) => {
  const page = (url) =>
    iconv.encode(`${mark}<meta charset="${encoding}"><p>Да\r\n<script src='${url}'></script>@@v`, encoding);
  const site = project({
    'site/Да".js': 'a()',
    'site/index.html': page('Да".js'),
    ...config({ ...RULE, name: "it's", hash: false }),
  });
  const { outputs, warnings } = await site.build();
  expect([fs.readFileSync(site.at('out/index.html')), warnings]).toEqual([
    page(outputs[0].manifest.file.replace("'", '%27')),
    [],
  ]);
});

test("scripts and sheets that are not Unicode are read in their page's encoding", async () => {
  const cyrillic = (text) => iconv.encode(text, 'windows-1251');
  const site = project({
    'site/index.html': `<meta charset="windows-1251">${link('a.css')}${script('a.js')}`,
    'site/a.js': cyrillic('var word = "Да"'),
    'site/a.css': cyrillic('p::after { content: "Да" }'),
    ...config(RULE),
  });
  const { outputs, warnings } = await site.build();
  expect([warnings, ...outputs.map((output) => fs.readFileSync(output.path, 'utf8')).toSorted()]).toEqual([
    [],
    expect.stringContaining('content: "Да"'),
    expect.stringContaining(String.raw`"\u0414\u0430"`),
  ]);
});

test('blocks are bundled under their own names, also in conditional comments', async () => {
  const site = project({
    ...FILES,
    'bower/x.js': note('x'),
    's/main.scss': 'p { left: 5px }',
    'site/index.html': [
      `<!-- build:css css/all.css?v=1 -->${link('css/a.css', ' media="screen"')}${link('main.css', ' media="screen"')}<!-- endbuild -->`,
      `<!--[if lt IE 9]><!-- build:js js/old.js -->${script('js/one.js')}<!-- endbuild --><![endif]-->`,
      `<!-- build:js /js/ie.js --><!--[if IE]>${script('js/two.js')}${script('js/a.js')}<![endif]--><!-- endbuild -->`,
      `<!-- build:js({.tmp,bower}) js/app.js defer -->${script('/x.js')}<!-- ${script('js/one.js')} -->${script('js/b.js')}<!--endbuild-->`,
      `<!-- build:remove -->${script('js/dev.js')}<!-- endbuild -->${script('js/a.js')}${link('built/main.css')} @@v<p></p>`,
    ].join('\n'),
    'bundler.config.json': {
      watch: [
        { ...RULE, out: 'out', html_roots: ['.tmp'], replace: [{ text: '@@v', with: '1' }] },
        { scss_in: ['s/main.scss'], scss_out: '.tmp', out: 'out/built', name: 'main', hash: true },
        { paths: ['site'], opts: ['copy'], out: 'out' },
      ],
    },
  });
  expect((await site.build()).warnings).toEqual([]);
  expect(site.read('out/index.html').split('\n')).toEqual([
    link('css/all.css?v=1', ' media="screen"'),
    `<!--[if lt IE 9]>${script('js/old.js')}<![endif]-->`,
    `<!--[if IE]>${script('/js/ie.js')}<![endif]-->`,
    script('js/app.js', ' defer'),
    `${script('js/a.js')}${link(`built/${site.json('out/built/main.css.json').file}`)} 1<p></p>`,
  ]);
  expect(await observe(await serve(site.at('out')), 'index.html')).toMatchObject({
    log: [['a', 0], ['x', 1], ['b', 1], undefined],
    styles: [['1px', '5px', 'rgb(255, 0, 0)']],
    missing: [],
  });
});

test('what is wrong with a page is said, at its line', async () => {
  const site = project({ 'site/index.html': `\n${script('gone.js')}`, ...config(RULE) });
  const at = { file: site.at('site/index.html'), line: 2 };
  expect((await site.build()).warnings).toMatchObject([{ ...at, message: expect.stringContaining('gone.js') }]);
  for (const [text, message] of [
    [`<!-- build:js a.js -->\n${script('gone.js')}<!-- endbuild -->`, 'gone.js'],
    ['\n<!-- build:js a.js -->', 'no end'],
  ]) {
    site.write({ 'site/index.html': text });
    expect(await site.errors()).toMatchObject([{ ...at, message: expect.stringContaining(message) }]);
  }
  const [a, b] = [script('a.js'), script('b.js')];
  for (const [text, message] of [
    [`\n<!-- build:js x.js -->{% if a %}${a}{% else %}${b}{% endif %}<!-- endbuild -->`, 'template code'],
    ...[script('//example.test/c.js') + b, `<script>c()</script>${b}`, script('b.js', ' defer')].map((rest) => [
      `<!-- build:js x.js -->${a}\n${rest}<!-- endbuild -->`,
      'first tag',
    ]),
  ]) {
    site.write({ 'site/index.html': text, 'site/a.js': '', 'site/b.js': '' });
    expect((await site.build()).warnings).toMatchObject([{ ...at, message: expect.stringContaining(message) }]);
  }
  site.write({ 'site/index.html': '', ...config({ ...RULE, out: 'site' }) });
  expect(await site.errors()).toMatchObject([{ message: expect.stringContaining('would replace a source') }]);
});

test('modules, fallbacks and tags with a checksum keep working', async () => {
  const site = project({
    ...FILES,
    'site/m/main.js': 'import "../js/a.js"; /* #bundler remove */ SECRET /* #bundler remove */',
    'site/index.html': `<script>window.$ || document.write(unescape('%3Cscr' + 'ipt src="js/one.js"%3E%3C/script%3E'))</script><style>@import url("css/a.css");</style>${script('js/b.js', ' integrity="sha384-old"')}${script('m/main.js', ' type="module"')}`,
    ...config(RULE, { minimize: true }),
  });
  await site.build();
  expect(await observe(await serve(site.at('out')), 'index.html')).toMatchObject({
    log: [['one', 0], ['b', 0], undefined, ['a', 0]],
    errors: [],
    missing: [],
  });
});

test('a site on real libraries, two of which look for their own folder', async () => {
  const libraries = {
    'jquery.js': 'jquery/dist/jquery.js',
    'lodash.js': 'lodash/lodash.js',
    'ace/ace.js': 'ace-builds/src-noconflict/ace.js',
    'ace/mode-css.js': 'ace-builds/src-noconflict/mode-css.js',
    tiny: 'tinymce',
  };
  const shared = `<!doctype html>${script('lib/jquery.js')}${script('lib/lodash.js')}`;
  const site = project({
    'site/code.html': `${shared}${script('lib/ace/ace.js')}<div id="e"></div>`,
    'site/text.html': `${shared}${script('lib/tiny/tinymce.min.js')}<textarea>Hi</textarea>`,
    'site/lib/ace/settings.php': 'SECRET',
    ...config(RULE, { minimize: true }),
  });
  for (const [to, from] of Object.entries(libraries))
    fs.cpSync(path.join(repo, 'node_modules', from), site.at(`site/lib/${to}`), {
      recursive: true,
      filter: (file) => !file.endsWith('plugins'),
    });
  expect((await site.build()).warnings).toEqual([]);
  const probes = {
    'code.html':
      'new Promise((done) => { const { session } = ace.edit("e"); session.setUseWorker(false); session.setMode("ace/mode/css", () => done([session.getMode().$id, _.VERSION])) })',
    'text.html': 'tinymce.init({ selector: "textarea" }).then(([editor]) => [editor.getContent(), $.fn.jquery])',
  };
  for (const [name, probe] of Object.entries(probes)) {
    const [written, built] = await observeBoth(site, ['site', 'out'], name, probe);
    expect(built).toEqual({ ...written, requests: written.requests - 1, errors: [], missing: [] });
  }
  expect(site.has('out/lib/ace/settings.php')).toBe(false);
});

describe.each(['cli', 'esbuild watch', 'vite build', 'vite dev'])('%s', (name) => {
  test('a new tag and a new page rebuild', async () => {
    const site = project({ ...FILES, 'site/index.html': script('js/a.js'), ...config(RULE) });
    const { read } = await watchers[name](site);
    const bundleOf = async (page) => read(`out/${/src="(.*?)"/.exec(await read(`out/${page}`))?.[1]}`);
    await expect.poll(() => bundleOf('index.html')).toContain('"a"');
    site.write({ 'site/index.html': script('js/a.js') + script('js/one.js'), 'site/new.html': script('js/two.js') });
    await expect.poll(() => bundleOf('index.html')).toContain('"one"');
    await expect.poll(() => bundleOf('new.html')).toContain('"two"');
  });
});
