// grunt's ways to name files.
import fs from 'node:fs';
import path from 'node:path';
import { isString } from '../../../shared/base/guards.js';
import { picomatch } from '../../../shared/base/libraries.js';
import { toPosix } from '../../../shared/base/paths.js';
import { isFile } from '../../sandbox/child/box.js';
import { globSync } from '../../sandbox/child/globs.js';
import { isFunction } from '../../sandbox/child/stand-in.js';
import { isPlain } from './config.js';

/** An item of the "files array" format, to which the others come down. */
export type Mapping = Readonly<Record<string, unknown>>;

export interface Pair {
  readonly src: readonly string[];
  readonly dest: string | undefined;
}

/** Stand-ins among them become texts that are marked as unknown. */
export function textsIn(value: unknown): string[] {
  return [value].flat(20).flatMap((each) => (isString(each) || typeof each === 'function' ? [String(each)] : []));
}

export function firstText(value: unknown): string | undefined {
  return textsIn(value)[0];
}

export function mappingsOf(data: unknown, target: string, fill: (key: string) => string): Mapping[] {
  const isMapping = (item: object): boolean => 'src' in item || 'dest' in item;
  const byDest = (item: object): Mapping[] => Object.entries(item).map(([dest, src]) => ({ src, dest: fill(dest) }));
  if (!isPlain(data)) return data === undefined ? [] : [{ src: data, dest: fill(target) }];
  if (isMapping(data)) return [data];
  return [data.files]
    .flat(20)
    .filter(isPlain)
    .flatMap((item) => (Array.isArray(data.files) && isMapping(item) ? [item] : byDest(item)));
}

/** Each pattern adds its matches at the end, or with `!` takes them back. */
export function select(patterns: unknown, matches: (pattern: string) => readonly string[]): string[] {
  const found = new Map<string, string>();
  for (const pattern of textsIn(patterns).filter((each) => each.replace(/^!/, ''))) {
    for (const file of matches(pattern.replace(/^!/, ''))) {
      if (pattern.startsWith('!')) found.delete(path.normalize(file));
      else found.set(path.normalize(file), file);
    }
  }
  return [...found.values()];
}

export function isFolder(file: string): boolean {
  try {
    return fs.statSync(file).isDirectory();
  } catch {
    return false;
  }
}

/** `made` has the absolute paths of what earlier tasks would have written. */
export function expand(patterns: unknown, options: Mapping, made: Iterable<string> = []): string[] {
  const cwd = firstText(options.cwd) || '.';
  const planned = new Set([...made].map((file) => toPosix(path.relative(cwd, file))));
  const found = select(patterns, (pattern) => {
    const matches = picomatch()(path.posix.normalize(pattern));
    const all = [...globSync(pattern, { cwd }), ...[...planned].filter((file) => matches(file))];
    return all.toSorted((a, b) => a.localeCompare(b, 'en'));
  });
  const { filter } = options;
  return found.filter((name) => {
    const file = path.join(cwd, name);
    if (isFunction(filter)) return filter(file);
    return filter === 'isDirectory' ? isFolder(file) : filter !== 'isFile' || planned.has(name) || isFile(file);
  });
}

export function pairsOf(mapping: Mapping, made?: Iterable<string>): Pair[] {
  const names = expand(mapping.src, mapping, made);
  const dest = firstText(mapping.dest);
  const { rename, ext } = mapping;
  const inCwd = (name: string): string => path.posix.join(firstText(mapping.cwd) ?? '', name);
  if (!mapping.expand) return [{ src: names.map(inCwd), dest }];
  const byDest = new Map<string, string[]>();
  for (const name of names) {
    const flat = mapping.flatten ? path.posix.basename(name) : name;
    const ending = mapping.extDot === 'last' ? /(?:\.[^/.]*)?$/ : /(?:(?<=[^/.])\.[^/]*)?$/;
    const renamed = isString(ext) ? flat.replace(ending, ext) : flat;
    const to = toPosix(isFunction(rename) ? String(rename(dest, renamed, mapping)) : path.join(dest ?? '', renamed));
    byDest.set(to, [...(byDest.get(to) ?? []), inCwd(name)]);
  }
  return [...byDest].map(([to, src]) => ({ src, dest: to }));
}
