import { ChildProcess } from 'node:child_process';
import path from 'node:path';
import type { AsyncCompiler, CompileResult, DeprecationOrId, Logger } from 'sass';
import { type CompileOptions, type Compiler, type SassApi, SassFault } from './compiler.js';

/** Compiles through the JavaScript API of `sass` or `sass-embedded`. */
export class ApiCompiler implements Compiler {
  readonly cwd: string = process.cwd();
  isAlive = true;
  /** sass-embedded lets compilations wait for ever when its process dies, so they are rejected here. */
  readonly #pending = new Set<(error: Error) => void>();

  constructor(
    private readonly api: SassApi,
    private readonly compiler: AsyncCompiler,
  ) {
    const child: unknown = Reflect.get(compiler, 'process');
    if (!(child instanceof ChildProcess)) return;
    const onEnd = (): void => {
      this.isAlive = false;
      for (const reject of this.#pending) reject(new Error('The Sass compiler ended unexpectedly.'));
    };
    child.on('exit', onEnd).on('error', onEnd).stdin?.on('error', onEnd);
    this.cwd = path.dirname(child.spawnfile);
  }

  compile(
    source: string,
    { onWarning, rich, silenceDeprecations, fatalDeprecations, ...options }: CompileOptions,
  ): Promise<CompileResult> {
    const { api } = this;
    const known = (ids: readonly string[]): DeprecationOrId[] =>
      Object.values(api.deprecations).filter(({ id }) => ids.includes(id));
    const logger: Logger = {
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
    return new Promise((resolve, reject) => {
      const fault = (error: Error): void =>
        reject(
          error instanceof api.Exception
            ? new SassFault({ text: error.sassMessage, span: error.span, stack: error.sassStack })
            : error,
        );
      this.#pending.add(reject);
      void this.compiler
        .compileStringAsync(source, all)
        .then(resolve, fault)
        .finally(() => this.#pending.delete(reject));
    });
  }

  async stop(): Promise<void> {
    if (this.isAlive) await this.compiler.dispose();
  }
}
