import fs from 'node:fs';
import path from 'node:path';
import * as sass from 'sass';
import { sassTypes } from 'rulebundle';
import { describe, expect, test } from 'vitest';
import { config, project } from '../support/project.js';

describe.each(['sass-embedded', 'sass'])('%s', (implementation) => {
  const prepare = (files, settings = {}, options = {}) =>
    project({
      ...files,
      ...config({ paths: ['main.scss'] }, { minimize: true, sass: { implementation, ...settings }, ...options }),
    });
  const css = async (site, options) => {
    await site.build({ sass: options });
    return site.read('out/bundle.css').trim();
  };

  test('loads are relative first, then importers, load paths, SASS_PATH, packages and tsconfig paths', async () => {
    const places = [
      'x.scss',
      'imported/x.scss',
      'lib/x.scss',
      'env/x.scss',
      'node_modules/x/_index.scss',
      'mapped/x.scss',
    ];
    const site = prepare(
      {
        'main.scss': '@use "x";',
        ...Object.fromEntries(places.map((name, index) => [name, `a{order:${index}}`])),
        'importer.mjs': 'export default { findFileUrl: (url) => new URL(`imported/${url}`, import.meta.url) }',
        'tsconfig.json': { compilerOptions: { paths: { x: ['./mapped/x'] } } },
      },
      { importers: 'importer.mjs', load_paths: ['lib'] },
    );
    for (const [index, name] of places.entries()) {
      expect(await site.cli(['run'], { env: { SASS_PATH: ['gone', 'env'].join(path.delimiter) } })).toMatchObject({
        status: 0,
      });
      expect(site.read('out/bundle.css')).toBe(`a{order:${index}}\n`);
      site.remove(name);
    }
  });

  test('packages resolve in every spelling, also in a pnpm layout', async () => {
    const store = 'node_modules/.pnpm/a@1/node_modules';
    const site = prepare({
      'main.scss':
        '@use "~a/one"; @use "pkg:@s/b"; @use "@s/b/two" as t; @use "c"; @use "node_modules/c/three"; @use "pkg:a/one" as again;',
      [`${store}/a/_one.scss`]: '@use "dep/d"; .one{top:0}',
      [`${store}/dep/d.sass`]: '.dep\n  left: 0',
      'node_modules/@s/b/package.json': {
        exports: { '.': { sass: './s/i.scss', default: './i.js' }, './*': { sass: './s/_*.scss' } },
      },
      'node_modules/@s/b/s/i.scss': '.b{right:0}',
      'node_modules/@s/b/s/_two.scss': '.two{bottom:0}',
      'node_modules/c/package.json': { main: 'c.js', style: 'c.css' },
      'node_modules/c/c.css': '.c{order:0}',
      'node_modules/c/three.scss': '.three{order:1}',
    });
    fs.symlinkSync(site.at(`${store}/a`), site.at('node_modules/a'), 'junction');
    expect((await css(site)).match(/\.\w+/g)).toEqual(['.dep', '.one', '.b', '.two', '.c', '.three']);
  });

  test("warnings of packages are hidden, and the user's own are located", async () => {
    const noisy = `@warn "from package"; ${'a{top:abs(-1%)}'.repeat(9)}`;
    const site = prepare(
      {
        'main.scss': '@use "p/a"; @use "own";\n@debug 1;',
        'node_modules/p/_a.scss': noisy,
        'lib/_own.scss': '\n@warn "mine";\nb{top:abs(-1%)}',
      },
      { load_paths: ['lib'] },
    );
    const places = async (options) =>
      (await site.build({ sass: options })).warnings.map(({ file, line }) => `${path.basename(file)}:${line}`);
    expect(await places()).toEqual(['_own.scss:2', '_own.scss:3', 'main.scss:2']);
    expect(await places({ silenceDeprecations: ['abs-percent'] })).toEqual(['_own.scss:2', 'main.scss:2']);
    expect(await places({ quietDeps: false })).toContain('_a.scss:1');
  });

  test('an error is located in its partial, and names the caller', async () => {
    const site = prepare({
      'main.scss': '@use "p/a";\n\nb{@include a.m}',
      'node_modules/p/_a.scss': '@mixin m {\n  @error "no";\n}',
      '_q.scss': '/* #bundler remove */\n\n/* #bundler remove */\na{top:$x}',
    });
    expect(await site.errors()).toMatchObject([{ message: '"no"', file: site.at('main.scss'), line: 3 }]);
    site.write({ 'main.scss': '@use "q";' });
    expect(await site.errors()).toMatchObject([
      {
        file: site.at('_q.scss'),
        line: 4,
        column: 7,
        lineText: 'a{top:$x}',
        remedy: expect.stringContaining('main.scss:1'),
      },
    ]);
  });

  test('indentation and line ends follow the settings', async () => {
    const site = prepare(
      { 'main.scss': '@media print{a{top:0}}' },
      {},
      { minimize: false, sass_opts: '--indent-type tab --indent-width=1 --linefeed crlf' },
    );
    expect(await css(site)).toBe('@media print {\r\n\ta {\r\n\t\ttop: 0;\r\n\t}\r\n}');
  });

  test('environments choose overrides, which may load their base', async () => {
    const site = prepare(
      {
        'main.scss': '@use "d/style"; @use "other"; @use "plain.scss";',
        'd/style.scss': '.base{order:0}',
        'd/style.custom.scss': '@use "helper"; @use "style"; .custom{order:1}',
        'd/_helper.scss': '@use "style";',
        'd/style.production.scss': '.unused{order:2}',
        '_other.scss': '.unused{order:3}',
        '_other.production.sass': '.production\n  order: 4',
        'plain.scss': '.plain{order:5}',
      },
      { environments: ['custom', '$MODE'] },
    );
    await site.cli(['run'], { env: { MODE: 'production' } });
    expect(site.read('out/bundle.css').match(/\.\w+/g)).toEqual(['.base', '.custom', '.production', '.plain']);
    await site.cli(['run']);
    expect(site.read('out/bundle.css')).toContain('.unused{order:3}');
  });

  test('modern importers and functions work, whichever Sass made their values', async () => {
    const site = prepare({
      'main.scss':
        '@use "sass:map"; @use "db:theme"; $r: make(2px); a{top:map.get($r, n);color:map.get($r, c);content:map.get($r, l);left:theme.$x}',
    });
    const importer = {
      canonicalize: (url) => (url.startsWith('db:') ? new URL(url) : null),
      load: async () => ({ contents: '$x: 1px;', syntax: 'scss' }),
    };
    const make = async ([n]) => {
      const values = {
        n: new sass.SassNumber(n.value * 2, 'px'),
        c: new sass.SassColor({ red: 255, green: 0, blue: 0 }),
        l: new sass.SassList([new sass.SassString('a'), sass.sassNull, new sass.SassString('b')], { separator: ' ' }),
      };
      return new sass.SassMap(
        Object.entries(values).reduce(
          (map, [key, value]) => map.set(new sass.SassString(key), value),
          new sass.SassMap().contents,
        ),
      );
    };
    expect(await css(site, { importers: [importer], functions: { 'make($n)': make } })).toBe(
      'a{top:4px;color:red;content:"a" "b";left:1px}',
    );
  });

  test('node-sass functions get and give every type, at once or through done', async () => {
    const site = prepare(
      {
        'main.scss':
          '@use "sass:meta"; a{--a:#{meta.inspect(same((k: (1px 2px, "s", true, null), c: rgba(1, 2, 3, 0.5))))};top:later(2px);color:tint();order:count(1, 2, 3)}',
      },
      {},
      { minimize: false },
    );
    const legacyFunctions = {
      'same($v)': (value) => value,
      'later($n)': (n, done) => setTimeout(() => done(new sassTypes.Number(n.getValue() + 1, n.getUnit())), 5),
      'tint()': () => sassTypes.Color(0xff_00_88_cc),
      count: (...args) => sassTypes.Number(args.length - 1),
    };
    expect((await css(site, { legacyFunctions })).split(/\n\s*/)).toEqual([
      'a {',
      '--a:(k: (1px 2px, "s", true, null), c: rgba(1, 2, 3, 0.5));',
      'top: 3px;',
      'color: #0088cc;',
      'order: 3;',
      '}',
    ]);
  });

  test('node-sass importers give files or contents, and see who asks', async () => {
    const site = prepare({
      'main.scss': '@use "text"; @use "alias"; @use "passed";',
      'real/_a.scss': '@use "b"; .a{order:1}',
      'real/_b.scss': '.b{order:2}',
      '_near.scss': '.near{order:3}',
      'lib/_passed.scss': '.p{order:4}',
    });
    const asked = [];
    const importer = [
      (url, prev) => (asked.push([url, path.basename(prev)]), url === 'text' ? { contents: '@use "near";' } : null),
      (url, _, done) => void setTimeout(() => done(url === 'alias' ? { file: 'real/a' } : null), 5),
    ];
    expect((await css(site, { importer, includePaths: ['lib'] })).match(/\.\w+/g)).toEqual(['.near', '.b', '.a', '.p']);
    expect(asked).toEqual([
      ['text', 'main.scss'],
      ['near', 'text'],
      ['alias', 'main.scss'],
      ['b', '_a.scss'],
      ['passed', 'main.scss'],
    ]);
  });

  test.concurrent.for([
    [{ legacyFunctions: { 'f()': () => JSON.parse('{') } }, /"f\(\)" failed.*JSON/],
    [{ legacyFunctions: { 'f()': () => 5 } }, /"f\(\)".*returned 5/],
    [{ legacyFunctions: { 'f()': (done) => done(sassTypes.Error('bad')) } }, /"f\(\)".*bad/],
    [{ functions: { 'f()': () => undefined } }, /"f\(\)".*returned undefined/],
    [
      {
        importer: function mine() {
          return new Error('bad');
        },
      },
      /"mine" failed: bad/,
    ],
    [
      {
        importer: function mine() {
          return 5;
        },
      },
      /"mine".*returned 5/,
    ],
    [{ importer: function silent(_url, _prev, _done) {} }, /"silent".*done\(\)/],
    [{ importers: [{ findFileUrl: () => 'text' }] }, /mporter number 1.*"text"/],
  ])(
    'a faulty extension gives a located error that names it: %#',
    async ([options, message], { expect: check, onTestFinished }) => {
      const site = project(
        {
          'main.scss': '\n@use "x"; a{top:f()}',
          'lib/_x.scss': '',
          ...config({ paths: ['main.scss'] }, { sass: { implementation, load_paths: ['lib'] } }),
        },
        [],
        onTestFinished,
      );
      const { errors } = await site.build({ sass: options }).catch((error) => error);
      check(errors).toMatchObject([{ file: site.at('main.scss'), line: 2, message: expect.stringMatching(message) }]);
    },
  );

  test('the file functions work, and a new file under a glob is seen', async () => {
    const site = prepare(
      {
        'main.scss':
          '@each $f in glob("img/*.png") { .#{basename($f, ".png")} { content: "#{$f}" } } a{content:"#{glob("*.png", "img")} #{dirname("../a/b.c")} #{extname("a.png")} #{joinPath("../a", "b/c")} #{resolvePath("/a/b", "../c")}"}',
        'img/a.png': '',
      },
      { file_functions: true },
    );
    expect(await css(site)).toBe('.a{content:"img/a.png"}a{content:"a.png ../a .png ../a/b/c /a/c"}');
    site.write({ 'img/b.png': '' });
    expect(await css(site)).toContain('.b{content:"img/b.png"}');
  });
});

test('what custom code reads is never stale, reported or not', async () => {
  const code = (report) =>
    `module.exports = { "read()"() { const file = __dirname + "/data.txt"; ${report} return { getValue: () => require("./helper.cjs") + require("fs").readFileSync(file, "utf8") } } }`;
  for (const report of ['', 'this.addDependency(file);']) {
    const site = project({
      'main.scss': 'a{top:read()}',
      'f.cjs': `require("./helper.cjs");${code(report)}`,
      'helper.cjs': 'module.exports = "1"',
      'data.txt': '1px',
      ...config({ paths: ['main.scss'] }, { sass_opts: '--functions f.cjs' }),
    });
    for (const [files, expected] of [
      [{}, '11px'],
      [{ 'data.txt': '2px' }, '12px'],
      [{ 'helper.cjs': 'module.exports = "3"' }, '32px'],
    ]) {
      site.write(files);
      await site.build();
      expect(site.read('out/bundle.css')).toContain(expected);
    }
  }
});

test('a glob builds each stylesheet of a tree, and two rules build two themes', async () => {
  const theme = (name) => ({
    paths: [],
    scss_in: ['s/**/*.scss'],
    opts: ['nojoin'],
    name: '[dir]/[name]',
    out: `out/${name}`,
    sass: { load_paths: [name] },
  });
  const site = project({
    's/a.scss': '@use "theme"; a{color:theme.$c}',
    's/sub/b.scss': '@use "../p";',
    's/_p.scss': 'p{top:0}',
    'dark/_theme.scss': '$c: black;',
    'light/_theme.scss': '$c: white;',
    'bundler.config.json': { watch: [theme('dark'), theme('light')] },
  });
  await site.build();
  expect(site.list('out/dark')).toEqual(['a.css', 'a.css.json', 'sub/b.css', 'sub/b.css.json']);
  expect([site.read('out/dark/a.css'), site.read('out/light/a.css')]).toEqual([
    'a {\n  color: black;\n}\n',
    'a {\n  color: white;\n}\n',
  ]);
  site.write({ 's/_p.scss': 'p{top:1px}' });
  expect((await site.build()).outputs.map(({ cached }) => cached)).toEqual([true, false, true, false]);
});

test("Sass 2 works when it is the project's own", async () => {
  const site = project(
    {
      'main.scss': '@use "p"; a{top:twice(p.$n);color:darken(red, 10%)}',
      '_p.scss': '$n: 2px;',
      ...config({ paths: ['main.scss'] }, { sass: { implementation: 'sass' } }),
    },
    ['sass=sass2'],
  );
  await site.build({ sass: { legacyFunctions: { 'twice($n)': (n) => sassTypes.Number(n.getValue() * 2, 'px') } } });
  // Only Sass 2 leaves darken() to the browser.
  expect(site.read('out/bundle.css')).toMatch(/top: 4px;\s+color: darken\(/);
});
