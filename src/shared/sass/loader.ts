// Answers Sass's loads. Project files are read here. Sass reads packages by itself, which is much faster.
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { CanonicalizeContext, FileImporter, Importer, ImporterResult } from 'sass';
import { BuildError } from '../base/diagnostics.js';
import { nameHash } from '../base/hash.js';
import { decodePath, inPackage } from '../base/paths.js';
import { languageOf } from '../text/comments.js';
import type { Syntax } from '../text/css-tokens.js';
import { readSource, type Source } from '../text/read.js';
import { findRegions, withoutSpans } from '../text/regions.js';
import type { Reader } from '../disk/reader.js';
import { findStylesheet, type Lookup } from './files.js';
import type { Preparer } from './prepare.js';
import { searchPaths, type SearchSettings } from './search.js';

export interface LoaderSettings extends SearchSettings {
  readonly environments: readonly string[];
  /** Whether Sass may read packages by itself. */
  readonly native: boolean;
  /** Whether a load's result depends on who asks. Sass only tells that to the importers in its list. */
  readonly contextual: boolean;
  /** Whether the first of several files that a load may mean is taken, where Sass would fail. */
  readonly takesFirst?: boolean;
  /** Whole lines that stand ahead of the entry. */
  readonly prelude?: string;
  /** Changes a URL before it is resolved. */
  readonly mapUrl?: (url: string, asker: string) => string;
  /** Changes a source before Sass sees it. */
  readonly precompile?: (text: string, file: string, isEntry: boolean) => string;
}

/** A stylesheet that no file holds. */
export interface VirtualSheet {
  readonly contents: string;
  readonly syntax?: Syntax;
  /** The file that its relative loads start beside. */
  readonly beside: string;
  /** What node-sass importers get as `prev` for its loads. Default: `beside`. */
  readonly prev?: string;
}

const VIRTUAL = 'rulebundle:';

export function syntaxOf(file: string): Syntax {
  const language = languageOf(file);
  return language === 'indented' || language === 'css' ? language : 'scss';
}

export class SassLoader {
  /** By path: each file that was read here. */
  readonly sources = new Map<string, Source>();
  /** A diagnosis that Sass would reduce to its message. */
  failure: BuildError | undefined;
  /** Called with each project file that is found by an importer in Sass's list, which makes it a dependency for Sass. */
  onIndirect: () => void = () => undefined;
  /** May put another URL in the place of a file that is about to be loaded. */
  substitute: (file: string, context: CanonicalizeContext) => URL | undefined = () => undefined;
  readonly #virtual = new Map<string, VirtualSheet>();
  readonly #parents = new Map<string, string>();
  readonly #forSass = new Map<string, string>();

  constructor(
    readonly reader: Reader,
    readonly entry: string,
    readonly settings: LoaderSettings,
    private readonly preparer: Preparer,
  ) {}

  get hasNativeLoads(): boolean {
    return this.#forSass.size > 0;
  }

  text(file: string): string {
    const source = this.sources.get(file) ?? readSource(this.reader, file, syntaxOf(file));
    this.sources.set(file, source);
    const text = this.settings.precompile?.(source.text, file, file === this.entry) ?? source.text;
    return this.preparer.prepare({ ...source, text }, syntaxOf(file));
  }

  virtual(name: string, sheet: VirtualSheet): URL {
    const url = new URL(
      `${VIRTUAL}${nameHash(this.reader.name(sheet.beside) + sheet.contents)}-${encodeURIComponent(name)}`,
    );
    const regions = findRegions(sheet.beside, sheet.contents, sheet.syntax ?? 'scss');
    this.#virtual.set(url.href, { ...sheet, contents: withoutSpans(sheet.contents, regions) });
    return url;
  }

  /** The file that asks, or the one that a virtual sheet stands beside. */
  asker({ containingUrl }: CanonicalizeContext): string {
    return containingUrl?.protocol === 'file:'
      ? fileURLToPath(containingUrl)
      : (this.#virtual.get(containingUrl?.href ?? '')?.beside ?? this.entry);
  }

  /** The first of the paths at which Sass would find a stylesheet. */
  find(targets: Iterable<string>, context: CanonicalizeContext): string | undefined {
    const asker = this.settings.contextual ? this.asker(context) : this.entry;
    const isLoading = (file: string, at: string | undefined): boolean =>
      at !== undefined && (at === file || isLoading(file, this.#parents.get(at)));
    const lookup: Lookup = {
      fromImport: context.fromImport,
      environments: this.settings.environments,
      takesFirst: this.settings.takesFirst,
      isLoading: (file) => isLoading(file, asker),
    };
    for (const target of targets) {
      const found = findStylesheet(this.reader, target, lookup);
      if (!found) continue;
      const file = inPackage(this.reader.name(found)) ? this.reader.real(found) : found;
      if (!isLoading(file, asker)) this.#parents.set(file, asker);
      return file;
    }
    return undefined;
  }

  /** The canonical URL for a file that an importer in Sass's list has found. */
  urlOf(file: string, context: CanonicalizeContext): URL {
    if (!inPackage(this.reader.name(file))) this.onIndirect();
    return this.substitute(file, context) ?? pathToFileURL(file);
  }

  /**
   * Makes an importer. Sass also asks it for the relative loads of each file that it loaded, with the URL
   * already resolved. Whatever it declines there comes round again, as written, to the importers in the list.
   */
  importer<R extends URL | null | Promise<URL | null>>(
    resolve: (url: string, context: CanonicalizeContext) => R,
  ): { canonicalize(url: string, context: CanonicalizeContext): R | URL | null; load(url: URL): ImporterResult } & Pick<
    Importer,
    'nonCanonicalScheme'
  > {
    return {
      nonCanonicalScheme: 'pkg',
      canonicalize: (url, context) => {
        if (url.startsWith(VIRTUAL)) return this.#virtual.has(url) ? new URL(url) : null;
        if (!url.startsWith('file:')) return resolve(url, context);
        const file = this.settings.contextual ? undefined : this.find([pathOf(url)], context);
        return file && !this.#isForSass(file) ? pathToFileURL(file) : null;
      },
      load: (url) => this.#load(url),
    };
  }

  readonly relative: Importer<'sync'> = this.importer((url, context) => {
    const target = this.#target(url, context);
    return /^[a-z][\w+.-]+:/i.test(target)
      ? null
      : this.#offer(url, this.find([path.resolve(path.dirname(this.asker(context)), target)], context), context);
  });

  readonly search: Importer<'sync'> = this.importer((url, context) => {
    if (this.#forSass.has(this.#request(url, context))) return null;
    const paths = searchPaths(
      this.reader,
      this.settings,
      this.#target(url, context),
      path.dirname(this.asker(context)),
    );
    return this.#offer(url, this.find(paths, context), context);
  });

  /** For a load that is written as a `file:` URL, which the others take for a relative one and decline. */
  readonly absolute: Importer<'sync'> = {
    canonicalize: (url, context) => {
      const file = this.settings.contextual && url.startsWith('file:') && this.find([pathOf(url)], context);
      return file ? this.urlOf(file, context) : null;
    },
    load: (url) => this.#load(url),
  };

  /** Comes last, and hands Sass the package files that the others found. */
  readonly packages: FileImporter<'sync'> = {
    findFileUrl: (url, context) => {
      const file = this.#forSass.get(this.#request(url, context));
      return file ? pathToFileURL(file) : null;
    },
  };

  #target(url: string, context: CanonicalizeContext): string {
    return this.settings.mapUrl?.(decodePath(url), this.asker(context)) ?? decodePath(url);
  }

  #request(url: string, context: CanonicalizeContext): string {
    return `${context.fromImport} ${this.asker(context)} ${url}`;
  }

  #isForSass(file: string): boolean {
    return this.settings.native && inPackage(this.reader.name(file));
  }

  #offer(url: string, file: string | undefined, context: CanonicalizeContext): URL | null {
    if (!file) return null;
    if (!this.#isForSass(file)) return this.urlOf(file, context);
    this.#forSass.set(this.#request(url, context), file);
    return null;
  }

  #load(url: URL): ImporterResult {
    const sheet = this.#virtual.get(url.href);
    if (sheet) return { contents: sheet.contents, syntax: sheet.syntax ?? 'scss', sourceMapUrl: url };
    try {
      const file = fileURLToPath(url);
      return { contents: this.text(file), syntax: syntaxOf(file), sourceMapUrl: url };
    } catch (error) {
      if (error instanceof BuildError) this.failure ??= error;
      throw error;
    }
  }

  virtualSheet(url: string): VirtualSheet | undefined {
    return this.#virtual.get(url);
  }
}

/** A load is written as a URL, but people write a `%` in a file's name as it is. */
function pathOf(url: string): string {
  return fileURLToPath(url.replaceAll(/%(?![\da-f]{2})/gi, '%25').replaceAll(/[#?]/g, encodeURIComponent));
}
