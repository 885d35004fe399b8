// What each plugin or program of an old build means. Names have no `gulp-` or `grunt-contrib-`. To add one, add a row.
import path from 'node:path';
import type { Step } from '../description.js';
import type { Project } from '../project.js';
import { foldersIn, optionsIn, shortName, textOf, textsIn } from './arguments.js';
import { CODE, type Effect, type Row, SCRIPTS, SHEETS } from './effect.js';
import { externals } from './externals.js';
import { fileInclude, rigger } from './includes.js';
import { aliases, jsx, newSource } from './generated.js';
import { ANNOTATE, babel, coffee, joinAndMinify, minify, minifyAndRename, stylus, templateCache } from './scripts.js';
import { coffeeRails, erb } from './sprockets.js';
import { autoprefixer, less, pleeease, postcss, postcssPlugin, sass } from './styles.js';
import { around, iife, newExtension, rename, replace, wrap } from './texts.js';
import { webpack } from './webpack.js';

const skipped = (why: string, consumes = false): Effect => ({ skipped: why, consumes });
const asPostcss =
  (name: string): Row =>
  (args, project) =>
    postcssPlugin({ $call: name, args }, project, 'a PostCSS plugin');

const TABLE: readonly (readonly [names: string, row: Row | Effect])[] = [
  ['keys', (_, __, { keys }) => ({ keys })],

  // Files and their names
  [
    'concat concat-util concat-sourcemap concat-css cat',
    ([name]) => ({ join: textOf(name) ?? textOf(optionsIn([name]).path) ?? 'bundle.js' }),
  ],
  ['new-source', newSource],
  ['rename', rename],
  ['ext-replace', newExtension],
  ['flatten', { rename: (file) => path.posix.basename(file) }],
  ['filter', ([globs]) => ({ filter: textsIn(globs) })],
  ['ignore ignore.exclude', ([globs]) => ({ filter: ['**', ...textsIn(globs).map((glob) => `!${glob}`)] })],
  ['order', ([globs]) => ({ order: textsIn(globs) })],
  ['rev rev-all rev-all.revision filerev hash hash-filename', { keys: { hash: true } }],
  [
    'rev.manifest rev-all.manifest-file',
    (args) => {
      const options = optionsIn(args);
      const file = textOf(args[0]) ?? textOf(options.path) ?? 'rev-manifest.json';
      return { index: path.posix.relative(`/${textOf(options.base) ?? ''}`, `/${file}`) };
    },
  ],
  ['hash.manifest', skipped('its index is not written. "manifests" has the format of gulp-rev', true)],
  ['gzip', { on: CODE, keys: { precompress: ['gzip'] } }],
  ['brotli brotli.compress', { on: CODE, keys: { precompress: ['brotli'] } }],

  // Stylesheets
  ['sass sass.sync dart-sass dart-sass.sync node-sass ruby-sass scss compass libsass', sass],
  ['less lessc less-sourcemap recess', less],
  ['stylus', stylus],
  ['autoprefixer autoprefixer-cli', autoprefixer],
  ['postcss postcss-cli', postcss],
  ['pleeease', pleeease],
  ['rtlcss', asPostcss('rtlcss')],
  ['pxtorem', asPostcss('postcss-pxtorem')],
  ['cssnext', asPostcss('postcss-preset-env')],
  [
    'clean-css clean-css-cli cleancss minify-css minifycss cssmin cssnano csso csso-cli uglifycss css-minify mini-css cssshrink',
    { on: SHEETS, keys: { minimize: true } },
  ],

  // Scripts
  [
    'minify yuicompressor yui-compressor',
    (args, project, step) => (step.plugin === 'gulp-minify' ? minifyAndRename : minify(CODE))(args, project, step),
  ],
  [
    'uglify uglify-es uglify-es.default uglifyes uglify-js terser terser-js babel-minify babili jsmin closure-compiler',
    minify(SCRIPTS),
  ],
  ['uglifyjs', joinAndMinify],
  ['babel babel-cli 6to5 buble traceur swc', babel],
  ['typescript tsc ts', { on: ['.ts', '.tsx'], to: '.js', keys: {} }],
  ['jsx react reactify', jsx],
  ['aliases', aliases],
  ['style-loader vue-style-loader cssify browserify-css', { on: SCRIPTS, bundler: { injectsStyles: true } }],
  ['webpack-imports', webpack],
  ['css-loader sass-loader less-loader resolve-url-loader vue-loader dormant', {}],
  ['coffee coffeescript', coffee],
  ['coffee-rails', coffeeRails],
  ['sprockets-erb', erb],
  [
    'module browserify bro webpack webpack-stream rollup better-rollup esbuild',
    { on: [...SCRIPTS, '.ts', '.tsx', '.coffee'], to: '.js', isEntry: true, keys: { globals: 'none' } },
  ],
  ['ng-annotate ng-annotate-patched ngannotate ngmin', ANNOTATE],
  ['angular-templatecache angular-templates ngtemplates', templateCache],
  ['strip-debug removelogging remove-logging', { on: SCRIPTS, keys: { drop: ['console', 'debugger'] } }],

  // Any source
  [
    'include sprockets',
    (args, project) => {
      const folders = foldersIn(project, optionsIn(args).includePaths);
      return {
        on: [...CODE, '.coffee', '.scss'],
        keys: { directives: folders.length > 0 ? { load_paths: folders } : true },
      };
    },
  ],
  ['header banner insert.prepend inject-string.prepend', around('banner')],
  ['footer insert.append inject-string.append', around('footer')],
  ['wrap wrapper', wrap],
  ['iife', iife],
  ['externals', externals],
  ['rigger', rigger],
  ['file-include', fileInclude],
  ['replace string-replace text-replace replace-task', replace],
  ['sourcemaps', (args) => ({ on: CODE, keys: { sourcemap: optionsIn(args).inline === true ? 'inline' : true } })],
  [
    'sourcemaps.write',
    (args) => ({
      on: CODE,
      keys: {
        sourcemap: textOf(args[0]) === undefined ? 'inline' : optionsIn(args).addComment === false ? 'hidden' : true,
      },
      ...(!['', '.', './'].includes(textOf(args[0]) ?? '') && {
        skipped: `maps are now beside their outputs, and not in "${textOf(args[0])}"`,
      }),
    }),
  ],

  // Pages
  [
    'useref usemin rev-replace rev-rewrite',
    (args, project) => {
      const { searchPath, path: other, assetsDir } = optionsIn(args);
      const folders = foldersIn(project, [searchPath, other, assetsDir]);
      return {
        on: ['.html', '.htm', '.php', '.hbs', '.ejs', '.twig', '.cshtml'],
        pages: true,
        keys: folders.length > 0 ? { html_roots: folders } : {},
      };
    },
  ],

  // What rulebundle does anyway, and what leaves the files as they are
  [
    `sourcemaps.init sourcemaps.map-sources sourcemaps.identity-map plumber plumber.stop sass-glob sass-bulk-import css-globbing cssimport import-css
    newer changed changed-in-place cached remember progeny dependents sass-inheritance size filesize sizereport bytediff bytediff.start bytediff.stop debug print
    count filenames duration using filelog notify util.noop noop empty through2 vinyl-buffer buffer streamify wait touch touch-cmd chmod eol line-ending-corrector
    convert-encoding stripbom strip-bom livereload connect.reload browser-sync browser-sync.stream browser-sync.reload rev-delete-original rev-napkin copy`,
    {},
  ],
  [
    'cssbeautify csscomb beautify jsbeautifier prettier strip-css-comments strip-comments remove-empty-lines',
    skipped('it only changes the layout or the comments of the output'),
  ],
  [
    'group-css-media-queries combine-mq combine-media-queries merge-media-queries',
    skipped('media queries stay where they were written, which can change which rule wins'),
  ],
  ['webpcss webp-css webp-css-fixed', skipped('stylesheets name the images as written, not their WebP forms')],
  ['uncss purgecss purifycss', skipped('unused rules are no longer removed')],
  [
    'imagemin image tinypng tinypng-compress svgmin svgo optipng pngmin smushit',
    skipped('images are copied, not optimized'),
  ],
  [
    'htmlmin minify-html htmlclean html-minifier html-beautify html-prettify prettify jsonminify',
    skipped('pages and data are not reformatted'),
  ],
  [
    `eslint eslint.format eslint.fail-after-error eslint.fail-on-error eslint-new jshint jshint.reporter jscs jscs.reporter jslint standard xo tslint coffeelint stylelint
    csslint csslint.reporter csslint.formatter sass-lint sass-lint.format sass-lint.fail-on-error scss-lint scsslint lesshint w3c-html-validator htmlhint w3cjs bootlint phpcs phplint`,
    skipped('run linters by themselves, from an npm script'),
  ],
  [
    `pug jade nunjucks nunjucks.compile nunjucks-render twig ejs handlebars compile-handlebars hb mustache swig haml markdown panini assemble inject wiredep
    processhtml html-replace`,
    skipped('rulebundle does not render pages', true),
  ],
  [
    'iconfont iconfont-css svg-sprite svg-sprites svg-symbols svgstore spritesmith gulp.spritesmith svg2png fonter avif webp responsive image-resize favicons ttf2woff ttf2woff2 fontmin',
    skipped('it makes images or fonts, so keep its last results', true),
  ],
  [
    'modernizr wp-pot sassdoc jsdoc zip tar bump git gh-pages rsync sftp ftp vinyl-ftp awspublish s3 mocha jasmine karma clean rimraf',
    skipped('it builds no script or stylesheet of the site', true),
  ],
];

const ROWS = new Map(TABLE.flatMap(([names, row]) => names.split(/\s+/).map((name) => [name, row] as const)));

/** Nothing for a plugin that is not known. */
export function effectsOf(project: Project, step: Step): readonly Effect[] | undefined {
  const name = shortName(step.plugin);
  const row = ROWS.get(name) ?? ROWS.get(name.replace(/\.default$/, ''));
  return row && [typeof row === 'function' ? row(step.args ?? [], project, step) : row].flat();
}
