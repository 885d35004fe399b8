// Web Compiler's compilerconfig.json, and BundlerMinifier's bundleconfig.json.
import path from 'node:path';
import { isString } from '../../shared/base/guards.js';
import type { Description, Note, Pipeline, Step } from '../description.js';
import { recordOf } from '../plugins/arguments.js';
import type { Project, ToolReader } from '../project.js';
import { asOnDisk } from '../simulate/spelling.js';
import { siteFiles } from '../site-files.js';
import {
  below,
  compilerOf,
  isFolder,
  keys,
  LIBRARY,
  listOf,
  readJson,
  step,
  stringsOf,
  toFile,
  when,
} from './files.js';

type Settings = Record<string, unknown>;
type EntryReader = (project: Project, config: string, entry: Settings, notes: Note[]) => Pipeline[];

/** Both tools read keys in any case, and take `"false"` for `false`. */
function settingsOf(value: unknown): Settings {
  return Object.fromEntries(
    Object.entries(recordOf(value)).map(([key, item]) => [
      key.toLowerCase(),
      isString(item) && /^(?:true|false)$/i.test(item) ? item.toLowerCase() === 'true' : item,
    ]),
  );
}

function readerOf(name: string, readEntry: EntryReader): ToolReader {
  return (project) =>
    siteFiles(project)
      .filter((file) => path.posix.basename(file).toLowerCase() === name && !LIBRARY.test(file))
      .map((config): Description => {
        const notes: Note[] = [];
        const entries = listOf(readJson(project, config, notes)).map(settingsOf);
        const pipelines = entries.flatMap((entry) => readEntry(project, config, entry, notes));
        return { origin: config, pipelines, notes };
      });
}

function minFileOf(file: string): string {
  return /\.min\.[^/]*$/i.test(file) ? file : file.replace(/\.\w+$/, '.min$&');
}

function minifying({ renamelocals, gzip }: Settings): Step[] {
  return [step('minify', { mangle: renamelocals !== false }), ...when(gzip, keys({ precompress: ['gzip'] }))];
}

export const readWebCompiler = readerOf('compilerconfig.json', (project, config, entry, notes) => {
  const { inputfile, outputfile } = entry;
  const compiler = isString(inputfile) && (compilerOf(inputfile) ?? (/\.(?:js|es5)$/.test(inputfile) && 'babel'));
  if (!isString(inputfile) || !isString(outputfile) || !compiler) {
    notes.push({ kind: 'skipped', text: `An entry of ${config} is not understood: ${JSON.stringify(entry)}` });
    return [];
  }
  const folder = path.posix.dirname(config);
  const [source, output] = [below(folder, inputfile), below(folder, outputfile)];
  const isSheet = output.endsWith('.css');
  const defaults = settingsOf(readJson(project, `${config}.defaults`, []));
  const options = {
    ...settingsOf(settingsOf(defaults.compilers)[compiler === 'coffee' ? 'coffeescript' : compiler]),
    ...settingsOf(entry.options),
  };
  const minify = {
    ...settingsOf(settingsOf(defaults.minifiers)[isSheet ? 'css' : 'javascript']),
    ...settingsOf(entry.minify),
  };
  const includePaths = stringsOf(options.includepath ?? options.loadpaths)
    .flatMap((list) => list.split(/[;,]/).filter(Boolean))
    .map((each) => below(folder, each));
  const browsers = stringsOf(options.autoprefix).flatMap((list) => list.split(/\s*,\s*/).filter(Boolean));
  const own = {
    sass: { includePaths, outputStyle: options.outputstyle ?? options.style },
    coffee: { bare: options.bare },
  };
  const steps = [
    step(compiler, compiler === 'sass' || compiler === 'coffee' ? own[compiler] : {}),
    ...when(browsers.length, step('autoprefixer', { overrideBrowserslist: browsers })),
    ...when(isSheet && options.relativeurls !== false, keys({ urls: 'rebase' })),
    ...when(entry.sourcemap ?? options.sourcemap, step('sourcemaps')),
  ];
  const plain = toFile(config, [source], steps, output);
  if (minify.enabled === false) return [plain];
  const minimized = toFile(config, [source], [...steps, ...minifying(minify)], minFileOf(output));
  return minFileOf(output) === output ? [minimized] : [plain, minimized];
});

export const readBundlerMinifier = readerOf('bundleconfig.json', (project, config, entry, notes) => {
  const { outputfilename } = entry;
  const folder = path.posix.dirname(config);
  const inputs = stringsOf(entry.inputfiles).map((input) => below(folder, input));
  if (!isString(outputfilename) || !/\.(?:js|css)$/i.test(outputfilename) || inputs.length === 0) {
    const what = isString(outputfilename) ? outputfilename : 'An entry with no "outputFileName"';
    notes.push({ kind: 'skipped', text: `${what} in ${config} is not a bundle of scripts or stylesheets.` });
    return [];
  }
  const output = below(folder, outputfilename);
  const extension = path.posix.extname(output);
  const minify = settingsOf(entry.minify);
  // A folder gives only its own files, and what is taken back stays out wherever the `!` stands.
  const taken = inputs
    .filter((input) => !input.startsWith('!'))
    .map((input) => (isFolder(project, input) ? `${input}/*${extension}` : input.replace(/\*$/, `*${extension}`)))
    .map((input) => asOnDisk(project, input.replace(/(?<=^|\/)\*\*(?=\.\w+$)/, '**/*').replace(/\*\.\*(?=\.)/, '*')));
  const sources = [...taken, ...inputs.filter((input) => input.startsWith('!'))];
  const steps = when(extension === '.css' && minify.adjustrelativepaths !== false, keys({ urls: 'rebase' }));
  const write = (file: string, more: Step[]): Pipeline => ({
    ...toFile(config, sources, [...steps, ...more], file),
    order: 'locale',
  });
  const isOwnSource = sources.length === 1 && sources[0] === output;
  const isMinified = minify.enabled !== false;
  return [
    ...(isOwnSource || (isMinified && minFileOf(output) === output) ? [] : [write(output, [])]),
    ...(isMinified
      ? [write(minFileOf(output), [...minifying(minify), ...when(entry.sourcemap, step('sourcemaps'))])]
      : []),
  ];
});
