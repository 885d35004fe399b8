import { ChildProcess } from 'node:child_process';
import { Socket } from 'node:net';
import path from 'node:path';
import type * as sass from 'sass';

export type SassApi = typeof sass;

export interface Span {
  readonly text: string;
  readonly url?: { readonly href: string; readonly protocol: string };
  readonly start: { readonly line: number; readonly column: number };
  readonly context?: string;
}

/** An error, a warning or the output of `@debug`. */
export interface SassMessage {
  readonly text: string;
  readonly span?: Span;
  readonly stack?: string;
  /** The id of a deprecation. */
  readonly deprecation?: string;
}

/** A fault in a stylesheet. */
export class SassFault extends Error {
  constructor(readonly details: SassMessage) {
    super(details.text);
  }
}

/** The compiler's process is gone, or never ran. */
export class CompilerEnded extends Error {}

export interface CompileOptions extends Pick<
  sass.StringOptions<'async'>,
  'syntax' | 'style' | 'charset' | 'sourceMap' | 'sourceMapIncludeSources' | 'quietDeps' | 'verbose'
> {
  readonly url: URL;
  /** For relative loads. Without it, Sass reads them by itself. */
  readonly importer?: sass.Importer;
  readonly importers: (sass.Importer | sass.FileImporter)[];
  readonly silenceDeprecations: readonly string[];
  readonly fatalDeprecations: readonly string[];
  /** Without it, Sass is silent. */
  readonly onWarning?: (message: SassMessage) => void;
  /** Options that go to Sass as they are, such as functions. */
  readonly rich?: sass.StringOptions<'async'>;
}

/** Compiles through the JavaScript API of `sass` or `sass-embedded`. */
export class Compiler {
  /** The folder from which it names files in stack traces. */
  readonly cwd: string = process.cwd();
  #ended: CompilerEnded | undefined;
  #isStopping = false;
  readonly #child: ChildProcess | undefined;
  /** sass-embedded lets compilations wait for ever when its process dies, so they are rejected here. */
  readonly #pending = new Set<(error: Error) => void>();

  constructor(
    private readonly api: SassApi,
    private readonly compiler: sass.AsyncCompiler,
  ) {
    const child: unknown = Reflect.get(compiler, 'process');
    if (!(child instanceof ChildProcess)) return;
    const end = (reason: string): void => {
      this.#ended ??= new CompilerEnded(reason);
      for (const reject of this.#pending) reject(this.#ended);
    };
    // sass-embedded would print all that a dying compiler says, which is Dart's whole stack.
    let said = '';
    child.stderr?.removeAllListeners('data').on('data', (text: Buffer) => (said ||= String(text)));
    child.on('close', (status, signal) => {
      const words = said.trim().split('\n', 1)[0] || child.spawnfile;
      end(`its compiler ended with ${signal ?? `status ${status}`} (${words})`);
    });
    child.on('error', (error) => end(`its compiler could not be run (${error.message})`));
    // Nothing reads its input any more. The exit tells why.
    child.stdin?.on('error', () => child.kill());
    this.#child = child;
    this.cwd = path.dirname(child.spawnfile);
  }

  get isAlive(): boolean {
    const child = this.#child;
    return !child || (!this.#ended && !child.killed && child.exitCode === null && child.signalCode === null);
  }

  compile(
    source: string,
    { onWarning, rich, silenceDeprecations, fatalDeprecations, ...options }: CompileOptions,
  ): Promise<sass.CompileResult> {
    if (this.#ended) return Promise.reject(this.#ended);
    const { api } = this;
    const known = (ids: readonly string[]): sass.DeprecationOrId[] =>
      Object.values(api.deprecations).filter(({ id }) => ids.includes(id));
    const logger: sass.Logger = {
      warn: (text, details) =>
        onWarning?.({
          text,
          span: details.span,
          stack: details.stack,
          deprecation: details.deprecation ? details.deprecationType.id : undefined,
        }),
      debug: (text, { span }) => onWarning?.({ text: `@debug: ${text}`, span }),
    };
    const all = {
      ...options,
      alertColor: false,
      silenceDeprecations: known(silenceDeprecations),
      fatalDeprecations: known(fatalDeprecations),
      logger: onWarning ? logger : api.Logger.silent,
      ...rich,
    };
    let abandon: (error: Error) => void;
    return new Promise<sass.CompileResult>((resolve, reject) => {
      this.#pending.add((abandon = reject));
      this.#holdProcess(true);
      // Once the process is gone, its end tells more than sass-embedded's error does.
      if (!this.isAlive) return;
      this.compiler.compileStringAsync(source, all).then(resolve, (error: Error) => {
        if (error instanceof api.Exception)
          reject(new SassFault({ text: error.sassMessage, span: error.span, stack: error.sassStack }));
        else if (this.isAlive) reject(error);
      });
    }).finally(() => {
      this.#pending.delete(abandon);
      this.#holdProcess(this.#pending.size > 0 || this.#isStopping);
    });
  }

  async stop(): Promise<void> {
    this.#isStopping = true;
    this.#holdProcess(true);
    if (this.isAlive) await this.compiler.dispose();
  }

  /** An idle compiler does not keep Node alive, in case a host ends without telling us. It exits when its input closes. */
  #holdProcess(holds: boolean): void {
    for (const handle of [this.#child, ...(this.#child?.stdio ?? [])])
      if (handle instanceof Socket || handle instanceof ChildProcess) handle[holds ? 'ref' : 'unref']();
  }
}
