import { describe, expect, test } from 'vitest';
import { openWith, serve, visit } from '../support/browser.js';
import { evaluate } from '../support/evaluate.js';
import { cliPath, config, project, run } from '../support/project.js';

async function bundled(scripts, options, packages) {
  const files = Object.fromEntries(scripts.map((text, index) => [`js/${index}.js`, text]));
  const site = project({ ...files, ...config({ paths: ['js'] }, options) }, packages);
  const { warnings } = await site.build();
  return { site, warnings, names: Object.keys(files), code: site.read('out/bundle.js') };
}

describe('warnings', () => {
  test.each([
    ['own-folder', 'var base = document.currentScript.src.replace(/[^/]*$/, "")'],
    [
      'own-folder',
      '(function () { var all = document.getElementsByTagName("script"); self.b = all[all.length - 1].src })()',
    ],
    ['own-folder', 'function me() { return document.currentScript } var key = me().dataset.key'],
    ['own-folder', 'var base = $(\'script[src*="ed.js"]\').attr("src")'],
    ['relative-import', 'function view(name) { return import("./views/" + name + ".js") }'],
    ['relative-import', 'function view(name) { return import(`../${name}.js`) }'],
    ['writes-script', "window.Lib || document.writeln('<scr' + 'ipt src=\"/x/lib.js\"><\\/script>')"],
    ['worker', 'self.importScripts("/cache.js")'],
    ['worker', '(function () { if (!self.Lib) importScripts("/lib.js") })()'],
    ['own-folder', 'var { src } = document.currentScript'],
    ['own-folder', 'const { currentScript } = document, base = currentScript.src'],
    [
      'relative-import',
      'const views = "./views/"; function view(name) { const url = `${views}${name}.js`; return import(url) }',
    ],
    ['relative-import', 'function view(wide) { return import(wide ? "/a.js" : "./b.js") }'],
    ['writes-script', '(function (d) { d.write(`<SCRIPT src=x.js></SCRIPT>`) })(document)'],
  ])('%s: %s', async (kind, text) => {
    const { site, warnings } = await bundled([`\n${text}`, 'var last'], { minimize: true });
    expect(warnings).toMatchObject([
      { kind, file: site.at('js/0.js'), line: 2, remedy: expect.stringContaining('silence') },
    ]);
    expect((await site.build()).warnings).toEqual(warnings);
    site.write(config({ paths: ['js'], silence: [{ paths: ['js/0.js'], warnings: [kind] }] }));
    expect((await site.build()).warnings).toEqual([]);
    site.write(
      config({ paths: ['js'] }, { silence: [{ paths: ['js/1.js'] }, { paths: ['js/*'], warnings: ['copy'] }] }),
    );
    expect((await site.build()).warnings).toHaveLength(1);
  });

  test('ordinary code gets none', async () => {
    const scripts = [
      '// document.currentScript.src\nvar s = "import(\'./a.js\')"; document.write("<p>" + s + "</p>")',
      '(function (d) { var a = d.createElement("script"), m = d.getElementsByTagName("script")[0]; a.src = "/x.js"; m.parentNode.insertBefore(a, m) })(document)',
      'function load() { return import("/views/a.js") } if (typeof importScripts === "function") importScripts("a.js")',
      'on("x", function () { /* nothing to do */ })',
      'document.write(\'<script src="/last.js"><\\/script>\')',
    ];
    const { warnings, code } = await bundled(scripts, { minimize: true });
    expect([warnings, code.includes('nothing to do')]).toEqual([[], false]);
  });

  test('common libraries get none', async () => {
    const paths = [
      'jquery/dist/jquery.js',
      'lodash/lodash.js',
      'moment/moment.js',
      'bootstrap/dist/js/bootstrap.bundle.js',
      'select2/dist/js/select2.js',
      'd3/dist/d3.js',
      'angular/angular.js',
    ];
    const site = project(
      config({ paths: paths.map((name) => `node_modules/${name}`) }, { minimize: true }),
      paths.map((name) => name.split('/')[0]),
    );
    expect((await site.build()).warnings).toEqual([]);
  });
});

describe('parameter names that libraries read', () => {
  test('Prototype and AMD', async () => {
    const { code } = await bundled(
      [
        'var o = { draw($super, other) { return $super() + other } }, m; function define(n, f) { m = f }',
        'define("page", function (require, exports) { exports.cart = require("cart") })',
      ],
      { minimize: true },
    );
    const [draw, module] = evaluate(code).get('[String(o.draw), String(m)]');
    expect(draw).toMatch(/^draw\(\$super,\w\)/);
    expect(module).toMatch(/^function\(require,exports\)\{exports\.cart=require\(["']cart["']\)/);
  });

  test('AngularJS, also across files', async () => {
    const site = project(
      {
        'js/a.js':
          'function Elsewhere(rate) { this.n = rate } var App = {}; (function () { App.make = function (rate) { return rate } })()',
        'js/b.js': 'function unrelated(longName) { return [longName].filter(function (item) { return item }) }',
        'js/c.js': `(function () {
          angular.module("m", []).value("rate", 2).value("tax", 3).value("fee", 4).value("tip", 5)
            .filter("gross", function (rate) { return function (n) { return n * rate } })
            .factory("below", below).service("Elsewhere", Elsewhere).factory("made", App.make)
            .service("K", class { constructor(fee) { this.n = fee } })
            .provider("p", function () { this.$get = function (tip) { return tip } });
          function below(tax) { return tax }
        })();
        var get = angular.injector(["ng", "m"]).get;
        var got = [get("grossFilter")(3), get("below"), get("Elsewhere").n, get("made"), get("K").n, get("p")]`,
        ...config({ paths: ['node_modules/angular/angular.min.js', 'js'] }, { minimize: true }),
      },
      ['angular'],
    );
    await site.build();
    expect(await (await openWith(site, ['out/bundle.js'])).evaluate('got')).toEqual([6, 3, 2, 2, 4, 5]);
    expect(site.read('out/bundle.js')).not.toMatch(/longName|\(item\)/);
  });

  test.each([
    { paths: ['a.js'], target: 'es2017' },
    { paths: [], js_in: ['a.js'] },
  ])('also where they hide an outer name: %j', async (rule) => {
    const site = project({
      'a.js': `(function () {
        var rate = 2, $super = 3, mine = 4; window.found = [rate, $super, mine];
        var keep = function (name, f) { found.push(String(f).split(/[()]/)[1].replaceAll(" ", "")) };
        ({ filter: keep }).filter("gross", function (rate) { return rate?.a });
        keep("page", function (require, exports) { exports.cart = require("cart") });
        keep("draw", function ($super) { return $super() });
        keep("own", function (mine) { return mine });
      })()`,
      ...config(rule, { minimize: true, reserved: ['mine'] }),
    });
    await site.build();
    expect(evaluate(site.read('out/bundle.js')).get('found')).toEqual([
      2,
      3,
      4,
      'rate',
      'require,exports',
      '$super',
      'mine',
    ]);
  });

  test('reserved names stay, and compress rewrites', async () => {
    const scripts = ['function f(mine, other) { if (true) { return mine + other } }'];
    expect((await bundled(scripts, { minimize: true, reserved: ['mine'] })).code).toMatch(
      /^function f\(mine,\w\)\{if\(true\)/,
    );
    for (const target of [undefined, 'es5'])
      expect((await bundled(scripts, { minimize: true, compress: true, target })).code).not.toContain('true');
  });
});

describe.each([false, true])('minimize: %s', (minimize) => {
  test('an earlier file can call the functions of a later one', async () => {
    const { code } = await bundled(
      [
        'var r = [f(), g(), h()]',
        'function f() { return 1 }',
        '"use strict"; function g() { return !this } function h(a = 3) { return [a, !this] }',
      ],
      { minimize },
    );
    expect(evaluate(code).get('r')).toEqual([1, true, [3, true]]);
  });

  test('a var may have the name of its catch parameter', async () => {
    const text =
      'var r = (function (a, b) { { let one = 6; try { throw 7 } catch (two) { var two = 8 } } return two })()';
    for (const padding of ['', `// ${'-'.repeat(20_000)}\n`])
      expect(evaluate((await bundled([padding + text], { minimize })).code).get('[r]')).toEqual([null]);
  });

  test('text that code reads of itself stays', async () => {
    const scripts = [
      'function page() {/*\n<b>x</b>\n*/}\nvar query = () => {/*\nSELECT 1\n*/}',
      'function own(__proto__) { return Object.keys({ __proto__ }) }',
      Buffer.from('\ufeffvar raw = [String.raw`д\\n${1}`, (function () { return/д/.source })()]'),
    ];
    const { site } = await bundled(scripts, { minimize });
    const found = evaluate(site.contents('out')['bundle.js']).get('[String(page), String(query), own(1), raw]');
    expect(found).toEqual([
      expect.stringContaining('<b>x</b>'),
      expect.stringContaining('SELECT 1'),
      ['__proto__'],
      ['д\\n1', 'д'],
    ]);
  });

  test('lowering keeps classes, their names and constants', async () => {
    const { code } = await bundled(
      [
        '// Cart class\nclass Cart { items = []; static one = new Cart() }\nconst o = { ...window.a }',
        'var r = [Cart.name, Cart.one.items]; try { o = 1 } catch (e) { r.push(e.name) }',
      ],
      { minimize, target: 'es2017' },
    );
    const scope = evaluate(code);
    expect([scope.get('r'), scope.globals()]).toEqual([['Cart', [], 'TypeError'], ['r']]);
  });

  test('isolate_errors reports a throw as a tag does, and goes on', async () => {
    const scripts = [
      'var log = []; window.onerror = function (m, f, l, c, e) { log.push(e.message || e) }; function reportError() {}',
      'const K = 1; function up() { return K } nope(); log.push("not reached"); var v = 1; const L = 2',
      '"use strict"; let n = 5; log.push(K, up()); throw "text"; class C {}',
      'log.push(n, v); if (log) { function inBlock() {} } try { K = 2 } catch (e) { log.push(e.name) } null.x; function after() {}',
      'let own = 1; { function own() {} } if (log) function own() {} log.push(typeof after, typeof inBlock, own)',
    ];
    const { site, names } = await bundled(scripts, { minimize, isolate_errors: true });
    const observe = async (files) =>
      (await openWith(site, files)).evaluate('[log, Object.keys(window).sort(), Object.keys(String)]');
    const tags = await observe(names);
    expect(tags[0]).toHaveLength(11);
    expect(await observe(['out/bundle.js'])).toEqual(tags);
  });

  test('text from another encoding is right on a page in that encoding', async () => {
    const source = Buffer.from('var s = "\xc4\xe0", \xc4 = /\xe0/.test(s), t = `\\\xe0` // \xc4', 'latin1');
    const { site } = await bundled([source, '\uFEFFvar u = "é😀"', 'var e = "\\u20ac" // é'], {
      minimize,
      encoding: 'windows-1251',
    });
    site.write({ 'p.html': '<!doctype html><meta charset="windows-1251"><script src="out/bundle.js"></script>' });
    const page = await visit(`${await serve(site.root)}/p.html`);
    expect(await page.evaluate('[s, Д, t, u, e]')).toEqual(['Да', true, 'а', 'é😀', '€']);
  });

  test('extreme code builds, or meets a stated limit', async () => {
    const sum = (count) => `var x = "é", r = ${Array.from({ length: count }, () => '"<li>;" + x').join(' + ')}`;
    const { site, code } = await bundled(
      [`// function\n${'/**/ '.repeat(40)}`, `"use strict"; ${sum(20_000)}`, 'let x2'],
      { minimize },
    );
    expect(evaluate(code).get('r.length')).toBe(120_000);
    for (const text of [sum(150_000), `${'['.repeat(30_000)}${']'.repeat(30_000)}`]) {
      site.write({ 'js/1.js': text });
      expect(await site.errors()).toMatchObject([
        { file: site.at('js/1.js'), remedy: expect.stringContaining('limit') },
      ]);
    }
  });
});

test('code that a tool made invalid fails the build, and names its source', async () => {
  // This is the one place where a sloppy `var` cannot become an assignment.
  const site = project({
    'a.js': 'let k; for (var i = 0 in {});',
    'b.js': '1',
    ...config({ paths: ['.'] }, { isolate_errors: true }),
  });
  expect(await site.errors()).toMatchObject([{ file: site.at('a.js'), message: expect.stringContaining('not valid') }]);
});

test.runIf(process.platform === 'linux')(
  'the plain parser gives the same bytes where address space is short',
  async () => {
    const site = project(
      {
        'a.js': 'function f(o, v) { with (o) { return v } }',
        ...config({ paths: ['node_modules/jquery/dist/jquery.js', 'a.js'] }, { minimize: true }),
      },
      ['jquery'],
    );
    await site.build();
    const fast = site.contents('out');
    site.remove('out');
    const limited = await run('sh', ['-c', 'ulimit -v 2000000; exec "$0" "$1" build', process.execPath, cliPath], {
      cwd: site.root,
    });
    expect([limited.status, limited.stderr, site.contents('out')]).toEqual([0, '', fast]);
  },
);
