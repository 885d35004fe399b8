// Finds the files that one file's directives ask for.
import path from 'node:path';
import { type Location, locate } from '../base/diagnostics.js';
import { isString } from '../base/guards.js';
import { byCodePoint, inPackage } from '../base/paths.js';
import { inOrder, parseGlob, walk } from '../disk/glob.js';
import { findPackage, readPackageJson, splitSpecifier } from '../disk/packages.js';
import type { Reader } from '../disk/reader.js';
import { targetOf, type TransformScope } from '../disk/transformed.js';
import { languageOf } from '../text/comments.js';
import { type Directive, directivesIn } from '../text/directives.js';
import { readSource } from '../text/read.js';
import { isStyleKind, kindAfter, kindOf, type SourceKind } from './kinds.js';

export interface Request extends Pick<Directive, 'verb' | 'place'> {
  readonly at: Location;
  /** Workspace names, in order. */
  readonly files: readonly { readonly name: string; readonly kind: SourceKind }[];
  /** The names that lead nowhere. */
  readonly missing: readonly string[];
  /** Files of the right kind that need a tool which the rule does not have. */
  readonly foreign: readonly string[];
  /** Whether only Sprockets would understand its name. */
  readonly isLogical: boolean;
}

export interface Lookup {
  readonly loadPaths: readonly string[];
  readonly isSheet: boolean;
  readonly transforms: readonly TransformScope[];
}

/** The types that Sprockets compiles, which only `transforms` can. */
const FOREIGN = {
  script: /\.(?:coffee|es6|jst|ejs|eco|hamlc|hbs)(?:\.erb)?$|\.js\.erb$/,
  sheet: /\.styl$|\.(?:css|s[ac]ss|less)\.erb$/,
};

export function requestsOf(reader: Reader, file: string, lookup: Lookup): Request[] {
  const { text } = readSource(reader, file, undefined, false);
  const finder = new NameFinder(reader, file, lookup);
  return directivesIn(text, kindOf(file) && languageOf(file)).map(({ verb, place, names, start }) => {
    const found = names.map((name) => finder.find(verb, name.replaceAll('\\', '/')));
    const all = found.flatMap((files) => files ?? []);
    return {
      verb,
      place,
      at: locate(reader.name(file), text, start),
      files: all.flatMap((each) => {
        const kind = finder.kindOf(each);
        return kind ? { name: reader.name(each), kind } : [];
      }),
      missing: names.filter((_, index) => !found[index]),
      foreign: all.filter((each) => !finder.kindOf(each)).map((each) => reader.name(each)),
      isLogical: verb === 'require' && names.every((name) => !kindOf(name) && !name.includes('*')),
    };
  });
}

class NameFinder {
  readonly #folder: string;

  constructor(
    private readonly reader: Reader,
    file: string,
    private readonly lookup: Lookup,
  ) {
    this.#folder = path.dirname(file);
  }

  kindOf(file: string): SourceKind | undefined {
    const kind = kindAfter(file, targetOf(this.reader.workspace, this.lookup.transforms, file));
    return kind && isStyleKind(kind) === this.lookup.isSheet && !file.endsWith('.d.ts') ? kind : undefined;
  }

  /** Nothing if the name leads nowhere. */
  find(verb: Directive['verb'], name: string): string[] | undefined {
    const { reader } = this;
    const own = [this.#folder];
    // Sprockets looks a name up in its load paths. The other tools start beside the file, and write extensions.
    const folders = /^\.\.?(?:\/|$)/.test(name)
      ? own
      : kindOf(name)
        ? [...own, ...this.lookup.loadPaths]
        : [...this.lookup.loadPaths, ...own];
    for (const folder of folders) {
      const start = path.resolve(folder, name);
      const isTree = verb === 'require_tree' || verb === 'require_directory';
      const found = isTree
        ? this.#tree(start, verb === 'require_tree')
        : (this.#file(start) ?? this.#glob(folder, name));
      if (found) return [found].flat();
    }
    const [packageName, subpath] = splitSpecifier(name);
    const inside = folders === own ? undefined : findPackage(reader, packageName, this.#folder);
    const found = inside && this.#file(path.join(inside, subpath));
    return found ? [found] : undefined;
  }

  #isWanted(file: string): boolean {
    return !!this.kindOf(file) || FOREIGN[this.lookup.isSheet ? 'sheet' : 'script'].test(file);
  }

  #tree(start: string, isDeep: boolean): string[] | undefined {
    if (this.reader.kind(start) !== 'folder') return undefined;
    return [...walk(this.reader, start, { depth: isDeep ? Infinity : 0 })]
      .filter(({ file }) => this.#isWanted(file) && !path.basename(file).startsWith('.'))
      .toSorted((a, b) => byCodePoint(a.relative, b.relative))
      .map(({ file }) => file);
  }

  #glob(folder: string, name: string): string[] | undefined {
    const glob = parseGlob(folder, name);
    if (!glob || this.reader.kind(glob.base) !== 'folder') return undefined;
    const files = [...walk(this.reader, glob.base, glob)].filter(
      ({ file, relative }) => glob.matches(relative) && this.#isWanted(file),
    );
    return inOrder(files, 'locale').map(({ file }) => file);
  }

  /** `x`, `x.js`, `x.js.coffee`, `_x.scss`, a package's main file, or `x/index.js`. */
  #file(start: string): string | undefined {
    const { reader } = this;
    if (this.#isWanted(start) && reader.isFile(start)) return start;
    const [folder, stem] = [path.dirname(start), path.basename(start)];
    const own = this.lookup.isSheet ? 'css' : 'js';
    const isFormOf = (name: string, wanted: string): boolean =>
      name.startsWith(`${wanted}.`) &&
      new RegExp(String.raw`^(?:\.${own}|\.jst)?\.\w+(?:\.erb)?$`).test(name.slice(wanted.length));
    const forms = [stem, stem.replace(new RegExp(String.raw`\.${own}$`), ''), `_${stem}`].flatMap((wanted) =>
      reader
        .list(folder)
        .filter(({ name, kind }) => kind === 'file' && isFormOf(name, wanted) && this.#isWanted(name))
        .toSorted((a, b) => Number(b.name === `${wanted}.${own}`) - Number(a.name === `${wanted}.${own}`)),
    );
    if (forms[0]) return path.join(folder, forms[0].name);
    if (reader.kind(start) !== 'folder') return undefined;
    const manifest =
      inPackage(start) || reader.isFile(path.join(start, 'package.json')) ? readPackageJson(reader, start) : undefined;
    const mains = [manifest?.style, manifest?.main, 'index'].filter(isString).map((main) => path.join(start, main));
    for (const main of mains) {
      const found = reader.kind(main) === 'folder' ? undefined : this.#file(main);
      if (found) return found;
    }
    return undefined;
  }
}
