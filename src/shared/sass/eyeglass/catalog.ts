// Which assets there are, and under which names.
import path from 'node:path';
import { isRecord, isString, toArray } from '../../base/guards.js';
import { picomatch } from '../../base/libraries.js';
import { isInside, resolveTyped } from '../../base/paths.js';
import { walk } from '../../disk/glob.js';
import type { Reader } from '../../disk/reader.js';
import { isDotPath } from '../../styles/public-files.js';

/** What `eyeglass.assets.export()` returns. */
export class AssetCollection {
  readonly sources: { readonly directory: string; readonly options: Record<string, unknown> }[] = [];

  addSource(directory: string, options: Record<string, unknown> = {}): this {
    this.sources.push({ directory, options });
    return this;
  }
}

export interface FoundAsset {
  readonly file: string;
  /** The folder that was named as public. */
  readonly folder?: string;
  /** From the URL folder of all assets. */
  readonly uri: string;
}

interface Shelf {
  readonly folder: string;
  readonly module: string;
  readonly prefix: string;
  readonly holds: (relative: string) => boolean;
}

/** The project is the module `''`. */
export class AssetCatalog {
  readonly project: AssetCollection = new AssetCollection();
  /** The modules whose assets were imported or registered, in that order. */
  readonly named = new Set<string>();
  readonly #collections = new Map([['', this.project]]);
  readonly #registered = new Map<string, Map<string, FoundAsset>>();

  constructor(
    private readonly reader: Reader,
    private readonly root: string,
  ) {}

  addModule(name: string, collection: AssetCollection): void {
    this.#collections.set(name, collection);
  }

  /** For `@import "<owner>/assets"`. */
  import(owner: string): void {
    for (const { module } of this.#shelves(owner)) this.named.add(module);
  }

  register(module: string, name: string, file: string, uri: string): void {
    const assets = this.#registered.get(module) ?? new Map<string, FoundAsset>();
    this.#registered.set(module, assets.set(name, { file: resolveTyped(this.root, file), uri }));
    this.named.add(module);
  }

  /** The project's assets come first, so that it can replace those of a module. Within one, the last source wins. */
  find(name: string): FoundAsset | undefined {
    const shelves = this.#shelves().toReversed();
    for (const module of new Set(['', ...this.#registered.keys(), ...shelves.map((shelf) => shelf.module)])) {
      if (module && !name.startsWith(`${module}/`)) continue;
      const relative = module ? name.slice(module.length + 1) : name;
      const registered = this.#registered.get(module)?.get(relative);
      if (registered) return registered;
      for (const { folder, prefix, holds } of shelves.filter((shelf) => shelf.module === module)) {
        const file = path.join(folder, relative);
        if (isInside(folder, file) && holds(relative) && this.reader.isFile(file))
          return { file, folder, uri: path.posix.join(prefix, module, relative) };
      }
    }
    return undefined;
  }

  /** The names under which a module's assets are found. */
  list(module: string): string[] {
    const found = this.#shelves()
      .filter((shelf) => shelf.module === module && this.reader.kind(shelf.folder) === 'folder')
      .flatMap(({ folder, holds }) =>
        Array.from(walk(this.reader, folder), ({ relative }) => relative)
          .filter(holds)
          .toSorted((a, b) => a.localeCompare(b, 'en')),
      );
    const names = new Set([...found, ...(this.#registered.get(module)?.keys() ?? [])]);
    return [...names].map((name) => (module ? `${module}/${name}` : name));
  }

  #shelves(only?: string): Shelf[] {
    const owners = [...this.#collections].filter(([owner]) => owner === (only ?? owner));
    return owners.flatMap(([owner, { sources }]) =>
      sources.map(({ directory, options: { name, httpPrefix, pattern, globOpts } }) => {
        const ignore = toArray(isRecord(globOpts) ? globOpts.ignore : undefined)
          .flat()
          .filter(isString);
        const matches = picomatch()(isString(pattern) ? pattern : '**/*', { ignore });
        return {
          folder: resolveTyped(this.root, directory),
          module: isString(name) ? name : owner,
          prefix: [httpPrefix, name].find(isString) ?? '',
          holds: (relative: string) => !isDotPath(relative) && matches(relative),
        };
      }),
    );
  }
}
