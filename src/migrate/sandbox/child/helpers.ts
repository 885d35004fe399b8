// Working stand-ins for the packages that build files compute their paths and settings with.
import fs from 'node:fs';
import path from 'node:path';
import util from 'node:util';
import { isRecord, isString } from '../../../shared/base/guards.js';
import { lodash, picomatch, semver, yaml } from '../../../shared/base/libraries.js';
import { type Box, isFile } from './box.js';
import { type GlobOptions, globSync } from './globs.js';
import { isFunction, standIn } from './stand-in.js';

const parseYaml = (text: unknown): unknown => yaml().parse(String(text), { merge: true, uniqueKeys: false });
const readYaml = (file: string): unknown => parseYaml(fs.readFileSync(file));

const mergeInto = (target: object, ...sources: unknown[]): unknown => lodash().merge(target, ...sources);

function merged(...objects: unknown[]): unknown {
  const join = (a: unknown, b: unknown): unknown => (Array.isArray(a) && Array.isArray(b) ? [...a, ...b] : undefined);
  return objects.flat().reduce((all, each) => lodash().mergeWith(all, each, join), {});
}

function glob(defaults: GlobOptions): unknown {
  const sync = (patterns: unknown, options?: unknown): string[] =>
    globSync(patterns, { ...defaults, ...(isRecord(options) ? options : {}) });
  const later = (patterns: unknown, ...rest: unknown[]): Promise<string[]> => {
    const files = sync(patterns, rest[0]);
    const callback = rest.find(isFunction);
    if (callback) setImmediate(callback, null, files);
    return Promise.resolve(files);
  };
  return Object.assign(later, { sync, globSync: sync, globbySync: sync, glob: later, globby: later });
}

function requireFolder(box: Box, from: string, folder: string, recurse: boolean): Record<string, unknown> {
  const start = path.resolve(path.dirname(from), folder);
  const entries = fs.readdirSync(start, { withFileTypes: true }).flatMap((entry): [string, unknown][] => {
    const file = path.join(start, entry.name);
    if (entry.isDirectory()) return recurse ? [[entry.name, requireFolder(box, from, file, true)]] : [];
    if (file === from || !/\.(?:[cm]?[jt]s|json)$/.test(file)) return [];
    return [[path.parse(file).name, box.attempt(() => box.require(file, from))]];
  });
  return Object.fromEntries(entries);
}

export function provideHelpers(box: Box): void {
  box.provide(['lodash', 'underscore', 'lodash-es'], () => lodash());
  for (const name of 'assign assignIn clone cloneDeep defaults defaultsDeep each flatten forEach get map merge template union uniq'.split(
    ' ',
  ))
    box.provide([`lodash.${name.toLowerCase()}`, `lodash/${name}`], () => Reflect.get(lodash(), name));
  box.provide('object-assign', () => Object.assign);
  box.provide(
    'xtend',
    () =>
      (...objects: object[]) =>
        Object.assign({}, ...objects),
  );
  box.provide(['extend', 'node.extend'], () => (first: unknown, ...rest: object[]) => {
    return Reflect.apply(
      first === true ? mergeInto : Object.assign,
      undefined,
      first === true ? rest : [first, ...rest],
    );
  });
  box.provide(['deep-extend', 'deep-assign', 'merge-deep'], () => mergeInto);
  box.provide(['deepmerge', 'webpack-merge'], () =>
    Object.assign((...objects: unknown[]) => merged(...objects), { merge: merged, all: merged, smart: merged }),
  );
  box.provide('files-exist', () => (files: unknown) => files);
  box.provide('semver', () => semver());
  box.provide('slash', () => (file: string) => file.replaceAll('\\', '/'));
  box.provide('minimatch', () => picomatch().isMatch.bind(undefined));
  box.provide('glob', () => glob({}));
  box.provide(['globby', 'fast-glob'], () => glob({ nodir: true }));
  box.provide(['js-yaml', 'yaml'], () => standIn('yaml', { load: parseYaml, safeLoad: parseYaml, parse: parseYaml }));
  box.provide('yamljs', () => standIn('yaml', { load: readYaml, parse: parseYaml }));
  box.provide('read-yaml', () => standIn('yaml', { sync: readYaml }));
  box.provide(['require-dir', 'require-directory', 'require-all'], (from) => (...args: unknown[]) => {
    const options = args.findLast(isRecord);
    const folder = args.find(isString) ?? options?.dirname;
    return requireFolder(box, from, isString(folder) ? folder : '.', Boolean(options?.recurse ?? !isString(args[0])));
  });

  const below = (folder: string): string[] => globSync('**/*', { cwd: folder, nodir: true });
  box.provide('wrench', () => standIn('wrench', { readdirSyncRecursive: below }));
  box.provide('fs-readdir-recursive', () => below);

  const config = (options?: { path?: string }): object => {
    const file = options?.path ?? '.env';
    const parsed = isFile(file) ? util.parseEnv(fs.readFileSync(file, 'utf8')) : {};
    Object.assign(process.env, { ...parsed, ...process.env });
    return { parsed };
  };
  box.provide('dotenv', () => standIn('dotenv', { config, load: config }));
  box.provide('dotenv/config', () => config());
}
