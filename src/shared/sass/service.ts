import { createRequire } from 'node:module';
import path from 'node:path';
import { fail, messageOf } from '../diagnostics.js';
import { ownRequire } from '../libraries.js';
import { findPackage } from '../source/packages.js';
import type { Reader } from '../source/reader.js';
import { type SassApi, SassEngine } from './engine.js';

type Implementation = 'sass' | 'sass-embedded';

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
  const engine = new SassEngine(api);
  await engine.ready();
  return engine;
}

/** By name if the package's `exports` allow it; else, as for a copy installed under an alias, by folder. */
function load(folder: string, name: string): SassApi {
  const require = createRequire(path.join(folder, 'package.json'));
  return require(path.basename(folder) === name ? name : folder);
}
