import path from 'node:path';
import { braces, once, picomatch } from '../base/libraries.js';
import { asFolder, toPosix } from '../base/paths.js';
import type { Reader } from './reader.js';

export interface Glob {
  /** The folder before the first wildcard. */
  readonly base: string;
  /** How many folder levels below the base can match. */
  readonly depth: number;
  readonly pattern: string;
  /** Takes a path from the base, with forward slashes. */
  matches(relative: string): boolean;
}

/** Only the text as written is read as a pattern, so the folder it starts at may hold any character. */
export function parseGlob(from: string, text: string, { dot = false } = {}): Glob | undefined {
  if (!/[*?[{(]/.test(text)) return undefined;
  const { base, glob, isGlob } = picomatch().scan(text.replaceAll('\\', '/'), { nonegate: true });
  if (!isGlob) return undefined;
  const depth = glob.includes('**') ? Infinity : glob.split('/').length - 1;
  return { base: path.resolve(from, base), depth, pattern: glob, matches: picomatch()(glob, { nonegate: true, dot }) };
}

const WILDCARD = /[*?[(]/;
const MAX_ALTERNATIVES = 1000;

/** One pattern for each choice in the braces ahead of the first wildcard, as written. Past a limit, braces stay. */
export function expandBraces(text: string): string[] {
  let heads = [''];
  let rest = text.replaceAll('\\', '/');
  for (let end = endOfBraces(rest); end > 0; end = endOfBraces(rest)) {
    const group = rest.slice(0, end);
    const choices = choicesIn(group);
    if (heads.length * choices.length > MAX_ALTERNATIVES) break;
    heads = heads.flatMap((head) => choices.map((choice) => head + choice));
    rest = rest.slice(end);
    if (WILDCARD.test(group)) break;
  }
  return heads.map((head) => head + rest);
}

/** Where the first pair of braces ends, or 0 if a wildcard comes first. */
function endOfBraces(text: string): number {
  let depth = 0;
  for (const { 0: sign, index } of text.matchAll(/[{}*?[(]/g)) {
    if (sign === '{') depth++;
    else if (depth === 0) break;
    else if (sign === '}' && --depth === 0) return index + 1;
  }
  return 0;
}

function choicesIn(group: string): string[] {
  try {
    return braces()(group, { expand: true, keepQuotes: true });
  } catch {
    // The library refuses a long range, which still works as a pattern.
    return [group];
  }
}

export const ORDERS = ['depth-first', 'breadth-first', 'locale'] as const;
export type Order = (typeof ORDERS)[number];

/** Always English, so that the system's language changes nothing. */
const collator = once(() => new Intl.Collator('en'));

/** Takes files in the order of `walk`, which also settles ties. */
export function inOrder(files: readonly WalkedFile[], order: Order): readonly WalkedFile[] {
  if (order === 'locale') return files.toSorted((a, b) => collator().compare(a.relative, b.relative));
  const depthOf = ({ relative }: WalkedFile): number => relative.split('/').length;
  return order === 'breadth-first' ? files.toSorted((a, b) => depthOf(a) - depthOf(b)) : files;
}

export interface WalkOptions {
  readonly depth?: number;
  /** Whether to go into a folder below the start. Default: all but `node_modules` and dot folders. */
  readonly enter?: (folder: string, name: string) => boolean;
}

export interface WalkedFile {
  readonly file: string;
  /** From the start, with forward slashes. */
  readonly relative: string;
  readonly real: string;
}

export function isHidden(name: string): boolean {
  return name === 'node_modules' || name.startsWith('.');
}

/** The files below a folder, depth-first by code point. Each real folder is entered once, so links cannot loop. */
export function* walk(
  reader: Reader,
  start: string,
  { depth = Infinity, enter = (_, name) => !isHidden(name) }: WalkOptions = {},
): Generator<WalkedFile> {
  const seen = new Set<string>();
  function* visit(folder: string, realFolder: string, prefix: string, level: number): Generator<WalkedFile> {
    if (seen.has(realFolder)) return;
    seen.add(realFolder);
    for (const { name, kind, link } of reader.list(folder)) {
      const file = asFolder(folder) + name;
      const real = link ? reader.real(file) : realFolder === folder ? file : path.join(realFolder, name);
      if (kind === 'file') yield { file, relative: prefix + name, real };
      else if (kind === 'folder' && level < depth && enter(real, name))
        yield* visit(file, real, `${prefix}${name}/`, level + 1);
    }
  }
  yield* visit(start, reader.real(start), '', 0);
}

/** The files that match a pattern, as paths from `from` with forward slashes. */
export function expandGlob(reader: Reader, from: string, pattern: string): string[] {
  const glob = parseGlob(from, pattern);
  if (!glob) return reader.kind(path.resolve(from, pattern)) === 'none' ? [] : [toPosix(pattern)];
  const prefix = pattern.slice(0, pattern.length - glob.pattern.length);
  return [...walk(reader, glob.base, glob)]
    .filter(({ relative }) => glob.matches(relative))
    .map(({ relative }) => prefix + relative);
}
