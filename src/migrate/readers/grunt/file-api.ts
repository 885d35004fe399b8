// grunt.file. Reading is real, and writing does nothing.
import fs from 'node:fs';
import path from 'node:path';
import { isRecord } from '../../../shared/base/guards.js';
import { picomatch, yaml } from '../../../shared/base/libraries.js';
import { toPosix } from '../../../shared/base/paths.js';
import { recordOf } from '../../plugins/arguments.js';
import { isFile } from '../../sandbox/child/box.js';
import { type Callable, standIn } from '../../sandbox/child/stand-in.js';
import { expand, isFolder, type Mapping, pairsOf, select, textsIn } from './files.js';

export const read = (file: string): string => fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
const withOptions = (args: unknown[]): [Mapping, ...unknown[]] =>
  isRecord(args[0]) ? [args[0], ...args.slice(1)] : [{}, ...args];

function match(...args: unknown[]): string[] {
  const [{ matchBase, dot }, patterns, files] = withOptions(args);
  const options = { basename: Boolean(matchBase), dot: Boolean(dot) };
  return select(patterns, (pattern) => textsIn(files).filter((file) => picomatch().isMatch(file, pattern, options)));
}

function recurse(root: string, visit: Callable, below?: string): void {
  for (const name of fs.readdirSync(path.join(root, below ?? ''))) {
    const file = toPosix(path.join(root, below ?? '', name));
    if (isFolder(file)) recurse(root, visit, path.posix.join(below ?? '', name));
    else visit(file, root, below, name);
  }
}

export function fileApi(onWrite: (file: string) => void): unknown {
  return standIn('grunt.file', {
    read,
    readJSON: (file: string): unknown => JSON.parse(read(file)),
    readYAML: (file: string): unknown => yaml().parse(read(file), { merge: true, uniqueKeys: false }),
    exists: (...parts: string[]) => isFile(path.join(...parts)) || isFolder(path.join(...parts)),
    isFile: (...parts: string[]) => isFile(path.join(...parts)),
    isDir: (...parts: string[]) => isFolder(path.join(...parts)),
    isPathAbsolute: (...parts: string[]) => path.isAbsolute(path.join(...parts)),
    setBase: (...parts: string[]) => process.chdir(path.join(...parts)),
    expand: (...args: unknown[]) => {
      const [options, ...patterns] = withOptions(args);
      return expand(patterns, options);
    },
    expandMapping: (src: unknown, dest: unknown, options: unknown) =>
      pairsOf({ ...recordOf(options), src, dest, expand: true }),
    match,
    isMatch: (...args: unknown[]) => match(...args).length > 0,
    recurse,
    write: (file: unknown) => onWrite(String(file)),
    copy: (_: unknown, file: unknown) => onWrite(String(file)),
  });
}
