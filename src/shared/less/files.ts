// Answers Less's loads through the Reader.
import { createRequire } from 'node:module';
import path from 'node:path';
import { BuildError } from '../base/diagnostics.js';
import { ownRequire } from '../base/libraries.js';
import { extensionOf, inPackage } from '../base/paths.js';
import { decode } from '../disk/decode.js';
import { type Alias, applyAlias, findPackage, packageCandidates, splitSpecifier } from '../disk/packages.js';
import type { Reader } from '../disk/reader.js';
import { Preparer } from '../sass/prepare.js';
import type { KeptComments } from '../text/kept-comments.js';
import { readSource, type Source } from '../text/read.js';
import type { Less, PluginManager } from './library.js';

interface Loaded {
  readonly filename: string;
  readonly contents: string | Buffer;
}

/** Less 2 adds the extension itself. Later versions name it here. */
interface LoadOptions {
  readonly ext?: string;
  readonly prefixes?: readonly string[];
}

export class LessFiles {
  /** By path: each stylesheet that was read. */
  readonly sources = new Map<string, Source>();
  /** A diagnosis that Less would reduce to its message, or drop. */
  failure: BuildError | undefined;
  readonly #preparer: Preparer;

  constructor(
    readonly reader: Reader,
    readonly entry: string,
    private readonly settings: { readonly loadPaths: readonly string[]; readonly aliases: readonly Alias[] },
    kept: KeptComments,
  ) {
    this.#preparer = new Preparer(kept);
  }

  text(file: string): string {
    const syntax = extensionOf(file) === '.css' ? 'css' : 'scss';
    const source = this.sources.get(file) ?? readSource(this.reader, file, syntax);
    this.sources.set(file, source);
    return this.#preparer.prepare(source, syntax);
  }

  /** A Less plugin that takes over all reading. */
  install(less: Less, manager: PluginManager): void {
    manager.addFileManager(
      Object.assign(new less.FileManager(), {
        supports: () => true,
        supportsSync: () => true,
        loadFile: async (name: string, folder: string, options: LoadOptions) => this.#load(name, folder, options),
        loadFileSync: (name: string, folder: string) => this.#data(name, folder),
      }),
    );
    if (manager.Loader) manager.Loader.require = (plugin) => (id) => this.#require(plugin, id);
  }

  #load(name: string, folder: string, { ext = '', prefixes = [''] }: LoadOptions): Loaded {
    if (/^(?:https?:)?\/\//i.test(name)) return this.#remote(name);
    const names = prefixes.map((prefix) => name.replace(/[^/]*$/, (last) => prefix + last));
    const file = names.map((each) => this.#find(each, folder, ext)).find(Boolean);
    if (!file) throw Object.assign(new Error(`Cannot find "${name}" to import.`), { type: 'File' });
    try {
      if (!/\.c?js$/.test(file)) return { filename: file, contents: this.text(file) };
      // What a plugin's code reads cannot be known.
      this.reader.limitReuse('memory');
      return { filename: file, contents: decode(this.reader, file) };
    } catch (error) {
      if (error instanceof BuildError) this.failure ??= error;
      throw error;
    }
  }

  /** Less would download the sheet of a font service, which depends on the browser that asks. So it stays an import. */
  #remote(url: string): Loaded {
    if (/\.less$/i.test(url) && !url.includes('?'))
      throw Object.assign(new Error(`"${url}" is not downloaded. Import a local copy.`), { type: 'File' });
    return { filename: url, contents: `@import (css) url(${JSON.stringify(url)});` };
  }

  /** For `data-uri()` and `image-size()`. */
  #data(name: string, folder: string): Loaded | { error: object } {
    const file = this.#find(name, folder, '');
    if (file) return { filename: file, contents: this.reader.bytes(file) };
    const message = `Less cannot find "${name}" to read it.`;
    this.reader.warn({ message, remedy: 'Correct the path, which starts at this file.', file: this.entry });
    return { error: { type: 'File', message } };
  }

  #find(name: string, folder: string, extension: string): string | undefined {
    const { reader } = this;
    for (const target of this.#places(name, folder, extension)) {
      const spellings = extension ? [target + extension, target, path.join(target, `index${extension}`)] : [target];
      const file = spellings.find((each) => reader.isFile(each));
      if (file) return inPackage(reader.name(file)) ? reader.real(file) : file;
    }
    return undefined;
  }

  /** Lazy, so that only places that were tried are recorded. */
  *#places(name: string, folder: string, extension: string): Generator<string> {
    const { reader, settings } = this;
    const { base } = reader.workspace;
    const bare = name.replace(/^~\/?/, '');
    yield path.resolve(folder, name);
    // Less also tries a path that starts with a slash below the importing file.
    if (name.startsWith('/')) yield path.join(folder, name);
    for (const each of [...settings.loadPaths, path.dirname(this.entry), base]) yield path.resolve(base, each, bare);
    const aliased = applyAlias(settings.aliases, name) ?? applyAlias(settings.aliases, bare);
    if (aliased) yield path.resolve(base, aliased);
    const specifier = aliased ?? bare;
    for (const from of [path.resolve(folder), base]) {
      if (extension === '.js' && findPackage(reader, splitSpecifier(specifier)[0], from) && !specifier.startsWith('.'))
        yield createRequire(path.join(from, 'package.json')).resolve(specifier);
      yield* packageCandidates(reader, specifier, from, ['less', 'style', 'main']);
      // Less 2 has put ".less" after the name of a package.
      if (!extension) yield* packageCandidates(reader, specifier.replace(/\.less$/, ''), from, ['less']);
    }
  }

  /** What a `@plugin` requires is an input, and the project's own files are loaded afresh. */
  #require(plugin: string, id: string): unknown {
    const require = createRequire(plugin);
    const file = require.resolve(id);
    if (!path.isAbsolute(file)) return require(id);
    this.reader.watch(file);
    for (const each of ownModules(file)) delete ownRequire.cache[each];
    const exports: unknown = require(file);
    for (const each of ownModules(file)) this.reader.watch(each);
    return exports;
  }
}

function ownModules(file: string): Set<string> {
  const files = new Set(inPackage(file) ? [] : [file]);
  for (const each of files)
    for (const { filename } of ownRequire.cache[each]?.children ?? []) if (!inPackage(filename)) files.add(filename);
  return files;
}
