// Working stand-ins for the packages that read the command line.
import { isRecord, isString } from '../../../shared/base/guards.js';
import { lodash, minimist } from '../../../shared/base/libraries.js';
import type { Box } from './box.js';
import { standIn } from './stand-in.js';

/** The names of the flags and variables that the build file looked at, such as `--production` and `NODE_ENV`. */
export const asked = new Set<string>();

export function noting<T extends object>(values: T, prefix: string): T {
  return new Proxy(values, {
    get(target, key) {
      if (isString(key) && key !== 'then' && !key.startsWith('_')) asked.add(prefix + key);
      return Reflect.get(target, key);
    },
  });
}

/** For a build file that looks for a flag in `process.argv` by itself. */
export function notingSearches(args: readonly string[]): string[] {
  const indexOf = (flag: string): number => (asked.add(flag), args.indexOf(flag));
  return Object.assign([...args], { indexOf, includes: (flag: string) => indexOf(flag) !== -1 });
}

export function parseFlags(args: readonly string[], options?: Parameters<ReturnType<typeof minimist>>[1]): object {
  const flags = minimist()([...args], options);
  for (const [key, value] of Object.entries(flags)) if (key.includes('-')) flags[lodash().camelCase(key)] ??= value;
  return noting(flags, '--');
}

/** Of all that yargs can be told, only defaults, aliases and booleans change the values. */
function yargs(args: readonly string[]): unknown {
  const defaults: Record<string, unknown> = {};
  const alias: Record<string, string[]> = {};
  const boolean: string[] = [];
  const each = (set: (key: string, value: unknown) => void) => (key: unknown, value: unknown) => {
    for (const pair of isRecord(key) ? Object.entries(key) : [[key, value]]) set(String(pair[0]), pair[1]);
    return parser;
  };
  const setAlias = (key: string, value: unknown): unknown => (alias[key] = [value].flat().filter(isString));
  const option = each((key, settings) => {
    if (!isRecord(settings)) return;
    if ('default' in settings) defaults[key] = settings.default;
    if (settings.type === 'boolean' || settings.boolean) boolean.push(key);
    setAlias(key, settings.alias);
  });
  const parse = (): object => parseFlags(args, { default: defaults, alias, boolean });
  const methods: Record<string, unknown> = {
    option,
    options: option,
    default: each((key, value) => (defaults[key] = value)),
    alias: each(setAlias),
    parse,
    parseSync: parse,
  };
  const get = (_: unknown, key: string | symbol): unknown => {
    if (key === 'argv') return parse();
    return isString(key) && key !== 'then' && key !== '__esModule' ? (methods[key] ?? (() => parser)) : undefined;
  };
  const parser: unknown = new Proxy(() => parser, { get, getPrototypeOf: () => new Proxy({}, { get }) });
  return parser;
}

export function provideFlags(box: Box): void {
  const { args } = box.job;
  box.provide(['yargs', 'yargs/yargs', 'optimist'], () => yargs(args));
  box.provide('yargs/helpers', () => standIn('yargs', { hideBin: (all: string[]) => all.slice(2) }));
  box.provide(['minimist', 'yargs-parser', 'mri'], () => parseFlags);
}
