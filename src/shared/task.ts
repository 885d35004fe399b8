import type { Jobs } from './cache/jobs.js';
import type { Config } from './config/load.js';
import { BuildError, type Diagnostic } from './diagnostics.js';
import type { EsbuildService } from './esbuild-service.js';
import type { Alias } from './options.js';
import type { SassService } from './sass/service.js';
import type { Reader } from './source/reader.js';
import type { Workspace } from './source/workspace.js';

/** What all the work of one build shares. */
export interface BuildContext {
  readonly config: Config;
  readonly jobs: Jobs;
  readonly esbuild: EsbuildService;
  readonly sass: SassService;
  readonly aliases: readonly Alias[];
}

/** The jobs that serve one source. It gathers their warnings, so that a source that is left out takes them along. */
export class Task {
  readonly warnings: Diagnostic[] = [];
  /** Whether every job so far was reused. */
  cached = true;
  /** From its start until its latest job ended. */
  milliseconds = 0;
  readonly #started = performance.now();
  readonly config: Config;
  readonly workspace: Workspace;

  constructor(readonly context: BuildContext) {
    this.config = context.config;
    this.workspace = context.jobs.workspace;
  }

  /** Runs or reuses a job. `settings` must hold all that `work` uses besides the reader. Throws the job's errors. */
  async run<T>(kind: string, file: string, settings: unknown, work: (reader: Reader) => T | Promise<T>): Promise<T> {
    const key = `${kind} ${this.workspace.name(file)} ${JSON.stringify([this.workspace.encoding, settings])}`;
    const outcome = await this.context.jobs.run(key, file, work);
    const { value, errors, warnings } = outcome;
    if (this.context.jobs.fresh.has(outcome)) this.cached = false;
    this.milliseconds = performance.now() - this.#started;
    this.warnings.push(...warnings);
    if (value === undefined) throw new BuildError(errors);
    return value;
  }
}
