import path from 'node:path';
import { expect, test } from 'vitest';
import { evaluate } from '../../support/evaluate.js';
import { move } from '../../support/move.js';
import { project, repo, run } from '../../support/project.js';

const logging = (...names) =>
  Object.fromEntries(names.map((name) => [name, `(window.log = window.log || []).push(${JSON.stringify(name)});\n`]));
const gruntfile = (config, tasks) => `module.exports = function (grunt) { grunt.initConfig(${config}); ${tasks} };`;
const ADD = 'function add(longName, other) { return longName + other; }\n';

test('every way to name files gives the files and the order that grunt gives', async () => {
  const files = {
    ...logging('js/b.js', 'js/Z.js', 'js/a/x.js', 'js/a.b.js', 'js/_u.js', 'js/10.js', 'js/2.js', 'js/a-b/y.js'),
    ...logging('lib/q.one.js', 'lib/deep/r.two.js', 'lib/deep/s.js'),
    'package.json': { name: 'shop', version: '1.2.3' },
    'tasks/later.js': `module.exports = (grunt) => grunt.registerTask('later', function (name) {
      grunt.config.set('concat.later', { src: grunt.file.expand('out/{all,list}.js', 'js/2.js').slice(-1), dest: 'out/' + name + '.js' });
      grunt.task.run('concat:later');
    });`,
    'Gruntfile.js': gruntfile(
      `{
        pkg: grunt.file.readJSON('package.json'),
        out: 'out', name: '<%= out %>/<%= pkg.name %>', list: ['js/b.js', '<%= more %>'], more: ['js/a/*.js', 'js/Z.js'],
        concat: {
          options: { banner: '/*! <%= pkg.version %> <%= grunt.template.today("yyyy") %> */\\n' },
          all: { src: 'js/**/*.js', dest: 'out/all.js' },
          moved: { src: ['js/2.js', 'js/*.js', '!js/{b,10}.js', 'js/b.js'], dest: '<%= name %>.js' },
          braces: { files: { '<%= out %>/braces.js': '{lib,js}/{,*/}*.js', 'out/list.js': '<%= list %>' } },
          'out/old.js': ['js/Z.js', 'js/b.js'],
          first: { files: [{ expand: true, cwd: 'lib', src: '**/*.js', dest: 'out/first', ext: '.min.js' }] },
          last: { expand: true, src: 'lib/**/*.js', dest: 'out/last', ext: '.x.js', extDot: 'last', flatten: true },
          named: { expand: true, cwd: 'lib', src: '**/*.js', dest: 'out/named/', rename: (to, name) => to + name.split('/').length + '.js' },
          chosen: { src: 'js/*.js', dest: 'out/chosen.js', filter: (file) => /\\d/.test(file) },
          twice: { src: ['<%= concat.moved.dest %>', 'lib/*.js'], dest: 'out/twice.js' },
        },
      }`,
      `grunt.config.merge({ concat: { merged: { src: 'js/b.js', dest: 'out/merged.js' } } });
      grunt.loadNpmTasks('grunt-contrib-concat');
      grunt.loadTasks('tasks');
      grunt.registerTask('default', ['concat', 'later:end']);`,
    ),
  };
  const [theirs, ours] = [project(files, ['grunt', 'grunt-contrib-concat']), project(files)];
  const grunt = path.join(repo, 'node_modules/grunt/bin/grunt');
  const [result] = await Promise.all([run(process.execPath, [grunt], { cwd: theirs.root }), move(ours)]);
  expect(result.status).toBe(0);
  const behaviour = (site) =>
    Object.entries(site.contents('out'))
      .filter(([name]) => name.endsWith('.js'))
      .map(([name, text]) => [name, text.split('\n')[0], evaluate(text).get('log')]);
  expect(behaviour(theirs)).toHaveLength(17);
  expect(behaviour(ours)).toEqual(behaviour(theirs));
});

test('without a script, the production variant wins and other targets are covered', async () => {
  const site = project({
    'src/app.js': ADD,
    'src/admin.js': ADD,
    'src/a.scss': 'a { b { color: red } }',
    'img/deep/x.png': 'image',
    'Gruntfile.js': gruntfile(
      `{
        sass: { all: { files: { 'www/a.css': 'src/a.scss' } } },
        cssmin: { all: { expand: true, cwd: 'www', src: '*.css', dest: 'www', ext: '.min.css' } },
        concat: { dist: { src: 'src/app.js', dest: 'stage/app.js' }, dev: { src: 'src/app.js', dest: 'www/app.js' } },
        uglify: {
          dist: { src: 'stage/app.js', dest: 'www/app.js' },
          admin: { src: 'src/admin.js', dest: 'www/admin.js', options: { sourceMap: true } },
          debug: { src: 'src/admin.js', dest: 'www/admin.js', options: { beautify: true } },
        },
        copy: { images: { src: 'img/**', dest: 'www/' }, backup: { src: '**', dest: 'backup/' } },
        clean: ['stage'],
        jshint: { all: 'src/*.js' },
        handlebars: { all: { src: 'img/deep/x.png', dest: 'www/views.js' } },
      }`,
      `grunt.registerTask('default', ['concat:dev', 'watch']);
      grunt.registerTask('stamp', () => grunt.file.write('www/stamp.js', ''));
      grunt.registerTask('ship', ['newer:jshint', 'concat:dist', 'uglify:dist', 'cssmin', 'copy:images', 'handlebars', 'stamp', 'clean']);`,
    ),
  });
  const report = await move(site);
  for (const text of ['grunt ship', 'jshint', 'copy:backup', 'www/views.js', 'www/stamp.js'])
    expect(report).toContain(text);
  expect(site.list('www').filter((name) => !name.endsWith('.json'))).toEqual([
    'a.css',
    'a.min.css',
    'admin.js',
    'admin.js.map',
    'app.js',
    'img/deep/x.png',
  ]);
  expect(site.read('www/app.js') + site.read('www/admin.js')).not.toContain('longName');
  expect(site.read('www/a.min.css')).toContain('a b{color:red}');
  expect(['stage', 'backup'].filter(site.has)).toEqual([]);
});

test("follows the script's flags through a CoffeeScript Gruntfile, a config folder and config.rb", async () => {
  const site = project({
    'package.json': { name: 'shop', scripts: { build: 'grunt make --target=live' } },
    'Gruntfile.coffee':
      "module.exports = (grunt) ->\n  require('load-grunt-config') grunt, data: to: grunt.option('target')\n",
    'grunt/aliases.yaml': 'make: [concurrent]',
    'grunt/concurrent.json': { all: ['uglify', 'compass'] },
    'grunt/uglify.js':
      "module.exports = (grunt, { to }) => ({ all: { src: 'a.js', dest: to + '/<%= package.name %>.js' } });",
    'grunt/compass.yml': 'all: {}',
    'config.rb':
      '# css_dir = "no"\ncss_dir = "live/css"\nsass_dir = \'scss\'\noutput_style = (environment == :production) ? :compressed : :expanded\n',
    'scss/print/b.scss': '@import "part";',
    'scss/_part.scss': 'a { color: red }',
    'a.js': ADD,
  });
  await move(site);
  expect(evaluate(site.read('live/shop.js')).get('add(1, 2)')).toBe(3);
  expect(site.read('live/css/print/b.css')).toContain('a{color:red}');
});

test('usemin blocks are built from compiled files, minimized and hashed, and their templates stay in reach', async () => {
  const site = project({
    'app/index.html': `<!-- build:css(.tmp) styles/main.css --><link rel="stylesheet" href="styles/main.css"><!-- endbuild -->
      <!-- build:js scripts/all.js --><script src="scripts/a.js"></script><!-- endbuild -->`,
    'app/scripts/a.js': ADD,
    'app/styles/main.scss': 'a { user-select: none }',
    'app/views/home.html': '<p>Home</p>',
    'Gruntfile.js': gruntfile(
      `{
        useminPrepare: { html: 'app/index.html', options: { dest: 'dist' } },
        sass: { dist: { expand: true, cwd: 'app/styles', src: '*.scss', dest: '.tmp/styles', ext: '.css' } },
        postcss: { options: { processors: [require('autoprefixer')({ browsers: ['ie 10'] })] }, dist: { src: '.tmp/styles/*.css' } },
        ngtemplates: { app: { cwd: 'app', src: 'views/*.html', dest: '.tmp/views.js', options: { usemin: 'scripts/all.js' } } },
        copy: { dist: { expand: true, cwd: 'app', src: '*.html', dest: 'dist' } },
        filerev: { dist: { src: 'dist/**/*.{js,css}' } },
        usemin: { html: 'dist/*.html' },
      }`,
      "grunt.registerTask('build', 'useminPrepare sass postcss ngtemplates concat copy cssmin uglify filerev usemin'.split(' '));",
    ),
  });
  await move(site);
  const [sheet, script] = Array.from(site.read('dist/index.html').matchAll(/(?:href|src)="(.*?)"/g), ([, url]) => url);
  expect(script).toMatch(/^scripts\/all-\w+\.js$/);
  expect(site.read(`dist/${script}`)).not.toContain('longName');
  expect(site.read(`dist/${sheet}`)).toContain('{-ms-user-select:none;');
  expect(site.read('dist/views/home.html')).toBe('<p>Home</p>');
});

test('says where a Gruntfile fails, keeps the rest, and finds the flag that minimizes', async () => {
  const site = project({
    'a.js': ADD,
    'a.css': 'a { color: red }',
    'views/a.html': '<p>A</p>',
    'Gruntfile.js': gruntfile(
      `{
        uglify: { a: { src: 'a.js', dest: 'out/a.js', options: { beautify: !grunt.option('production') } } },
        concat: { lost: { src: 'a.js', dest: '<%= missing.folder %>/b.js' } },
        ngtemplates: { shop: { cwd: 'views', src: '*.html', dest: 'out/views.js', options: { prefix: '/v' } } },
      }`,
      `grunt.registerTask('broken', () => grunt.file.readJSON('absent.json'));
      grunt.registerTask('default', ['broken', 'uglify', 'concat', 'ngtemplates']);`,
    ),
  });
  const report = await move(site);
  expect(report).toMatch(/Gruntfile\.js:5: .*absent\.json/);
  expect(report).toMatch(/concat:lost.*missing\.folder/);
  expect(site.read('out/a.js')).not.toContain('longName');
  expect(site.read('out/views.js')).toMatch(/"shop"[^]*"\/v\/a\.html"/);
});

test('Less that is joined first shares its variables, and deep copies and webpack entries keep their places', async () => {
  const site = project(
    {
      'less/a.less': '@import "/parts/color.less";',
      'less/parts/color.less': '@color: red;',
      'less/b.less': 'a { color: @color; user-select: none }',
      'src/fonts/one/a.woff': 'a',
      'src/fonts/two/b.woff': 'b',
      'src/main.js': 'window.answer = require("./part");',
      'src/part.js': 'module.exports = 42;',
      'Gruntfile.js': gruntfile(
        `{
          concat: { less: { src: 'less/*.less', dest: 'tmp/all.less' } },
          less: { all: { src: 'tmp/all.less', dest: 'www/all.css' } },
          autoprefixer: { all: { src: 'www/all.css', options: { browsers: 'ie 10, ' } } },
          copy: { fonts: { expand: true, cwd: 'src', src: 'fonts/**', dest: 'www' } },
          webpack: { all: { entry: { shop: './src/main.js' }, output: { path: __dirname + '/www', filename: '[name].js' } } },
        }`,
        "grunt.registerTask('default', ['concat', 'less', 'autoprefixer', 'copy', 'webpack']);",
      ),
    },
    ['less'],
  );
  await move(site);
  expect(site.read('www/all.css')).toMatch(/color: red;\s*-ms-user-select/);
  expect(evaluate(site.read('www/shop.js')).get('answer')).toBe(42);
  site.write({ 'src/fonts/three/c.woff': 'c' });
  await site.build();
  expect(site.list('www/fonts')).toEqual(['one/a.woff', 'three/c.woff', 'two/b.woff']);
});
