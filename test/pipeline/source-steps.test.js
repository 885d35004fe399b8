import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { describe, expect, test } from 'vitest';
import { openWith, styleOf } from '../support/browser.js';
import { evaluate } from '../support/evaluate.js';
import { buildEverywhere } from '../support/hosts.js';
import { config, project, run } from '../support/project.js';
import { watchers } from '../support/watchers.js';

/** The file and line that the first occurrence of a text in an output leads to. */
function origin(site, output, text) {
  const lines = site.read(output).split(text, 1)[0].split('\n');
  const { source, line } = originalPositionFor(new TraceMap(site.read(`${output}.map`)), {
    line: lines.length,
    column: lines.at(-1).length,
  });
  return `${source?.replace('../', '')}:${line}`;
}

async function expectSameEverywhere(site) {
  const { cli, esbuild, vite } = await buildEverywhere(site, 'out', { minimize: true });
  expect(esbuild).toEqual(cli);
  expect(vite).toEqual(cli);
}

const COFFEE = `import coffee from 'coffeescript';
export default async function (text, { path }) {
  const { js, v3SourceMap } = coffee.compile(text, { filename: path, sourceMap: true });
  return { code: js, map: v3SourceMap };
}`;

describe('replace', () => {
  const replace = [
    { text: '@@v', with: '[package.version]' },
    { text: '@@who', with: '[package.author]' },
    { text: '@@dollar', with: '$1$&' },
    { pattern: 'WIDE(\\d+)', with: '$1px' },
    { pattern: '^// more$', flags: 'm', with: 'var one;\nvar two;\nvar three;' },
    { text: '/* more */', with: '\n\n\n' },
  ];
  const pack = { 'package.json': { version: '1.2.3', author: `O'Neil "*/` } };

  test('reaches scripts, modules, data, partials and inlined sheets, but no package', async () => {
    const site = project({
      ...config(
        { paths: ['node_modules/p/index.js', 'a.js', 'g.ts', 'a.css'], js_in: ['m.js'], scss_in: ['s.scss'] },
        { replace, sourcemap: true },
      ),
      ...pack,
      'node_modules/p/index.js': 'var seen = ["@@v"];',
      'a.js': `// more\n/*! @@who */ seen.push('@@v', '@@who', '@@dollar');\nseen.push("classic");`,
      'g.ts': '// more\ndeclare var seen: string[];\nseen.push("@@v", "global");',
      'm.js': 'import "./n.js"; import data from "./d.json"; seen.push(data.v);',
      'n.js': '// more\nseen.push("@@v");\nseen.push("module");',
      'd.json': { v: '@@v' },
      'a.css': '@import "b.css";',
      'b.css': '/* more */ p { width: WIDE10 }\n.inlined { top: 0 }',
      's.scss': '@use "part";',
      '_part.scss': '/* more */ p { height: WIDE20 * 2 }\n.partial { top: 0 }',
    });
    await expectSameEverywhere(site);
    const page = await openWith(site, ['out/bundle.js', 'out/bundle.css'], '<p>');
    expect((await page.evaluate('seen')).join()).toBe(
      `@@v,1.2.3,O'Neil "*/,$1$&,classic,1.2.3,global,1.2.3,module,1.2.3`,
    );
    expect([await styleOf(page, 'p', 'width'), await styleOf(page, 'p', 'height')]).toEqual(['10px', '40px']);
    const places = ['classic', 'global', 'module'].map((word) => origin(site, 'out/bundle.js', word));
    expect(places).toEqual(['a.js:3', 'g.ts:3', 'n.js:3']);
    expect(['.inlined', '.partial'].map((word) => origin(site, 'out/bundle.css', word))).toEqual([
      'b.css:2',
      '_part.scss:2',
    ]);
    await site.build();
    site.write({ 'package.json': { version: '2.0.0', author: 'x' } });
    await site.build();
    expect(site.read('out/bundle.js')).not.toContain('1.2.3');
  });

  test('errors name the lines as written', async () => {
    const site = project({
      ...config({ paths: ['a.js'], js_in: ['m.js'], scss_in: ['s.scss'] }, { replace }),
      'a.js': '// more\nvar = 1;',
      'm.js': 'import "./n.js";',
      'n.js': '// more\n\nimport "./none.js";',
      's.scss': '/* more */\np { top: $none }',
    });
    const errors = await site.errors();
    expect(errors.map(({ line, lineText }) => `${line} ${lineText}`).toSorted()).toEqual([
      '2 p { top: $none }',
      '2 var = 1;',
      '3 import "./none.js";',
    ]);
  });
});

test('mistakes in the keys are reported together', async () => {
  const site = project(
    config(
      { paths: [], opts: ['nojoin'], ng_templates: { paths: [] } },
      { replace: [{ with: '' }, { pattern: '(', with: '' }], define: { 'a-b': '1', C: 'two words' } },
    ),
  );
  expect((await site.errors()).map(({ message }) => message)).toEqual(
    ['rule that joins', 'either "text" or', 'is not valid', 'is not a name', 'JSON or a name'].map((part) =>
      expect.stringContaining(part),
    ),
  );
});

describe('transforms', () => {
  test('CoffeeScript, Babel and a style language work wherever their files are met', async () => {
    const site = project(
      {
        ...config(
          { paths: ['src/*.coffee', 'src', 'entry.coffee', 'a.sheet'], scss_in: ['s.scss'] },
          {
            sourcemap: true,
            replace: [{ text: '#more', with: '\n\n' }],
            transforms: [
              { files: '**/*.coffee', use: './coffee.mjs', to: 'js' },
              { files: 'src/*.js', use: './babel.cjs' },
              { files: ['**/*.{sheet,scss}', '!s.scss'], use: './twice.cjs' },
              { files: '**/*.sheet', use: './twice.cjs', to: 'css' },
            ],
          },
        ),
        'coffee.mjs': COFFEE,
        'babel.cjs': `module.exports = (text, { path }) => require('@babel/core').transformSync(text, {
          filename: path, sourceMaps: true, sourceType: 'script', presets: [require('@babel/preset-env')] });`,
        'twice.cjs': `module.exports = async (text) => '\\n\\n' + text.replace(/(\\d+)px/g, (_, n) => n * 2 + 'px');`,
        'src/a.coffee': '#more\nwindow.seen = (n * 2 for n in [1, 2])\n\nseen.push "coffee"',
        'src/b.js': 'class B {}\n\nseen.push(...[(() => "arrow")()]);',
        'entry.coffee': 'import { word } from "./lib/word"\nimport "./lib/b.sheet"\nseen.push word',
        'lib/word.coffee': '\n\nexport word = "imported"',
        'a.sheet': 'p { width: 1px }\n.sheet { top: 0 }',
        'lib/b.sheet': 'p { margin-left: 2px }',
        's.scss': '@use "one"; p { padding-left: 1px }',
        '_one.scss': '@use "two"; p { height: two.$size + 1px }',
        '_two.scss': '$size: 10px;\n.partial { top: 0 }',
      },
      ['coffeescript', '@babel/core', '@babel/preset-env'],
    );
    await expectSameEverywhere(site);
    const page = await openWith(site, ['out/bundle.js', 'out/bundle.css'], '<p>');
    expect(await page.evaluate('seen')).toEqual([2, 4, 'coffee', 'arrow', 'imported']);
    const sizes = ['width', 'margin-left', 'height', 'padding-left'].map((name) => styleOf(page, 'p', name));
    expect(await Promise.all(sizes)).toEqual(['4px', '8px', '22px', '1px']);
    expect(site.read('out/bundle.js')).not.toContain('class B');
    expect(['coffee', 'arrow', 'imported'].map((word) => origin(site, 'out/bundle.js', word))).toEqual([
      'src/a.coffee:4',
      'src/b.js:3',
      'lib/word.coffee:3',
    ]);
    expect(['.sheet', '.partial'].map((word) => origin(site, 'out/bundle.css', word))).toEqual([
      'a.sheet:2',
      '_two.scss:2',
    ]);

    const before = site.contents('out');
    site.write({ 'src/a.coffee': '#more\nx = 1\ny = )' });
    expect(await site.errors()).toMatchObject([
      { file: site.at('src/a.coffee'), line: 3, message: expect.stringContaining('"./coffee.mjs" failed on src/a') },
    ]);
    expect(site.contents('out')).toEqual(before);
  });

  test('a function in the config is never taken from the disk cache', async () => {
    const site = project({ 'a.js': 'var a = WORD;' });
    const transform = (word) => (text) => text.replace('WORD', word);
    site.link('rulebundle');
    site.write({
      'build.mjs': `import { build } from 'rulebundle';
        const use = (${transform})(process.argv[2]);
        await build({ config: { watch: [{ paths: ['a.js'], out: 'out', transforms: [{ files: '*.js', use }] }] } });`,
    });
    for (const word of ['first', 'second']) {
      await run(process.execPath, ['build.mjs', word], { cwd: site.root });
      expect(site.read('out/bundle.js')).toContain(word);
    }
  });

  test.each([
    ['absent-tool', {}, 'npm install --save-dev absent-tool'],
    ['./t.mjs', { 't.mjs': 'import "absent-tool";' }, 'npm install --save-dev absent-tool'],
    ['./t.cjs', { 't.cjs': 'module.exports = {};' }, 'does not export a function'],
    ['./t.cjs', { 't.cjs': 'module.exports = () => {};' }, 'gave undefined for a.js'],
  ])('a transform that cannot work says why: %s %j', async (use, files, text) => {
    const site = project({
      ...config({ paths: ['a.js'], transforms: [{ files: '*.js', use }] }),
      'a.js': '',
      ...files,
    });
    expect(JSON.stringify(await site.errors())).toContain(text);
  });
});

test('define and drop respect scopes, and change nothing else', async () => {
  const site = project({
    ...config(
      { paths: ['a.js', 'own.js', 'g.ts'], js_in: ['m.js'] },
      {
        sourcemap: true,
        drop: ['console', 'debugger'],
        define: { DEBUG: 'false', LOW: '-1', 'app.mode': "'live'", CONF: '{"n":1}', 'process.env.NODE_ENV': '"mine"' },
      },
    ),
    'a.js': `var seen = []
      LOW.toFixed()
      console.log(seen.push("dropped"), /*! kept */ DEBUG,
        1)
      debugger
      if (DEBUG) console.warn(1); else seen.push("else")
      seen.push({ DEBUG }.DEBUG, typeof DEBUG, 1-LOW, app["mode"], CONF === CONF, String(console.log(1)))
      console.log.bind(console)(1); console.log.call(console, 1); console?.log(1)
      ;(function (DEBUG, console) { console.log(DEBUG) })("local", { log(x) { seen.push(x) } })
      ;(function () { seen.push(typeof LOW); if (0) { var LOW } })()
      { let DEBUG = "block"; seen.push(DEBUG) }
      try { throw "caught" } catch (DEBUG) { seen.push(DEBUG, { DEBUG: 2 }.DEBUG) }
      LOW = 5; seen.push(window.LOW, process.env.NODE_ENV, "last")`,
    'own.js': 'var DEBUG = "own"; seen.push( DEBUG,LOW ) // LOW',
    'g.ts': 'declare const LOW: number; console.log(1); seen.push(LOW);',
    'm.js': 'export {}; console.log(1); debugger; seen.push(DEBUG, process.env.NODE_ENV);',
  });
  await site.build();
  expect(site.read('out/bundle.js')).toContain('var DEBUG = "own"; seen.push( DEBUG,(-1) ) // LOW');
  await expectSameEverywhere(site);
  expect(site.read('out/bundle.js')).toContain('/*kept*/');
  expect(site.read('out/bundle.js')).not.toMatch(/debugger|console\.|dropped/);
  const page = await openWith(site, ['out/bundle.js']);
  expect((await page.evaluate('seen')).join()).toBe(
    'else,false,boolean,2,live,true,undefined,local,undefined,block,caught,2,5,mine,last,own,-1,-1,false,mine',
  );
  expect(await page.evaluate(() => Object.keys(window).filter((name) => name.startsWith('define_')))).toEqual([]);
  expect(origin(site, 'out/bundle.js', 'last')).toBe('a.js:13');
});

describe('AngularJS', () => {
  const text = `<b>"é" \\ \${x} </script>\u2028 {{ word }}</b>\r\n`;

  test('an annotated app with cached templates starts in strict mode', async () => {
    const site = project(
      {
        ...config(
          {
            paths: ['app.js', 'g.ts'],
            ts_in: ['main.ts'],
            ng_templates: { paths: ['views/**/*.html', '!views/no.html'], root: 'v', standalone: true },
          },
          { ng_annotate: true, sourcemap: true, replace: [{ text: '@@v', with: 'replaced' }] },
        ),
        'app.js': `var seen = [];
          angular.module("app", ["templates"]).run(function ($rootScope) { $rootScope.word = "hello"; }).run(named);
          function named($q) { seen.push(typeof $q.when, "classic"); }`,
        'g.ts': `namespace App {
          /* @ngInject */
          export function start($timeout: unknown) { seen.push(typeof $timeout); }
        }
        angular.module("app").run(App.start);`,
        'main.ts': `import ng from "./ng.js"; import { Store, store, arrow } from "./store";
          ng.module("app").service("store", Store).run(arrow).run(function (store: Store) { seen.push(store.kind()); });
          seen.push(store);`,
        'ng.js': 'module.exports = window.angular;',
        'store.ts': `export const store = "outer";
          export class Store {
            /** @ngInject */
            constructor(private $http: Function) {}
            kind() { return typeof this.$http; }
          }
          // @ngInject
          export const arrow = ($log: object) => seen.push(typeof $log);`,
        'views/a.html': text,
        'views/deep/b.html': '<i>{{ word }} @@v</i>',
        'views/no.html': 'no',
      },
      ['angular', 'ng-annotate-patched'],
    );
    await expectSameEverywhere(site);
    const body = `<div ng-app="app" ng-strict-di><p ng-include="'v/deep/b.html'"></p></div>`;
    const page = await openWith(site, ['node_modules/angular/angular.js', 'out/bundle.js'], body);
    expect(page.errors).toEqual([]);
    await expect.poll(() => page.textContent('p')).toBe('hello replaced');
    expect((await page.evaluate('seen')).join()).toBe('outer,function,classic,function,object,function');
    const cached = (key) =>
      page.evaluate((k) => angular.element(document.querySelector('div')).injector().get('$templateCache').get(k), key);
    expect([await cached('v/a.html'), await cached('v/no.html')]).toEqual([text, undefined]);
    expect(origin(site, 'out/bundle.js', 'classic')).toBe('app.js:3');
    expect(origin(site, 'out/bundle.js', 'v/deep/b.html')).toBe('views/deep/b.html:1');
  });

  test.each([
    ['an entry', { js_in: ['m.js'] }],
    ['a required module', { js_in: ['r.js'], minimize: true }],
    ['a lowered module', { js_in: ['m.js'], target: 'es2015' }],
    ['ES5', { js_in: ['m.js'], target: 'es5' }],
    ['a classic script', { paths: ['c.js'] }],
    ['a classic script in ES5', { paths: ['c.js'], target: 'es5' }],
  ])('an annotated class or arrow function stays one, in %s', async (_, rule) => {
    const code = `class Base { static kind = 1; constructor($q) { "ngInject"; this.q = $q } }
      class Sub extends Base {}
      const one = 1, twice = ($a) => { "ngInject"; return $a * 2 }
      let late
      late = (($b) => { "ngInject"; return $b })
      const box = { Inner: class { constructor($c) { "ngInject"; this.c = $c } } }
      window.seen = [new Sub(3).q, Base.kind, Base.name, twice(2), late(5), new box.Inner(6).c, [Base, twice, late, box.Inner].map((f) => f.$inject)]`;
    const site = project(
      {
        'c.js': code,
        'm.js': `${code}; export {}`,
        'r.js': 'require("./m.js")',
        ...config({ ...rule, ng_annotate: true }),
      },
      ['ng-annotate-patched'],
    );
    await site.build();
    expect(evaluate(site.read('out/bundle.js')).get('seen')).toEqual([
      3,
      1,
      'Base',
      4,
      5,
      6,
      [['$q'], ['$a'], ['$b'], ['$c']],
    ]);
  });

  test.each([
    ['export {}', undefined],
    ['export {}', 'es2015'],
    ['export {}', 'es5'],
    ['', undefined],
    ['', 'es2015'],
    ['', 'es5'],
  ])('fields and lowering do not hide a mark in TypeScript: %j, %s', async (ending, target) => {
    const code = `/* @ngInject */ class A { constructor(public $a: number) {} }
      class B extends A { field = 1; constructor($b: number) { "ngInject"; super($b) } }
      class C { field = 1; constructor($c: number) { "ngInject" } }
      async function d($d: number) { "ngInject"; await $d }
      const e = /* @ngInject */ async ($e: number) => await $e;
      window.seen = [A, B, C, d, e].map((f) => f.$inject); ${ending}`;
    const site = project({ 'a.ts': code, ...config({ ts_in: ['a.ts'], target, ng_annotate: true }) }, [
      'ng-annotate-patched',
    ]);
    await site.build();
    expect(evaluate(site.read('out/bundle.js')).get('seen')).toEqual([['$a'], ['$b'], ['$c'], ['$d'], ['$e']]);
  });

  test('a rule may have only templates', async () => {
    const site = project({ ...config({ paths: [], ng_templates: { paths: ['v'] } }), 'v/a.html': 'a', 'v/b.txt': '' });
    expect(await site.sources()).toEqual(['v/a.html']);
    expect(site.read('out/bundle.js')).toMatch(/angular\.module\("templates"\).*put\("a.html", "a"\)/);
  });

  test('a missing ng-annotate gives the install command', async () => {
    const site = project({ ...config({ paths: ['a.js'], ng_annotate: true }), 'a.js': '' });
    expect(await site.errors()).toMatchObject([{ remedy: 'Run "npm install --save-dev ng-annotate-patched".' }]);
  });
});

test.each(['watcher', 'disk cache'])('an edit to anything that a step read rebuilds: %s', async (mode) => {
  const annotator = (word) => ({
    'node_modules/ng-annotate-patched/index.js': `module.exports = (_, { plugin }) =>
      (plugin[0].init({ fragments: [{ start: 0, end: 0, str: '/*${word}*/' }] }), {});`,
    'node_modules/ng-annotate-patched/package.json': { version: word },
  });
  const transform = (word) => `import fs from 'node:fs'; import esm from './esm.mjs'; import cjs from './cjs.cjs';
    export default (text, { addDependency }) => {
      addDependency('data.txt');
      return text.replace('WORDS', ['${word}', esm, cjs, fs.readFileSync('data.txt')]);
    };`;
  const rule = (word) =>
    config(
      { paths: ['a.js'], ng_templates: { paths: ['views'] }, ng_annotate: true, define: { D: `"${word}"` } },
      { replace: [{ text: '@@v', with: '[package.version]' }], transforms: [{ files: 'a.js', use: './t.mjs' }] },
    );
  const site = project({
    ...rule('start'),
    ...annotator('start'),
    'package.json': { version: 'start' },
    'a.js': 'angular.run("WORDS @@v", D);',
    't.mjs': transform('start'),
    'esm.mjs': 'export default "start";',
    'cjs.cjs': 'module.exports = require("./deep.json").word;',
    'deep.json': { word: 'start' },
    'data.txt': 'start',
    'views/a.html': 'start',
  });
  if (mode === 'watcher') watchers.cli(site);
  for (const [word, files] of Object.entries({
    start: {},
    entry: { 't.mjs': transform('entry') },
    imported: { 'esm.mjs': 'export default "imported";' },
    required: { 'deep.json': { word: 'required' } },
    reported: { 'data.txt': 'reported' },
    version: { 'package.json': { version: 'version' } },
    added: { 'views/b.html': 'added' },
    upgraded: annotator('upgraded'),
    defined: rule('defined'),
  })) {
    site.write(files);
    if (mode !== 'watcher') await site.cli(['run']);
    await expect.poll(() => site.readIfThere('out/bundle.js')).toContain(word);
  }
});
