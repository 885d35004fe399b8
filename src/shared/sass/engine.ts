import { ChildProcess } from 'node:child_process';
import path from 'node:path';
import type * as sass from 'sass';

export type SassApi = typeof sass;

interface Running {
  readonly compiler: sass.AsyncCompiler;
  /** Rejects the compilations under way. sass-embedded lets them wait for ever when its process dies. */
  readonly pending: Set<(error: Error) => void>;
  isDead: boolean;
}

/** One Sass implementation and its running compiler. */
export class SassEngine {
  /** The folder from which the compiler names files in stack traces. */
  cwd: string = process.cwd();
  #running: Promise<Running> | undefined;

  constructor(readonly api: SassApi) {}

  /** Starts the compiler if it is not running. */
  ready(): Promise<Running> {
    return (this.#running ??= this.#start());
  }

  async compile(source: string, options: sass.StringOptions<'async'>): Promise<sass.CompileResult> {
    const running = await this.ready();
    if (running.isDead) throw new Error('The Sass compiler has ended.');
    return new Promise((resolve, reject) => {
      running.pending.add(reject);
      void running.compiler.compileStringAsync(source, options).then(resolve, reject).finally(() => running.pending.delete(reject));
    });
  }

  async stop(): Promise<void> {
    const running = this.#running;
    this.#running = undefined;
    await running?.then(({ compiler, isDead }) => (isDead ? undefined : compiler.dispose())).catch(() => undefined);
  }

  async #start(): Promise<Running> {
    const running: Running = { compiler: await this.api.initAsyncCompiler(), pending: new Set(), isDead: false };
    const started = this.#running;
    const child: unknown = Reflect.get(running.compiler, 'process');
    if (!(child instanceof ChildProcess)) return running;
    const onEnd = (): void => {
      running.isDead = true;
      if (this.#running === started) this.#running = undefined;
      for (const reject of running.pending) reject(new Error('The Sass compiler ended unexpectedly.'));
    };
    child.on('exit', onEnd).on('error', onEnd).stdin?.on('error', onEnd);
    this.cwd = path.dirname(child.spawnfile);
    return running;
  }
}
