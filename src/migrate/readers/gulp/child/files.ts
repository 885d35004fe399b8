// The files that a stream would carry. Callbacks and conditions are tried on their names.
import fs from 'node:fs';
import path from 'node:path';
import { isRecord, isString } from '../../../../shared/base/guards.js';
import { picomatch } from '../../../../shared/base/libraries.js';
import { byCodePoint, relativePosix, toPosix } from '../../../../shared/base/paths.js';
import { expandBraces, parseGlob } from '../../../../shared/disk/glob.js';
import type { Step } from '../../../description.js';
import { isFile } from '../../../sandbox/child/box.js';
import { globSync } from '../../../sandbox/child/globs.js';

const root = process.cwd();

export interface File {
  /** From the root. */
  readonly base: string;
  readonly relative: string;
  /** The files on disk that it is made of. */
  readonly from: readonly string[];
}

/** What tasks have written so far. */
export const written = new Set<string>();

export const fromRoot = (...parts: string[]): string => relativePosix(root, path.resolve(...parts)) || '.';
export const pathOf = ({ base, relative }: File): string => path.posix.join(base, relative);
const patternOf = (glob: string): string => glob.replace(/^!/, '');

function baseOf(glob: string): string {
  return fromRoot(parseGlob(root, glob)?.base ?? path.resolve(root, glob, '..'));
}

/** As `Step.only` reads them. */
export function matches(globs: readonly string[], name: string): boolean {
  const test = (glob: string): boolean =>
    glob !== '' && picomatch().isMatch(glob.includes('/') ? name : path.posix.basename(name), glob, { dot: true });
  const last = globs.findLast((glob) => test(patternOf(glob)));
  return last !== undefined && !last.startsWith('!');
}

function breadthFirst(a: string, b: string): number {
  const key = (name: string): string => name.replaceAll('/', '\0');
  return a.split('/').length - b.split('/').length || byCodePoint(key(a), key(b));
}

/** Each glob in turn, as a description's `sources` are read and as gulp 3 and 4 do. */
export function filesOf(globs: readonly string[], base?: string): File[] {
  const found = new Map<string, string>();
  for (const glob of globs) {
    for (const pattern of expandBraces(patternOf(glob)).filter(Boolean)) {
      const test = picomatch()(pattern);
      if (glob.startsWith('!')) {
        for (const name of found.keys()) if (test(name)) found.delete(name);
        continue;
      }
      const onDisk = globSync(pattern, { cwd: root, nodir: true }).filter((name) => isFile(path.join(root, name)));
      for (const name of [...onDisk, ...[...written].filter((each) => test(each))].toSorted(breadthFirst))
        if (!found.has(name)) found.set(name, base ?? baseOf(glob));
    }
  }
  return [...found].map(([name, folder]) => ({ base: folder, relative: relative(folder, name), from: [name] }));
}

const relative = (folder: string, name: string): string =>
  relativePosix(path.join(root, folder), path.join(root, name));

/** gulp 5 works off one queue of folders, and takes from each what any of its globs matches. */
export function inQueueOrder(globs: readonly string[], files: readonly File[]): File[] {
  const starts = globs
    .filter((glob) => !glob.startsWith('!'))
    .map((glob) => (parseGlob(root, glob) ? baseOf(glob) : glob));
  const turnOf = (file: File): [depth: number, start: number] => {
    const turns = starts.flatMap((start, index): [number, number][] => {
      const below = relative(start, pathOf(file));
      return below.startsWith('..') ? [] : [[below.split('/').length, index]];
    });
    return turns.toSorted((a, b) => a[0] - b[0])[0] ?? [0, 0];
  };
  const turns = files.map((file) => ({ file, turn: turnOf(file) }));
  return turns
    .toSorted((a, b) => a.turn[0] - b.turn[0] || a.turn[1] - b.turn[1] || breadthFirst(pathOf(a.file), pathOf(b.file)))
    .map(({ file }) => file);
}

export interface Parts {
  dirname: string;
  basename: string;
  extname: string;
}

export function partsOf(name: string): Parts {
  const { dir, name: basename, ext: extname } = path.posix.parse(name);
  return { dirname: dir || '.', basename, extname };
}

export const joinParts = ({ dirname, basename, extname }: Parts): string =>
  path.posix.join(toPosix(dirname), basename + extname);

/** What gulp-rename makes of a name. */
export function renamed(name: string, how: unknown): string {
  if (!isRecord(how)) return isString(how) ? how : name;
  if (isRecord(how.names)) return isString(how.names[name]) ? how.names[name] : name;
  const parts = partsOf(name);
  const text = (key: string, otherwise = ''): string => (isString(how[key]) ? how[key] : otherwise);
  const basename = text('prefix') + text('basename', parts.basename) + text('suffix');
  return joinParts({ dirname: text('dirname', parts.dirname), basename, extname: text('extname', parts.extname) });
}

const COMPILERS: readonly (readonly [plugin: RegExp, from: RegExp, to: string])[] = [
  [/sass$|less$|stylus$|compass$/, /\.(?:s[ac]ss|less|styl)$/, '.css'],
  [/typescript|coffee|babel|browserify|module/, /\.(?:tsx?|coffee|jsx|es6)$/, '.js'],
  [/pug$|jade$/, /\.(?:pug|jade)$/, '.html'],
];

/** The names after a step, as far as the reader needs them. */
export function filesAfter(files: readonly File[], { plugin, args: [first] = [], only }: Step): File[] {
  const taken = files.filter((file) => !only || matches(only, file.relative));
  const rest = files.filter((file) => !taken.includes(file));
  const each = (name: (file: File) => string | false): File[] =>
    files.flatMap((file) => {
      const next = only && rest.includes(file) ? file.relative : name(file);
      return next === false ? [] : [{ ...file, relative: next }];
    });
  if (/concat(?:-css|-util|-sourcemap)?$|templatecache$/.test(plugin)) {
    const name = [first, isRecord(first) && (first.path ?? first.filename)].find(isString) ?? 'templates.js';
    const from = taken.flatMap((file) => file.from);
    return [...rest, ...taken.slice(0, 1).map(({ base }) => ({ base, relative: name, from }))];
  }
  if (plugin.endsWith('rename')) return each((file) => renamed(file.relative, first));
  if (plugin.endsWith('flatten')) return each((file) => path.posix.basename(file.relative));
  if (plugin === 'filter')
    return each((file) => matches([first].flat().filter(isString), file.relative) && file.relative);
  const [, from, to] = COMPILERS.find(([name]) => name.test(plugin)) ?? [];
  if (!from || !to) return [...files];
  return each((file) => !/(?:^|\/)_[^/]*\.s[ac]ss$/.test(file.relative) && file.relative.replace(from, to));
}

/** What gulp gives to callbacks. */
export function vinylOf(file: File): Record<string, unknown> {
  const full = path.join(root, pathOf(file));
  const { dir, base, name, ext } = path.parse(full);
  const source = path.join(root, file.from[0] ?? '');
  const no = (): boolean => false;
  const vinyl = { cwd: root, base: path.join(root, file.base), path: full, relative: file.relative, history: [full] };
  const kind = {
    isNull: no,
    isStream: no,
    isDirectory: no,
    isBuffer: () => true,
    stat: { isDirectory: no, isFile: () => true },
  };
  const contents = isFile(source) ? fs.readFileSync(source) : Buffer.alloc(0);
  return { ...vinyl, ...kind, dirname: dir, basename: base, stem: name, extname: ext, contents };
}
