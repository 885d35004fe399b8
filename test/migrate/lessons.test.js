import { describe, expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { move } from '../support/move.js';
import { project } from '../support/project.js';

const gulpfile = (body) =>
  `const gulp = require('gulp'), { src, dest } = gulp, $ = require('gulp-load-plugins')();\n${body}`;
const SCRIPT = 'function twice(longName) {\n  return longName * 2;\n}\n';

describe.concurrent('what a plain reading of a build would lose', () => {
  test('steps after a compiler act on its result, or are reported', async ({ onTestFinished }) => {
    const files = {
      'gulpfile.js': gulpfile(`exports.default = gulp.series(
        () => src('a.scss').pipe($.sass()).pipe($.autoprefixer({ browsers: ['ie 11'], grid: true })).pipe($.header('/* @@v */'))
          .pipe($.replace('../../img/', '../img/')).pipe($.replace(/\\.a \\.b \\{/g, '.c {')).pipe($.replace('@@v', 'seven')).pipe(dest('out')),
        () => src('node_modules/icons/i.css').pipe($.replace('fonts/', '/f/')).pipe(dest('out')),
        () => src('a.js').pipe($.uglify()).pipe($.replace('}function', '};function')).pipe(dest('out')));`),
      'a.scss':
        '$up: "../..";\n.a { .b { background: url("#{$up}/img/x.png"); display: grid; -moz-border-radius: 1px } }',
      'node_modules/icons/i.css': 'i { background: url(fonts/i.svg) }',
      'a.js': SCRIPT,
    };
    const site = project(files, [], onTestFinished);
    expect(await move(site)).toMatch(/Check these.*\n.*a\.js.*"\}function".*\n\n/);
    for (const text of ['/* seven */', '.c {', '"../img/x.png"', '-ms-grid', '-moz-border-radius'])
      expect(site.read('out/a.css')).toContain(text);
    expect(site.read('out/i.css')).toContain('url(/f/i.svg)');
  });

  test('a lone gulpfile in a subfolder is read, and paths follow the case on disk', async ({ onTestFinished }) => {
    const files = {
      'front/gulpfile.js': gulpfile(`exports.default = () => src('JS/*.js').pipe($.concat('All.js'))
        .pipe($.if(process.env.BUILD_KIND === 'Release', $.uglify())).pipe(dest('../Content/Scripts'));`),
      'front/js/a.js': SCRIPT,
      'content/scripts/all.js': '',
      'vendor/slider/gulpfile.js': '',
    };
    const site = project(files, [], onTestFinished);
    expect(await move(site)).not.toContain('Check these');
    expect(site.json('content/scripts/all.js.json')).toMatchObject({ minimized: true, sources: ['front/js/a.js'] });
  });

  test('the report tells of minimizing that is lost, and not of what only looks different', async ({
    onTestFinished,
  }) => {
    const files = {
      'gulpfile.js': gulpfile(`exports.default = gulp.series(
        () => src('js/*.js').pipe($.concat('a.js')).pipe($.if(process.env.WHO === 'me', $.uglify())).pipe(dest('out')),
        () => src('scss/a.scss').pipe($.sass()).pipe(dest('out')));`),
      'js/a.js': '(function (window) {\n  window.lib = 1;\n})(this);\n',
      'out/a.js': `!function(e){e.lib=1;${'e.x=1;'.repeat(40)}}(this);`,
      'scss/a.scss': '@import "beside.min.css"; @import "inlined.css"; a { top: 0 }',
      'scss/inlined.css': 'i { top: 0 }',
      'out/inlined.css': 'i { top: 0 }',
      'out/beside.min.css': 'b{top:0}',
      'out/a.css': '@import url(beside.min.css);\n@import url(inlined.css);\na, { top: 0 }',
      'admin/Gruntfile.js': '',
    };
    const site = project(files, [], onTestFinished);
    const { stdout } = await site.cli(['init']);
    expect(stdout).toMatch(
      /only under a condition[^]*Minimized on disk.*out\/a\.js\.[^]*admin\/Gruntfile\.js.*init" there/,
    );
    expect(stdout).not.toContain('differ');
    expect((await site.build()).warnings.filter(({ message }) => message.includes('@import'))).toEqual([]);
  });

  test("Mix's scripts put the styles that they import into the page", async ({ onTestFinished }) => {
    const files = {
      artisan: '',
      'webpack.mix.js':
        "require('laravel-mix').js('js/app.js', 'js').webpackConfig({ externals: { host: 'added', unused: 'U' } });",
      'js/app.js': 'import "./look.scss"; import host from "host"; window.before = host.length;',
      'node_modules/host/index.js': '',
      'js/look.scss': 'a { b { content: "`${x}</style>"; background: url(dot.png) } }',
      'js/dot.png': 'image',
    };
    const site = project(files, [], onTestFinished);
    expect(await move(site)).not.toMatch(/Check these|To install/);
    const page = evaluate(
      `var added = [], document = { currentScript: { src: '/js/app.js?id=1' }, createElement: () => ({}), head: { appendChild: (each) => added.push(each.textContent) } };`,
      site.read('public/js/app.js'),
    );
    const [before, [css]] = page.get('[before, added]');
    expect([before, css]).toEqual([1, expect.stringContaining('a b{content:"`${x}</style>"')]);
    expect(site.read(`public${/url\("?([^")]*)/.exec(css)[1]}`)).toBe('image');
  });

  test("grunt's tasks that only a watcher runs in place are kept or named", async ({ onTestFinished }) => {
    const files = {
      'Gruntfile.js': `module.exports = (grunt) => {
        grunt.initConfig({
          sass: { all: { files: { 'css/a.css': 'a.scss' } } },
          replace: { all: { src: ['css/a.css'], overwrite: true, replacements: [{ from: 'a b', to: 'a i' }] } },
          autoprefixer: { options: { browsers: ['safari 8'] }, all: { src: 'css/a.css' } },
          postcss: { options: { processors: [require('pixrem')()] }, all: { src: 'css/a.css' } },
          watch: { all: { files: '*.scss', tasks: ['sass', 'autoprefixer', 'postcss'] } },
        });
        grunt.registerTask('default', ['sass', 'replace']);
      };`,
      'a.scss': `a { b { user-select: none; width: calc(100% -3px); top: calc(1px + 2); @extend .gone; } }`,
    };
    const site = project(files, [], onTestFinished);
    expect(await move(site)).toMatch(/Check these.*\n.*"postcss:all" changes css\/a\.css/);
    for (const text of ['a i', '-webkit-user-select', 'calc(100% -3px)', 'calc(1px + 2)'])
      expect(site.read('css/a.css')).toContain(text);
  });

  test('Sass that only old compilers took, or found, still builds', async ({ onTestFinished }) => {
    const files = {
      'gulpfile.js': gulpfile(`exports.default = () =>
        src('scss/a.scss').pipe($.sass({ includePaths: require('node-tools').includePaths })).pipe(dest('out'));`),
      'scss/a.scss':
        '@import "tools", "Parts/One";\np a:hover > i, a:hovered { top: $top }\n.on { @extend a:hover; }\n',
      'scss/parts/_one.scss': '@import "two";\n\0',
      'scss/_two.scss': 'b { top: 0 }',
      'node_modules/tools/app/sheets/_tools.scss': '$top: 7px;',
    };
    const site = project(files, [], onTestFinished);
    await move(site);
    expect(site.read('out/a.css').replaceAll(/\s+/g, ' ')).toContain(
      'b { top: 0; } p a:hover > i, a:hovered, p .on > i { top: 7px; }',
    );
  });

  test('a plugin for an old PostCSS runs in that version', async ({ onTestFinished }) => {
    const files = {
      'gulpfile.js': gulpfile(
        "exports.default = () => src('a.css').pipe($.postcss([require('aged')])).pipe(dest('out'));",
      ),
      'a.css': 'a { top: 0 }',
      'node_modules/aged/package.json': { dependencies: { postcss: '^5.0.0' } },
      'node_modules/aged/index.js':
        "module.exports = () => Object.assign((root) => root.gone(), { postcssVersion: '8.0.0' });",
      'node_modules/aged/node_modules/postcss/index.js': `module.exports = ([plugin]) => ({
        process(css) { plugin({ gone: () => (css += 'b { top: 1px }') }); return { css, messages: [] }; } });`,
    };
    const site = project(files, [], onTestFinished);
    await site.cli(['init']);
    await site.build();
    expect(site.read('out/a.css')).toContain('b { top: 1px }');
  });

  test('an entry imports what another task makes', async ({ onTestFinished }) => {
    const files = {
      'gulpfile.js': gulpfile(`exports.default = gulp.series(
        () => src('parts/*.js').pipe($.concat('parts.js')).pipe(dest('app/tmp')),
        () => require('browserify')('./app/main.js').bundle().pipe(require('vinyl-source-stream')('main.js')).pipe(dest('out')));`),
      'parts/a.js': 'window.part = 3;',
      'app/main.js': 'require("./tmp/parts"); window.seen = window.part;',
    };
    const site = project(files, [], onTestFinished);
    expect(await move(site)).not.toContain('Check these');
    site.write({ 'parts/a.js': 'window.part = 4;' });
    await site.build();
    expect(evaluate(site.read('out/main.js')).get('seen')).toBe(4);
  });

  test('a copy of a whole folder takes the new map, and a page gets what was replaced in it', async ({
    onTestFinished,
  }) => {
    const files = {
      'gulpfile.js': gulpfile(`exports.default = gulp.series(
        () => src('a.scss').pipe($.sourcemaps.init()).pipe($.sass()).pipe($.sourcemaps.write('.')).pipe(dest('src')),
        () => src('src/*.{css,map}').pipe(dest('out')),
        () => src('src/*.html').pipe($.replace('@@sheet', 'a.css')).pipe(dest('out')));`),
      'a.scss': 'a { top: 0 }',
      'src/a.css': 'old {}',
      'src/a.css.map': '{}',
      'src/index.html': '<link rel="stylesheet" href="@@sheet">',
    };
    const site = project(files, [], onTestFinished);
    await move(site);
    expect(site.json('out/a.css.map').sources).toEqual(['../a.scss']);
    expect(site.read('out/index.html')).toBe('<link rel="stylesheet" href="a.css">');
  });

  test('Compass writes by itself, its gems become packages, and joined files share names in browserify', async ({
    onTestFinished,
  }) => {
    const files = {
      'gulpfile.js': gulpfile(`exports.default = gulp.series(
        () => src('sass/deep/a.scss').pipe($.compass({ css: 'out/css' })),
        () => src(['a.js', 'b.js']).pipe($.concat('all.js')).pipe($.browserify()).pipe(dest('out')));`),
      'sass/deep/a.scss': '// @import "neat";\n@import "../breakpoint", "compass/css3"; a { top: $top }',
      'sass/_breakpoint.scss': '',
      'a.js': 'var shared = 2;',
      'b.js': 'window.seen = shared;',
    };
    const site = project(files, [], onTestFinished);
    expect((await site.cli(['init'])).stdout).toContain('npm install --save-dev compass-mixins\n');
    site.write({ 'node_modules/compass-mixins/lib/compass/_css3.scss': '$top: 3px;' });
    await site.build();
    expect(site.read('out/css/deep/a.css')).toContain('3px');
    expect(evaluate(site.read('out/all.js')).get('seen')).toBe(2);
  });

  test("an output keeps the letter case that a page's block gives it", async ({ onTestFinished }) => {
    const files = {
      'gulpfile.js': gulpfile(`exports.default = gulp.series(
        () => src('js/*.js').pipe($.concat('Main.js')).pipe(dest('app/temp')),
        () => src('app/index.html').pipe($.useref()).pipe(dest('out')));`),
      'js/a.js': SCRIPT,
      'app/temp/main.js': '',
      'app/index.html': '<!-- build:js all.js --><script src="temp/Main.js"></script><!-- endbuild -->',
    };
    const site = project(files, [], onTestFinished);
    await move(site);
    expect(evaluate(site.read('out/all.js')).get('twice(2)')).toBe(4);
  });
});
