// Runs in the sandbox: Mix and Elixir are both lists of calls, which are emitted as they come.
import path from 'node:path';
import { isString } from '../../../shared/base/guards.js';
import { lodash } from '../../../shared/base/libraries.js';
import type { Description } from '../../description.js';
import type { Box } from '../../sandbox/child/box.js';
import { type Callable, isFunction, listeners, nameOf, standIn, toJson } from '../../sandbox/child/stand-in.js';

export interface MixCall {
  readonly method: string;
  readonly args: readonly unknown[];
}

export interface Reading extends Omit<Description, 'origin'> {
  /** Those of import chains. */
  readonly entries: readonly string[];
}

/** Every method that `members` lacks is recorded, and can be chained. */
function recorder(box: Box, members: Record<string, unknown>): unknown {
  const get = (_: unknown, key: string | symbol): unknown => {
    if (!isString(key) || key === '__esModule') return undefined;
    if (key === 'default' || key === 'mix') return mix;
    if (Object.hasOwn(members, key)) return members[key];
    return (...args: unknown[]) => (box.emit({ method: key, args: toJson(args) }), mix);
  };
  const mix: unknown = new Proxy({}, { get, getPrototypeOf: () => new Proxy({}, { get }) });
  return mix;
}

export async function driveMix(box: Box): Promise<void> {
  const inProduction = (): boolean => true;
  const config = standIn('Config', { production: true, inProduction: true, hmr: false, publicPath: box.job.input });
  const record = (method: string, ...args: unknown[]): unknown => (box.emit({ method, args: toJson(args) }), mix);
  const mix: unknown = recorder(box, {
    inProduction,
    isWatching: () => false,
    config,
    when: (condition: unknown, action: Callable) => (condition && action(mix), mix),
    setPublicPath: (folder: string) => (Reflect.set(config, 'publicPath', folder), record('setPublicPath', folder)),
    webpackConfig: (given: unknown) => record('webpackConfig', isFunction(given) ? given(standIn('webpack')) : given),
  });
  const paths = { root: (...parts: string[]) => path.resolve(...parts) };
  // Up to version 5 these are globals.
  Object.assign(globalThis, {
    path,
    Config: config,
    Mix: standIn('Mix', { inProduction, isWatching: () => false, paths }),
  });
  box.provide(['laravel-mix', 'laravel-mix/src/index'], () => mix);
  box.require('dotenv/config');
  // Not awaited: a file may export `mix`, whose `then` is not a promise's.
  box.attempt(() => box.require(path.resolve(box.job.file)));
  await box.settle();
}

/** Settings that a gulpfile does not set are stand-ins, so any path of them can be assigned. */
export async function driveElixir(box: Box): Promise<void> {
  const known = {
    production: true,
    assetsPath: 'resources/assets',
    publicPath: 'public',
    css: standIn('css', { autoprefix: standIn('autoprefix', { options: {} }) }),
  };
  const config = standIn('config', known);
  const keys =
    `assetsPath assetsDir publicPath publicDir cssOutput jsOutput sourcemaps production versioning.buildFolder
    css.folder css.outputFolder css.sass.folder css.less.folder css.autoprefix.enabled css.autoprefix.options.browsers
    js.folder js.outputFolder js.coffee.folder`.split(/\s+/);
  const mix = recorder(box, {});
  const elixir = (recipe: unknown): void => {
    if (isFunction(recipe)) box.attempt(() => recipe(mix));
    const values = keys.map((key): [string, unknown] => [key, lodash().get(Reflect.get(api, 'config'), key)]);
    const set = values.filter(([, value]) => value !== undefined && typeof value !== 'function');
    box.emit({ method: 'config', args: [Object.fromEntries(set)] } satisfies MixCall);
  };
  const api = standIn('laravel-elixir', { config, inProduction: true });
  listeners.push((trace, args) => {
    if (nameOf(trace) === 'laravel-elixir') elixir(args[0]);
    else if (nameOf(trace) === 'gulp.task' && isString(args[0])) box.emit({ method: 'gulp.task', args: [args[0]] });
  });
  Object.assign(globalThis, { Elixir: api });
  box.provide('laravel-elixir', () => api);
  box.provide('gulp-util', () => standIn('gulp-util', { env: { production: true } }));
  await box.load(box.job.file);
  await box.settle();
}
