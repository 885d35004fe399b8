import path from 'node:path';
import { fail, messageOf } from '../base/diagnostics.js';
import { libraryFolder } from '../base/libraries.js';
import { findPackage } from '../disk/packages.js';
import type { Reader } from '../disk/reader.js';
import { SassEngine } from './engine.js';

/** Owns the Sass compilers that all entries share. */
export class SassService {
  readonly #engines = new Map<string, SassEngine>();

  /**
   * The project's own copy of Sass comes before ours, and its version is an input of the result.
   * `broken` are the copies that were found not to start, each with the reason.
   */
  engine(
    reader: Reader,
    wanted: 'sass' | 'sass-embedded' | undefined,
    broken?: ReadonlyMap<SassEngine, string>,
  ): SassEngine {
    let problem = 'it is not installed.';
    for (const name of wanted ? [wanted] : ['sass-embedded', 'sass']) {
      const own = findPackage(reader, name, reader.workspace.base);
      if (own) reader.watch(path.join(own, 'package.json'));
      for (const find of [() => own, () => libraryFolder(name)]) {
        const folder = find();
        if (!folder) continue;
        try {
          const engine = this.#engines.get(folder) ?? new SassEngine(folder);
          this.#engines.set(folder, engine);
          if (!broken?.has(engine)) return engine;
        } catch (error) {
          problem = messageOf(error).split('\n', 1).join('');
        }
      }
    }
    reader.limitReuse('never');
    const [reason] = broken?.values() ?? [];
    if (reason !== undefined)
      fail(
        `Cannot start ${wanted ?? 'Sass'}: ${reason}.`,
        `Install it again on this machine, where its files must be allowed to run. Or ${wanted ? 'remove "implementation", so that the JavaScript "sass" can take over' : 'run "npm install --save-dev sass"'}.`,
      );
    return fail(
      `Cannot load ${wanted ?? 'Sass'}: ${problem}`,
      `Run "npm install --save-dev ${wanted ?? 'sass'}"${wanted ? ', or remove "implementation"' : ''}.`,
    );
  }

  /** Ends the compilers. The next use starts them again. */
  async stop(): Promise<void> {
    await Promise.all([...this.#engines.values()].map((engine) => engine.stop()));
  }
}
