import { expect, test } from 'vitest';
import { evaluate } from '../../support/evaluate.js';
import { move } from '../../support/move.js';
import { project } from '../../support/project.js';

test('Mix: chunks, aliases, autoload, JSX, URLs and copies work as they did', async () => {
  const site = project(
    {
      'package.json': { devDependencies: { 'laravel-mix': '^5.0.0' } },
      'webpack.mix.js': `const { mix } = require('laravel-mix');
        mix.setPublicPath('web').webpackConfig(() => ({ resolve: { alias: { '@': path.resolve('src/parts') } } }))
          .autoload({ money: ['$', 'window.Money'] })
          .react('src/app.js', 'js').js('src/second.js', 'web/js/app.js').extract(['money'])
          .sass('src/a.scss', 'css/site.css', { prependData: '$c: red;' }).postCss('src/b.css', 'web/css/site.css')
          .copy('src/img/**/*.png', 'web/flat').copy('src/b.css', 'web/other.css').minify('src/plain.js')
          .browserSync('shop.test');
        if (mix.inProduction()) mix.version(); else mix.sourceMaps();`,
      'node_modules/money/index.js': 'module.exports = (amount) => amount + " EUR";',
      'src/app.js':
        'import price from "@/price"; const React = { createElement: (tag) => tag }; window.seen = [price, <p />];',
      'src/second.js': 'import price from "@/price"; seen.push(price, window.runs);',
      'src/parts/price.js': 'window.runs = (window.runs || 0) + 1; export default $(3);',
      'src/plain.js': 'function twice(longName) { return longName * 2; }',
      'src/a.scss': 'a { color: $c; background: url(img/deep/x.png) }',
      'src/b.css': 'b { top: 0 }',
      'src/img/deep/x.png': 'image',
    },
    ['esbuild'],
  );
  expect(await move(site)).toContain('browserSync');
  const scripts = ['/js/manifest.js', '/js/vendor.js', '/js/app.js'];
  expect(Object.keys(site.json('web/mix-manifest.json'))).toEqual(
    expect.arrayContaining([...scripts, '/css/site.css', '/flat/x.png', '/other.css']),
  );
  const page = evaluate(...scripts.map((name) => site.read(`web${name}`)));
  expect(page.get('[seen, Money(1)]')).toEqual([['3 EUR', 'p', '3 EUR', 1], '1 EUR']);
  const [, url] = /^a\{color:red;background:url\("?(.*?)"?\)\}\s*b\{top:0\}/.exec(site.read('web/css/site.css'));
  expect(site.read(`web/css/${url}`)).toBe('image');
  expect(site.read('src/plain.min.js')).not.toContain('longName');
  expect(site.has('web/js/app.js.map')).toBe(false);
});

test('Mix: says what only webpack could do, and is not misled by comments or strings', async () => {
  const site = project({
    artisan: '',
    'webpack.mix.js':
      "module.exports = require('laravel-mix').js('js/app.js', 'js').js('js/other.js', 'js').vue().unheardOf();",
    'js/app.js': "require('./Card'); require.context('./pages');",
    'js/other.js': '// require.context("./pages")\nalert("webpackContext(", process.env.MIXER, "process.env.MIX_A")',
    'js/Card.vue': '<template></template>',
  });
  const { stdout } = await site.cli(['init']);
  for (const text of ['public/js/app', 'Vue single-file', 'app.js calls require.context', 'unheardOf'])
    expect(stdout).toContain(text);
  expect(stdout).not.toContain('other.js calls');
  expect(site.read('bundler.config.json')).not.toContain('transforms');
});

test('Elixir: default folders and names, and versions in public/build', async () => {
  const site = project({
    'package.json': { devDependencies: { gulp: '^3.9.0', 'laravel-elixir': '^4.0.0' } },
    'gulpfile.js': `var elixir = require('laravel-elixir');
      elixir.config.css.outputFolder = 'styles';
      elixir(function (mix) {
        mix.sass('site.scss').scripts(['b.js', './lib/a.js']).scriptsIn('lib', 'public/js/lib.js').browserify('main.js')
          .copy('lib', 'public/lib').version(['styles/site.css', 'public/js/all.js']).phpUnit();
      });`,
    'resources/assets/sass/site.scss': 'a { b { top: 0 } }',
    'resources/assets/js/b.js': 'var log = ["b"];',
    'resources/assets/js/main.js': 'var hidden = require("./part"); window.shown = hidden;',
    'resources/assets/js/part.js': 'module.exports = 7;',
    'lib/a.js': 'log.push("a");',
  });
  expect(await move(site)).toContain('phpUnit');
  const index = site.json('public/build/rev-manifest.json');
  expect(Object.keys(index).toSorted()).toEqual(['js/all.js', 'styles/site.css']);
  expect(site.read(`public/build/${index['styles/site.css']}`)).toContain('a b{top:0}');
  const page = evaluate(
    ...[`build/${index['js/all.js']}`, 'js/lib.js', 'js/main.js'].map((name) => site.read(`public/${name}`)),
  );
  expect(page.get('[log, shown, typeof hidden]')).toEqual([['b', 'a', 'a'], 7, 'undefined']);
  expect(['public/js/all.js', 'public/styles/site.css', 'public/lib/a.js'].every(site.has)).toBe(true);
});
