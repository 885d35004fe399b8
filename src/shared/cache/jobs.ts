import { BuildError, type Diagnostic, diagnosticsOf } from '../base/diagnostics.js';
import { Reader, type Reuse } from '../disk/reader.js';
import type { Inputs, Workspace } from '../disk/workspace.js';

/** What came of one job, and everything that it depended on. Plain data, with no absolute path unless it failed. */
export interface Outcome<T> {
  readonly value?: T;
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  readonly inputs: Inputs;
  readonly reuse: Reuse;
}

export type Outcomes = Map<string, Outcome<unknown>>;

/** Runs the jobs of one build, reusing each earlier outcome whose inputs still hold. */
export class Jobs {
  /** The outcomes that were computed, not reused. */
  readonly fresh = new Set<Outcome<unknown>>();
  readonly #running = new Map<string, Promise<Outcome<unknown>>>();

  constructor(
    readonly workspace: Workspace,
    private readonly earlier: (key: string) => Outcome<unknown> | undefined,
    private readonly onOutcome: (workspace: Workspace, outcome: Outcome<unknown>) => void,
    /** Every outcome that this build asked for, by key. */
    readonly used: Outcomes = new Map(),
  ) {}

  /** The jobs of a later stage of the same build, which sees the disk another way. */
  in(workspace: Workspace): Jobs {
    return new Jobs(workspace, this.earlier, this.onOutcome, this.used);
  }

  /** The key must name the kind of job and every setting that `work` uses. Never rejects. */
  run<T>(key: string, file: string | undefined, work: (reader: Reader) => T | Promise<T>): Promise<Outcome<T>> {
    let running = this.#running.get(key);
    if (!running) this.#running.set(key, (running = this.#settle(key, file, work)));
    // oxlint-disable-next-line typescript/no-unsafe-type-assertion -- the key names the kind of job, and so the type
    return running as Promise<Outcome<T>>;
  }

  async #settle(key: string, file: string | undefined, work: (reader: Reader) => unknown): Promise<Outcome<unknown>> {
    let outcome = this.earlier(key);
    if (!outcome || outcome.reuse === 'never' || !this.workspace.isCurrent(outcome.inputs)) {
      outcome = await attempt(new Reader(this.workspace), file, work);
      this.fresh.add(outcome);
    }
    this.used.set(key, outcome);
    this.onOutcome(this.workspace, outcome);
    return outcome;
  }
}

async function attempt<T>(
  reader: Reader,
  file: string | undefined,
  work: (reader: Reader) => T | Promise<T>,
): Promise<Outcome<T>> {
  let value: T | undefined;
  let errors: readonly Diagnostic[] = [];
  try {
    value = await work(reader);
  } catch (error) {
    errors = diagnosticsOf(error, { file });
    // Anything but a diagnosis of the input, such as a compiler that died, may go better next time.
    reader.limitReuse(error instanceof BuildError ? 'memory' : 'never');
  }
  return { value, errors, warnings: reader.warnings, inputs: reader.inputs, reuse: reader.reuse };
}
