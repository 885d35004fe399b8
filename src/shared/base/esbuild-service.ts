import type * as esbuild from 'esbuild';
import { isRecord } from './guards.js';
import { libraryVersion, ownRequire } from './libraries.js';

export type Esbuild = Pick<typeof esbuild, 'build' | 'transform' | 'version'>;

/** Owns the esbuild process that compiles import chains and minimizes CSS, unless the host lends its own. */
export class EsbuildService {
  #own: typeof esbuild | undefined;

  constructor(private readonly lent?: Esbuild) {}

  get version(): string {
    return this.lent?.version ?? libraryVersion('esbuild');
  }

  build(options: esbuild.BuildOptions): Promise<esbuild.BuildResult> {
    return this.#call((api) => api.build(options));
  }

  transform(code: string, options: esbuild.TransformOptions): Promise<esbuild.TransformResult> {
    return this.#call((api) => api.transform(code, options));
  }

  /** If our process has died, a new one gets the call. */
  async #call<T>(action: (api: Esbuild) => Promise<T>): Promise<T> {
    if (this.lent) return action(this.lent);
    const own = (this.#own ??= loadPrivateCopy());
    try {
      return await action(own);
    } catch (error) {
      if (isRecord(error) && 'errors' in error) throw error;
      if (this.#own === own) await this.stop();
      return action((this.#own ??= loadPrivateCopy()));
    }
  }

  /** Ends the process. The next use starts a new one. */
  async stop(): Promise<void> {
    const own = this.#own;
    this.#own = undefined;
    await own?.stop();
  }
}

/** esbuild keeps one process per module instance. With a private instance, stopping ours cannot stop the user's. */
function loadPrivateCopy(): typeof esbuild {
  const file = ownRequire.resolve('esbuild');
  const shared = ownRequire.cache[file];
  delete ownRequire.cache[file];
  try {
    return ownRequire(file);
  } finally {
    if (shared) ownRequire.cache[file] = shared;
    else delete ownRequire.cache[file];
  }
}
