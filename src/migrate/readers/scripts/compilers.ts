// Command-line tools that compile or minimize scripts.
import path from 'node:path';
import { getTsconfig } from '../../../shared/base/libraries.js';
import { below, isFile, keys, step, when } from '../files.js';
import { doubt, filesOf, flagsOf, namesFolder, type Program } from './job.js';

const uglify: Program = (context) => {
  const flags = flagsOf(
    context,
    'o output config-file in-source-map source-map-url source-map-root name-cache d define preamble r reserved',
  );
  // Many flags may or may not be followed by options, which never look like files.
  const sources = flags.words.filter((word) => /\.[cm]?js$|\*$/.test(word) && !word.includes('='));
  const options = context.command.args.join(',');
  const mangle = flags.has('m', 'mangle', 'config-file');
  const isReadable = flags.has('b', 'beautify') && !/beautify=false|ascii_only/.test(options);
  if (flags.has('mangle-props', 'wrap', 'enclose', 'd', 'define'))
    doubt(
      context,
      `${context.command.program} wraps the code, defines names or renames properties, which is not carried over.`,
    );
  const steps = [
    ...when(/drop_console(?!=false)/.test(options), keys({ drop: ['console'] })),
    ...when(flags.has('comments'), keys({ keep_licenses: true })),
    ...when(!isReadable, step('minify', { mangle })),
    ...when(flags.has('source-map'), step('sourcemaps')),
  ];
  return [{ sources, steps, file: flags.get('o', 'output') }];
};

const babel: Program = (context) => {
  const flags = flagsOf(
    context,
    'o out-file d out-dir presets plugins x extensions ignore only config-file env-name out-file-extension',
  );
  const presets = flags.all('presets').flatMap((list) => list.split(','));
  const inputs = flags.words.filter((word) => !/^(?:true|false|inline|both)$/.test(word));
  const ignored = flags.all('ignore').flatMap((list) => list.split(',').map((glob) => `!${glob}`));
  const extension = flags.get('out-file-extension');
  const steps = [
    step('babel', presets.length > 0 ? { presets } : {}),
    ...when(flags.has('minified') || presets.some((preset) => /minify|babili/.test(preset)), step('minify')),
    ...when(flags.has('s', 'source-maps'), step('sourcemaps')),
    ...when(extension, step('rename', { extname: extension })),
  ];
  if (flags.has('D', 'copy-files'))
    doubt(context, 'Babel also copies the files that it does not compile. Add a rule that copies them.');
  const sources = [...filesOf(context, inputs, '**/*.js'), ...ignored];
  return [{ sources, steps, file: flags.get('o', 'out-file'), folder: flags.get('d', 'out-dir') }];
};

const tsc: Program = (context) => {
  const flags = flagsOf(
    context,
    'p project outFile out outDir rootDir t target m module lib moduleResolution types jsx',
  );
  const { project, command } = context;
  const isBuild = flags.has('b', 'build');
  const named = flags.get('p', 'project') ?? (isBuild ? flags.words[0] : undefined) ?? '.';
  const config = namesFolder(context, named) ? below(named, 'tsconfig.json') : named;
  const words = isBuild ? [] : flags.words.filter((word) => /\.tsx?$/.test(word));
  if (words.length === 0 && !isFile(project, below(command.cwd, config))) return undefined;
  const {
    compilerOptions: options = {},
    files,
    include,
    exclude = [],
  } = words.length > 0 ? { files: words } : getTsconfig().parseTsconfig(path.join(project.root, command.cwd, config));
  if (flags.has('noEmit', 'emitDeclarationOnly') || options.noEmit || options.emitDeclarationOnly) return [];
  const at = (name: string): string => below(words.length > 0 ? '.' : path.posix.dirname(config), name);
  const globs = (include ?? (files ? [] : ['.'])).map((glob) =>
    namesFolder(context, at(glob)) ? `${glob}/**/*.ts` : glob.replace(/\*$/, '*.ts'),
  );
  const excluded = exclude.filter((name) => !name.includes('node_modules') && name !== options.outDir);
  const sources = [...(files ?? []), ...globs, ...excluded.map((name) => `!${name}`)].map(at);
  const file = flags.get('outFile', 'out') ?? (options.outFile && at(options.outFile));
  const folder = flags.get('outDir') ?? (options.outDir && at(options.outDir));
  const steps = [step('typescript'), ...when(flags.has('sourceMap') || options.sourceMap, step('sourcemaps'))];
  const base = flags.get('rootDir') ?? (options.rootDir && at(options.rootDir));
  return [{ sources, steps, ...(file ? { file } : { folder, base, inPlace: !folder }) }];
};

const coffee: Program = (context) => {
  const flags = flagsOf(context, 'o output j join');
  const [out, joined] = [flags.get('o', 'output'), flags.get('j', 'join')];
  if (!flags.has('c', 'compile', 'p', 'print', 'w', 'watch') && !out && !joined) return undefined;
  const steps = [step('coffee', { bare: flags.has('b', 'bare') }), ...when(flags.has('m', 'map'), step('sourcemaps'))];
  const sources = filesOf(context, flags.words, '**/*.coffee');
  if (joined || out?.endsWith('.js')) return [{ sources, steps, file: below(out ?? '.', joined ?? '.') }];
  return [{ sources, steps, folder: out, inPlace: !out && !flags.has('p', 'print', 's', 'stdio') }];
};

export const COMPILER_PROGRAMS: Readonly<Record<string, Program>> = {
  uglifyjs: uglify,
  'uglify-js': uglify,
  terser: uglify,
  babel,
  tsc,
  coffee,
};
