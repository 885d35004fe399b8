import path from 'node:path';
import type { EyeglassKeys } from '../../config/schema.js';
import { type Callable, isCallable, isRecord, isString } from '../../base/guards.js';
import { decodePath, encodePath, relativePosix, resolveTyped } from '../../base/paths.js';
import type { Reader } from '../../disk/reader.js';
import type { Asset } from '../../styles/sheet.js';
import { mayBeCopied, notCopied, warnOfPointer } from '../../styles/public-files.js';
import { splitUrl } from '../../styles/urls.js';
import { callUserCode } from '../user-code.js';
import { type AssetCatalog, AssetCollection, type FoundAsset } from './catalog.js';

type Done = (error: unknown, result?: unknown) => void;
type Step = (file: string, uri: string, done: Done) => void;

/** Where a stylesheet's assets go. Without it, as for `sassPlugin()`, URLs point at the files where they are. */
export interface AssetPlace {
  /** The rule's `out`. */
  readonly out: string;
  /** The stylesheet's folder, from `out`. */
  readonly folder: string;
}

/** `eyeglass.assets`, and the work behind `asset-url()`. */
export class Assets {
  readonly emitted: Asset[] = [];
  /** URLs that are final, and that the `url()` step must leave alone. */
  readonly urls = new Set<string>();
  #resolve: Step = (_, uri, done) => done(null, { path: uri });
  #install: Step = (file, uri, done) => done(null, this.#emit(file, uri));
  #isCustom = false;

  constructor(
    private readonly reader: Reader,
    private readonly root: string,
    private readonly catalog: AssetCatalog,
    private readonly options: EyeglassKeys,
    private readonly place: AssetPlace | undefined,
    private readonly entry: string,
  ) {
    for (const source of options.assets?.sources ?? []) this.addSource(source.directory, source);
  }

  addSource(directory: string, options?: Record<string, unknown>): AssetCollection {
    return this.catalog.project.addSource(directory, options);
  }

  export(directory: string, options?: Record<string, unknown>): AssetCollection {
    return new AssetCollection().addSource(directory, options);
  }

  resolve(file: string, uri: string, done: Done): void {
    this.#resolve(file, uri, done);
  }

  /** Puts a file in place that no stylesheet names. */
  install(file: string, uri: string, done: Done): void {
    const source = resolveTyped(this.root, file);
    const root = path.posix.join('/', this.options.httpRoot ?? '', '/');
    this.reader.watch(source);
    this.#install(source, uri.startsWith(root) ? uri : path.posix.join(root, uri), done);
  }

  resolver(step: unknown): void {
    this.#resolve = this.#chain(step, this.#resolve);
  }

  installer(step: unknown): void {
    this.#install = this.#chain(step, this.#install);
  }

  /** The URL of an asset, which is also put in place. */
  async use(written: string): Promise<string> {
    if (/^(?:[a-z][a-z\d+.-]*:|\/\/)/i.test(written)) return written;
    const [name, suffix] = splitUrl(written);
    const find = (each: string): FoundAsset | undefined =>
      this.catalog.find(path.posix.normalize(each).replace(/^\//, ''));
    const found = find(decodePath(name)) ?? find(name);
    if (!found)
      throw new Error(
        `Asset not found: ${name}. Name it from a folder in sass.eyeglass.assets.sources, or as "<module>/<path>".`,
      );
    const { file, folder } = found;
    this.reader.watch(file);
    if (!this.reader.isFile(file))
      throw new Error(`The asset ${name} is registered as ${this.reader.name(file)}, which does not exist.`);
    if (!mayBeCopied(this.reader, file, folder)) {
      this.reader.warn(notCopied(this.reader, `The asset "${written}"`, file, { file: this.entry }));
      this.urls.add(written);
      return written;
    }
    warnOfPointer(this.reader, file, () => ({ file: this.entry }));
    const { httpRoot = '/', assets: { httpPrefix = '', relativeTo } = {} } = this.options;
    const run = (label: string, step: Step, uri: string): Promise<unknown> => {
      const action = (): Promise<unknown> =>
        new Promise((resolve, reject) =>
          step(file, uri, (error, result) =>
            error
              ? reject(error instanceof Error ? error : new Error(isString(error) ? error : 'it gave an error.'))
              : resolve(result),
          ),
        );
      return this.#isCustom ? callUserCode(this.reader, label, action) : action();
    };
    const resolved = await run(
      'the asset resolver',
      this.#resolve,
      path.posix.join('/', httpRoot, httpPrefix, found.uri),
    );
    if (!isRecord(resolved) || !isString(resolved.path))
      throw new Error(`The asset resolver gave no { path } for "${written}".`);
    await run('the asset installer', this.#install, resolved.path);

    const isRemote = /^(?:[a-z]+:)?\/\//i.test(resolved.path);
    const [, ownQuery = '', fragment = ''] = /^(?:\?([^#]*))?(#.*)?$/s.exec(suffix) ?? [];
    const query = [ownQuery, resolved.query].filter((part) => isString(part) && part).join('&');
    const url =
      (isRemote ? resolved.path : encodePath(this.#locate(file, resolved.path, relativeTo))) +
      (query && `?${query}`) +
      fragment;
    this.urls.add(url);
    return url;
  }

  /** With no word on where the site is served, a relative URL is the one that always works. */
  #locate(file: string, uri: string, relativeTo: string | undefined): string {
    if (relativeTo !== undefined)
      return path.posix.relative(
        path.posix.join('/', this.options.httpRoot ?? '', relativeTo),
        path.posix.join('/', uri),
      );
    if (this.options.httpRoot !== undefined || this.options.buildDir !== undefined) return uri;
    return this.place
      ? path.posix.relative(`/${this.place.folder}`, path.posix.join('/', uri))
      : relativePosix(path.dirname(this.entry), file);
  }

  #emit(file: string, uri: string): string {
    const { httpRoot = '/', buildDir } = this.options;
    const inside = path.posix.relative(
      path.posix.join('/', httpRoot),
      path.posix.join('/', uri.replace(/^(?:[a-z]+:)?\/\/[^/]*/i, '')),
    );
    if (inside.startsWith('..')) throw new Error(`The asset URL "${uri}" lies outside httpRoot.`);
    const folder = buildDir === undefined ? this.place?.out : resolveTyped(this.root, buildDir);
    if (folder === undefined) return file;
    const target = path.join(folder, inside);
    if (target !== file)
      this.emitted.push({
        source: this.reader.name(file),
        target: relativePosix(this.place?.out ?? this.reader.workspace.base, target),
      });
    return target;
  }

  #chain(step: unknown, previous: Step): Step {
    if (!isCallable(step))
      throw new Error('An asset resolver or installer must be a function (file, uri, next, done).');
    const action: Callable = step;
    this.#isCustom = true;
    return (file, uri, done) => void action(file, uri, previous, done);
  }
}
