import type { Build } from './output/build.js';
import { Jobs, type Outcome, type Outcomes } from './cache/jobs.js';
import { writeReceipt } from './output/receipt.js';
import { Store } from './output/store.js';
import type { CompiledRule } from './pipeline/rules.js';
import { unsilenced } from './pipeline/silence.js';
import { checkTypes } from './pipeline/types.js';
import { type Config, loadConfig, rootOf } from './config/load.js';
import { type Diagnostic, diagnosticsOf, distinct, withFullPaths } from './base/diagnostics.js';
import { prepareLibraries } from './base/libraries.js';
import { realPath } from './base/paths.js';
import { EsbuildService } from './base/esbuild-service.js';
import { foldAlike } from './base/fold.js';
import { withCauses } from './text/causes.js';
import { kindOf } from './plan/kinds.js';
import type { Host, Options } from './config/options.js';
import { indexesOf } from './output/indexes.js';
import { makeOutputs } from './output/stages.js';
import { orderChanges, sourcesOf, withoutClashes } from './output/checks.js';
import type { Publisher } from './output/publisher.js';
import { outputFinder } from './output/scanned.js';
import { makePlan } from './plan/plan.js';
import { foldDeprecations } from './sass/deprecations.js';
import { Inspector } from './scripts/analysis/inspector.js';
import { SassService } from './sass/service.js';
import { TypeScriptProjects } from './scripts/typescript/settings.js';
import { Disk, type KnownHashes } from './disk/disk.js';
import { Reader } from './disk/reader.js';
import { Workspace } from './disk/workspace.js';
import type { Builder } from './watch/session.js';
import { Snapshot } from './disk/snapshot.js';

/** The disk cache is written this long after the last build, so that it never delays a rebuild. */
const SAVE_DELAY_MS = 1000;

/** Owns the caches and the compilers. Builds run one at a time, and none throws. */
export class Bundler implements Builder {
  readonly #esbuild: EsbuildService;
  readonly #sass = new SassService();
  readonly #inspector = new Inspector();
  #hashes: KnownHashes = new Map();
  #outcomes: Outcomes = new Map();
  #outputs: Outcomes = new Map();
  #store: Store | undefined;
  #force: boolean;
  #queue: Promise<unknown> = Promise.resolve();
  #check: { readonly abort: AbortController; readonly done: Promise<unknown> } | undefined;
  #saveTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly options: Options,
    private readonly host: Host = {},
    /** Has the last word on the config, for a build that only measures. */
    private readonly adjust: (config: Config) => Config = (config) => config,
  ) {
    this.#esbuild = new EsbuildService(host.esbuild);
    this.#force = options.force === true;
  }

  /** Builds in memory. */
  build(): Promise<Build> {
    const build = this.#queue.then(prepareLibraries).then(() => this.#build());
    this.#queue = build;
    return build;
  }

  /** Writes builds. There is none until a config has been read. */
  get publisher(): Publisher | undefined {
    return this.#store?.publisher;
  }

  /** Notes a build that has been written, so that `recall()` can stand in for the next one. */
  remember(build: Build): void {
    if (this.#store && build.errors.length === 0) writeReceipt(this.#store, build);
  }

  saveCache(): void {
    clearTimeout(this.#saveTimer);
    this.#store?.pack?.save();
  }

  /** Saves the cache and ends all processes. A later build starts them again. */
  async dispose(): Promise<void> {
    await this.#queue;
    this.#check?.abort.abort();
    const stopped = Promise.all([this.#check?.done, this.#sass.stop(), this.#esbuild.stop(), this.#inspector.stop()]);
    this.saveCache();
    await stopped;
  }

  async #build(): Promise<Build> {
    const disk = new Disk(this.#hashes);
    this.#hashes = disk.hashes;
    this.#check?.abort.abort();
    clearTimeout(this.#saveTimer);
    const snapshot = new Snapshot();
    const warnings: Diagnostic[] = [];
    const readers: Reader[] = [];
    const readerAt = (workspace: Workspace): Reader => {
      const reader = new Reader(workspace);
      readers.push(reader);
      snapshot.add(workspace, reader);
      return reader;
    };

    let config: Config | undefined;
    let result: Partial<Build>;
    const rules: CompiledRule[] = [];
    try {
      config = loadConfig(readerAt(new Workspace(disk, rootOf(this.options, this.host))), this.options, this.host);
      config = this.adjust(config);
      result = await this.#run(config, readerAt(new Workspace(disk, config.base, config.encoding)), snapshot, rules);
    } catch (error) {
      result = { errors: diagnosticsOf(error, { file: config?.file }) };
    }
    for (const { workspace, warnings: own } of readers) warnings.push(...located(workspace.base, own));
    const compiled = rules.flatMap(({ rule, warnings: own, units }) =>
      unsilenced(config?.base ?? '.', rule.settings, [...own, ...units.flatMap(({ task }) => task.warnings)]),
    );
    const all = [...warnings, ...located(config?.base, [...compiled, ...(result.warnings ?? [])])];
    const isVerbose = rules.some(({ rule }) => rule.settings.sass.verbose);
    return {
      outputs: [],
      files: [],
      sources: new Map(),
      ...result,
      config,
      rules,
      snapshot,
      errors: withCauses(
        new Reader(new Workspace(disk, config?.base ?? '.', config?.encoding)),
        located(config?.base, result.errors ?? []),
      ),
      warnings: foldAlike(
        config?.base ?? '.',
        foldDeprecations(distinct(all)),
        ({ file = '' }) => isVerbose && kindOf(file) === 'sass',
      ),
    };
  }

  /** Adds each rule to `rules` once it is compiled, so that a failed build has its warnings too. */
  async #run(config: Config, reader: Reader, snapshot: Snapshot, rules: CompiledRule[]): Promise<Partial<Build>> {
    const { workspace } = reader;
    const store = this.#storeFor(config);
    const plans = makePlan(reader, config, this.host, outputFinder(reader, config, store.publisher.owner));
    const projects = new TypeScriptProjects(reader, config);
    const earlier = this.#outcomes;
    const pack = this.#force ? undefined : store.pack;
    const note = (seenFrom: Workspace, outcome: Outcome<unknown>): void => snapshot.add(seenFrom, outcome);
    const jobs = new Jobs(workspace, (key) => earlier.get(key) ?? pack?.get(key), note);
    const joining = new Jobs(workspace, (key) => this.#outputs.get(key), note);
    try {
      const abort = new AbortController();
      const types = checkTypes(jobs, config.typecheck, plans, projects, abort.signal)?.then((check) =>
        abort.signal.aborted
          ? undefined
          : { ...check, errors: located(config.base, check.errors), warnings: located(config.base, check.warnings) },
      );
      this.#check = types && { abort, done: types };

      const compilers = { esbuild: this.#esbuild, sass: this.#sass, inspector: this.#inspector };
      const onCompiled = (more: readonly CompiledRule[]): void => void rules.push(...more);
      const warn = (warnings: readonly Diagnostic[]): void => warnings.forEach((warning) => reader.warn(warning));
      const made = await makeOutputs(plans, {
        compiling: jobs,
        joining,
        compilers,
        projects,
        snapshot,
        onCompiled,
        warn,
      });
      this.#outputs = joining.used;
      const { outputs, hostPages } = made;
      const sources = sourcesOf(workspace, rules, outputs);
      const all = [...made.files, ...indexesOf(reader, config, this.host.outDir, made.files)];
      const files = withoutClashes(config, workspace, all, sources, {
        outputs: this.host.outputs?.(reader) ?? [],
        entries: (this.host.entryPoints?.(reader) ?? []).map(realPath),
      });
      return { outputs, files, hostPages, sources, types, warnings: orderChanges(config, reader, outputs) };
    } catch (error) {
      this.#check?.abort.abort();
      throw error;
    } finally {
      if (jobs.used.size > 0) this.#outcomes = jobs.used;
      this.#force = false;
      store.pack?.update(jobs.used);
      this.#saveTimer = setTimeout(() => store.pack?.save(), SAVE_DELAY_MS).unref();
    }
  }

  #storeFor(config: Config): Store {
    if (this.#store?.id !== Store.idOf(config)) {
      this.#outcomes = new Map();
      this.#store = new Store(config, this.options, this.host, this.#esbuild.version);
    }
    return this.#store;
  }
}

function located(base: string | undefined, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return distinct(base ? withFullPaths(base, diagnostics) : diagnostics);
}
