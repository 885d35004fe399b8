import { expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { migrated } from '../support/migrated.js';

const SOURCES = {
  'js/site.js': '// @codekit-prepend "menu.js"\nvar site = (function (longName) { return longName + menu })(1)',
  'js/menu.js': 'var menu = 1',
  'js/vendor/big.js': 'var big',
  'scss/site.scss': '@import "colours"; a { color: $ink }',
  'scss/colours.scss': '$ink: navy;',
};

test.each([
  [
    'config.codekit3',
    {
      files: {
        '/js/site.js': { oA: 0, oAP: '/js/site-dist.js', oF: 2, mi: 1 },
        '/js/menu.js': { oA: 1, oAP: '/js/menu-min.js', mi: 1 },
        '/js/vendor/big.js': { oA: 0, oAP: '/js/vendor/big-min.js', mi: 1 },
        '/scss/site.scss': { oA: 0, oAP: '/css/site.css', oS: 3 },
      },
    },
  ],
  [
    'config.codekit',
    {
      files: {
        '/js/site.js': { ignore: 0, outputAbbreviatedPath: '/js/site-dist.js', outputStyle: 2 },
        '/scss/site.scss': { ignore: 0, outputAbbreviatedPath: '/css/site.css', outputStyle: 3 },
        '/scss/colours.scss': { ignore: 1, outputAbbreviatedPath: '/css/colours.css' },
      },
    },
  ],
  [
    'prepros.config',
    {
      config: {
        fileTypes: {
          sass: {
            extensions: ['.scss'],
            autoCompile: true,
            tasks: [{ task: 'dart-sass', enable: true }, { task: 'minify-css' }],
          },
          javascript: { extensions: ['.js'], autoCompile: false, tasks: [{ task: 'minify-js', enable: true }] },
        },
        files: [{ file: 'scss\\site.scss', config: { tasks: { 'minify-css': { enable: true } } } }],
      },
    },
  ],
  [
    'prepros-6.config',
    {
      'file-type-sass': '{"compilers":["node-sass","minify-css"]}',
      'file-type-javascript': '{"compilers":["concat-js","uglify-js"]}',
      fileConfigs: [{ path: 'scss/site.scss', configJson: '{"compiler-minify-css":{"enabled":true}}' }],
    },
  ],
])('%s gives its entries, and no partial or library', async (name, settings) => {
  const site = await migrated({ ...SOURCES, [name]: settings });
  expect(evaluate(site.read('js/site-dist.js')).get('site')).toBe(2);
  expect(site.read('js/site-dist.js')).not.toContain('longName');
  expect(site.read('css/site.css')).toContain('a{color:navy}');
  expect([...site.list('js'), ...site.list('css')].filter((file) => /(?:menu|big)-|colours/.test(file))).toEqual([]);
});

test("Visual Studio's files are found below a solution, with their defaults and in any case", async () => {
  const site = await migrated({
    'src/Web/compilerconfig.json': [{ inputFile: 'styles\\Site.scss', outputFile: 'wwwroot/site.css' }],
    'src/Web/compilerconfig.json.defaults': { minifiers: { css: { enabled: false } } },
    'src/Web/bundleconfig.json': [
      {
        outputFileName: 'wwwroot/all.min.js',
        inputFiles: ['!Scripts/b.js', 'Scripts'],
        minify: { renameLocals: false },
      },
      { outputFileName: 'wwwroot/all.html', inputFiles: ['a.html'] },
    ],
    'src/Web/Styles/site.scss': 'a { top: 0 }',
    'src/Web/Scripts/a.js': 'function a(longName) { return longName }',
    'src/Web/Scripts/b.js': 'var b',
    'src/Web/Scripts/deep/c.js': 'var c',
  });
  expect(site.list('src/Web/wwwroot').filter((file) => !file.endsWith('.json'))).toEqual(['all.min.js', 'site.css']);
  expect(site.sourcesOf('src/Web/wwwroot/all.min.js')).toEqual(['src/Web/Scripts/a.js']);
  expect(site.read('src/Web/wwwroot/all.min.js')).toContain('a(longName){');
  expect(site.report).toContain('wwwroot/all.html');
});

test('a Rails site gets its gems, CoffeeScript, ERB and asset helpers', async () => {
  const site = await migrated(
    {
      Gemfile: "gem 'rails'\ngem 'jquery-rails'\n",
      'config/initializers/assets.rb':
        "Rails.application.config.assets.paths << Rails.root.join('extra', 'js')\n# config.assets.precompile += %w( unused.js )\nRails.application.config.assets.precompile += %w( admin.js )",
      'app/assets/config/manifest.js': '//= link_tree ../images\n//= link print.css',
      'app/assets/javascripts/application.js': '//= require tool\n//= require_tree ./parts',
      'app/assets/javascripts/parts/a.js.coffee': 'window.sum = tool + 1',
      'app/assets/javascripts/parts/b.js.erb': 'var logo = "<%= asset_path \'logo.svg\' %>"',
      'app/assets/javascripts/admin.coffee': '#= require jquery\nwindow.admin = yes',
      'app/assets/javascripts/unused.js': '',
      'extra/js/tool.js': 'var tool = 1',
      'app/assets/stylesheets/application.css.scss': '@import "part";',
      'app/assets/stylesheets/_part.scss':
        '$name: "logo"; a { background: image-url("#{$name}.svg"); src: url(font-path("a.woff")) }',
      'app/assets/stylesheets/print.sass': 'b\n  background: asset-url("logo.svg", image)',
      'app/assets/images/logo.svg': '<svg/>',
      'app/views/layouts/application.html.erb': '<%= javascript_include_tag "application" %>',
    },
    ['coffeescript', 'jquery'],
  );
  const page = evaluate(site.read('public/assets/application.js'));
  expect([page.get('sum'), page.get('logo')]).toEqual([2, '/assets/logo.svg']);
  expect(site.read('public/assets/admin.js')).toContain('jQuery');
  expect(site.read('public/assets/application.css')).toMatch(/url\("\/assets\/logo.svg"\).*url\("\/assets\/a.woff"\)/s);
  expect(site.read('public/assets/print.css')).toContain('url("/assets/logo.svg")');
  expect(['logo.svg', 'unused.js'].map((name) => site.has(`public/assets/${name}`))).toEqual([true, false]);
  expect(site.report).toContain('compute_asset_path');
});
