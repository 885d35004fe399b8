// Prepros 7's prepros.config, and Prepros 6's prepros-6.config. Both list only the files that differ from their type's defaults.
import path from 'node:path';
import { isString, parseRecord } from '../../shared/base/guards.js';
import type { Description, Note, Step } from '../description.js';
import { recordOf } from '../plugins/arguments.js';
import type { Project, ToolReader } from '../project.js';
import { type Compiled, notePages, pipelinesOf } from './desktop.js';
import { siteFiles } from '../site-files.js';
import { below, compilerOf, LIBRARY, listOf, readJson, step, stringsOf, when } from './files.js';

type Settings = Record<string, unknown>;

/** One file's settings, in either version. */
interface FileSettings {
  readonly isListed: boolean;
  readonly autoCompile: unknown;
  readonly customOutput: unknown;
  readonly sourceMap: unknown;
  readonly output: Settings;
  /** The tasks that are on, in order, with their options. */
  readonly tasks: readonly (readonly [string, Settings])[];
}

const FOLDERS: Readonly<Record<string, readonly string[]>> = {
  sass: ['scss', 'sass'],
  less: ['less'],
  stylus: ['stylus', 'styl'],
  coffee: ['coffee', 'coffeescript'],
  typescript: ['ts', 'typescript'],
};
const PLUGINS: Readonly<Record<string, string>> = {
  'dart-sass': 'sass',
  'node-sass': 'sass',
  'minify-css': 'minify',
  'minify-js': 'minify',
  'uglify-js': 'minify',
  'bundle-js': 'module',
  'coffee-script': 'coffee',
  coffeescript: 'coffee',
};

export const readPrepros: ToolReader = (project) => {
  const configs = siteFiles(project).filter(
    (file) => /(?:^|\/)prepros(?:-6)?\.config$/.test(file) && !LIBRARY.test(file),
  );
  return configs
    .filter((file) => !file.endsWith('-6.config') || !configs.includes(file.replace(/-6(?=\.config$)/, '')))
    .map((config) => describe(project, config));
};

function describe(project: Project, origin: string): Description {
  const notes: Note[] = [];
  const json = recordOf(readJson(project, origin, notes));
  const folder = path.posix.dirname(origin);
  const files = siteFiles(project).filter((file) => folder === '.' || file.startsWith(`${folder}/`));
  const imported = new Set(listOf(json.imports).flatMap((entry) => stringsOf(recordOf(entry).imports)));
  const compiled = files.flatMap((source): Compiled[] => {
    const name = path.posix.relative(folder, source);
    if (!compilerOf(name) && !/\.(?:js|css)$/.test(name)) return [];
    const file = json.config ? ofVersion7(recordOf(json.config), name) : ofVersion6(json, name);
    const [chosen = ''] = stringsOf(file.customOutput);
    const isChosen = chosen !== '';
    const isPart = /(?:^|\/)_[^/]*$|\.d\.ts$/.test(name) || imported.has(name);
    if (!isChosen && (isPart || (!file.autoCompile && !file.isListed && compilerOf(name)))) return [];
    const output = below(folder, isChosen ? chosen : outputOf(name, file.output));
    const steps = [...file.tasks.flatMap(stepsOf), ...when(file.sourceMap, step('sourcemaps'))];
    return [
      {
        source,
        output,
        steps,
        isChosen: isChosen || (file.isListed && !!file.autoCompile),
        isManual: !file.autoCompile,
      },
    ];
  });
  notePages('Prepros', files, notes);
  return { origin, pipelines: pipelinesOf(project, 'Prepros', compiled, notes), notes };
}

function stepsOf([task, options]: readonly [string, Settings]): Step[] {
  const plugin = PLUGINS[task] ?? task;
  // Directives are followed in any file that has them.
  if (task === 'copy' || task === 'concat-js') return [];
  if (plugin === 'minify') return [step(plugin, { mangle: options.mangle !== false })];
  if (plugin === 'sass') return [step(plugin, { outputStyle: options.outputStyle ?? options.style })];
  if (plugin === 'coffee') return [step(plugin, { bare: options.bare })];
  const browsers = stringsOf(options.browsers).flatMap((list) => list.split(/\s*,\s*/));
  return [browsers.length > 0 ? step(plugin, { overrideBrowserslist: browsers }) : step(plugin)];
}

function findFile(list: unknown, key: string, name: string): Settings | undefined {
  return listOf(list)
    .map(recordOf)
    .find((entry) => stringsOf(entry[key])[0]?.replaceAll('\\', '/') === name);
}

function ofVersion7(config: Settings, name: string): FileSettings {
  const entry = findFile(config.files, 'file', name);
  const own = recordOf(entry?.config);
  const type = Object.values(recordOf(config.fileTypes))
    .map(recordOf)
    .find(({ extensions }) => stringsOf(extensions).includes(path.posix.extname(name)));
  const compiler = compilerOf(name);
  const listed = type ? listOf(type.tasks).map(recordOf) : [{ task: compiler ?? 'minify-js', enable: true }];
  const tasks = listed.flatMap(({ task, enable }): [string, Settings][] => {
    if (!isString(task)) return [];
    const mine = recordOf(recordOf(own.tasks)[task]);
    const options = { ...recordOf(recordOf(config.tasks)[task]), ...mine, ...recordOf(mine.options) };
    return (mine.enable ?? enable) ? [[task, options]] : [];
  });
  return {
    isListed: !!entry,
    autoCompile: own.autoCompile ?? type?.autoCompile ?? !!compiler,
    customOutput: own.customOutput,
    sourceMap: own.sourceMap ?? type?.sourceMap,
    output: recordOf(type?.output),
    tasks,
  };
}

function ofVersion6(config: Settings, name: string): FileSettings {
  const entry = findFile(config.fileConfigs, 'path', name);
  const compiler = compilerOf(name);
  const typeName =
    compiler === 'coffee' ? 'coffee-script' : (compiler ?? (name.endsWith('.js') ? 'javascript' : 'css'));
  const [type = {}, file = {}] = [config[`file-type-${typeName}`], entry?.configJson].map((text) =>
    parseRecord(String(text)),
  );
  const own = { ...type, ...file };
  const tasks = stringsOf(type.compilers ?? compiler).flatMap((task, index): [string, Settings][] => {
    const options = { ...recordOf(config[task]), ...recordOf(own[`compiler-${task}`]) };
    const byDefault = compiler ? index === 0 : /^(?:uglify-js|minify-css)$/.test(task);
    return (options.enabled ?? byDefault) ? [[task, options]] : [];
  });
  const output = { suffix: own.outputSuffix ?? undefined };
  return {
    isListed: !!entry,
    autoCompile: own.autoCompile ?? !!compiler,
    customOutput: own.customOutput,
    sourceMap: own.sourceMap,
    output,
    tasks,
  };
}

function outputOf(name: string, { type, segments, relativePath, suffix, alwaysSuffix }: Settings): string {
  const compiler = compilerOf(name) ?? '';
  const extension = /\.(?:css|s[ac]ss|less|styl)$/.test(name) ? 'css' : 'js';
  const { dir, name: stem } = path.posix.parse(name);
  const swaps = segments
    ? listOf(segments).map(recordOf)
    : (FOLDERS[compiler] ?? []).map((segment) => ({ segment, replaceWith: extension }));
  const swapped = dir
    .split('/')
    .map((part) => stringsOf(swaps.find(({ segment }) => segment === part)?.replaceWith)[0] ?? part);
  const [relative = ''] = stringsOf(relativePath);
  const folder =
    type === 'SOURCE_RELATIVE' ? below(dir, relative) : type === 'PROJECT_RELATIVE' ? relative : swapped.join('/');
  const plain = below(folder, `${stem}.${extension}`);
  return plain === name || alwaysSuffix
    ? below(folder, `${stem}${isString(suffix) ? suffix : '-dist'}.${extension}`)
    : plain;
}
