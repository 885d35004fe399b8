import type * as esbuild from 'esbuild';
import { libraryVersion, ownRequire } from './libraries.js';

export type Esbuild = Pick<typeof esbuild, 'build' | 'transform' | 'version'>;

/** Owns the esbuild process that compiles import chains and minimizes CSS, unless the host lends its own. */
export class EsbuildService {
  #own: typeof esbuild | undefined;

  constructor(private readonly lent?: Esbuild) {}

  get version(): string {
    return this.lent?.version ?? libraryVersion('esbuild');
  }

  get api(): Esbuild {
    return this.lent ?? (this.#own ??= loadPrivateCopy());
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
