import { BuildError, type Diagnostic } from '../base/diagnostics.js';
import type { Reader } from '../disk/reader.js';
import type { Workspace } from '../disk/workspace.js';
import type { Jobs } from './jobs.js';
import { keyOf } from './key.js';

/** Something that all the jobs of a task run in. Its key must stand for all that it changes. */
export interface Around {
  readonly key: string;
  run<T>(reader: Reader, work: () => T | Promise<T>): Promise<T>;
}

/** The jobs that serve one source. It gathers their warnings, so that a source that is left out takes them along. */
export class Task {
  readonly warnings: Diagnostic[] = [];
  /** Whether every job so far was reused. */
  cached = true;
  /** From its start until its latest job ended. */
  milliseconds = 0;
  readonly workspace: Workspace;
  readonly #started = performance.now();

  constructor(
    private readonly jobs: Jobs,
    private readonly around?: Around,
  ) {
    this.workspace = jobs.workspace;
  }

  /** Another task of the same build, whose warnings and time do not count for this one. */
  aside(): Task {
    return new Task(this.jobs, this.around);
  }

  /** Runs or reuses a job that is no way of steps. Its key is made of the settings that it is handed. */
  job<S, T>(
    kind: string,
    file: string,
    settings: S,
    work: (reader: Reader, file: string, settings: S) => T | Promise<T>,
  ): Promise<T> {
    return this.run(`${kind} ${keyOf(settings, this.workspace.base)}`, file, (reader) => work(reader, file, settings));
  }

  /** `key` must stand for all that `work` uses besides the file and the reader. Throws the job's errors. */
  async run<T>(key: string, file: string, work: (reader: Reader) => T | Promise<T>): Promise<T> {
    const { workspace, jobs, around } = this;
    const outcome = await jobs.run(
      `${key}${around?.key ?? ''} ${workspace.encoding ?? ''} ${workspace.name(file)}`,
      file,
      around ? (reader) => around.run(reader, () => work(reader)) : work,
    );
    const { value, errors, warnings } = outcome;
    if (jobs.fresh.has(outcome)) this.cached = false;
    this.milliseconds = performance.now() - this.#started;
    for (const warning of warnings) this.warnings.push(warning);
    if (value === undefined) throw new BuildError(errors);
    return value;
  }
}
