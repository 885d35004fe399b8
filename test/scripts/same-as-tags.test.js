import { describe, expect, test } from 'vitest';
import { openWith } from '../support/browser.js';
import { config, project } from '../support/project.js';

/** Name, files, an expression for the page, and its value. The same must come of separate tags. */
const CASES = [
  ['a function for onclick', ['function hi(){ return 1 }'], '[hi.name, window.hi === hi]', ['hi', true]],
  ['top-level this', ['(function(g){g.L=1})(this)'], 'L', 1],
  [
    'the browser branch of UMD',
    [
      '(function(r,f){typeof exports==="object"?module.exports=f():typeof define==="function"?define(f):r.U=f()})(this,function(){return 7})',
    ],
    'U',
    7,
  ],
  [
    'files without a semicolon',
    ['(function(){window.a=1})()', '(function(){window.b=2})()', '[3].forEach(function(n){window.c=n})', '`x`.length'],
    '[a,b,c]',
    [1, 2, 3],
  ],
  ['a last line that is a comment', ['window.a=1 // note', 'window.b=2'], '[a,b]', [1, 2]],
  ['sloppy after strict', ['"use strict"; var a = 1', 'r = 2'], '[window.a, r]', [1, 2]],
  [
    'strict after sloppy',
    ['x = 1', '"use strict"; function f(){return this}'],
    '[typeof window.f, f() === undefined, f.name]',
    ['function', true, 'f'],
  ],
  [
    'a directive after comments and another directive',
    ['1', "// c\n/* d */ 'other'\n'use strict'\ntry { oops = 1 } catch (e) { var r = e.name }"],
    'r',
    'ReferenceError',
  ],
  [
    'strict lexical names',
    [
      '"use strict"; let n = 1; const who = function(){ return this }, {d = function(){ return this }} = {}; class K {} function up(){ n++ }',
      'up(); n += 10; var seen = [n, who() === undefined, who.name, d() === undefined, K.name, "n" in window]',
    ],
    'seen',
    [12, true, 'who', true, 'K', false],
  ],
  [
    'strict var in every position',
    [
      '"use strict"\nvar a\n(function(){})\nfor (var i = 0; i < 2; i++) { var [b] = [i] }\nfor (var k in {p:1}); for (var {v} of [{v:4}]); if (a) var no = 1; else var yes = 2\ntry { throw 1 } catch (e) { var c = this === window }\n{ function inner(){} }',
    ],
    '[i,b,k,v,"no" in window,yes,c,typeof inner]',
    [2, 1, 'p', 4, true, 2, true, 'undefined'],
  ],
  [
    'hoisting in a strict file',
    [
      '"use strict"; var r = f(); function f(a = 5, ...b){ return a }\nfunction f(){ return 6 }\nasync function g(){}\nfunction* h(){}',
    ],
    '[r, g.name, h.name]',
    [6, 'g', 'h'],
  ],
  [
    'a strict function named as a property of the window',
    ['var o = {}; o.status = 1', '"use strict"; function status(){ return 3 } function history(){ return 4 }'],
    '[status(), history()]',
    [3, 4],
  ],
  [
    'one function name in two files',
    ['function f(){return 1} var r=f()', 'var early = f(); function f(){return 2}'],
    '[r, early, f(), f.name]',
    [1, 2, 2, 'f'],
  ],
  ['a function after a var of its name', ['var f = 1', 'function f(){return 2}'], 'f()', 2],
  [
    'a function after an assignment to the window',
    ['window.f = 1; window["g"] = 1; h = 1', 'function f(){return 2} function g(){return 3} function h(){return 4}'],
    '[f(),g(),h()]',
    [2, 3, 4],
  ],
  [
    'a replaced function that calls itself',
    ['function f(){return 0}', 'function f(n){return n ? f(n-1) : 1} var old = f', 'function f(){return 9}'],
    'old(1)',
    9,
  ],
  ['a let that another file changes', ['let n = 1; function get(){ return n }', 'n = 2'], 'get()', 2],
  [
    'unused top-level names',
    ['const k = 1; let l = 2; class C {} var v = 3; function f(){}'],
    '[k, l, C.name, v, f.name]',
    [1, 2, 'C', 3, 'f'],
  ],
  [
    'hashbang and byte-order mark',
    ['window.a=1', '#!/usr/bin/env node\nwindow.b=2', '\uFEFFwindow.c=3'],
    '[a,b,c]',
    [1, 2, 3],
  ],
  ['HTML comments', ['<!-- old\nvar a = 1\n--> end', '--> start\nvar b = 2'], '[a,b]', [1, 2]],
  [
    'division, regular expressions and templates',
    ['var b=8,c=2,d=2,s=\'"\',a = b /c/ d, t=/"/.test(s), p=a + +b, m=a - -b, n=`x${`y${a}`}\n`'],
    '[a,t,p,m,n]',
    [2, true, 10, 10, 'xy2\n'],
  ],
  [
    'with and eval',
    ['function w(o){ var value = 1; with (o) { return value } } function e(){ var secret = 5; return eval("secret") }'],
    '[w({value: 2}), w({}), e()]',
    [2, 1, 5],
  ],
  [
    'functions in blocks',
    [
      'if (true) { function top1(){ return 1 } } function o(x){ if(x){function helper(){return 1}} else {function helper(){return 2}} return helper() } function p(x){ var other = 1; if (x) { function other(){} } return typeof other }',
    ],
    '[top1(), o(true), o(false), p(true), p(false)]',
    [1, 1, 2, 'function', 'number'],
  ],
  [
    'a library with a sloppy head and a strict body',
    [
      '(function(f){ if (f) { function helper(){ return 1 } } else { function helper(){ return 2 } } window.L = f(helper) })(function(h){ "use strict"; { function h(){} } return h() })',
      'let { a: { b: deep } } = { a: { b: 2 } }; function get(){ return deep }',
      'deep++',
    ],
    '[L, get()]',
    [1, 3],
  ],
  [
    'sloppy-only syntax',
    ['var yield = 010, let = "\\101", await = 1; function f(a, a){ arguments[1] = 3; return a }'],
    '[window.yield, window.let, f(1, 2)]',
    [8, 'A', 3],
  ],
  ['a call that is marked pure', ['var n = 0; function f(){ n++ } /* @__PURE__ */ f()'], 'n', 1],
  [
    'class names inside functions',
    ['var make = function(){ class Widget {} return new Widget() }'],
    'make().constructor.name',
    'Widget',
  ],
  [
    'a comment that looks like a keyword',
    ['// a plain let\nlet n = 1; function get() { return n }', 'n = 2'],
    'get()',
    2,
  ],
  [
    'a function after anything that an earlier file did to the window',
    [
      'Object.assign(window, { show() { return 1 } }); window["hi" + "de"] = 1; var once = 1, name = "x"',
      'function show(){ return 2 } function hide(){} function once(){}',
    ],
    '[show(), typeof hide, typeof once, Object.keys(String)]',
    [2, 'function', 'function', []],
  ],
  [
    'the text of a strict function',
    ['1', '"use strict"; function Foo() {} function Bar(a = 1) {}'],
    '[Foo, Bar].map((f) => String(f).slice(0, 12))',
    ['function Foo', 'function Bar'],
  ],
  [
    'a call for its throw',
    ['function ok(s) { try { decodeURIComponent(s); return true } catch (e) { return false } }'],
    'ok("%")',
    false,
  ],
  ['a builtin of its own', ['function Number(x) { return "own" }', 'var r = Number("2")'], 'r', 'own'],
  ['a function in a dead block', ['if (0) { function f() {} } var r = typeof f + f'], 'r', 'undefinedundefined'],
  [
    'text that code reads',
    ['var r = [String.raw`</script>é`, /é<\\/script>/.source, "\\u20ac"]'],
    'r',
    ['</script>é', 'é<\\/script>', '€'],
  ],
  ['document.all', ['function none(x) { return x === undefined || x === null }'], 'none(document.all)', false],
  [
    'a default in a catch pattern',
    ['function f() { var a = 1; try { throw {} } catch ({ b = a }) { let a = 2; return [a, b] } }'],
    'f()',
    [2, 1],
  ],
  [
    'names that code reads',
    [
      'var r = (function () { function Widget() {} var make = function () {}; return [new Widget().constructor.name, make.name] })(), g = function inner() {}',
    ],
    '[r, g.name]',
    [['Widget', 'make'], 'inner'],
  ],
  [
    'a comment as a string',
    ['function text(f) { return String(f).split(/\\/\\*|\\*\\//)[1] }', 'var r = text(function () {/*\n<p>a</p>\n*/})'],
    'r',
    '\n<p>a</p>\n',
  ],
  [
    'a strict let that its own initializer sees',
    [
      '1',
      '"use strict"; let o = { get: () => o }, [p, q] = [1, 2]; const get = o.get, { x, y } = { x: 3, y: 4 }',
      'o = 5; try { x = 0 } catch (e) { var r = e.name }',
    ],
    '[get(), p, q, x, y, r]',
    [5, 1, 2, 3, 4, 'TypeError'],
  ],
  ['a private name in eval', ['class A { #secret = 1; get() { return eval("this.#secret") } }'], 'new A().get()', 1],
  ['a class named by a default', ['function f([kind = class {}]) { return kind.name }'], 'f([])', 'kind'],
  ['empty files', ['', '// nothing', '"use strict"', 'r = 1'], 'r', 1],
];

/** Of a long script only an outline is parsed, so the cases get a run in that size. */
test.each(CASES)('in a long file: %s', async (_, scripts, expression, value) => {
  const filler = `\n;(function () { ${'(function () { return "filler" })();'.repeat(700)} })()`;
  const files = Object.fromEntries(scripts.map((text, index) => [`js/${index}.js`, text + filler]));
  const site = project({ ...files, ...config({ paths: ['js'] }, { minimize: true }) });
  await site.build();
  expect(await (await openWith(site, ['out/bundle.js'])).evaluate(expression)).toEqual(value);
});

describe.each([false, true])('minimize: %s', (minimize) => {
  test.each(CASES)('%s', async (_, scripts, expression, value) => {
    const files = Object.fromEntries(scripts.map((text, index) => [`js/${index}.js`, text]));
    const site = project({ ...files, ...config({ paths: ['js'] }, { minimize }) });
    await site.build();
    const observe = async (page) => ({
      value: await page.evaluate(expression),
      errors: page.errors,
      globals: await page.evaluate('Object.keys(window).sort()'),
    });
    const bundled = await observe(await openWith(site, ['out/bundle.js']));
    expect(bundled).toMatchObject({ value, errors: [] });
    expect(bundled).toEqual(await observe(await openWith(site, Object.keys(files))));
  });

  test.each([
    ['const k=1', 'const k=2'],
    ['var k', '\nlet k'],
    ['class k{}', 'function k(){}'],
    ['let {a, b: [k]} = {b: []}', '"use strict"; if (1) { var k }'],
    ['let /* c */ k', 'const\nk = 1'],
  ])('%j and %j clash', async (a, b) => {
    const site = project({ 'js/a.js': a, 'js/b.js': b, ...config({ paths: ['js'] }, { minimize }) });
    const [error] = await site.errors();
    expect(error.message).toMatch(/"k".*js\/a\.js.*js\/b\.js/);
    expect(error.file).toBe(site.at('js/b.js'));
    expect(error.lineText[error.column - 1]).toBe('k');
    expect(site.has('out')).toBe(false);
  });

  test('a name that the window refuses is an error, not a dead bundle', async () => {
    const [error] = await project({ 'a.js': '\nlet top = 1', ...config({ paths: ['a.js'] }, { minimize }) }).errors();
    expect(error).toMatchObject({ line: 2, message: expect.stringContaining('"top"') });
  });

  test("a source's map comment goes, and the same text in a string stays", async () => {
    const site = project({
      'a.js':
        'var s = "//# sourceMappingURL=gone.map", t = `\n//# sourceMappingURL=kept.map\n`;\n//# sourceMappingURL=gone.map',
      ...config({ paths: ['a.js'] }, { minimize }),
    });
    await site.build();
    expect(site.read('out/bundle.js').match(/gone\.map/g)).toHaveLength(1);
    expect(await (await openWith(site, ['out/bundle.js'])).evaluate('[s, t]')).toEqual([
      '//# sourceMappingURL=gone.map',
      '\n//# sourceMappingURL=kept.map\n',
    ]);
  });

  test.each(['var a = ;', 'if (x)', 'let a; let a', 'return 1', '"use strict"; with (a) {}', '/* open'])(
    '%j is a located error',
    async (text) => {
      const site = project({
        'a.js': `\n${text}`,
        'b.js': 'b()',
        ...config({ paths: ['a.js', 'b.js'] }, { minimize }),
      });
      expect((await site.errors())[0]).toMatchObject({ file: site.at('a.js'), line: 2, remedy: expect.any(String) });
    },
  );
});

test('mangle: false keeps the parameter names that AngularJS injects by', async () => {
  const site = project(
    {
      'app.js': 'var got = angular.injector(["ng"]).invoke(function ($parse) { return $parse("1 + 2")() })',
      ...config({ paths: ['node_modules/angular/angular.js', 'app.js'] }, { minimize: true, mangle: false }),
    },
    ['angular'],
  );
  await site.build();
  expect(await (await openWith(site, ['out/bundle.js'])).evaluate('got')).toBe(3);
});

test('a build never runs the code that it bundles', async () => {
  const site = project({
    'a.js': 'while (true) {}',
    'b.js': '}; while (true) {} {',
    ...config({ paths: ['a.js', 'b.js'] }),
  });
  expect((await site.errors()).map(({ file }) => file)).toContain(site.at('b.js'));
});
