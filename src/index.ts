import { type Build, describeOutputs, type Output } from './shared/output/build.js';
import { Bundler } from './shared/bundler.js';
import { BuildError, type Diagnostic } from './shared/base/diagnostics.js';
import type { Options } from './shared/config/options.js';
import { finish, keepBuilding, type Watching } from './shared/watch/session.js';

export type { Output } from './shared/output/build.js';
export type { UserConfig as Config } from './shared/config/schema.js';
export { BuildError, type Diagnostic } from './shared/base/diagnostics.js';
export type { LegacyFunction, LegacyImporter, Options, SassCallContext, SassOptions } from './shared/config/options.js';
export type { Transform, TransformContext } from './shared/config/step-keys.js';
export type { Manifest } from './shared/output/manifest.js';
export { sassTypes } from './shared/sass/legacy/types.js';
export type { Watching } from './shared/watch/session.js';

export interface BuildResult {
  readonly outputs: readonly Output[];
  readonly warnings: readonly Diagnostic[];
}

/** A failed build has errors and no outputs. The last good files stay on disk. */
export interface WatchResult extends BuildResult {
  readonly errors: readonly Diagnostic[];
}

export interface WatchOptions extends Options {
  /** Called after each build. With `typecheck`, called again when the check of that build is done. */
  onBuild?: (result: WatchResult) => void;
}

/** Builds once and writes the outputs. Rejects with a `BuildError`. */
export async function build(options: Options = {}): Promise<BuildResult> {
  const bundler = new Bundler(options);
  const made = bundler.build().then((started) => finish(bundler, started));
  const { outputs, errors, warnings } = resultOf(await made.finally(() => bundler.dispose()));
  if (errors.length > 0) throw new BuildError(errors, warnings);
  return { outputs, warnings };
}

/** Builds now and after every change. Resolves after the first build, even if that failed. */
export function watch({ onBuild, ...options }: WatchOptions = {}): Promise<Watching> {
  return keepBuilding(new Bundler(options), { onBuild: (each) => onBuild?.(resultOf(each)) });
}

function resultOf(made: Build): WatchResult {
  return { outputs: made.errors.length > 0 ? [] : describeOutputs(made), errors: made.errors, warnings: made.warnings };
}
