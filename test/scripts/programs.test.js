import fc from 'fast-check';
import vm from 'node:vm';
import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';

/** `$` and `%` become names that clash, `#` a number, and `…` more statements. */
const LEAVES = [
  'var $ = #;',
  'var $;',
  '$ = #;',
  'see(() => $);',
  'see(() => typeof $);',
  'see(() => $());',
  'function $() { return # }',
  'if (log) function $() { return # }',
  'see(() => eval("$"));',
  'eval("var $ = #");',
  'see(() => Number("#"));',
  'see(() => undefined);',
  '/* let $ = 1; with (x) { */',
  '// class $\n',
  'see(() => "function $(){} /*! x */ </script> \\u20ac");',
  'see(() => String.raw`</script>${#}`);',
];
const BLOCKS = [
  '{ … }',
  '{ let $ = #; … }',
  'if (!log) { … }',
  'switch (1) { case 0: … case 1: … }',
  'for (let $ of [#]) { … }',
  'with ({ $: # }) { … }',
  'try { throw # } catch ($) { … }',
  'try { throw {} } catch ({ $ = % }) { … }',
  '(function ($) { … })(#);',
  '(function $() { … })();',
  '(function ($ = () => %) { … see($) })();',
  '(function (Number, undefined) { … })(() => #, #);',
  '(() => { … })();',
  '(function () { "use strict"; … })();',
];
const name = fc.constantFrom('alpha', 'beta', 'e', 't');
const { body } = fc.letrec((tie) => ({
  body: fc.array(fc.oneof({ maxDepth: 4 }, tie('leaf'), tie('block')), { minLength: 1, maxLength: 4 }),
  leaf: fc.tuple(fc.constantFrom(...LEAVES), name, name),
  block: fc.tuple(fc.constantFrom(...BLOCKS), name, name, tie('body')),
}));
const PRELUDE = `var log = [], depth = 0, alpha, beta, e, t;
  function see(f) { if (depth > 2) return; depth++; try { var v = f(); log.push(typeof v === "function" ? "function" : v) } catch (error) { log.push(error.name) } depth-- }`;

function isValid(text) {
  try {
    return Boolean(new vm.Script(text));
  } catch {
    return false;
  }
}

function observe(scripts) {
  const scope = vm.createContext();
  vm.runInContext(`${PRELUDE}; function reportError(error) { log.push("threw " + error.name) }`, scope);
  for (const script of scripts)
    try {
      vm.runInContext(script, scope);
    } catch (error) {
      scope.reportError(error);
    }
  return vm.runInContext('JSON.stringify(log)', scope);
}

test.each([
  ['short', ''],
  ['long', `\n(function () { ${'(function () { return 0 })();'.repeat(800)} })()`],
])('%s programs full of hazards act the same minimized', async (_, filler) => {
  const site = project(config({ paths: ['js'] }, { minimize: true, isolate_errors: true, cache: false }));
  const property = fc.asyncProperty(fc.array(body, { minLength: 6, maxLength: 6 }), async (programs) => {
    let counter = 0;
    const print = (statements) =>
      statements
        .map(([text, first, second, inner]) =>
          text
            .replaceAll(/\$(?!\{)/g, first)
            .replaceAll('%', second)
            .replaceAll('#', () => ++counter)
            .replaceAll('…', () => print(inner)),
        )
        .join(' ');
    // Every other program is local throughout, so that its names can be shortened.
    const texts = programs
      .map((each, index) => (index % 2 ? `(function (alpha, beta) { ${print(each)} })(1, 2)` : `{ ${print(each)} }`))
      .map((text) => (isValid(text) ? text + filler : ''));
    site.write(Object.fromEntries(texts.map((text, index) => [`js/${index}.js`, text])));
    await site.build();
    expect(observe([site.read('out/bundle.js')]), texts.join('\n').replaceAll(filler || '\0', '')).toBe(observe(texts));
  });
  await fc.assert(property, { seed: 20_261_222, numRuns: (filler ? 15 : 80) * Number(process.env.RUNS ?? 1) });
});
