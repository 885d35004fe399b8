import type { CustomFunction, FileImporter, Importer } from 'sass';
import type { EyeglassKeys, UserConfig } from './schema.js';
import type { Esbuild } from '../base/esbuild-service.js';
import type { Alias } from '../disk/packages.js';
import type { Reader } from '../disk/reader.js';

/** `this` in a custom Sass function or importer. */
export interface SassCallContext {
  /** Reports a file or folder that the call read, so that watchers and caches know it. */
  addDependency(path: string): void;
}

export type LegacyImporterResult = { file?: string; contents?: string } | Error | null | undefined;

/** An importer in the style of node-sass. It returns its result or passes it to `done`. */
export type LegacyImporter = (
  this: SassCallContext,
  url: string,
  prev: string,
  done: (result: LegacyImporterResult) => void,
) => unknown;

/** A function in the style of node-sass. It gets `sassTypes` values, then `done`. */
// oxlint-disable-next-line typescript/no-explicit-any -- the arguments depend on the Sass signature
export type LegacyFunction = (this: SassCallContext, ...args: any[]) => unknown;

/** The `sass` keys of the config, in camelCase. A string in place of code is the path of a module that exports it. */
export interface SassOptions {
  /** Default: `sass-embedded` where it loads, else `sass`. */
  implementation?: 'sass' | 'sass-embedded';
  loadPaths?: string[];
  /** node-sass's name for `loadPaths`. */
  includePaths?: string[];
  /** Hide warnings from packages. Default `true`. */
  quietDeps?: boolean;
  silenceDeprecations?: string[];
  /** Report every repeat of a deprecation. Default `false`. */
  verbose?: boolean;
  /** Sass text ahead of each entry. */
  prelude?: string;
  /** Default `'space'`. */
  indentType?: 'space' | 'tab';
  /** Default `2`. */
  indentWidth?: number;
  /** Default `'lf'`. */
  linefeed?: 'lf' | 'crlf' | 'cr' | 'lfcr';
  /** Loading `x` prefers `x.<environment>.scss`, in this order. `'$NAME'` reads an environment variable. */
  environments?: (string | undefined)[];
  importers?: (Importer | FileImporter | string)[];
  functions?: Record<string, CustomFunction<'async'>> | string | string[];
  legacyImporters?: LegacyImporter | (LegacyImporter | string)[];
  /** node-sass's name for `legacyImporters`. */
  importer?: LegacyImporter | LegacyImporter[];
  legacyFunctions?: Record<string, LegacyFunction> | string | string[];
  /** Add `glob`, `basename`, `dirname`, `extname`, `joinPath` and `resolvePath`. Default `false`. */
  fileFunctions?: boolean;
  /** Load eyeglass modules and assets. Default `false`. */
  eyeglass?: boolean | EyeglassKeys;
}

export type SourceMapMode = boolean | 'inline' | 'hidden';

/** Only a host asks for a map that is both inline and a file. */
export type HostMapMode = SourceMapMode | 'both';

/** A rule's own key overrides an option, which overrides the config's `options`, which override the host's settings. */
export interface Options {
  /** The path of the config file, or the config itself. Default: the `bundler.config.json` nearest to `root`. */
  config?: string | UserConfig;
  /** Default: the host's root, or the working folder. */
  root?: string;
  /** Default: the host's `minify`, else `false`. */
  minimize?: boolean | 'both';
  /** Default: the host's `sourcemap`, else `false`. */
  sourcemap?: SourceMapMode;
  /** Ignore the cache in the first build. Default `false`. */
  force?: boolean;
  /** `false`, or the cache folder. Default `node_modules/.cache/rulebundle`. */
  cache?: boolean | string;
  sass?: SassOptions;
}

/** The pages that a host builds itself. */
export interface HostPages {
  readonly files: readonly string[];
  /** Whether their scripts are bundled even where there is a config. */
  readonly isAsked: boolean;
  /** In development their tags stay as they are. */
  readonly rewrites: boolean;
  /** Where the bundles go, from the host's output folder. */
  readonly folder: string;
  /** The folder whose files the host copies as they are. */
  readonly publicDir?: string;
}

/** The host's settings for its own modules, which count for import chains too. */
export interface HostModules {
  /** Values are code. */
  readonly define?: Readonly<Record<string, string>>;
  /** In esbuild's words. Only what the user wrote. */
  readonly target?: readonly string[];
  /** The syntax that esbuild's `supported` turns off. */
  readonly unsupported?: readonly string[];
  readonly external?: readonly (string | RegExp | ((specifier: string, importer: string) => unknown))[];
  /** The page's global that stands for an external module. */
  readonly globals?: Readonly<Record<string, string>> | ((specifier: string) => string);
}

/** What an adapter knows about its host. */
export interface Host {
  readonly root?: string;
  /** Where the host writes. Without it, outputs go to each rule's `out`. */
  readonly outDir?: string;
  /** A folder whose files the host puts at the top of `outDir`. */
  readonly publicDir?: string;
  /** It stands in for the nearest one. */
  readonly tsconfig?: string;
  readonly minify?: boolean;
  readonly mangle?: boolean;
  readonly sourcemap?: HostMapMode;
  /** Files that the host builds itself, which a scan passes over. */
  readonly entryPoints?: (reader: Reader) => readonly string[];
  /** Files that the host is known to write itself. */
  readonly outputs?: (reader: Reader) => readonly string[];
  readonly aliases?: readonly Alias[];
  readonly modules?: HostModules;
  /** Whether maps hold the text of their sources. Default `true`. */
  readonly sourcesContent?: boolean;
  readonly pages?: HostPages;
  readonly esbuild?: Esbuild;
}
