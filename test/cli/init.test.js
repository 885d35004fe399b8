import { expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { fixture, project } from '../support/project.js';

async function initialized(site) {
  expect((await site.cli(['init'])).status).toBe(0);
  expect((await site.cli(['build'])).status).toBe(0);
  return site.json('bundler.config.json');
}

test('init works in an empty folder, and never overwrites', async () => {
  const site = project({}, ['rulebundle']);
  expect(site.has((await initialized(site)).$schema)).toBe(true);
  site.write({ 'bundler.config.json': 'mine' });
  expect([(await site.cli(['init'])).status, site.read('bundler.config.json')]).toEqual([1, 'mine']);
});

test("init takes a page's order, and the sources of what it loads", async () => {
  const html = `<link rel="stylesheet" href="css/site.css"><link rel="stylesheet" media="print" href="css/print.css"><script src="//cdn.example/x.js"></script>
    <!-- <script src="js/old.js"></script> --><script src="/js/z.js?v=2"></script><script src="<?= $root ?>/js/a.js"></script><script type="module" src="js/m.js"></script>`;
  const site = project({
    'index.php': html,
    'js/z.js': 'var z = 1',
    'js/a.js': 'var a = z + 1',
    'js/old.js': '',
    'js/m.js': '',
    'css/site.css': '',
    'css/print.css': '',
    'scss/site.scss': 'a{top:0}',
  });
  expect((await initialized(site)).watch[0].paths).toEqual(['scss/site.scss', 'js/z.js', 'js/a.js']);
  expect(evaluate(site.read('assets/bundle.js')).get('a')).toBe(2);
});

test('without a page, init finds the entries and leaves out what does not build', async () => {
  const site = fixture('demo');
  for (const name of ['index.html', 'bundler.config.json']) site.remove(name);
  site.write({
    'js/vendor/lib.js': '',
    'js/broken.js': '(',
    'gulpfile.js': '',
    'esm/app.js': 'import "./part.js"',
    'esm/part.js': 'export {}',
  });
  expect(await initialized(site)).toMatchObject({
    watch: [
      {
        paths: ['js/vendor', 'css', 'esm', 'js'],
        js_in: ['esm/app.js'],
        ts_in: ['ts/main.ts'],
        scss_in: ['scss/main.scss'],
        sass_in: ['sass/sass1.sass'],
      },
    ],
    ignore: [{ paths: ['js/broken.js'] }],
  });
});

const OLD_SITE = {
  'index.html': '<link rel="stylesheet" href="dist/style.css"><script src="public/all.js"></script>',
  'public/all.js': 'old()',
  'node_modules/lib/dist/lib.js': 'var lib = 1',
  'src/parts/menu.js': 'var menu = lib + 1',
  'src/parts/draft.js': 'draft()',
  'src/app.js': 'var app = menu + 1',
  'src/style.scss': 'a { top: 0 }',
  'tools/deploy.js': 'deploy()',
};
const LIST = '["node_modules/lib/dist/lib.js", "./src/parts/*.js", "!src/parts/draft.js", "src/app.js"]';

test.each([
  [
    'gulpfile.js',
    `require("./tools/deploy.js"); gulp.task("lint", () => gulp.src("tools/*.js"));
     gulp.src(${LIST}).pipe(concat("all.js")).pipe(gulp.dest("public")); gulp.watch("src/**/*.js");`,
  ],
  [
    'Gruntfile.js',
    `grunt.initConfig({ jshint: ["tools/*.js"], concat: { src: ${LIST}, dest: "public/all.js" },
       uglify: { files: { "public/all.min.js": ["public/all.js"] } } });`,
  ],
  ['webpack.mix.js', `mix.scripts(${LIST}, "public/all.js").sass("src/style.scss", "dist");`],
])('init takes the sources of a built script from %s', async (name, text) => {
  const site = project({ ...OLD_SITE, [name]: text });
  await initialized(site);
  expect([evaluate(site.read('assets/bundle.js')).get('app'), site.json('assets/bundle.css.json').sources]).toEqual([
    3,
    ['src/style.scss'],
  ]);
});

test('init scans for the sources of a built script if nothing lists them', async () => {
  const site = project({
    'index.html': '<link rel="stylesheet" href="src/a.css"><script src="dist/all.js"></script>',
    'src/a.css': 'a{top:0}',
    'src/unused.css': 'a{top:1px}',
    'src/app.js': 'app()',
  });
  await initialized(site);
  expect(['js', 'css'].map((type) => site.json(`assets/bundle.${type}.json`).sources)).toEqual([
    ['src/app.js'],
    ['src/a.css'],
  ]);
});

test.each([
  ['index.html', '', ''],
  ['Views/_Layout.cshtml', 'wwwroot/', '~/'],
])("init keeps a library's own dist folder in the order of %s", async (page, folder, prefix) => {
  const names = ['lib/jquery/dist/jquery.js', 'js/site.js'];
  const site = project({
    [page]: names.map((name) => `<script src="${prefix}${name}"></script>`).join(''),
    ...Object.fromEntries(names.map((name) => [folder + name, 'a()'])),
  });
  expect((await initialized(site)).watch[0].paths).toEqual(names.map((name) => folder + name));
});
