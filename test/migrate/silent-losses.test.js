import { describe, expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { move } from '../support/move.js';
import { project } from '../support/project.js';

const FILES = { 'js/a.js': 'var a = "A";\n', 'js/b.js': 'var b = "B";\n', 'css/c.css': 'c { top: 0 }\n' };

async function moved({ onTestFinished }, body, more = {}) {
  const gulpfile = `const gulp = require('gulp'), { src, dest } = gulp, $ = require('gulp-load-plugins')();\n${body}`;
  const site = project({ ...FILES, 'gulpfile.js': gulpfile, ...more }, [], onTestFinished);
  return { site, report: await move(site) };
}

describe.concurrent('nothing is lost in silence', () => {
  test("an index's keys start where the files were written", async (context) => {
    const { site } = await moved(
      context,
      `const rev = (glob, out) => () => src(glob).pipe($.rev()).pipe(dest(out)).pipe($.rev.manifest({ merge: true })).pipe(dest('config'));
      exports.default = gulp.series(rev('js/*.js', 'web/js'), rev('css/*.css', 'web/css'));`,
    );
    const index = site.json('config/rev-manifest.json');
    expect(Object.keys(index)).toEqual(['a.js', 'b.js', 'c.css']);
    expect([site.has(`web/js/${index['a.js']}`), site.has(`web/css/${index['c.css']}`)]).toEqual([true, true]);
  });

  test.for([
    ['../maps', true],
    ['./', false],
  ])('a map folder %s is named if maps move', async ([folder, isNamed], context) => {
    const { site, report } = await moved(
      context,
      `exports.default = () => src('js/*.js').pipe($.sourcemaps.init()).pipe($.concat('all.js')).pipe($.sourcemaps.write('${folder}')).pipe(dest('out'));`,
    );
    expect([site.has('out/all.js.map'), report.includes(`not in "${folder}"`)]).toEqual([true, isNamed]);
  });

  test.for([
    ["process.env.APP_ENV === 'live'", true],
    ["process.argv.indexOf('-p') > -1", true],
    ["process.env.WHO === 'me'", false],
  ])('a minimizer behind %s is found or named', async ([condition, isFound], context) => {
    const { site, report } = await moved(
      context,
      `const uglify = require('gulp-uglify');
      exports.default = gulp.series(() => src('css/*').pipe($.cleanCss()).pipe(dest('out')),
        () => src('js/*.js').pipe($.concat('all.js')).pipe(${condition} ? uglify() : $.noop()).pipe(dest('out')));`,
    );
    expect([site.json('out/all.js.json').minimized, report.includes('loads gulp-uglify')]).toEqual([isFound, !isFound]);
  });

  test('a header ahead of Sass is compiled with it', async (context) => {
    const { site } = await moved(
      context,
      `exports.default = () => src('t.scss').pipe($.header('$c: red;')).pipe($.sass()).pipe(dest('out'));`,
      { 't.scss': '$c: blue !default; a { color: $c }' },
    );
    expect(site.read('out/t.css')).toBe('a {\n  color: red;\n}\n');
  });

  test('other writers, values of packages and replacements in packages', async (context) => {
    const { site, report } = await moved(
      context,
      `exports.default = gulp.series(
        () => src('js/*.js').pipe($.uglifyjs('all.js')).pipe($.header('/* ' + require('moment')().format() + ' */')).pipe($.multiDest(['one', 'two'])),
        () => src(['node_modules/p/p.js', 'js/a.js']).pipe($.concat('p.js')).pipe($.replace('old', 'new')).pipe(dest('one')),
        function lost() { return src('css/*').pipe($.concat('all.css')).pipe($.out('three/{basename}')); });`,
      { 'node_modules/p/p.js': 'var p = "old";' },
    );
    for (const out of ['one', 'two']) expect(evaluate(site.read(`${out}/all.js`)).get('a + b')).toBe('AB');
    for (const text of ['"lost" ends in gulp-out', '«moment.format» in the config', '"old" in a package'])
      expect(report).toContain(text);
  });

  test("gulp 3 takes back wherever the ! stands, and a watcher's callback builds", async (context) => {
    const { site } = await moved(
      context,
      `gulp.task('default', () => gulp.watch('js/*').on('change', () => src(['!js/a.js', 'js/*.js']).pipe($.concat('all.js')).pipe(dest('out'))));`,
      { 'package.json': { devDependencies: { gulp: '^3.9.1' } } },
    );
    expect(site.json('out/all.js.json').sources).toEqual(['js/b.js']);
  });

  test('a usemin block may have a type of its own', async (context) => {
    const { site } = await moved(
      context,
      `exports.default = () => src('index.html').pipe($.usemin({ vendor: [] })).pipe(dest('out'));`,
      { 'index.html': '<!-- build:vendor v.js --><script src="js/a.js"></script><!-- endbuild -->' },
    );
    expect([site.read('out/index.html'), site.read('out/v.js')]).toEqual([
      '<script src="v.js"></script>',
      FILES['js/a.js'],
    ]);
  });

  test('grunt-banner works in place', async ({ onTestFinished }) => {
    const gruntfile = `module.exports = (grunt) => {
      grunt.initConfig({
        concat: { all: { src: 'js/*.js', dest: 'out/all.js' } },
        usebanner: { all: { options: { banner: '/* mine */' }, files: { src: ['out/all.js'] } } },
      });
      grunt.registerTask('default', ['concat', 'usebanner']);
    };`;
    const site = project({ ...FILES, 'Gruntfile.js': gruntfile }, [], onTestFinished);
    await move(site);
    expect([site.read('out/all.js').split('\n')[0], site.has('src')]).toEqual(['/* mine */', false]);
  });
});
