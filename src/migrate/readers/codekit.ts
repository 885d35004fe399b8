// CodeKit 2's config.codekit, and CodeKit 3's config.codekit3, which has the same settings under short names.
import path from 'node:path';
import { isString } from '../../shared/base/guards.js';
import type { Description, Note, Pipeline, Step } from '../description.js';
import { recordOf } from '../plugins/arguments.js';
import type { Project, ToolReader } from '../project.js';
import { type Compiled, isModule, notePages, pipelinesOf } from './desktop.js';
import { siteFiles } from '../site-files.js';
import { below, compilerOf, isFile, LIBRARY, listOf, readJson, step, stringsOf, toFile, when } from './files.js';

type Settings = Record<string, unknown>;

/** The output actions. */
const [PROCESS, COPY] = [0, 2];
/** The flags of an output path. */
const [OUTSIDE, CHOSEN] = [1, 2];
/** For each compiler, the output style that means compressed. */
const COMPRESSED: Readonly<Record<string, number>> = { sass: 3, less: 1, stylus: 1 };

export const readCodeKit: ToolReader = (project) => {
  const configs = siteFiles(project).filter((file) => /(?:^|\/)config\.codekit3?$/.test(file) && !LIBRARY.test(file));
  return configs.filter((file) => !configs.includes(`${file}3`)).map((config) => describe(project, config));
};

function describe(project: Project, config: string): Description {
  const notes: Note[] = [];
  const { files, hooks, projectSettings } = recordOf(readJson(project, config, notes));
  const settings = recordOf(projectSettings);
  const folder = path.posix.dirname(config);
  const entries = Object.entries(recordOf(files)).flatMap(([name, value]) => {
    const file = recordOf(value);
    const output = file.oAP ?? file.outputAbbreviatedPath;
    const action = file.oA ?? file.ignore;
    const source = below(folder, name);
    if (!isString(output) || !output.startsWith('/') || !isFile(project, source)) return [];
    const isOutside = file.outputPathIsOutsideProject === 1 || (Number(file.oF) & OUTSIDE) !== 0;
    if (isOutside && action === PROCESS)
      notes.push({ kind: 'doubt', text: `CodeKit writes ${source} to ${output}, which may lie outside the project.` });
    return isOutside ? [] : [{ source, output: below(folder, output), action, file }];
  });
  const processed = entries.filter(({ action }) => action === PROCESS);
  const isBuilt = settings.buildFolderActive === 1;
  const compiled = processed
    .filter(({ output }) => /\.(?:js|css)$/.test(output))
    .map(({ source, output, file }): Compiled => ({
      source,
      output,
      steps: stepsOf(project, source, file, settings),
      isChosen: isBuilt || file.outputPathIsSetByUser === 1 || (Number(file.oF) & CHOSEN) !== 0,
    }));
  // With a build folder, the rest of the site is copied there, and images are optimized on their way.
  const copies = entries
    .filter(
      ({ source, output, action }) =>
        isBuilt &&
        source !== output &&
        (action === COPY || (action === PROCESS && /\.(?:png|jpe?g|gif|svg|webp|json|html?)$/i.test(source))),
    )
    .map(({ source, output }): Pipeline => toFile('CodeKit: copies', [source], [], output));
  notePages(
    'CodeKit',
    processed.map(({ source }) => source),
    notes,
  );
  for (const { name, enabled } of listOf(hooks).map(recordOf))
    if (enabled !== 0)
      notes.push({ kind: 'skipped', text: `CodeKit's hook ${JSON.stringify(name ?? '')} is not run.` });
  return { origin: config, pipelines: [...pipelinesOf(project, 'CodeKit', compiled, notes), ...copies], notes };
}

function stepsOf(project: Project, source: string, file: Settings, settings: Settings): Step[] {
  const compiler = compilerOf(source);
  const style = file.oS ?? file.outputStyle;
  const isPlainScript = source.endsWith('.js');
  const isMinified =
    compiler && compiler in COMPRESSED
      ? style === COMPRESSED[compiler] || file.co
      : source.endsWith('.css')
        ? style === 1 || file.co
        : (file.mi ?? file.minifyOutput ?? (isPlainScript ? style === 2 : style === 1));
  const browsers = stringsOf(settings.targetBrowsers ?? settings.autoprefixerBrowserString).flatMap((list) =>
    list.split(/\s*,\s*/).filter(Boolean),
  );
  return [
    ...(compiler ? [step(compiler)] : []),
    ...when(isPlainScript && (file.bF || isModule(project, source)), step('module')),
    ...when(file.tS, step('babel')),
    ...when(
      file.aP ?? file.shouldRunAutoprefixer,
      step('autoprefixer', browsers.length > 0 ? { overrideBrowserslist: browsers } : {}),
    ),
    ...when(file.bl ?? file.shouldRunBless, step('bless')),
    ...when(file.pg, step('purgecss')),
    ...when(isMinified, step('minify', { mangle: settings.uglifyMangleNames !== 0 })),
    ...when(file.ma ?? file.createSourceMap, step('sourcemaps')),
  ];
}
