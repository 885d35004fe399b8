import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { config, project } from '../support/project.js';

/** `$` becomes a name that other files use too, `@` one that only this statement uses, `#` a number. */
const FRAGMENTS = [
  'var $ = #',
  'var $',
  'function $() { return # }',
  'function $() { return this === undefined }',
  'window.$ = #',
  'this["$"] = function () { return # }',
  'if (log) { function $() { return # } }',
  'for (var $ = 0; $ < 2; $++) log.push($)',
  'for (var $ in { p: # }) log.push($)',
  'var { p: $ = # } = {}',
  'try { throw # } catch (e) { var $ = e }',
  'log.push(show(window.$))',
  'log.push((function () { return this === undefined })())',
  'log.push(this === window)',
  'try { (function () { arguments.callee })() } catch (e) { log.push("strict") }',
  'let @ = #; later.push(function () { return @++ })',
  'const @ = function () { return this === undefined }; log.push(@(), @.name)',
  'class @ { static n = # } log.push(@.n)',
  'var @ = { ...{ p: # } }; log.push(@?.p ?? 0)',
  ';(function () { log.push(#) })()',
  ';[#].forEach((n) => log.push(n))',
  'log.push(# /2/ 1, /[/]/.source, `a${#}`)',
  '/*! kept # */',
  '// note',
];
const PRELUDE = 'var log = [], later = []; function show(v) { return typeof v === "function" ? [v()] : v }';

const statement = fc.record({
  fragment: fc.constantFrom(...FRAGMENTS),
  name: fc.constantFrom('a', 'b', 'c'),
  end: fc.constantFrom('\n', ';\n'),
});
const script = fc.record({
  head: fc.constantFrom('', '', '"use strict";\n', "/* x */ 'use strict'\n", '#!/bin/x\n'),
  body: fc.array(statement, { maxLength: 5 }),
});

test.each([
  [{ minimize: false }, 150],
  [{ minimize: true }, 150],
  [{ minimize: true }, 150, 'node_modules/p'],
  [{ minimize: true, target: 'es2017' }, 30],
  [{ minimize: true, target: 'es5' }, 30],
])('any sequence of scripts acts the same bundled, with %j', async (options, numRuns, folder = 'js') => {
  const site = project(config({ paths: [folder] }, { ...options, cache: false }));
  const property = fc.asyncProperty(fc.array(script, { minLength: 2, maxLength: 4 }), async (generated) => {
    let counter = 0;
    const fill = ({ fragment, name, end }) =>
      fragment
        .replaceAll(/\$(?!\{)/g, name)
        .replaceAll('@', `own${++counter}`)
        .replaceAll('#', counter) + end;
    // Every shared name is declared from the start: that a later file's names exist early is a known difference.
    const texts = [
      'var a = 0, b = 0, c = 0',
      ...generated.map(({ head, body }) => head + body.map(fill).join('').trimEnd()),
    ];
    site.write(Object.fromEntries([0, 1, 2, 3, 4].map((index) => [`${folder}/${index}.js`, texts[index] ?? ''])));
    await site.build();
    const observe = (scope) => [
      scope.get('[log, [a, b, c].map(show), later.map((f) => f())]'),
      options.target === 'es5' ? scope.globals().filter((name) => !name.startsWith('own')) : scope.globals(),
    ];
    expect(observe(evaluate(PRELUDE, site.read('out/bundle.js')))).toEqual(observe(evaluate(PRELUDE, ...texts)));
  });
  await fc.assert(property, { seed: 20_261_221, numRuns: numRuns * Number(process.env.RUNS ?? 1) });
});
