// Builds that write to each rule's `out`: one, or one after every change. The CLI and the API share them.
import { type Build, withTypes } from '../output/build.js';
import type { Diagnostic } from '../base/diagnostics.js';
import type { Config } from '../config/load.js';
import type { Publisher } from '../output/publisher.js';
import type { TypeCheck } from '../pipeline/types.js';
import { Watcher } from './watcher.js';

/** What a session needs of the bundler. */
export interface Builder {
  build(): Promise<Build>;
  readonly publisher?: Publisher;
  dispose(): Promise<void>;
}

/** Waits for a build's type check, and writes if all went well. */
export async function finish(bundler: Builder, started: Build): Promise<Build> {
  const build = await withTypes(started);
  if (build.errors.length > 0) return build;
  const { publisher } = bundler;
  const errors = publisher?.write(build) ?? [];
  const problems = (errors.length > 0 ? undefined : publisher?.writeDeclarations(build, await build.types)) ?? [];
  const warnings = [...build.warnings, ...replacements(bundler)];
  return build.config?.typecheck
    ? { ...build, errors: [...errors, ...problems], warnings }
    : { ...build, errors, warnings: [...warnings, ...problems] };
}

/** The warning about files that were replaced since the last call, if any were. */
export function replacements({ publisher }: Builder): Diagnostic[] {
  return publisher?.owner.takeWarnings() ?? [];
}

/** Writes the `.d.ts` files of a check that ended after its build. Returns the check's warnings and those of writing. */
export function finishCheck(bundler: Builder, build: Build, check: TypeCheck): Diagnostic[] {
  return [...check.warnings, ...(bundler.publisher?.writeDeclarations(build, check) ?? []), ...replacements(bundler)];
}

export interface WatchHandlers {
  /** Around each build, also around one that brings nothing new and is not reported. */
  readonly onStart?: () => void;
  readonly onEnd?: () => void;
  /** `isCheck` is true for the second report of a build, which has only what its type check found. */
  readonly onBuild: (build: Build, isCheck: boolean) => void;
  /** Overrides `sleep_timer`. */
  readonly sleepSeconds?: number;
}

export interface Watching {
  /** Stops watching, and ends all processes. */
  close(): Promise<void>;
}

/** Resolves after the first build, even if that failed. `first` is a build that the bundler has already made. */
export async function keepBuilding(bundler: Builder, handlers: WatchHandlers, first?: Build): Promise<Watching> {
  let closed = false;
  let config: Config | undefined;
  let last: Build | undefined;
  let running: Promise<void> = Promise.resolve();
  const watcher = new Watcher(() => void (running = cycle()));
  const arm = ({ snapshot }: Build): void =>
    watcher.watch(snapshot, config?.poll ? (handlers.sleepSeconds ?? config.sleepSeconds) : undefined);

  async function cycle(given?: Build): Promise<void> {
    if (!given) handlers.onStart?.();
    const made = given ?? (await bundler.build());
    handlers.onEnd?.();
    if (closed) return;
    const errors = [...made.errors, ...(bundler.publisher?.write(made) ?? [])];
    const build = { ...made, errors, warnings: [...made.warnings, ...replacements(bundler)] };
    const isNews = !last || !isSameResult(last, build);
    last = build;
    config = build.config ?? config;
    arm(build);
    void reportTypes(build);
    if (isNews) handlers.onBuild(build, false);
  }

  async function reportTypes(build: Build): Promise<void> {
    const check = await build.types;
    if (!check || closed || last !== build) return;
    const warnings = finishCheck(bundler, build, check);
    // The check has added its own inputs to the snapshot.
    if (watcher.isArmed) arm(build);
    if (build.config?.typecheck || warnings.length > 0)
      handlers.onBuild({ ...build, errors: check.errors, warnings }, true);
  }

  async function close(): Promise<void> {
    closed = true;
    watcher.close();
    await running;
    await bundler.dispose();
  }

  try {
    await cycle(first);
  } catch (error) {
    // A handler threw, and the caller gets no means to close.
    await close();
    throw error;
  }
  return { close };
}

/** True after a change that no source felt, such as our own output appearing in a scanned folder. */
function isSameResult(a: Build, b: Build): boolean {
  const isCached = b.rules.every(({ units }) => units.every(({ task }) => task.cached));
  const hasSameFiles =
    a.files.length === b.files.length &&
    a.files.every((file, index) => file.path === b.files[index]?.path && file.contents.equals(b.files[index].contents));
  return isCached && hasSameFiles && JSON.stringify([a.errors, a.warnings]) === JSON.stringify([b.errors, b.warnings]);
}
