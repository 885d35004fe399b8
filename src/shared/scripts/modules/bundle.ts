// Lets esbuild join an import chain. Every file that it reads and every path that it tries goes through the reader.
import path from 'node:path';
import type { BuildResult, Message, Plugin } from 'esbuild';
import { type Diagnostic, locateLine } from '../../base/diagnostics.js';
import type { EsbuildService } from '../../base/esbuild-service.js';
import { codec } from '../../base/libraries.js';
import { decodePath, inPackage, relativePosix } from '../../base/paths.js';
import { type Mapped, type PieceMap, throughSources } from '../../text/draft.js';
import { rewriterOf } from '../../text/read.js';
import type { Reader } from '../../disk/reader.js';
import { projectFinder, type Tsconfig } from '../../disk/tsconfig.js';
import { checked, fromEsbuild, type Locator } from '../esbuild-messages.js';
import { esbuildTarget } from '../target.js';
import { type Printed, printed } from '../typescript/mend.js';
import type { HostModules } from '../../config/options.js';
import { type Alias, applyAlias } from '../../disk/packages.js';
import { definesFor, enginesOf, globalFor, warnOfDefines } from './host.js';
import { exposeExports } from './globals.js';
import { inRunOrder, type Inputs } from './inputs.js';
import { type ModuleLoader, originalColumn } from './loader.js';
import { browserFormOf, EXTENSIONS, resolveImport } from './resolve.js';

export interface BundleRequest {
  readonly entry: string;
  readonly loader: ModuleLoader;
  readonly tsconfig?: Tsconfig;
  readonly compilerOptions: Record<string, unknown>;
  readonly target?: string;
  readonly aliases: readonly Alias[];
  readonly hostModules: HostModules;
  readonly production: boolean;
  readonly sourcemap: boolean;
  /** Expressions to replace, with their values as JSON. */
  readonly constants?: Readonly<Record<string, string>>;
  readonly lowersTemplates?: boolean;
  readonly define?: Readonly<Record<string, string>>;
  readonly drop?: ('console' | 'debugger')[];
}

export interface Bundled extends Mapped, Printed {
  /** The workspace names of the files that esbuild calls something else. */
  readonly renamed: ReadonlyMap<string, string>;
  readonly inputs: Inputs;
}

const NO_META = 'A classic script has no import.meta, so import.meta.env and import.meta.url are undefined here.';
const WRAPPER = 'rulebundle-exports';
const GLOBAL = 'global';
const ALIASED = 'aliased';

export async function bundleChain(reader: Reader, esbuild: EsbuildService, request: BundleRequest): Promise<Bundled> {
  const { entry, loader, tsconfig, aliases, hostModules: host } = request;
  const { base } = reader.workspace;
  const extensions = [...new Set([...EXTENSIONS, ...(rewriterOf(reader)?.extensions ?? [])])];
  const projectFor = projectFinder(reader, tsconfig);
  const plugin: Plugin = {
    name: 'rulebundle',
    setup(build) {
      build.onResolve({ filter: /./ }, ({ path: written, importer, kind, resolveDir, pluginData }) => {
        if (!path.isAbsolute(importer) || path.basename(importer) === WRAPPER) return { path: entry };
        const name = pluginData === ALIASED ? undefined : globalFor(reader, host, written, importer);
        if (name) return { path: name, namespace: GLOBAL };
        const alias = pluginData === ALIASED ? undefined : applyAlias(aliases, written);
        if (alias !== undefined) return build.resolve(alias, { importer, kind, resolveDir, pluginData: ALIASED });
        const file = resolveImport(reader, projectFor(importer), written, importer, extensions);
        if (file === undefined) return undefined;
        // A host can name a file as external too.
        const ofFile = file === written ? undefined : globalFor(reader, host, file, importer);
        if (ofFile) return { path: ofFile, namespace: GLOBAL };
        if (browserFormOf(reader, file) === undefined) return { path: file };
        // esbuild applies the browser field, but knows nothing of the tsconfig's paths.
        if (written.startsWith('.') || pluginData === ALIASED) return undefined;
        return build.resolve(`./${relativePosix(resolveDir, file)}`, {
          importer,
          kind,
          resolveDir,
          pluginData: ALIASED,
        });
      });
      build.onLoad({ filter: /./, namespace: GLOBAL }, ({ path: name }) => ({
        contents: `module.exports = window${name
          .split('.')
          .map((part) => `[${JSON.stringify(part)}]`)
          .join('')};`,
      }));
      build.onLoad({ filter: /./, namespace: 'file' }, ({ path: file }) =>
        file !== entry && browserFormOf(reader, file) === false ? undefined : loader.load(file),
      );
    },
  };
  const locator: Locator = (name, line, column, lineText) => {
    const file = path.resolve(base, name);
    const module = loader.modules.get(file);
    return module
      ? locateLine(file, module.text, line, originalColumn(module, line - 1, column - 1) + 1)
      : { file, line, column, lineText };
  };
  const translate = (message: Message): Diagnostic =>
    fromEsbuild(
      message.id === 'empty-import-meta' ? { ...message, text: NO_META } : message,
      locator,
      remedyFor(message.text),
    );
  const { hasOtherExports, exposed } = loader.script(entry);
  const wrapper = {
    contents: exposeExports(
      'entry',
      exposed.map(({ name }) => name),
    ),
    sourcefile: WRAPPER,
    resolveDir: base,
  };

  const combine = (ofHost: Record<string, string>): Promise<BuildResult> =>
    checked(
      esbuild.build({
        ...(hasOtherExports ? { stdin: wrapper } : { entryPoints: ['entry'] }),
        absWorkingDir: base,
        outfile: path.join(base, 'rulebundle-combined.js'),
        write: false,
        bundle: true,
        format: 'iife',
        target: [esbuildTarget(request.target ?? 'esnext'), ...enginesOf(host)],
        // No browser has decorators yet.
        supported: {
          decorators: false,
          'inline-script': false,
          ...(request.lowersTemplates && { 'template-literal': false }),
        },
        tsconfigRaw: { compilerOptions: request.compilerOptions },
        resolveExtensions: extensions,
        define: { ...request.constants, ...nodeEnv(request), ...ofHost, ...request.define },
        drop: request.drop,
        legalComments: 'inline',
        // ASCII means the same on a page of any encoding.
        charset: 'ascii',
        sourcemap: request.sourcemap && 'external',
        sourcesContent: false,
        metafile: true,
        logLevel: 'silent',
        logOverride: { 'direct-eval': 'silent' },
        plugins: [plugin],
      }),
      translate,
    );
  const simple = definesFor('', host);
  const first = await combine(simple);
  const named = definesFor(textOf(first, '.js') ?? '', host);
  const result = Object.keys(named).length > Object.keys(simple).length ? await combine(named) : first;
  for (const warning of result.warnings.map(translate))
    if (warning.file && !inPackage(reader.name(warning.file))) reader.warn(warning);

  const { metafile = { inputs: {}, outputs: {} } } = result;
  const code = textOf(result, '.js') ?? '';
  warnOfDefines(reader, entry, code, host, request.define ?? {});
  const outside = Object.keys(metafile.inputs).filter((key) => key.startsWith('../'));
  const names = outside.map((key) => [key, reader.name(path.resolve(base, key))] as const);
  const map = textOf(result, '.map');
  return {
    ...printed(code),
    renamed: new Map(names.filter(([key, name]) => key !== name)),
    map: map === undefined ? undefined : toPieceMap(reader, loader, JSON.parse(map)),
    inputs: inRunOrder(reader, entry, metafile),
  };
}

function textOf({ outputFiles }: BuildResult, extension: string): string | undefined {
  return outputFiles?.find((file) => file.path.endsWith(extension))?.text;
}

function nodeEnv({ define = {}, production }: BundleRequest): Record<string, string> {
  if (define['process.env']?.includes('NODE_ENV')) return {};
  return { 'process.env.NODE_ENV': production ? '"production"' : '"development"' };
}

function remedyFor(text: string): string | undefined {
  if (text.startsWith('Could not resolve'))
    return "Correct the path, or install the package. Node's own modules do not exist in a browser.";
  if (text.includes('import.meta')) return 'Give the value with "define", such as { "import.meta.env.DEV": "false" }.';
  if (text.startsWith('Top-level await')) return 'Move the await into an async function: a classic script cannot wait.';
  return undefined;
}

function toPieceMap(
  reader: Reader,
  loader: ModuleLoader,
  map: { mappings: string; names: string[]; sources: string[] },
): PieceMap {
  const files = map.sources.map((source) => {
    const written = path.resolve(reader.workspace.base, source);
    return loader.modules.has(written) || loader.data.has(written)
      ? written
      : path.resolve(reader.workspace.base, decodePath(source));
  });
  const lines = codec().decode(map.mappings);
  const modules = files.map((file) => loader.modules.get(file));
  for (const line of lines) {
    for (const segment of line) {
      const module = segment.length === 1 ? undefined : modules[segment[1]];
      if (module && segment.length !== 1) segment[3] = originalColumn(module, segment[2], segment[3]);
    }
  }
  const sources = files.map(
    (file) => loader.modules.get(file) ?? { name: reader.name(file), content: loader.data.get(file) ?? '' },
  );
  return throughSources(reader, { mappings: codec().encode(lines), names: map.names }, sources);
}
