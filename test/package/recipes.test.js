import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { config, project, repo } from '../support/project.js';

const page = (name) => fs.readFileSync(path.join(repo, 'docs', name), 'utf8');
const moduleIn = (name, file) => page(name).split(`// ${file}\n`)[1].split('```')[0];

const FILES = {
  'package.json': { name: 'shop', version: '1.2.3' },
  'js/a.js': 'var a = () => DEBUG; console.log("@@version")',
  'js/a/deep.js': 'var deep',
  'js/b.js': 'var b',
  'js/c.js': 'var c',
  'css/a.css': 'a { display: flex; left: 1px; color: #0008 }',
  'scss/site.scss': '$gap: 1px !default; @import "parts/*";',
  'scss/parts/_a.scss': 'b { top: $gap }',
  'less/site.less': '@gap: 1px; b { top: @gap }',
  'ts/main.ts': 'var typed: number = 1',
  'modules/main.js': 'import { n } from "./n.js"; use(n)',
  'modules/n.js': 'export const n = 7',
  'coffee/a.coffee': '@brew = -> 1',
  'manifest.js': '//= require ./js/c',
  'app/a.js': 'angular.module("app").run(function ($http) {})',
  'app/list.html': '<ul></ul>',
  'fonts/a.woff': 'font',
  'tools/coffee.mjs': moduleIn('steps.md', 'tools/coffee.mjs'),
  'tools/babel.mjs': moduleIn('gulp-plugins.md', 'tools/babel.mjs'),
};

/** By the first word of a row: the output to look at, and what it must hold. */
const RESULTS = {
  'gulp-concat': ['app.js', /^var b[^]*var a/],
  'gulp-order': ['bundle.js', /version"\)\s*;\s*var c\s*;\s*var deep/],
  'gulp-uglify': ['bundle.css', /^a\{display:flex;/],
  'gulp-rename': ['bundle.min.js', /a=\(\)=>DEBUG/],
  'gulp-sourcemaps': ['bundle.js.map', /js\/a\.js/],
  'gulp-sass': ['site.css', /top: 1px/],
  'gulp-sass-variables': ['bundle.css', /top: 2px/],
  'gulp-less': ['bundle.css', /top: 2px/],
  'gulp-autoprefixer': ['bundle.css', /-ms-flexbox/],
  'gulp-postcss': ['bundle.css', /rgba\(/],
  'gulp-rtlcss': ['rtl.css', /right: 1px/],
  'gulp-babel': ['bundle.js', /a = function/],
  'gulp-typescript': ['bundle.js', /typed = 1/],
  'webpack-stream': ['bundle.js', /n = 7/],
  'gulp-coffee': ['bundle.js', /this\.brew = function/],
  'gulp-include': ['bundle.js', /^var c/],
  'gulp-header': ['bundle.css', /^\/\*! shop 1\.2\.3 \*\//],
  'gulp-wrap': ['bundle.js', /^\(function \(\) \{[^]*\}\)\(\);\n$/],
  'gulp-replace': ['bundle.js', /"1\.2\.3"/],
  'gulp-preprocess': ['bundle.js', /=> \(?false/],
  'gulp-strip-debug': ['bundle.js', /^(?![^]*console)[^]*var a/],
  'gulp-ng-annotate': ['bundle.js', /\[["']\$http["'], function/],
  'gulp-angular-templatecache': ['bundle.js', /app\/list\.html/],
  'gulp-rev': ['bundle.js.json', /bundle-[\da-f]{8}\.js/],
  'gulp-gzip': ['bundle.js.br', /./],
  '`src`': ['a.woff', /^font$/],
  babel: ['bundle.js', /a = function/],
};

test('every recipe of the manual does what its plugin did', async () => {
  const rows = Array.from(
    page('gulp-plugins.md').matchAll(/^\| ([^\s,]+).*?\|.*?\| `(".*?)`/gm),
    ([, name, recipe]) => [name, JSON.parse(`{${recipe}}`)],
  );
  rows.push(['babel', { transforms: [{ files: 'js/**', use: './tools/babel.mjs' }] }]);
  expect(rows.map(([name]) => name)).toEqual(Object.keys(RESULTS));
  const watch = rows.map(([, recipe], index) => ({ paths: ['js', 'css'], out: `out/${index}`, ...recipe }));
  const packages = [
    'less',
    'postcss-preset-env',
    'rtlcss',
    'coffeescript',
    'ng-annotate-patched',
    '@babel/core',
    '@babel/preset-env',
  ];
  const site = project(
    { ...FILES, ...config({}, { sass: { silence_deprecations: ['import'] } }, { watch }) },
    packages,
  );
  const { status, stderr } = await site.cli(['build']);
  expect([status, stderr]).toEqual([0, '']);
  for (const [index, [file, pattern]] of Object.values(RESULTS).entries())
    expect(site.read(`out/${index}/${file}`)).toMatch(pattern);
});
