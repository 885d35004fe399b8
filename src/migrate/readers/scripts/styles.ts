// Command-line tools for stylesheets.
import path from 'node:path';
import { recordOf } from '../../plugins/arguments.js';
import { below, keys, step, stringsOf, when } from '../files.js';
import { type Context, doubt, filesOf, flagsOf, type Job, namesFolder, type Program, targetOf } from './job.js';
import { autoprefixer, isSheet, postcss, prefixing } from './postcss.js';

const SASS = '**/*.{scss,sass}';

function folders({ command }: Context, lists: readonly string[]): string[] {
  return lists.flatMap((list) => list.split(/[:;]/)).map((folder) => below(command.cwd, folder));
}

const sass: Program = (context) => {
  const flags = flagsOf(
    context,
    'I load-path s style t precision r require p pkg-importer silence-deprecation fatal-deprecation future-deprecation source-map-urls',
  );
  const compile = step('sass', {
    includePaths: folders(context, flags.all('I', 'load-path')),
    outputStyle: flags.get('s', 'style', 't'),
  });
  const hasMap = !flags.has('no-source-map') && flags.get('sourcemap') !== 'none';
  const [first = ''] = flags.words;
  const isMany =
    flags.words.some((word) => word.includes(':')) ||
    (first !== '' && !flags.has('stdin') && namesFolder(context, first));
  const pairs = isMany
    ? flags.words.map((word) => word.split(':'))
    : [flags.has('stdin') ? [undefined, ...flags.words] : flags.words];
  return pairs.map(([from, to]): Job => {
    const target = isMany && from && !to ? (namesFolder(context, from) ? from : from.replace(/\.\w+$/, '.css')) : to;
    const steps = [compile, ...when(hasMap && target, step('sourcemaps', { inline: flags.has('embed-source-map') }))];
    return { sources: from ? filesOf(context, [from], SASS) : [], steps, ...targetOf(context, target) };
  });
};

const nodeSass: Program = (context) => {
  const flags = flagsOf(
    context,
    'o output output-style include-path source-map source-map-root precision importer functions indent-type indent-width linefeed',
  );
  // Its switches may be followed by `true` or `false`.
  const [from, to] = flags.words.filter((word) => !/^(?:true|false)$/.test(word));
  const steps = [
    step('sass', { includePaths: folders(context, flags.all('include-path')), outputStyle: flags.get('output-style') }),
    ...when(flags.has('source-map', 'source-map-embed'), step('sourcemaps', { inline: flags.has('source-map-embed') })),
  ];
  for (const code of flags.all('importer', 'functions'))
    if (!/glob-importer|tilde-importer|package-importer/.test(code))
      doubt(context, `node-sass loads ${code}. Add it to "legacy_importers" or "legacy_functions" in "sass".`);
  const folder = flags.get('o', 'output');
  const target = to?.endsWith('.css') ? { file: to } : folder ? { folder } : targetOf(context, to);
  return [{ sources: from ? filesOf(context, [from], SASS) : [], steps, ...target }];
};

const lessc: Program = (context) => {
  const flags = flagsOf(context);
  const [from, file] = flags.words;
  const variables = flags.all('modify-var', 'global-var').map((pair) => pair.split(/=(.*)/s, 2));
  const steps = [
    step('less', {
      paths: folders(context, flags.all('include-path')),
      ...(variables.length > 0 && { modifyVars: Object.fromEntries(variables) }),
    }),
    ...when(flags.has('autoprefix'), prefixing(flags.get('autoprefix'))),
    ...when(flags.has('ru', 'relative-urls', 'rewrite-urls'), keys({ urls: 'rebase' })),
    ...when(flags.has('x', 'compress', 'clean-css', 'yui-compress'), step('minify')),
    ...when(flags.has('source-map'), step('sourcemaps')),
  ];
  return [{ sources: from ? [from] : [], steps, file }];
};

const stylus: Program = (context) => {
  const flags = flagsOf(context, 'o out u use I include import');
  const out = flags.get('o', 'out');
  const steps = [step('stylus'), ...when(flags.has('c', 'compress'), step('minify'))];
  const inPlace = !out && flags.words.length > 0 && !flags.has('p', 'print');
  return [{ sources: filesOf(context, flags.words, '*.styl'), steps, inPlace, ...targetOf(context, out) }];
};

const cleancss: Program = (context) => {
  const flags = flagsOf(context, 'o output batch-suffix c compatibility f format inline input-source-map');
  const { dependencies, devDependencies } = context.project.packageJson;
  const installed = { ...recordOf(dependencies), ...recordOf(devDependencies) };
  const [range = '5'] = stringsOf(installed['clean-css-cli'] ?? installed['clean-css']);
  // Until version 5 it rebased URLs unless told not to.
  const rebases = flags.has('with-rebase') || (/^\D*[1-4]\b/.test(range) && !flags.has('skip-rebase'));
  const out = flags.get('o', 'output');
  const steps = [
    ...when(rebases && out, keys({ urls: 'rebase' })),
    ...when(flags.get('f', 'format') !== 'beautify', step('cleancss')),
    ...when(flags.has('source-map'), step('sourcemaps')),
  ];
  const sources = flags.words.filter(isSheet);
  if (!flags.has('b', 'batch')) return [{ sources, steps, file: out }];
  return [
    {
      sources,
      steps: [...steps, step('rename', { suffix: flags.get('batch-suffix') ?? '-min' })],
      folder: out,
      inPlace: !out,
    },
  ];
};

/** For minimizers that take an input and an output, by position or by flag. */
const minimizer: Program = (context) => {
  const flags = flagsOf(context, 'i input o output output-file s source-map comments t targets');
  const sources = [...flags.all('i', 'input'), ...flags.words];
  const { program } = context.command;
  const file =
    flags.get('o', 'output', 'output-file') ??
    (/^css(?:o|nano)$/.test(program) && sources.length > 1 ? sources.pop() : undefined);
  const steps = when(program !== 'lightningcss' || flags.has('m', 'minify'), step('minify'));
  return sources.every((source) => /^\.(?:js|css)$/.test(path.extname(source)))
    ? [{ sources, steps, file }]
    : undefined;
};

export const STYLE_PROGRAMS: Readonly<Record<string, Program>> = {
  sass,
  'dart-sass': sass,
  'node-sass': nodeSass,
  'node-sass-chokidar': nodeSass,
  lessc,
  stylus,
  postcss,
  autoprefixer,
  'autoprefixer-cli': autoprefixer,
  cleancss,
  'clean-css-cli': cleancss,
  csso: minimizer,
  cssnano: minimizer,
  cssmin: minimizer,
  uglifycss: minimizer,
  lightningcss: minimizer,
  minify: minimizer,
};
