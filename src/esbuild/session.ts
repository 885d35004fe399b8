// One way for `build()` and `context()`, since a plugin is not told which of them it is in.
import type {
  BuildOptions,
  BuildResult,
  OnEndResult,
  OnLoadResult,
  OnResolveResult,
  OnStartResult,
  PluginBuild,
} from 'esbuild';
import { relativePosix } from '../shared/base/paths.js';
import { Bundler } from '../shared/bundler.js';
import { keyOf } from '../shared/cache/key.js';
import type { Host, Options } from '../shared/config/options.js';
import type { Snapshot } from '../shared/disk/snapshot.js';
import { type Build, withTypes } from '../shared/output/build.js';
import { hashOf } from '../shared/output/bundle.js';
import type { TypeCheck } from '../shared/pipeline/types.js';
import { possibleBundles } from '../shared/plan/names.js';
import { finishCheck, replacements } from '../shared/watch/session.js';
import { Trigger } from '../shared/watch/trigger.js';
import { entriesOf, hostOf, rewritesOutputs } from './host.js';
import { softenWrites } from './in-place.js';
import { changeWhenRead } from './late-options.js';
import { toMessages } from './messages.js';
import { addToResult, emittedFiles } from './result.js';
import { Slots } from './slots.js';
import { watchList } from './watch-list.js';

const GUARD_MS = 1000;
const UNSEEN = {
  message:
    'rulebundle has no entry point in this build, since the options are frozen or an earlier plugin takes every path. The bundles are made, but watch() and serve() do not see them.',
  remedy: 'Pass a copy of the options, and list rulebundle() ahead of such a plugin.',
};

export async function setUp(plugin: PluginBuild, options: Options, id: number): Promise<void> {
  const host = hostOf(plugin);
  const bundler = new Bundler(options, host);
  const first = await bundler.build();
  const slots = new Slots(
    `rulebundle${id || ''}`,
    rewritesOutputs(plugin.initialOptions) ? [] : slotNames(first, host.outDir),
  );
  const session = new Session(bundler, first, slots);
  const keyFor = (each: Host): string =>
    keyOf([{ ...each, esbuild: 0, entryPoints: 0, outputs: 0 }, entriesOf(plugin.initialOptions)], '\0');
  const key = keyFor(host);

  session.mode = modeOf(plugin.initialOptions);
  if (Object.isExtensible(plugin.initialOptions))
    changeWhenRead(plugin.initialOptions, id, (final) => {
      // A later plugin may have changed a setting.
      const last = hostOf(plugin);
      if (keyFor(last) !== key) session.replace(new Bundler(options, last));
      session.mode = modeOf(final);
      return slots.optionsFor(final, last.outDir);
    });
  plugin.onStart(() => session.start());
  plugin.onResolve({ filter: new RegExp(`^\\${slots.prefix}`) }, ({ path }) => session.resolve(path));
  for (const which of [
    { filter: /./, namespace: slots.namespace },
    { filter: new RegExp(`${slots.prefix.slice(2)}\\w+$`) },
  ])
    plugin.onLoad(which, (args) => session.load(slots.nameOf(args)));
  plugin.onEnd((result) => session.end(result, host.root ?? '.'));
  plugin.onDispose(() => session.dispose());
}

/** Whether esbuild writes, or only lists its files, or a tool changes the listed ones so that ours must stay apart. */
type Mode = 'disk' | 'memory' | 'apart';

function modeOf(options: BuildOptions): Mode {
  return rewritesOutputs(options) ? 'apart' : options.write === false ? 'memory' : 'disk';
}

class Session {
  mode: Mode = 'disk';
  /** A build that may stand for the next one, if nothing has changed since. */
  #ready: Build | undefined;
  #good: Build | undefined;
  #contents = new Map<string, Buffer>();
  #afterWrites: (() => void) | undefined;
  #checked: { readonly snapshot: Snapshot; readonly check: TypeCheck } | undefined;
  #saidEarly: ReadonlySet<string> = new Set();
  #isFirst = true;
  #isIdle = false;
  #hasWatchList = false;
  readonly #trigger = new Trigger();
  // esbuild does not watch its own outputs.
  readonly #guard = setInterval(
    () => this.#isIdle && !this.build.snapshot.hasOutputs() && this.#trigger.pull(),
    GUARD_MS,
  ).unref();

  constructor(
    private bundler: Bundler,
    private build: Build,
    private readonly slots: Slots,
  ) {
    this.#ready = build;
  }

  replace(bundler: Bundler): void {
    void this.bundler.dispose();
    this.bundler = bundler;
    this.#ready = undefined;
  }

  async start(): Promise<OnStartResult> {
    this.#isIdle = this.#hasWatchList = false;
    this.slots.filled.clear();
    const made = this.#ready?.snapshot.isCurrent() ? this.#ready : await this.bundler.build();
    // The first build may be the only one, and must not write if its types are wrong. A watcher then runs again, and does.
    const build = (this.build = this.#isFirst ? await withTypes(made) : made);
    this.#ready = build.errors.length > made.errors.length ? made : undefined;
    if (build.errors.length === 0) {
      this.#good = build;
      this.#contents = new Map(build.files.map((file) => [file.path, file.contents]));
    }
    if (this.mode !== 'disk') return { warnings: toMessages(build.warnings) };
    const paths = [...this.slots.paths.values()];
    // esbuild writes the slots by itself, and removes them after a failure.
    const errors = this.#good ? this.bundler.publisher?.clearWay(this.#good, paths) : [];
    if (this.#isFirst && this.#good) this.#afterWrites = softenWrites(paths, this.#contents);
    // A one-off build does not print what a plugin says at its end.
    const early = this.bundler.publisher?.owner.warnings ?? [];
    this.#saidEarly = new Set(early.map(({ message }) => message));
    return { errors: toMessages(errors ?? []), warnings: toMessages([...build.warnings, ...early]) };
  }

  resolve(name: string): OnResolveResult {
    return { ...this.slots.resolve(name), ...this.#news() };
  }

  load(name: string): OnLoadResult {
    const { slots } = this;
    const file = slots.paths.get(name);
    slots.filled.add(name);
    if (!file && slots.isInjected) return { contents: '', loader: 'js', ...this.#news() };
    const contents = file ? this.#contents.get(file) : this.#good?.files.map(hashOf).join();
    return { contents: contents ?? '', loader: 'copy', ...this.#news() };
  }

  /** What esbuild must hear once in each run, from whichever of our callbacks comes first. */
  #news(): Pick<OnLoadResult, 'errors' | 'watchFiles' | 'watchDirs'> {
    const { build } = this;
    if (this.#hasWatchList) return {};
    this.#hasWatchList = true;
    return {
      // Errors here stop esbuild from writing, but also make it delete its earlier outputs. Once there are any, they come at the end.
      errors: this.#good ? [] : toMessages(build.errors),
      ...watchList([build.snapshot, ...(this.#checked ? [this.#checked.snapshot] : [])], this.#trigger),
    };
  }

  async end(result: BuildResult, root: string): Promise<OnEndResult> {
    const { build, bundler, slots, mode } = this;
    const wasWritten = result.errors.length === 0;
    if (!wasWritten && this.#isFirst) this.#good = undefined;
    const good = this.#good;
    slots.clean(result, (file) => !wasWritten || this.#contents.has(file));
    if (good && wasWritten) addToResult(mode === 'apart' ? { ...result, outputFiles: undefined } : result, good, root);
    this.#afterWrites?.();
    this.#afterWrites = undefined;
    const written = new Set(wasWritten && mode === 'disk' ? slots.written : []);
    const writeErrors =
      (good && mode !== 'memory' && bundler.publisher?.write(good, (file) => written.has(file.path))) || [];
    const check = good && (await this.#typeCheckOf(build));
    // esbuild has only now looked at the files, so it takes an edit during our build for the current state.
    if (this.#ready || !build.snapshot.isCurrent()) this.#trigger.pull();
    // The process may end as soon as the caller has its result.
    if (this.#isFirst) bundler.saveCache();
    const ofCheck = check && {
      errors: check.errors,
      warnings: check.warnings.filter((each) => !build.warnings.includes(each)),
    };
    const unseen = this.#isFirst && wasWritten && !this.#hasWatchList ? [UNSEEN] : [];
    const replaced = replacements(bundler).filter(({ message }) => !this.#saidEarly.has(message));
    this.#isFirst = false;
    this.#isIdle = true;
    return {
      errors: toMessages([
        ...(good || !this.#hasWatchList ? build.errors : []),
        ...writeErrors,
        ...(ofCheck?.errors ?? []),
      ]),
      warnings: toMessages([...unseen, ...(ofCheck?.warnings ?? []), ...replaced]),
    };
  }

  /** Only the first build waits. Later, a check that finds something makes esbuild run again to report it. */
  async #typeCheckOf(made: Build): Promise<TypeCheck | undefined> {
    if (this.#checked?.snapshot === made.snapshot) return this.#checked.check;
    const waits = this.#isFirst;
    const done = made.types?.then((found) => {
      if (!found) return undefined;
      const check = {
        ...found,
        warnings: this.mode === 'memory' ? found.warnings : finishCheck(this.bundler, made, found),
      };
      this.#checked = { snapshot: made.snapshot, check };
      if (!waits && made === this.build && check.errors.length + check.warnings.length > 0) {
        this.#ready = made;
        this.#trigger.pull();
      }
      return check;
    });
    return waits ? done : undefined;
  }

  dispose(): void {
    clearInterval(this.#guard);
    this.#trigger.remove();
    void this.bundler.dispose();
  }
}

function slotNames(first: Build, outDir: string | undefined): string[] {
  if (!outDir) return [];
  // A slot whose name is out of date is emptied, so a version that must stay gets none.
  const lasting = new Set(
    first.outputs.flatMap(({ rule, files }) => (rule.settings.keepHashed > 0 ? files.map(({ path }) => path) : [])),
  );
  const suffixes = ['', '.json', ...(first.config?.rules.some(({ settings }) => settings.sourcemap) ? ['.map'] : [])];
  const files =
    first.errors.length === 0 || !first.config
      ? emittedFiles(first).flatMap(({ path }) => (lasting.has(path) ? [] : path))
      : [...new Set(possibleBundles(first.config, outDir))].flatMap((file) => suffixes.map((suffix) => file + suffix));
  return files.map((file) => relativePosix(outDir, file));
}
