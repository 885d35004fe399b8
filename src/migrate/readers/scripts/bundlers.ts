// Module bundlers in their simple forms: entries, an output, and nothing that needs their own machinery.
import path from 'node:path';
import { isRecord, isString } from '../../../shared/base/guards.js';
import type { Step } from '../../description.js';
import { isCall, recordOf } from '../../plugins/arguments.js';
import { below, isFile, keys, listOf, step, stringsOf, when } from '../files.js';
import { type Context, doubt, flagsOf, type Job, type Program } from './job.js';
import { exportOf } from './literal.js';

/** Plugins, loaders and transforms that do what an import chain does anyway. */
const BUILT_IN = /babel|buble|node-resolve|commonjs|json|typescript|ts-loader|tsify|envify|^webpack$|^clean-/;
const STYLES = /^(?:(?:css|sass|less|resolve-url)-loader)\b/;
const INJECTOR = /^(?:(?:vue-)?style-loader|cssify|browserify-css)\b/;
const MINIMIZER = /terser|uglify|minify|tinyify/;

function pluginSteps(context: Context, names: readonly string[]): Step[] {
  const injects = names.some((name) => INJECTOR.test(name)) && !names.some((name) => /extract/i.test(name));
  const known = [BUILT_IN, MINIMIZER, ...(injects ? [INJECTOR, STYLES] : [])];
  const others = [...new Set(names)].filter((name) => !known.some((pattern) => pattern.test(name)));
  if (others.length > 0)
    doubt(context, `${context.command.program} uses ${others.join(', ')}, which the config does not.`);
  return [
    step('module'),
    ...when(injects, step('style-loader')),
    ...when(
      names.some((name) => /babel|buble/.test(name)),
      step('babel'),
    ),
    ...when(
      names.some((name) => MINIMIZER.test(name)),
      step('minify'),
    ),
  ];
}

function noteGlobal(context: Context, name: unknown): void {
  if (isString(name))
    doubt(
      context,
      `the entry's exports become the global ${name}. Assign window.${name} in the entry if pages use it.`,
    );
}

/** Paths in a config that runs in another folder cannot be told apart from those that start at the root. */
function configsOf(context: Context, named: string | undefined, stem: string): Record<string, unknown>[] | undefined {
  const { project, command } = context;
  const file = (named ? [named] : ['js', 'mjs', 'cjs', 'babel.js'].map((type) => `${stem}.config.${type}`)).find(
    (each) => isFile(project, each),
  );
  if (!file || command.cwd !== '.') return undefined;
  doubt(
    context,
    `${command.program} follows ${file}, which was read but not run. Only its entries and outputs are carried over.`,
  );
  return listOf(exportOf(project, file)).map(recordOf);
}

function namesOf(plugins: unknown): string[] {
  return listOf(plugins)
    .filter(isCall)
    .map(({ $call }) => $call);
}

const browserify: Program = (context) => {
  // Brackets hold a transform's name and then its own arguments.
  let depth = 0;
  const args = context.command.args.filter((arg, index, all) => {
    depth += arg === '[' ? 1 : arg === ']' ? -1 : 0;
    return arg !== '[' && arg !== ']' && (depth === 0 || all[index - 1] === '[');
  });
  const flags = flagsOf(
    { ...context, command: { ...context.command, args } },
    'o outfile t transform g p plugin s standalone e entry r require x external i ignore u exclude',
  );
  if (flags.has('r', 'require', 'x', 'external')) return undefined;
  noteGlobal(context, flags.get('s', 'standalone'));
  const declared = listOf(recordOf(context.project.packageJson.browserify).transform).flatMap((each) =>
    stringsOf(each).slice(0, 1),
  );
  const steps = [
    ...pluginSteps(context, [...flags.all('t', 'transform', 'g', 'p', 'plugin'), ...declared]),
    ...when(flags.has('d', 'debug'), step('sourcemaps', { inline: true })),
  ];
  const sources = [...flags.all('e', 'entry'), ...flags.words].map((entry) => entryFile(context, entry));
  return [{ sources, steps, file: flags.get('o', 'outfile') }];
};

function entryFile({ project, command }: Context, entry: string): string {
  const found = ['', '.js', '.ts', '.jsx', '/index.js'].find((ending) =>
    isFile(project, below(command.cwd, entry + ending)),
  );
  return entry + (found ?? '');
}

const esbuild: Program = (context) => {
  const flags = flagsOf(context);
  if (flags.get('platform') === 'node' || flags.has('splitting')) return undefined;
  noteGlobal(context, flags.get('global-name'));
  const defined = context.command.args.flatMap((arg) =>
    arg.startsWith('--define:') ? [arg.slice('--define:'.length).split(/=(.*)/s, 2)] : [],
  );
  const steps = [
    ...when(flags.has('bundle') && !flags.words.every((word) => word.endsWith('.css')), step('module')),
    ...when(!flags.has('bundle') && flags.words.some((word) => word.endsWith('.ts')), step('typescript')),
    ...when(defined.length, keys({ define: Object.fromEntries(defined) })),
    ...when(flags.has('minify'), step('minify')),
    ...when(flags.has('sourcemap'), step('sourcemaps', { inline: flags.get('sourcemap') === 'inline' })),
  ];
  return [
    {
      sources: flags.words,
      steps,
      file: flags.get('outfile'),
      folder: flags.get('outdir'),
      base: flags.get('outbase'),
    },
  ];
};

const rollup: Program = (context) => {
  const flags = flagsOf(context, 'i input o file d dir f format n name p plugin environment g globals e external');
  const named = flags.get('c', 'config') ?? flags.words.find((word) => /config|rollup/.test(word));
  const configs = flags.has('c', 'config') ? configsOf(context, named, 'rollup') : [{}];
  const given = [...flags.all('i', 'input'), ...flags.words.filter((word) => word !== named && /\.\w+$/.test(word))];
  const jobs = configs?.flatMap((config) =>
    listOf(config.output ?? {})
      .map(recordOf)
      .map((output): Job => {
        noteGlobal(context, flags.get('n', 'name') ?? output.name);
        if (config.external || flags.has('e', 'external'))
          doubt(context, 'Rollup leaves some imports out as external, and rulebundle bundles them.');
        const steps = [
          ...pluginSteps(context, [
            ...flags.all('p', 'plugin'),
            ...namesOf(config.plugins),
            ...namesOf(output.plugins),
          ]),
          ...when(flags.has('m', 'sourcemap') || output.sourcemap, step('sourcemaps')),
        ];
        const file = flags.get('o', 'file') ?? stringsOf(output.file ?? config.dest)[0];
        const folder = flags.get('d', 'dir') ?? stringsOf(output.dir)[0];
        return { sources: given.length > 0 ? given : stringsOf(config.input ?? config.entry), steps, file, folder };
      }),
  );
  const isKnown = ({ sources, file, folder }: Job): boolean =>
    sources.length > 0 && (!flags.has('c', 'config') || !!(file ?? folder));
  return jobs?.every(isKnown) ? jobs : undefined;
};

function loadersIn(value: unknown): string[] {
  if (isString(value)) return value.split('!').filter((name) => /-loader\b/.test(name));
  return typeof value === 'object' && value ? Object.values(value).flatMap(loadersIn) : [];
}

const webpack: Program = (context) => {
  const flags = flagsOf(context, 'c config mode o output output-path output-filename entry env devtool');
  const named = flags.get('c', 'config');
  if (named?.includes('laravel-mix')) return [];
  const words = flags.words.filter((word) => word !== 'build');
  if (words[0] === 'serve') return undefined;
  const configs = configsOf(context, named, 'webpack') ?? (named ? [] : [{}]);
  const jobs = configs.flatMap((config): Job[] => {
    const output = recordOf(config.output);
    noteGlobal(context, output.library);
    // Until version 4, the last word was the output.
    const target = flags.get('o', 'output', 'output-path') ?? (words.length > 1 ? words.at(-1) : undefined);
    const given = [...flags.all('entry'), ...words.filter((word) => word !== target)];
    const entry = given.length > 0 ? given : 'entry' in config ? config.entry : 'src/index.js';
    const isFileNamed = target?.endsWith('.js');
    const folder = isFileNamed
      ? '.'
      : (target ??
        ('path' in output ? output.path : isString(output.filename) && output.filename.includes('/') ? '.' : 'dist'));
    const pattern = isFileNamed
      ? target
      : (flags.get('output-filename') ?? ('filename' in output ? output.filename : '[name].js'));
    const mode = flags.get('mode') ?? config.mode ?? 'production';
    const minimizes = recordOf(config.optimization).minimize ?? (mode === 'production' && !flags.has('d'));
    const steps = [
      ...pluginSteps(context, [...loadersIn(config.module), ...namesOf(config.plugins)]),
      step('webpack-imports'),
      ...when(minimizes, step('minify')),
      ...when(stringsOf(config.devtool)[0]?.endsWith('source-map'), step('sourcemaps')),
    ];
    return Object.entries(isRecord(entry) ? entry : { main: entry }).map(([name, files]) => ({
      sources: stringsOf(files).map((each) =>
        entryFile(context, path.posix.join(stringsOf(config.context)[0] ?? '.', each)),
      ),
      steps,
      file: isString(folder) && isString(pattern) ? below(folder, pattern.replaceAll('[name]', name)) : undefined,
    }));
  });
  const exists = (source: string): boolean => isFile(context.project, below(context.command.cwd, source));
  const isKnown = ({ sources, file }: Job): boolean =>
    sources.length > 0 && sources.every(exists) && !!file && !file.includes('[');
  return jobs.length > 0 && jobs.every(isKnown) ? jobs : undefined;
};

export const BUNDLER_PROGRAMS: Readonly<Record<string, Program>> = {
  browserify,
  watchify: browserify,
  esbuild,
  rollup,
  webpack,
  'webpack-cli': webpack,
};
