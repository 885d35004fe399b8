import vm from 'node:vm';
import { describe, expect, test } from 'vitest';
import { project, run } from '../support/project.js';

/** Scripts that tell when they run. The local name shows whether they were minimized. */
const scripts = (...names) =>
  Object.fromEntries(
    names.map((name) => [name, `(function (longName) { ran.push(longName, longName); })('${name}');\n`]),
  );

function ran(site, file) {
  const context = { ran: [] };
  vm.runInNewContext(site.read(file), { ...context, window: context });
  return context.ran.filter((_, index) => index % 2 === 0).join(' ');
}

async function move(site) {
  const { stdout, stderr, status } = await site.cli(['init']);
  expect([status, stderr]).toEqual([0, '']);
  await site.build();
  return stdout;
}

const isSmall = (site, file) => !site.read(file).includes('longName');

describe.concurrent('gulpfiles', () => {
  test('files run in the order that gulp itself gives them', async ({ onTestFinished }) => {
    const lists = [
      'js/**/*.js',
      ['js/z.js', 'js/**/*.js', '!js/b/**'],
      ['js/lib/**/*.js', 'js/*.js'],
      ['js/**/*.module.js', 'js/**/*.js'],
      'js/{z,a}.js',
      ['js/lib/*.js', 'js/a.js', 'other/*.js'],
    ];
    const files = {
      ...scripts(
        'js/a.js',
        'js/B.js',
        'js/z.js',
        'js/b/c.js',
        'js/b/x.module.js',
        'js/lib/l.js',
        'js/lib/deep/d.js',
        'other/o.js',
      ),
      'gulpfile.js': `const gulp = require('gulp'), concat = require('gulp-concat');
        exports.default = gulp.series(${JSON.stringify(lists)}.map((list, index) => () =>
          gulp.src(list).pipe(concat(index + '.js')).pipe(gulp.dest('out'))));`,
    };
    const [theirs, ours] = [0, 1].map(() => project(files, ['gulp', 'gulp-concat'], onTestFinished));
    const [{ status }] = await Promise.all([
      run(process.execPath, ['node_modules/gulp/bin/gulp.js'], { cwd: theirs.root }),
      move(ours),
    ]);
    const orders = (site) => lists.map((_, index) => ran(site, `out/${index}.js`));
    expect([status, orders(ours)]).toEqual([0, orders(theirs)]);
  });

  test('streams are followed through the packages that route them', async ({ onTestFinished }) => {
    const site = project(
      {
        ...scripts(
          'js/a.js',
          'js/b.js',
          'js/c.min.js',
          'lib/l.js',
          'mod/dep.js',
          'bower_components/x/x.js',
          'bower_components/y/y.js',
        ),
        'mod/main.js': "require('./dep');",
        'mod/outer.js': "require('host').push('page', 0);",
        'node_modules/host/index.js': 'module.exports = [];',
        'scss/site.scss': '@import "parts/a";',
        'scss/parts/_a.scss': '@import "parts/b";',
        'scss/parts/_b.scss': '.b { top: 0 }',
        'rig/all.js': '//= ../lib/l.js\n@@include("../js/a.js")',
        'ng/a.js': "ran.push('adds', 0);",
        'ng/z.js': "ran.push('makes', 0); this.angular && angular.module('m', []);",
        'bower.json': { dependencies: { x: '1' } },
        'bower_components/x/bower.json': { main: 'x.js', dependencies: { y: '1' } },
        'bower_components/y/.bower.json': { main: ['y.js'] },
        'package.json': { devDependencies: { gulp: '^3.9.1' } },
        'gulpfile.js': "require('require-dir')('./tasks');",
        'tasks/all.js': `const gulp = require('gulp'), $ = require('gulp-load-plugins')(), { src } = gulp;
          const to = (name) => require('lazypipe')().pipe($.concat, name + '.js').pipe(gulp.dest, 'out')();
          const tasks = {
            queued: () => require('streamqueue')({ objectMode: true }, src('lib/*.js'), src('js/a.js')).pipe(to('queued')),
            added: () => src('js/a.js').pipe($.addSrc.prepend('js/b.js')).pipe($.addSrc('lib/l.js')).pipe(to('added')),
            pumped: (done) => require('pump')([src('l.js', { cwd: 'lib' }), $.uglify(), to('pumped')], done),
            later: () => require('del')('out').then(() => src('js/a.js').on('end', () => src('js/b.js').pipe(to('later')))),
            chosen: () => src('js/*.js').pipe($.if((file) => !file.path.endsWith('.min.js'), $.uglify())).pipe(gulp.dest('out/if')),
            filtered() {
              const only = $.filter('**/b.js', { restore: true });
              return src('js/*.js').pipe(only).pipe($.uglify()).pipe(only.restore).pipe(gulp.dest('out/filter'));
            },
            renamed: () => src('js/?.js', { base: '.' }).pipe($.rename((path) => { path.basename += '-x'; })).pipe(gulp.dest('out')),
            twins: () => src('lib/l.js').pipe($.minify()).pipe(gulp.dest('out')),
            bower: () => src(require('main-bower-files')()).pipe(to('bower')),
            sorted: () => src('ng/*.js').pipe($.angularFilesort()).pipe(to('sorted')),
            rigged: () => src('rig/all.js').pipe($.rigger()).pipe($.fileInclude()).pipe(to('rigged')),
            browserify: () => require('browserify')('./mod/main').bundle().pipe(require('vinyl-source-stream')('b.js')).pipe(gulp.dest('out')),
            webpack: () => src('none').pipe(require('webpack-stream')({ entry: { w: './mod/main.js' } })).pipe(gulp.dest('out')),
            outer: () => src('mod/outer.js').pipe(require('webpack-stream')({ externals: { host: 'ran' } })).pipe(gulp.dest('out')),
            sass: () => src('scss/*.scss').pipe($.sass()).pipe(gulp.dest('out')),
            esbuild: () => require('esbuild').build({ entryPoints: ['mod/main.js'], bundle: true, outfile: 'out/e.js' }),
            rollup: async () => (await require('rollup').rollup({ input: 'mod/main.js' })).write({ file: 'out/r.js' }),
          };
          for (const name in tasks) gulp.task(name, tasks[name]);
          gulp.task('build', (done) => require('run-sequence')(Object.keys(tasks), done));`,
      },
      [],
      onTestFinished,
    );
    await move(site);
    const wanted = {
      queued: 'lib/l.js js/a.js',
      added: 'js/b.js js/a.js lib/l.js',
      pumped: 'lib/l.js',
      later: 'js/b.js',
      'js/a-x': 'js/a.js',
      bower: 'bower_components/y/y.js bower_components/x/x.js',
      sorted: 'makes adds',
      rigged: 'lib/l.js js/a.js',
      b: 'mod/dep.js',
      w: 'mod/dep.js',
      r: 'mod/dep.js',
      e: 'mod/dep.js',
      main: 'page',
    };
    expect(Object.fromEntries(Object.keys(wanted).map((name) => [name, ran(site, `out/${name}.js`)]))).toEqual(wanted);
    expect(site.read('out/site.css')).toContain('.b');
    const names = ['pumped', 'queued', 'if/a', 'if/c.min', 'filter/a', 'filter/b', 'l', 'l-min', 'b', 'w'];
    expect(names.filter((name) => isSmall(site, `out/${name}.js`))).toEqual([
      'pumped',
      'if/a',
      'filter/b',
      'l-min',
      'w',
    ]);
  });

  const GULPFILE = `const gulp = require('gulp'), $ = require('gulp-load-plugins')();
    const join = (name, isSmall, out = 'out') => () =>
      gulp.src('js/*.js').pipe($.concat(name + '.js')).pipe(isSmall ? $.uglify() : $.util.noop()).pipe(gulp.dest(out));
    gulp.task('app', join('app', $.util.env.type === 'production'));
    gulp.task('app:dev', join('app', false));
    gulp.task('extra', join('extra', false));
    gulp.task('serve', gulp.series(join('live', false, 'preview'), () => gulp.watch('js/*.js', gulp.series('app:dev'))));
    gulp.task('deploy', () => gulp.src('js/*').pipe(gulp.dest('server')));
    gulp.task('gather', () => gulp.src('made/*.js').pipe(gulp.dest('out')));
    gulp.task('make', join('made', true, 'made'));
    gulp.task('build', gulp.series('app', 'gather'));`;

  test('without a script, the production flags are found and no variant overrides them', async ({ onTestFinished }) => {
    const site = project({ ...scripts('js/a.js'), 'gulpfile.js': GULPFILE }, [], onTestFinished);
    const report = await move(site);
    expect(report).toMatch(/gulp build --type=production[^]*Not carried over:[^]*"app:dev"[^]*"deploy"/);
    expect(['out/app.js', 'out/extra.js', 'out/made.js'].map((file) => isSmall(site, file))).toEqual([
      true,
      false,
      true,
    ]);
    expect(['preview', 'server'].filter(site.has)).toEqual([]);
  });

  test("the project's script is followed, and what it leaves out is named", async ({ onTestFinished }) => {
    const files = {
      ...scripts('js/a.js'),
      'gulpfile.js': GULPFILE,
      'package.json': { scripts: { build: 'gulp build' } },
    };
    const site = project(files, [], onTestFinished);
    const report = await move(site);
    expect(report).toMatch(/"extra".*no part of the production build/);
    expect(report).toContain('minimizes more as "gulp --type=production"');
    expect([isSmall(site, 'out/app.js'), site.has('out/extra.js'), site.has('out/made.js')]).toEqual([
      false,
      false,
      true,
    ]);
  });
});
