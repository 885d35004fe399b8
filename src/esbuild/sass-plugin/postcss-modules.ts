import { createRequire } from 'node:module';
import path from 'node:path';
import type { OnLoadResult } from 'esbuild';
import { fail } from '../../shared/base/diagnostics.js';
import { isString } from '../../shared/base/guards.js';
import { ownRequire } from '../../shared/base/libraries.js';

/** The options of postcss-modules, and the folder from which to load it. */
export interface PostcssModulesOptions {
  basedir?: string;
  getJSON?: (cssFile: string, json: Record<string, string>, outputFile?: string) => unknown;
  [option: string]: unknown;
}

type Postcss = (plugins: unknown[]) => {
  process(css: string, options: object): Promise<{ css: string; messages: { type: string; file?: unknown }[] }>;
};

function load(name: string, folders: readonly string[]): ReturnType<NodeJS.Require> {
  for (const require of [...folders.map((folder) => createRequire(path.resolve(folder, 'package.json'))), ownRequire]) {
    try {
      return require(name);
    } catch {
      // Try the next place.
    }
  }
  return fail(`postcssModules() needs the package ${name}.`, 'Run "npm install --save-dev postcss postcss-modules".');
}

/** A `transform` that makes CSS modules. `plugins` are more PostCSS plugins. */
export function postcssModules(
  { basedir, ...options }: PostcssModulesOptions = {},
  plugins: readonly unknown[] = [],
): (css: string, resolveDir: string, filePath: string) => Promise<OnLoadResult> {
  return async (source, resolveDir, from) => {
    const folders = [basedir ?? resolveDir, '.'];
    const postcss: Postcss = load('postcss', folders);
    const modules: (settings: PostcssModulesOptions) => unknown = load('postcss-modules', folders);
    let exports = '{}';
    const getJSON: PostcssModulesOptions['getJSON'] = (file, json, output) => {
      exports = JSON.stringify(json);
      return options.getJSON?.(file, json, output);
    };
    const composed: string[] = [];
    // postcss-modules reads the files behind `composes` by itself, and asks only this hook on the way.
    const resolve = async (file: string, importer: string): Promise<unknown> => {
      const found: unknown = typeof options.resolve === 'function' ? await options.resolve(file, importer) : undefined;
      composed.push(isString(found) ? found : path.resolve(path.dirname(importer), file));
      return found;
    };
    const { css, messages } = await postcss([modules({ ...options, getJSON, resolve }), ...plugins]).process(source, {
      from,
      map: false,
    });
    const watchFiles = [
      ...composed,
      ...messages
        .filter(({ type }) => type === 'dependency')
        .map(({ file }) => file)
        .filter(isString),
    ];
    return { contents: css, loader: 'js', pluginData: { exports }, watchFiles };
  };
}
