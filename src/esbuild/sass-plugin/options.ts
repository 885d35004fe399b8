import type { OnLoadResult, OnResolveArgs } from 'esbuild';
import type { Logger, OutputStyle, StringOptions } from 'sass';
import { NO_FLAGS, resolveSassSettings, sassKeysFromOptions } from '../../shared/config/sass-settings.js';
import { isCallable, isRecord, isString, toArray } from '../../shared/base/guards.js';
import type { SassOptions } from '../../shared/config/options.js';
import type { SassRequest } from '../../shared/sass/run.js';

/** A function gets the CSS and the nonce as an expression, and returns the text of a module. */
export type ImportType =
  | 'css'
  | 'local-css'
  | 'style'
  | 'css-text'
  | 'lit-css'
  | ((css: string, nonce?: string) => string);

/** A type, and globs for the imported path, for the importer (in a list of one), or for both (importer first). */
export type TypeCase = readonly [type: ImportType, globs?: string | readonly string[]];

export interface SassPluginOptions extends Omit<SassOptions, 'implementation' | 'silenceDeprecations'> {
  /** The files to handle. Default: `.scss`, `.sass` and `.css`. */
  filter?: RegExp;
  /** Imports to leave to other plugins. */
  exclude?: RegExp | ((args: OnResolveArgs) => boolean);
  /** What an import gives. Of a list, the first case that matches decides. Default `'css'`. */
  type?: ImportType | readonly TypeCase[];
  /** `false`, or a map to keep results in across builds. Default `true`. */
  cache?: boolean | Map<string, unknown>;
  /** Changes the path of each import, in Sass and in scripts. */
  importMapper?: (url: string) => string;
  /** The folder that relative options start at. Load paths are tried from the process's folder first. Default: esbuild's working folder. */
  basedir?: string;
  /** Changes the CSS. A result with `pluginData.exports` becomes a CSS module. */
  transform?: (
    this: SassPluginOptions,
    css: string,
    resolveDir: string,
    filePath: string,
  ) => string | OnLoadResult | Promise<string | OnLoadResult>;
  /** Changes each source before Sass sees it. */
  precompile?: (source: string, path: string, isRoot?: boolean) => string;
  /** Resolve `@import "~package/file.css"` in the CSS. Default `false`. */
  cssImports?: boolean;
  /** For `style`: a value, or an expression that starts with `window.`, `globalThis.` or `process.`. */
  nonce?: string;
  /** The field of package.json to try first for a package's stylesheet. */
  prefer?: 'sass' | 'style' | 'main';
  /** `true` for `sass-embedded`, `false` for `sass`. Default: the first where it loads. */
  embedded?: boolean;
  /** `'node-sass'` is accepted and means the default. */
  implementation?: 'sass' | 'sass-embedded' | 'node-sass';
  /** Also export each name of a CSS module: as it is, made safe, or as a function spells it. Default `false`. */
  namedExports?: boolean | 'safe' | ((name: string) => string | null | undefined | false);
  style?: OutputStyle;
  /** node-sass's name for `style`. */
  outputStyle?: string;
  /** Default: esbuild's `sourcemap`. */
  sourceMap?: boolean;
  sourceMapIncludeSources?: boolean;
  charset?: boolean;
  logger?: Logger;
  alertAscii?: boolean;
  alertColor?: boolean;
  silenceDeprecations?: StringOptions<'async'>['silenceDeprecations'];
  fatalDeprecations?: StringOptions<'async'>['fatalDeprecations'];
  futureDeprecations?: StringOptions<'async'>['futureDeprecations'];
}

const CORE_KEYS = [
  'loadPaths',
  'includePaths',
  'quietDeps',
  'verbose',
  'indentType',
  'indentWidth',
  'linefeed',
  'environments',
  'functions',
  'legacyImporters',
  'legacyFunctions',
  'fileFunctions',
  'eyeglass',
] as const;
const SASS_KEYS = ['logger', 'fatalDeprecations', 'futureDeprecations'] as const;

/** Splits the options into those of our Sass core and those that go to Sass as they are. */
export function sassSettingsOf(
  options: SassPluginOptions,
  base: string,
  cwd: string,
): Pick<SassRequest, 'settings' | 'output' | 'rich'> {
  const {
    embedded,
    implementation,
    importer,
    importers,
    silenceDeprecations,
    style,
    outputStyle,
    charset = true,
  } = options;
  const given = (keys: readonly (keyof SassPluginOptions)[]): object =>
    Object.fromEntries(keys.filter((key) => options[key] !== undefined).map((key) => [key, options[key]]));
  const single = toArray<unknown>(importer);
  const keys = sassKeysFromOptions({
    ...given(CORE_KEYS),
    implementation:
      embedded === undefined
        ? implementation === 'node-sass'
          ? undefined
          : implementation
        : embedded
          ? 'sass-embedded'
          : 'sass',
    importer: single.filter(isCallable),
    importers: [...single.filter(isRecord), ...(importers ?? [])],
    silenceDeprecations: toArray(silenceDeprecations).map((each) => (isString(each) ? each : each.id)),
  });
  const settings = resolveSassSettings(base, NO_FLAGS, [keys]);
  // esbuild-sass-plugin starts load paths at the process's folder, whatever `basedir` says.
  const fromCwd = resolveSassSettings(cwd, NO_FLAGS, [keys]).loadPaths;
  return {
    settings: { ...settings, loadPaths: [...new Set([...fromCwd, ...settings.loadPaths])] },
    rich: SASS_KEYS.some((key) => options[key] !== undefined) ? given(SASS_KEYS) : undefined,
    output: { charset, style: style ?? (outputStyle === 'compressed' ? 'compressed' : 'expanded') },
  };
}
