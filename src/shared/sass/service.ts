import { createRequire } from 'node:module';
import path from 'node:path';
import type * as sass from 'sass';
import { fail, messageOf } from '../diagnostics.js';
import { ownRequire } from '../libraries.js';
import { findPackage } from '../source/packages.js';
import type { Reader } from '../source/reader.js';

export type SassApi = typeof sass;
type Implementation = 'sass' | 'sass-embedded';

/** One Sass implementation and its running compiler. */
export class SassEngine {
  #compiler: Promise<sass.AsyncCompiler> | undefined;

  constructor(
    readonly api: SassApi,
    readonly isNative: boolean,
  ) {}

  /** Starts the compiler if it is not running. */
  ready(): Promise<sass.AsyncCompiler> {
    return (this.#compiler ??= this.api.initAsyncCompiler());
  }

  async compile(source: string, options: sass.StringOptions<'async'>): Promise<sass.CompileResult> {
    const compiler = this.ready();
    try {
      return await (await compiler).compileStringAsync(source, options);
    } catch (error) {
      // Anything but a fault in a stylesheet means that the process is gone. The next use starts another.
      if (!(error instanceof this.api.Exception) && this.#compiler === compiler) void this.stop();
      throw error;
    }
  }

  async stop(): Promise<void> {
    const compiler = this.#compiler;
    this.#compiler = undefined;
    await compiler?.then((running) => running.dispose()).catch(() => undefined);
  }
}

/** Owns the Sass compilers that all entries share. */
export class SassService {
  readonly #engines = new Map<string, Promise<SassEngine>>();

  /** The project's own copy of Sass comes before ours, and its version is an input of the result. */
  async engine(reader: Reader, wanted: Implementation | undefined): Promise<SassEngine> {
    let problem = '';
    for (const name of wanted ? [wanted] : (['sass-embedded', 'sass'] as const)) {
      const folder = findPackage(reader, name, reader.workspace.base);
      if (folder) reader.watch(path.join(folder, 'package.json'));
      for (const place of folder ? [folder, name] : [name]) {
        const engine = this.#engines.get(place) ?? start(place, name);
        this.#engines.set(place, engine);
        try {
          return await engine;
        } catch (error) {
          problem = messageOf(error).split('\n', 1).join('');
        }
      }
    }
    reader.limitReuse('never');
    return fail(
      `Cannot load ${wanted ?? 'Sass'}: ${problem}`,
      `Run "npm install --save-dev ${wanted ?? 'sass'}"${wanted ? ', or remove "implementation"' : ''}.`,
    );
  }

  /** Ends the compilers. The next use starts them again. */
  async stop(): Promise<void> {
    const engines = await Promise.allSettled(this.#engines.values());
    await Promise.all(engines.flatMap((engine) => (engine.status === 'fulfilled' ? engine.value.stop() : [])));
  }
}

async function start(place: string, name: Implementation): Promise<SassEngine> {
  const api: SassApi = path.isAbsolute(place) ? load(place, name) : ownRequire(name);
  const engine = new SassEngine(api, name === 'sass-embedded');
  await engine.ready();
  return engine;
}

/** By name if the package's `exports` allow it; else, as for a copy installed under an alias, by folder. */
function load(folder: string, name: string): SassApi {
  const require = createRequire(path.join(folder, 'package.json'));
  return require(path.basename(folder) === name ? name : folder);
}
