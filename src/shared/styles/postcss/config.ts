// Finds the project's PostCSS config and makes plugins of it.
import path from 'node:path';
import type { AcceptedPlugin, Parser, Stringifier } from 'postcss';
import { BuildError, fail, messageOf } from '../../base/diagnostics.js';
import type { EsbuildService } from '../../base/esbuild-service.js';
import { isCallable, isRecord, isString } from '../../base/guards.js';
import { ownRequire, postcss, postcssLoadConfig, yaml } from '../../base/libraries.js';
import { ancestors, inPackage } from '../../base/paths.js';
import { decode } from '../../disk/decode.js';
import { readPackageJson } from '../../disk/packages.js';
import type { Reader } from '../../disk/reader.js';
import { loadUserModule, type UserModule } from '../../disk/user-modules.js';
import { homeOf, watchBrowsers, withVariable } from './browsers.js';
import { loadTypedConfig } from './typed-config.js';

const SCRIPTS = ['.ts', '.cts', '.mts', '.js', '.cjs', '.mjs'];
/** In the order of postcss-load-config, after package.json. */
const NAMES = [
  ...['', '.json', '.yaml', '.yml', ...SCRIPTS].map((extension) => `.postcssrc${extension}`),
  ...SCRIPTS.map((extension) => `postcss.config${extension}`),
];

export interface Setup {
  readonly plugins: readonly AcceptedPlugin[];
  readonly parse?: Parser;
  readonly stringify?: Stringifier;
  /** The modules behind it, which may import more as they run. */
  readonly modules?: readonly UserModule[];
}

export async function loadSetup(
  reader: Reader,
  esbuild: EsbuildService,
  sheet: string,
  given: true | Record<string, unknown>,
): Promise<Setup> {
  const home = homeOf(reader, sheet);
  const file = given === true ? findConfig(reader, home) : undefined;
  const from = file ? path.dirname(file) : reader.workspace.base;
  const browsers = watchBrowsers(reader, home);
  forgetBrowsers();
  const modules: UserModule[] = [];
  // Some plugins choose their browsers as they are made, so a config is also loaded again when those change.
  const load = async (name: string, kind: string, state = ''): Promise<unknown> => {
    const module = await loadUserModule(reader, name, kind, from, state);
    modules.push(module);
    return module.value;
  };
  // They would look in the working folder, which need not be the project.
  const make = (factory: unknown, ...args: unknown[]): unknown =>
    isCallable(factory) ? withVariable('BROWSERSLIST_CONFIG', browsers.config, () => factory(...args)) : factory;
  const named = async (value: unknown): Promise<unknown> => (isString(value) ? load(value, 'PostCSS syntax') : value);
  const read = (config: string): Promise<unknown> => {
    if (/\.[cm]?js$/.test(config)) return load(config, 'PostCSS config', browsers.state);
    return /\.[cm]?ts$/.test(config) ? loadTypedConfig(reader, esbuild, config) : readData(config);
  };

  try {
    const config = file ? await make(await read(file), contextOf(reader, sheet)) : { plugins: given };
    if (!isRecord(config)) throw new Error('It must give an object with "plugins".');
    const plugins: unknown[] = [];
    for (const [plugin, options] of entriesOf(config.plugins)) {
      const value = isString(plugin) ? await load(plugin, 'PostCSS plugin') : plugin;
      const hasOptions = typeof options === 'object' && options !== null && Object.keys(options).length > 0;
      const isFactory =
        isCallable(value) && (Reflect.get(value, 'postcss') === true || (isString(plugin) && value.length === 0));
      plugins.push(hasOptions ? make(value, copyOf(options)) : isFactory ? make(value) : value);
    }
    watchVariables(reader);
    const syntax = await named(config.syntax);
    return {
      plugins: postcss()(plugins.map(checked)).plugins,
      parse: method<Parser>((await named(config.parser)) || syntax, 'parse'),
      stringify: method<Stringifier>((await named(config.stringifier)) || syntax, 'stringify'),
      modules,
    };
  } catch (error) {
    reader.limitReuse('never');
    if (error instanceof BuildError) throw error;
    return fail(
      `Cannot set up PostCSS: ${messageOf(error).split('\n', 1)[0]}`,
      file ? 'Correct this PostCSS config.' : 'Correct the plugins and their options in "postcss".',
      { file },
    );
  }
}

function findConfig(reader: Reader, home: string): string {
  for (const folder of ancestors(home)) {
    if (readPackageJson(reader, folder)?.postcss) return path.join(folder, 'package.json');
    const file = NAMES.map((name) => path.join(folder, name)).find((each) => reader.isFile(each));
    if (!file) continue;
    reader.watch(file);
    return file;
  }
  return fail(
    '"postcss" is true, but the project has no PostCSS config.',
    'Add a postcss.config.js, or name the plugins: "postcss": { "postcss-preset-env": {} }.',
  );
}

/** The library only reads. It would not load an edited plugin again. */
async function readData(file: string): Promise<unknown> {
  let config: unknown;
  await postcssLoadConfig()({ env: 'production' }, path.dirname(file), {
    searchPlaces: [path.basename(file)],
    stopDir: path.dirname(file),
    loaders: { noExt: (_, text) => yaml().parse(text) },
    transform(result) {
      config = result?.config;
      return result && { ...result, config: {} };
    },
  });
  return config;
}

/** What postcss-cli hands to a config that is a function. */
function contextOf(reader: Reader, sheet: string): object {
  const file = { dirname: path.dirname(sheet), basename: path.basename(sheet), extname: path.extname(sheet) };
  return { cwd: reader.workspace.base, env: reader.env('NODE_ENV') || 'production', file, options: {} };
}

function entriesOf(plugins: unknown): (readonly unknown[])[] {
  const entries: (readonly unknown[])[] = Array.isArray(plugins)
    ? plugins.map((each: unknown) => (Array.isArray(each) ? each : [each]))
    : Object.entries(plugins ?? {});
  return entries.filter(([plugin, options]) => plugin && options !== false);
}

/** Plugins write into their options, which are part of the cache key. */
function copyOf(options: object): object {
  return Array.isArray(options) ? [...options] : { ...options };
}

function checked(value: unknown, index: number): AcceptedPlugin {
  const plugin = isRecord(value) && value.default ? value.default : value;
  if (!isPlugin(plugin)) throw new Error(`Plugin number ${index + 1} is not a PostCSS plugin.`);
  return plugin;
}

function isPlugin(value: unknown): value is AcceptedPlugin {
  return isCallable(value) || (isRecord(value) && ['postcssPlugin', 'postcss', 'plugins'].some((key) => key in value));
}

// oxlint-disable-next-line typescript/no-unnecessary-type-parameters -- the caller names the method's type
function method<T>(owner: unknown, name: string): T | undefined {
  return owner ? (Reflect.get(Object(owner), name) ?? owner) : undefined;
}

/** Each copy of Browserslist keeps the configs that it has read. */
function forgetBrowsers(): void {
  for (const file in ownRequire.cache)
    if (file.endsWith(path.join('browserslist', 'index.js'))) ownRequire.cache[file]?.exports.clearCaches?.();
}

/** Any word in capitals in the project's modules may name an environment variable that they read. */
function watchVariables(reader: Reader): void {
  for (const key of Object.keys(reader.inputs)) {
    const file = reader.workspace.resolve(key.slice(1));
    if (!/^f.*\.[cm]?[jt]s$/.test(key) || inPackage(key.slice(1)) || !reader.isFile(file)) continue;
    const text = decode(reader, file);
    if (!text.includes('env')) continue;
    for (const [word] of text.matchAll(/(?<=env\W{1,2})\w+|\b[A-Z][A-Z\d_]+\b/g)) reader.env(word);
  }
}
