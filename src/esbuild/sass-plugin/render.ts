import path from 'node:path';
import type { OnLoadResult } from 'esbuild';
import { fail } from '../../shared/base/diagnostics.js';
import { isRecord, isString } from '../../shared/base/guards.js';
import type { Alias } from '../../shared/disk/packages.js';
import { extensionOf } from '../../shared/base/paths.js';
import { tsconfigNear } from '../../shared/sass/compile.js';
import { reindent, withLinefeed } from '../../shared/sass/format.js';
import { runSass } from '../../shared/sass/run.js';
import type { SassService } from '../../shared/sass/service.js';
import { dependOn } from '../../shared/disk/user-modules.js';
import { Draft } from '../../shared/text/draft.js';
import type { Reader } from '../../shared/disk/reader.js';
import { compiledMap, readCss } from './maps.js';
import { classExports, makeModule, nonceExpression } from './module.js';
import type { ImportType, SassPluginOptions, sassSettingsOf } from './options.js';
import { pluginPaths } from './resolution.js';
import { guardUrls } from './urls.js';

export const CHUNK = 'rulebundle-css-module:';

export interface Renderer {
  readonly options: SassPluginOptions;
  /** Throws for invalid options, which is reported at the file that needed them. */
  readonly sass: () => ReturnType<typeof sassSettingsOf>;
  readonly service: SassService;
  readonly aliases: readonly Alias[];
  readonly sourceMap: boolean;
  readonly modulesFrom?: string;
  /** The extensions that the build has a loader for. */
  readonly loaded: readonly string[];
}

/** What esbuild gets for one imported stylesheet. */
export async function render(
  reader: Reader,
  renderer: Renderer,
  file: string,
  type: ImportType,
): Promise<OnLoadResult> {
  const { options } = renderer;
  const resolveDir = path.dirname(file);
  const nonce = nonceExpression(options.nonce);
  const guard = (text: string): string => guardUrls(reader, file, text, renderer.loaded);
  const isCss = type === 'css' || type === 'local-css';
  const css =
    extensionOf(file) === '.css'
      ? readCss(reader, file, isCss, renderer.sourceMap)
      : await compile(reader, renderer, file);
  const result = options.transform ? await options.transform.call(options, css, resolveDir, file) : css;
  if (isString(result))
    return {
      contents: makeModule(isCss ? guard(result) : result, type, nonce),
      loader: isCss ? type : 'js',
      resolveDir,
    };
  if (!isRecord(result))
    fail('"transform" returned neither CSS nor a load result.', 'Return the CSS as a string.', { file });

  const { watchFiles = [], watchDirs = [], ...loaded }: OnLoadResult = result;
  for (const each of [...watchFiles, ...watchDirs]) dependOn(reader, each);
  const json: unknown = loaded.pluginData?.exports;
  if (!isString(json)) return { resolveDir, ...loaded };
  const text = isString(loaded.contents) ? loaded.contents : Buffer.from(loaded.contents ?? []).toString();
  if (type !== 'css' && type !== 'style')
    fail(`A CSS module cannot have the type "${String(type)}".`, 'Use "css" or "style".', { file });
  const head =
    type === 'css' ? `import ${JSON.stringify(CHUNK + reader.name(file))};\n` : makeModule(text, type, nonce);
  return {
    contents: head + classExports(json, options.namedExports),
    loader: 'js',
    resolveDir,
    pluginData: type === 'css' ? guard(text) : text,
  };
}

async function compile(
  reader: Reader,
  { options, sass, service, aliases, sourceMap, modulesFrom }: Renderer,
  entry: string,
): Promise<string> {
  const { importMapper, precompile, prefer } = options;
  const { settings, output, rich } = sass();
  const result = await runSass(reader, service, {
    entry,
    settings,
    aliases,
    precompile,
    tsconfig: () => tsconfigNear(reader, entry),
    fields: prefer && [prefer, 'sass', 'scss', 'style', 'main'],
    takesFirst: true,
    ahead: (url, from) => pluginPaths(reader, { loadPaths: settings.loadPaths, modulesFrom, prefer }, url, from),
    mapUrl: importMapper && ((url, asker) => mapImport(importMapper, url, path.dirname(asker))),
    rich,
    output: { ...output, sourceMap, sourceMapIncludeSources: sourceMap && (options.sourceMapIncludeSources ?? true) },
  });
  const css = withLinefeed(reindent(Draft.from({ code: result.css.replace(/^\uFEFF/, '') }), settings).code, settings);
  return result.sourceMap ? `${css}\n${compiledMap(result, path.dirname(entry))}` : css;
}

/** Mappers are written either for the URL as it stands or for the path that it resolves to. */
function mapImport(mapper: (url: string) => string, url: string, folder: string): string {
  const mapped = mapper(url);
  if (mapped !== url || url.startsWith('pkg:')) return mapped;
  const absolute = path.resolve(folder, url);
  const other = mapper(absolute);
  return other === absolute ? url : other;
}
