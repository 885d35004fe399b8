// What grunt's plugins do with their files, and their options as steps.
import { isString } from '../../../shared/base/guards.js';
import type { Step } from '../../description.js';
import { recordOf } from '../../plugins/arguments.js';
import { toJson } from '../../sandbox/child/stand-in.js';
import { firstText, textsIn } from './files.js';
import type { Run } from './tasks.js';

const MINIMIZER = /^(?:uglify|terser|cssmin|csso|cssnano|mincss|min|closure-?compiler)$/i;
const COMPILER =
  /^(?:(?:dart-|lib)?sass|less|recess|compass|stylus|coffee|ts|typescript|babel|browserify|rollup|webpack|ngtemplates)$/;
const EDITOR =
  /^(?:concat|concat_css|concat_sourcemap|autoprefixer|postcss|ngAnnotate|ngmin|usebanner|removelogging|rtlcss|cssjanus)$/;
/** These do what a copy does, as far as a visitor can tell. */
const OPTIMIZER = /^(?:imagemin|image|svgmin|pngmin|tinypng|htmlmin|minifyHtml|prettify)$/;
/** Their `dest` is not a path in the project, or they write nothing. */
const ELSEWHERE =
  /ftp|ssh|scp|rsync|s3|deploy|pages|compress|zip|clean|watch|connect|lint|hint|jscs|karma|jasmine|mocha|unit|sync.|.sync|bump|doc|notify/i;

export const copies = ({ task }: Run): boolean => task === 'copy' || task === 'sync' || OPTIMIZER.test(task);
export const writesNothing = ({ task }: Run): boolean => ELSEWHERE.test(task);
export const isBuilder = ({ task }: Run): boolean => [MINIMIZER, COMPILER, EDITOR].some((kind) => kind.test(task));

export function minimizes({ task, options }: Run): boolean {
  if (MINIMIZER.test(task)) return !options.beautify;
  if (task === 'webpack') return options.mode !== 'development' && options.mode !== 'none';
  if (task === 'stylus') return options.compress !== false;
  if (task === 'postcss') return /cssnano|csswring|csso|clean/.test(JSON.stringify(toJson(options.processors)));
  const { compress, cleancss, yuicompress, style, outputStyle, environment, plugins } = options;
  const asked = [compress, cleancss, yuicompress, /clean-css/.test(JSON.stringify(toJson(plugins)))].some(Boolean);
  return COMPILER.test(task) && (asked || (outputStyle ?? style) === 'compressed' || environment === 'production');
}

/** Prefixes do no harm, so they count even where only a watcher added them. */
export function onlyPrefixes({ task, options }: Run): boolean {
  const plugins = [toJson(options.processors)].flat();
  const isPrefixer = (plugin: unknown): boolean =>
    firstText(recordOf(plugin).$call)?.startsWith('autoprefixer') === true;
  return task === 'autoprefixer' || (task === 'postcss' && plugins.every(isPrefixer));
}

const PLAIN_NAMES: Readonly<Record<string, string>> = {
  'dart-sass': 'sass',
  libsass: 'sass',
  recess: 'less',
  stylus: 'grunt-contrib-stylus',
  ts: 'typescript',
  browserify: 'module',
  webpack: 'module',
  ngAnnotate: 'ng-annotate',
  ngmin: 'ng-annotate',
};

function mainSteps(run: Run): Step[] {
  const { task, options } = run;
  const { banner: _, footer: __, ...rest } = options;
  const plugin = PLAIN_NAMES[task] ?? `grunt-${task}`;
  const step = (name: string, ...args: unknown[]): Step => ({ plugin: name, args: args.map((each) => toJson(each)) });
  const minify = minimizes(run) ? [step('minify')] : [];
  if (/^(?:concat|copy|sync|usebanner)/.test(task)) return [];
  if (MINIMIZER.test(task)) return minimizes(run) ? [step(plugin, rest)] : [];
  if (task === 'postcss') return [options.processors ? step(plugin, options.processors) : step(plugin)];
  if (task === 'webpack') return [step(plugin), ...minify];
  if (task === 'browserify') {
    const transforms = [options.transform ?? [], options.plugin ?? []].flat().map((each) => [each].flat());
    return [
      step(plugin),
      ...transforms.map(([name, ...args]) =>
        step((firstText(name) ?? 'a transform').replace('babelify', 'babel'), ...args),
      ),
    ];
  }
  if (plugin.endsWith('sass')) {
    const { includePaths, loadPaths, loadPath, importPath, style: ___, implementation: ____, ...others } = rest;
    const known = Object.entries(others).filter(([key]) => /^(?:importer|functions|indentType|indentWidth)$/.test(key));
    const folders = textsIn([includePaths, loadPaths, loadPath, importPath]);
    return [
      step('sass', { ...Object.fromEntries(known), ...(folders.length > 0 && { includePaths: folders }) }),
      ...minify,
    ];
  }
  return [
    step(plugin, plugin.endsWith('less') ? { ...rest, ...(rest.paths ? { paths: textsIn(rest.paths) } : {}) } : rest),
    ...minify,
  ];
}

/** The steps for each source, and those for each output. */
export function stepsOf(run: Run): { each: Step[]; last: Step[] } {
  const { options, task } = run;
  const last: Step[] = [];
  const around = (plugin: string, text: unknown): void => {
    if (isString(text) && text.trim()) last.push({ plugin, args: [text] });
  };
  // The option is ignored by the others.
  if (/^(?:concat|uglify|usebanner|less|sass|compass|stylus|recess|cssmin|csso|browserify)$/.test(task)) {
    around(options.position === 'bottom' ? 'footer' : 'header', options.banner);
    around('footer', options.footer);
  }
  const map = options.sourceMap ?? options.sourcemap ?? options.map ?? recordOf(options.browserifyOptions).debug;
  if (map && map !== 'none') {
    const byPostcss = options.map !== undefined && recordOf(options.map).inline !== false && task === 'postcss';
    const asked =
      [map, options.sourceMapStyle].includes('inline') || options.sourceMapEmbed || options.sourceMapFileInline;
    last.push({ plugin: 'sourcemaps', args: [{ inline: Boolean(byPostcss || asked || task === 'browserify') }] });
  }
  const main = mainSteps(run);
  return MINIMIZER.test(task) ? { each: [], last: [...main, ...last] } : { each: main, last };
}

/** The options that change an output and have no step. */
export function lostOptions({ task, options }: Run): string[] {
  const { separator } = options;
  const names = [
    'process',
    'processContent',
    'wrap',
    'enclose',
    ...(task === 'browserify' ? ['alias', 'require', 'external', 'shim'] : []),
  ];
  return [
    ...names.filter((name) => options[name]),
    ...(task === 'concat' && isString(separator) && /[^\s;]/.test(separator) && !separator.includes('/*')
      ? ['separator']
      : []),
    ...(task === 'webpack' ? ['module', 'plugins', 'externals', 'resolve'].filter((name) => options[name]) : []),
    ...(recordOf(options.browserifyOptions).standalone ? ['standalone'] : []),
  ];
}
