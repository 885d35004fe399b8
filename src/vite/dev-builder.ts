import path from 'node:path';
import type { HotPayload, ViteDevServer } from 'vite';
import type { Build } from '../shared/output/build.js';
import { Bundler } from '../shared/bundler.js';
import type { Diagnostic } from '../shared/base/diagnostics.js';
import type { Options } from '../shared/config/options.js';
import { encodePath, inPackage, isInside, relativePosix } from '../shared/base/paths.js';
import { finishCheck, replacements } from '../shared/watch/session.js';
import { Watcher } from '../shared/watch/watcher.js';
import { hostOf, type Wishes } from './host.js';
import { describe, toViteError } from './messages.js';

const SETTLE_MS = 8;
/** Vite's watcher drops a change that follows another within 50 ms, so each event is looked at twice. */
const SECOND_LOOK_MS = 120;

/** Keeps the bundles of a dev server current, and tells the browser. */
export class DevBuilder {
  readonly outDir: string;
  /** The latest build, and the latest one that succeeded. */
  last: Build | undefined;
  good: Build | undefined;
  /** Every name that a bundle has had, by which a page may still know it. */
  readonly earlierNames = new Map<string, string>();
  readonly #bundler: Bundler;
  readonly #watched = new Set<string>();
  /** In bundled mode Vite does not watch its root. */
  readonly #watcher: Watcher | undefined;
  #running: Promise<void> = Promise.resolve();
  #next: Promise<void> | undefined;
  #timers: NodeJS.Timeout[] = [];
  #errors: readonly Diagnostic[] = [];
  #warned = new Set<string>();
  #closed = false;

  constructor(
    private readonly server: ViteDevServer,
    options: Options,
    wishes: Wishes,
  ) {
    const host = hostOf(server.config, wishes);
    this.outDir = host.outDir;
    this.#bundler = new Bundler(options, host);
    if (server.config.experimental.bundledDev) this.#watcher = new Watcher(() => void this.refresh());
    server.watcher.on('all', () => this.#schedule());
    // The overlay is lost when the page reloads.
    server.ws.on('connection', (socket) => this.#errors.length > 0 && socket.send(JSON.stringify(this.#overlay())));
    void this.refresh();
  }

  /** Resolves when the bundles match the disk as it is now. */
  refresh(): Promise<void> {
    this.#next ??= this.#running.then(() => {
      this.#next = undefined;
      return (this.#running = this.#update());
    });
    return this.#next;
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#watcher?.close();
    for (const timer of this.#timers) clearTimeout(timer);
    await this.#bundler.dispose();
  }

  #schedule(): void {
    for (const timer of this.#timers) clearTimeout(timer);
    this.#timers = this.#closed
      ? []
      : [SETTLE_MS, SECOND_LOOK_MS].map((delay) => setTimeout(() => void this.refresh(), delay));
  }

  async #update(): Promise<void> {
    if (this.#closed || this.last?.snapshot.isCurrent()) return;
    const build = await this.#bundler.build();
    if (this.#closed) return;
    const before = this.good;
    const hadFailed = this.#errors.length > 0;
    this.last = build;
    if (build.errors.length === 0) this.good = build;
    const errors = [...build.errors, ...(this.#bundler.publisher?.writeIntermediates(build) ?? [])];
    this.#report(errors, [...build.warnings, ...replacements(this.#bundler)]);
    if (this.#errors.length === 0) this.#announce(before, build, hadFailed);
    for (const { path: file, stablePath } of build.files) if (stablePath) this.earlierNames.set(file, stablePath);
    if (this.#watcher) this.#watcher.watch(build.snapshot);
    else this.#watch(build);
    void this.#reportTypes(build);
  }

  async #reportTypes(build: Build): Promise<void> {
    const check = await build.types;
    if (!check || this.last !== build || this.#closed) return;
    this.#report(check.errors, [...build.warnings, ...finishCheck(this.#bundler, build, check)]);
  }

  #report(errors: readonly Diagnostic[], warnings: readonly Diagnostic[]): void {
    const { logger, root } = this.server.config;
    const texts = new Set(warnings.map((warning) => describe(warning, root)));
    for (const text of texts) if (!this.#warned.has(text)) logger.warn(`[rulebundle] ${text}`);
    this.#warned = texts;
    this.#errors = errors;
    for (const error of errors) logger.error(`[rulebundle] ${describe(error, root)}`);
    if (errors.length > 0) this.server.ws.send(this.#overlay());
  }

  #overlay(): HotPayload {
    return { type: 'error', err: toViteError(this.#errors, this.server.config.root) };
  }

  /** Stylesheets are swapped in place. Anything else reloads the page. */
  #announce(before: Build | undefined, after: Build, hadFailed: boolean): void {
    if (!before && !hadFailed) return;
    const bundles = (build: Build | undefined): Map<string, Buffer> =>
      new Map(
        build?.files.flatMap(({ stablePath, contents }) => (stablePath ? [[stablePath, contents] as const] : [])),
      );
    const [old, now] = [bundles(before), bundles(after)];
    const changed = [...new Set([...old.keys(), ...now.keys()])].filter(
      (file) => !old.get(file)?.equals(now.get(file) ?? Buffer.from('\0')),
    );
    // The client of bundled mode swaps no links.
    if (changed.some((file) => this.#watcher || path.extname(file) !== '.css' || !old.has(file) || !now.has(file)))
      return this.server.ws.send({ type: 'full-reload', path: '*' });
    const names = new Set([
      ...changed,
      ...[...this.earlierNames].filter(([, stable]) => changed.includes(stable)).map(([file]) => file),
    ]);
    const updates = [...names]
      .map((file) => `/${encodePath(relativePosix(this.outDir, file))}`)
      .map((url) => ({ type: 'css-update' as const, path: url, acceptedPath: url, timestamp: Date.now() }));
    // Even an empty update takes the overlay away.
    return updates.length > 0 || hadFailed ? this.server.ws.send({ type: 'update', updates }) : undefined;
  }

  /** Vite watches its root by itself. */
  #watch({ snapshot }: Build): void {
    const { root } = this.server.config;
    const { files, folders, missing } = snapshot.list();
    const outside = [
      ...files.map((file) => path.dirname(file)),
      ...folders,
      ...snapshot.foldersOfMissing(missing),
    ].filter((folder) => !isInside(root, folder) && !inPackage(folder + path.sep));
    const paths = [
      ...outside.filter((folder) => !isInside(folder, root)),
      ...files.filter((file) => isInside(path.dirname(file), root) && !isInside(root, file)),
    ];
    const fresh = [...new Set(paths)].filter((each) => this.#watched.size < this.#watched.add(each).size);
    if (fresh.length === 0) return;
    this.server.watcher.add(fresh);
    this.#schedule();
  }
}
