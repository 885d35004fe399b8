// eyeglass's `fs-` functions, which reach only what `fsSandbox` allows.
import path from 'node:path';
import type { Value } from 'sass';
import type { EyeglassKeys } from '../../config/schema.js';
import { toArray } from '../../base/guards.js';
import { isInside, relativePosix, resolveTyped } from '../../base/paths.js';
import { decode } from '../../disk/decode.js';
import { freshStat } from '../../disk/disk.js';
import { parseGlob } from '../../disk/glob.js';
import type { Reader } from '../../disk/reader.js';
import type { SassApi } from '../compiler.js';
import { type Functions, makeMap } from '../functions.js';
import { textOf } from './asset-functions.js';

/** What `@import "fs(name)"` and `@import "eyeglass/fs"` declare. */
export const FS_MEMBERS = `
$fs-path-separator: eyeglass-fs-path-separator();
@mixin fs-register-path($path-id, $absolute-path) { $none: fs-register-path($path-id, $absolute-path); }
`;

export class SandboxedFiles {
  readonly #folders = new Map<string, string>();

  constructor(
    private readonly reader: Reader,
    private readonly root: string,
    private readonly sandbox: EyeglassKeys['fsSandbox'],
  ) {}

  register(name: string, folder: string): void {
    const known = this.#folders.get(name) ?? folder;
    if (known !== folder)
      throw new Error(`The path "${name}" already stands for ${known}, so not for ${folder}. Use another name.`);
    this.#folders.set(name, folder);
  }

  functions(api: SassApi): Functions {
    const { reader } = this;
    const toSass = (value: string | number | boolean): Value => {
      if (typeof value === 'string') return new api.SassString(value, { quotes: false });
      return typeof value === 'number' ? new api.SassNumber(value) : value ? api.sassTrue : api.sassFalse;
    };
    const toMap = (fields: Record<string, string | number | boolean>): Value =>
      makeMap(
        api,
        Object.entries(fields).map(([key, value]) => [toSass(key), toSass(value)]),
      );
    const texts = (list: Value | undefined): string[] => list?.asList.toArray().map((each) => textOf(each)) ?? [];
    const list = (kind: 'file' | 'folder', [folder, glob]: Value[]): Value =>
      new api.SassList(this.#list(this.#allowed(textOf(folder, 'directory')), textOf(glob, 'glob'), kind).map(toSass));
    return {
      'eyeglass-fs-path-separator()': () => toSass(path.sep),
      'fs-register-path($path-id, $absolute-path)': ([name, folder]) => {
        this.register(textOf(name, 'path-id'), textOf(folder, 'absolute-path'));
        return api.sassNull;
      },
      'fs-absolute-path($path-id, $segments...)': ([id, segments]) => {
        const name = textOf(id, 'path-id');
        const folder = this.#folders.get(name);
        if (folder === undefined) throw new Error(`No path is registered for ${name}. Add @import "fs(${name})".`);
        // The result names this checkout.
        reader.limitReuse('memory');
        return toSass(path.resolve(this.root, folder, ...texts(segments)));
      },
      'fs-join($segments...)': ([segments]) => toSass(path.join(...texts(segments))),
      'fs-exists($absolute-path)': ([file]) =>
        toSass(reader.kind(this.#allowed(textOf(file, 'absolute-path'))) !== 'none'),
      'fs-list-files($directory, $glob: "*")': (values) => list('file', values),
      'fs-list-directories($directory, $glob: "*")': (values) => list('folder', values),
      'fs-parse-filename($filename)': ([file]) => {
        const { root, base, dir, name, ext } = path.parse(textOf(file, 'filename'));
        return toMap({ base, dir, name, ext, 'is-absolute': root !== '' });
      },
      'fs-info($filename)': ([name]) => {
        const file = this.#allowed(textOf(name, 'filename'));
        if (reader.isFile(file)) reader.watch(file);
        // Times can change while the content stays.
        reader.limitReuse('never');
        const stats = freshStat(file);
        if (!stats) throw new Error(`There is no such file or folder: ${reader.name(file)}`);
        return toMap({
          'modification-time': stats.mtime.getTime(),
          'creation-time': stats.birthtime.getTime(),
          'is-file': stats.isFile(),
          'is-directory': stats.isDirectory(),
          'real-path': reader.real(file),
          size: stats.size,
        });
      },
      'fs-read-file($filename)': ([file]) => toSass(decode(reader, this.#allowed(textOf(file, 'filename')))),
    };
  }

  /** The full path. What counts is where its links lead. */
  #allowed(written: string): string {
    const { reader, root, sandbox = [] } = this;
    const file = path.resolve(root, written);
    if (sandbox === false) return file;
    const folders = sandbox === true ? [root] : toArray(sandbox).map((folder) => resolveTyped(root, folder));
    const real = this.#real(file);
    if (folders.map((folder) => reader.real(folder)).some((folder) => folder === real || isInside(folder, real)))
      return file;
    throw new Error(`Security violation: Cannot access ${written}. Add its folder to sass.eyeglass.fsSandbox.`);
  }

  /** Also of a path whose end does not exist. */
  #real(file: string): string {
    const folder = path.dirname(file);
    return folder === file || this.reader.kind(file) !== 'none'
      ? this.reader.real(file)
      : path.join(this.#real(folder), path.basename(file));
  }

  #list(from: string, pattern: string, wanted: 'file' | 'folder'): string[] {
    const { reader } = this;
    const glob = parseGlob(from, pattern.replace(/\/$/, ''));
    if (!glob) return reader.kind(this.#allowed(path.resolve(from, pattern))) === wanted ? [pattern] : [];
    const visit = (folder: string, depth: number): string[] =>
      reader.list(this.#allowed(folder)).flatMap(({ name, kind, link }) => {
        const file = path.join(folder, name);
        const isMatch = kind === wanted && glob.matches(relativePosix(glob.base, file));
        const enters = kind === 'folder' && depth > 0 && !link;
        return [
          ...(isMatch ? [relativePosix(from, this.#allowed(file))] : []),
          ...(enters ? visit(file, depth - 1) : []),
        ];
      });
    const found = reader.kind(this.#allowed(glob.base)) === 'folder' ? visit(glob.base, glob.depth) : [];
    return found.toSorted((a, b) => a.localeCompare(b, 'en'));
  }
}
