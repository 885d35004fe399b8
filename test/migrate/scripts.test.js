import { expect, test } from 'vitest';
import { evaluate } from '../support/evaluate.js';
import { migrated } from '../support/migrated.js';

const SOURCES = {
  'js/a.js': 'function first(longName) { return longName }',
  'js/b.js': 'var second = first(2)',
  'scss/site.scss': '@use "ink"; a { color: ink.$dark; user-select: none }',
  'scss/parts/_ink.scss': '$dark: navy;',
};

test('the production script is followed through runners, variables, folders and pipes', async () => {
  const site = await migrated({
    ...SOURCES,
    'package.json': {
      config: { out: 'www' },
      scripts: {
        build: 'cat js/a.js > www/development.js',
        'prebuild:prod': 'rimraf www && mkdir -p www',
        'build:prod': 'cross-env NODE_ENV=production run-p "make:*" && concurrently -n a,b "npm:copy:*" "yarn more -m"',
        'postbuild:prod': 'imagemin img/icons/* -o www/small && publish www || exit 0',
        'make:js': 'cat js/*.js | npx uglifyjs@3 -cm > $npm_package_config_out/all.js 2>/dev/null',
        'make:css':
          'node-sass --include-path scss/parts scss/site.scss | postcss -u autoprefixer -b "safari 9" > www/site.css',
        'make:sub':
          '(cd js && terser a.js -c -o ../www/kept.js) && cat js/a.js > www/two.js && cat js/b.js >> www/two.js',
        'make:modules':
          'browserify -t [ envify --A b ] app/main -o www/b.js && esbuild app/main.js --bundle --outfile=www/e.js && webpack',
        'make:ts': 'tsc -p ts',
        'copy:all':
          'copyfiles -u 1 "img/**/*.svg" www/up && cp -r img www && shx cp js\\b.js www/c.js && cpx "img/*/*" www/x',
        more: 'node node_modules/terser/bin/terser js/a.js -o www/mangled.js',
      },
    },
    'app/main.js': 'window.sum = require("./part") + 1',
    'app/part.js': 'module.exports = 1',
    'webpack.config.js':
      'const path = require("path"); module.exports = { entry: { w: "./app/main.js" }, output: { path: path.resolve(__dirname, "www"), filename: "[name].js" } }',
    'ts/tsconfig.json': { compilerOptions: { outFile: '../www/t.js' }, files: ['z.ts', 'y.ts'] },
    'ts/z.ts': 'var z: number = 1',
    'ts/y.ts': 'var y = z + 1',
    'img/icons/a.svg': '<svg/>',
  });
  for (const name of ['all', 'two']) expect(evaluate(site.read(`www/${name}.js`)).get('second')).toBe(2);
  for (const name of ['b', 'e', 'w']) expect(evaluate(site.read(`www/${name}.js`)).get('sum')).toBe(2);
  expect(evaluate(site.read('www/t.js')).get('y')).toBe(2);
  expect(['all', 'mangled', 'kept'].map((name) => site.read(`www/${name}.js`).includes('longName'))).toEqual([
    false,
    false,
    true,
  ]);
  expect(site.read('www/site.css')).toMatch(/navy.*-webkit-user-select/s);
  expect(site.list('www')).toEqual(
    expect.arrayContaining(['up/icons/a.svg', 'img/icons/a.svg', 'x/icons/a.svg', 'c.js', 'small/a.svg']),
  );
  expect(site.has('www/development.js')).toBe(false);
  expect(site.report).toContain('"publish www" in the script "postbuild:prod" is not carried over');
});

test('with no production script all count, and a watcher only where nothing else builds its files', async () => {
  const site = await migrated({
    ...SOURCES,
    'other/print.scss': 'b { top: 0 }',
    'package.json': {
      scripts: {
        watch: 'sass -w -I scss/parts scss/site.scss css/site.css',
        'watch:print': 'sass --watch other:css',
        css: 'sass -I scss/parts -s compressed scss/site.scss css/site.css',
        js: 'uglifyjs js/a.js js/b.js -m -o all.js',
        loop: 'npm run loop',
      },
    },
  });
  expect(site.read('css/site.css')).toContain('color:navy');
  expect([site.sourcesOf('css/print.css'), site.sourcesOf('all.js')]).toEqual([
    ['other/print.scss'],
    ['js/a.js', 'js/b.js'],
  ]);
});
