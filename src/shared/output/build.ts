import type { CompiledRule } from '../pipeline/rules.js';
import type { TypeCheck } from '../pipeline/types.js';
import type { Config } from '../config/load.js';
import type { Diagnostic } from '../base/diagnostics.js';
import type { Assembled } from './assemble.js';
import type { OutputFile } from './bundle.js';
import type { Manifest } from './manifest.js';
import type { Snapshot } from '../disk/snapshot.js';

/** What one build came to. A failed build has errors and no files, and still knows its inputs. */
export interface Build {
  readonly config?: Config;
  readonly rules: readonly CompiledRule[];
  readonly outputs: readonly Assembled[];
  readonly files: readonly OutputFile[];
  /** The new bytes of the pages that the host writes itself, by path. */
  readonly hostPages?: ReadonlyMap<string, Buffer>;
  /** The real paths of the sources. */
  readonly sources: ReadonlyMap<string, string>;
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  readonly snapshot: Snapshot;
  /** Running beside the build. It gives nothing if a later build replaced it. */
  readonly types?: Promise<TypeCheck | undefined>;
}

/** One bundle. */
export interface Output {
  /** Absolute, with the hash if there is one. */
  readonly path: string;
  readonly manifestPath: string;
  readonly manifest: Manifest;
  /** Whether all of its pieces came from the cache. */
  readonly cached: boolean;
}

export function describeOutputs({ outputs }: Pick<Build, 'outputs'>): Output[] {
  return outputs.map(({ files, spec, manifest, units }) => ({
    path: files[0]?.path ?? spec.stablePath,
    manifestPath: `${spec.stablePath}.json`,
    manifest,
    cached: units.every(({ task }) => task.cached),
  }));
}

/** What the CLI reports of a build. Plain data. */
export interface Summary extends Pick<Build, 'errors' | 'warnings'> {
  readonly outputs: readonly (Output & { readonly milliseconds: number })[];
  /** How many files the rules that copy have made. */
  readonly copies: number;
  readonly pages: number;
}

export function summarize(build: Build): Summary {
  const { errors, warnings } = build;
  const outputs = (errors.length > 0 ? [] : describeOutputs(build)).map((output, index) => ({
    ...output,
    milliseconds: Math.round(
      build.outputs[index]?.units.reduce((longest, { task }) => Math.max(longest, task.milliseconds), 0) ?? 0,
    ),
  }));
  const count = (wanted: OutputFile['role']): number => build.files.filter(({ role }) => role === wanted).length;
  return { outputs, copies: count('copy'), pages: count('page'), errors, warnings };
}

/** The build with the result of its type check in it. */
export async function withTypes(build: Build): Promise<Build> {
  const check = await build.types;
  if (!check || build.errors.length > 0) return build;
  const failed = check.errors.length > 0 ? { outputs: [], files: [] } : {};
  return { ...build, ...failed, errors: check.errors, warnings: [...build.warnings, ...check.warnings] };
}
