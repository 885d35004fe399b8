// The one definition of the config: validation, the TypeScript types and schema.json all come from it.
import * as v from 'valibot';
import { isCallable, isRecord, isString } from '../base/guards.js';
import { ORDERS } from '../disk/glob.js';
import type { Transform } from './step-keys.js';

export const FILE_TYPES = ['js', 'ts', 'css', 'scss', 'sass', 'less'] as const;
export const TARGETS = [
  'es5',
  'es6',
  'es2015',
  'es2016',
  'es2017',
  'es2018',
  'es2019',
  'es2020',
  'es2021',
  'es2022',
  'es2023',
  'es2024',
  'es2025',
  'esnext',
] as const;

/** The warnings that `silence` can hide. */
const WARNING_KINDS = [
  'own-folder',
  'relative-import',
  'writes-script',
  'early-use',
  'worker',
  'copy',
  'import-order',
  'url-base',
  'directive',
] as const;

function key<S extends v.GenericSchema>(
  schema: S,
  description: string,
): v.OptionalSchema<v.GenericSchema<v.InferInput<S>, v.InferOutput<S>>, undefined> {
  return v.optional(v.pipe(schema, v.description(description)));
}

const text = v.pipe(v.string(), v.regex(/\S/, 'must not be empty'));
const texts = v.array(text);
/** A module path in a config file; plugin options may give the value itself. */
const code = v.custom<unknown>(
  (value) => isString(value) || isRecord(value) || isCallable(value),
  'must be the path of a module',
);
const codeList = v.union([v.array(code), code]);

const byType = v.union([
  v.string(),
  v.strictObject({ js: key(v.string(), 'For scripts.'), css: key(v.string(), 'For stylesheets.') }),
]);

const eyeglass = v.strictObject({
  root: key(text, 'The folder whose package.json lists the modules. Default: the nearest one.'),
  modules: key(v.array(v.looseObject({})), 'Modules that npm does not know: { path } or { name, sassDir }.'),
  assets: key(
    v.strictObject({
      sources: key(
        v.array(v.looseObject({ directory: text })),
        'Asset folders: { directory, pattern, globOpts, httpPrefix }.',
      ),
      httpPrefix: key(v.string(), 'The URL folder of all assets.'),
      relativeTo: key(v.string(), 'Makes asset URLs relative to this URL folder.'),
      resolver: key(codeList, 'Functions (file, uri, next, done) that choose the URL of an asset.'),
      installer: key(codeList, 'Functions (file, uri, next, done) that put an asset in place.'),
    }),
    'The assets of the project.',
  ),
  buildDir: key(text, "The folder that stands for httpRoot. Default: the rule's out, with relative URLs."),
  httpRoot: key(v.string(), 'The URL of buildDir. Default "/".'),
  configure: key(code, 'A function (eyeglass, sass) that is called before each compilation.'),
  enableImportOnce: key(v.boolean(), "Import each of a module's files once per stylesheet. Default true."),
  strictModuleVersions: key(
    v.union([v.boolean(), v.literal('warn')]),
    'What two major versions of a module cause. Default "warn".',
  ),
  fsSandbox: key(
    v.union([v.boolean(), text, v.array(text)]),
    'The folders that the fs functions may read: true for root, false for all. Default: none.',
  ),
  disableStrictDependencyCheck: key(v.boolean(), 'Let any file import any module. Default false.'),
  ...v.entriesFromList(
    [
      'engines',
      'cacheDir',
      'useGlobalModuleCache',
      'normalizePaths',
      'ignoreDeprecations',
      'installWithSymlinks',
      'assertEyeglassCompatibility',
    ],
    key(v.unknown(), 'Accepted from eyeglass; has no effect.'),
  ),
});

export const sassSchema = v.strictObject({
  implementation: key(v.picklist(['sass-embedded', 'sass']), 'Default: sass-embedded where it loads, else sass.'),
  load_paths: key(texts, 'Folders to look for stylesheets in.'),
  quiet_deps: key(v.boolean(), 'Hide warnings from packages. Default true.'),
  silence_deprecations: key(texts, 'Ids of deprecation warnings to hide, such as "import".'),
  verbose: key(v.boolean(), 'Report every repeat of a deprecation. Default false.'),
  prelude: key(v.string(), 'Sass text ahead of each entry.'),
  indent_type: key(v.picklist(['space', 'tab']), 'Indentation of unminimized output. Default "space".'),
  indent_width: key(
    v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(10)),
    'Spaces or tabs per level. Default 2.',
  ),
  linefeed: key(v.picklist(['lf', 'crlf', 'cr', 'lfcr']), 'Line ending of unminimized output. Default "lf".'),
  environments: key(
    v.array(v.nullish(v.string())),
    'Loading "x" prefers "x.<environment>.scss". "$NAME" reads a variable.',
  ),
  importers: key(codeList, 'Modules that export importers for the modern API.'),
  functions: key(codeList, 'Modules that export functions for the modern API.'),
  legacy_importers: key(codeList, 'Modules that export node-sass importers.'),
  legacy_functions: key(codeList, 'Modules that export node-sass functions.'),
  file_functions: key(v.boolean(), 'Add glob, basename, dirname, extname, joinPath and resolvePath. Default false.'),
  eyeglass: key(v.union([v.boolean(), eyeglass]), 'Load eyeglass modules and assets. Default false.'),
});

const less = v.strictObject({
  load_paths: key(texts, 'Folders to look for stylesheets in.'),
  variables: key(
    v.record(v.string(), v.union([v.string(), v.number(), v.boolean()])),
    "Less values by variable name. They override the sheet's.",
  ),
  math: key(
    v.picklist(['always', 'parens-division', 'parens', 'strict']),
    "Where arithmetic needs parentheses. Default: that of the project's Less.",
  ),
  javascript: key(v.boolean(), 'Evaluate JavaScript in backticks. Default false.'),
});

const replacement = v.strictObject({
  text: key(v.pipe(v.string(), v.regex(/[^]/, 'must not be empty')), 'The text to find, as written.'),
  pattern: key(v.pipe(v.string(), v.regex(/[^]/, 'must not be empty')), 'A regular expression to find.'),
  flags: key(v.string(), 'Flags of the pattern, such as "im". All matches are replaced in any case.'),
  with: v.pipe(v.string(), v.description('What takes its place. It can hold [package.version], and $1 for a pattern.')),
});

const transform = v.strictObject({
  files: v.pipe(v.union([text, texts]), v.description('A glob, or a list of globs, for the sources to transform.')),
  use: v.pipe(
    v.custom<string | Transform>((value) => isString(value) || isCallable(value), 'must be the path of a module'),
    v.description('A module whose default export takes (text, { path, addDependency }).'),
  ),
  to: key(v.picklist(['js', 'css']), 'What the result is, for files of another type.'),
});

const ngTemplates = v.strictObject({
  paths: v.pipe(texts, v.description('Files, folders and globs. "!path" takes back what earlier items took.')),
  module: key(text, 'The AngularJS module that gets the templates. Default "templates".'),
  root: key(v.string(), "What comes ahead of each template's path in its key."),
  standalone: key(v.boolean(), 'Create the module instead of using one that exists. Default false.'),
});

const ruleOrOptions = {
  minimize: key(
    v.union([v.boolean(), v.literal('both')]),
    `Minimize the outputs. "both" writes x.js plain and x.min.js minimized. Default: the host's minify, else false.`,
  ),
  sourcemap: key(
    v.union([v.boolean(), v.picklist(['inline', 'hidden'])]),
    "Write source maps. Default: the host's, else false.",
  ),
  hash: key(v.boolean(), 'Put a content hash in output names. Default false.'),
  keep_hashed: key(
    v.pipe(v.number(), v.integer(), v.minValue(0)),
    'How many earlier hashed versions of an output stay, with their assets. Default 0.',
  ),
  target: key(v.picklist(TARGETS), 'Lower all scripts to this version of JavaScript.'),
  mangle: key(v.boolean(), 'Rename local names when minimizing. Default true.'),
  reserved: key(texts, 'Names that minimizing never renames.'),
  compress: key(v.boolean(), 'Minimizing also rewrites expressions and CSS values. Default false.'),
  isolate_errors: key(v.boolean(), 'A script that throws as it loads does not stop the next one. Default false.'),
  silence: key(
    v.array(
      v.strictObject({
        paths: v.pipe(texts, v.description('Files and globs.')),
        warnings: key(v.array(v.picklist(WARNING_KINDS)), 'The kinds of warning to hide. Default: all of these.'),
      }),
    ),
    'Hides warnings about what a bundle does differently from tags, for files that you have checked.',
  ),
  order: key(
    v.picklist(ORDERS),
    'The order within a folder or glob: "breadth-first" as in gulp, "locale" as in grunt. Default "depth-first".',
  ),
  replace: key(v.array(replacement), "Replaces text in the project's own sources, in order, before they are compiled."),
  transforms: key(v.array(transform), 'Runs your own code on matching sources, in order, before they are compiled.'),
  define: key(v.record(v.string(), v.string()), 'Replaces global names in scripts by JSON or by other names.'),
  drop: key(v.array(v.picklist(['console', 'debugger'])), 'Removes console calls or debugger statements.'),
  ng_annotate: key(v.boolean(), "Add AngularJS's injection annotations with ng-annotate-patched. Default false."),
  directives: key(
    v.union([
      v.boolean(),
      v.strictObject({ load_paths: key(texts, 'Folders in which required names are looked up.') }),
    ]),
    'Follow the require, include, prepend and append comments of Sprockets, gulp-include, CodeKit and Prepros. Default false.',
  ),
  banner: key(byType, 'Text ahead of each output, kept as written. [package.version] and its like are filled in.'),
  footer: key(byType, 'Text after each output, like banner.'),
  precompress: key(v.array(v.picklist(['gzip', 'brotli'])), 'Also write .gz and .br files beside each bundle.'),
  keep_licenses: key(v.boolean(), 'Also keep @license and @preserve comments. Default false.'),
  globals: key(v.picklist(['entry', 'all', 'none']), 'Whose top-level names become page globals. Default "entry".'),
  urls: key(v.picklist(['copy', 'rebase', 'keep']), 'What happens to a relative url(). Default "copy".'),
  sass: key(sassSchema, "Sass settings. A rule's keys override those in options."),
  less: key(less, "Less settings. A rule's keys override those in options."),
  autoprefix: key(
    v.union([v.boolean(), texts]),
    "Add vendor prefixes: true for the project's browserslist, or a list of queries. Default false.",
  ),
  postcss: key(
    v.union([v.boolean(), v.record(v.string(), v.unknown())]),
    "Run PostCSS: true for the project's config, or options by plugin name, in order. Default false.",
  ),
};

const watchRule = v.strictObject({
  paths: key(texts, 'Files, folders and globs, in bundle order. "!path" takes back what earlier items took.'),
  out: v.pipe(text, v.description('The folder for the outputs.')),
  opts: key(
    v.array(v.picklist([...FILE_TYPES, 'nosub', 'join', 'nojoin', 'copy'])),
    'File types to take from folders, and how. "copy" copies files of any type. Default: all types, join.',
  ),
  name: key(text, 'Output name without extension. Default "bundle"; for nojoin "[name].min". [dir] keeps folders.'),
  html_in: key(texts, 'Pages whose own tags say what to bundle. Each is written to out.'),
  html_roots: key(
    texts,
    "More folders in which the files of a page's tags are looked up, such as useref's searchPath.",
  ),
  js_in: key(texts, 'ES module or CommonJS entries.'),
  ts_in: key(texts, 'TypeScript entries.'),
  ng_templates: key(ngTemplates, "Ends the rule's script with an AngularJS $templateCache of these files."),
  ts_out: key(text, 'The folder for <entry>.combined.js.'),
  scss_in: key(texts, 'SCSS entries.'),
  scss_out: key(text, 'The folder for CSS compiled from SCSS.'),
  sass_in: key(texts, 'Entries in the indented Sass syntax.'),
  sass_out: key(text, 'The folder for CSS compiled from indented Sass.'),
  less_in: key(texts, 'Less entries.'),
  ...ruleOrOptions,
});

const ignoreRule = v.strictObject({
  paths: v.pipe(texts, v.description('Files, folders and globs to leave out.')),
  opts: key(
    v.array(v.picklist([...FILE_TYPES, 'nosub', 'nojoin'])),
    'File types to leave out of folders. nojoin: only for rules that join.',
  ),
});

export const optionsSchema = v.strictObject({
  watch_mode: key(v.boolean(), '"rulebundle run" keeps watching. Default false.'),
  sleep_timer: key(v.pipe(v.number(), v.gtValue(0)), 'Seconds between scans when polling. Default 5.'),
  poll: key(v.boolean(), 'The CLI and watch() poll instead of using file events. Default false.'),
  sass_opts: key(v.string(), 'Command-line flags of Dart Sass, Ruby Sass or node-sass.'),
  tsc_opts: key(v.string(), 'Command-line flags of tsc, used when no tsconfig is named.'),
  tsconfig: key(v.string(), 'A tsconfig file, or its folder. Default: the one nearest to each entry.'),
  typecheck: key(v.boolean(), "Check types with the project's TypeScript. Default false."),
  encoding: key(text, 'Encoding of sources that are not Unicode. Default: windows-1252, with a warning.'),
  cache: key(v.union([v.boolean(), text]), 'false, or the cache folder. Default "node_modules/.cache/rulebundle".'),
  manifests: key(
    v.array(
      v.strictObject({
        format: v.pipe(v.picklist(['rev', 'mix']), v.description('The format of gulp-rev, or of Laravel Mix.')),
        file: v.pipe(text, v.description('Where the index goes. It lists the outputs below its folder.')),
        bases: key(
          v.array(text),
          "The folders at which its paths start, in place of the file's own. The first that holds an output counts.",
        ),
      }),
    ),
    "Indexes of the outputs, for a backend's helper.",
  ),
  legacy: key(v.boolean(), "Restore the Ruby tool's file order and defaults. Default false."),
  ...ruleOrOptions,
});

export const configSchema = v.strictObject({
  $schema: key(v.string(), 'The JSON Schema of this file, for editors.'),
  watch: v.pipe(v.array(watchRule), v.description('Rules that say which files make which outputs.')),
  ignore: key(v.array(ignoreRule), 'Rules that leave files out of every watch rule.'),
  options: key(optionsSchema, 'Settings for all rules.'),
});

/** The contents of `bundler.config.json`. */
export type UserConfig = v.InferInput<typeof configSchema>;
export type UserRule = UserConfig['watch'][number];
/** The keys that work in a rule and in `options`. */
export type RuleKeys = Pick<UserRule, keyof typeof ruleOrOptions>;
export type SassKeys = v.InferOutput<typeof sassSchema>;
export type EyeglassKeys = v.InferOutput<typeof eyeglass>;
export type FileType = (typeof FILE_TYPES)[number];
