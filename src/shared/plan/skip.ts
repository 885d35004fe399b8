// What a folder scan or a glob passes over, as far as names and places tell.
import path from 'node:path';
import type { Config } from '../config/load.js';
import { isDefined } from '../base/guards.js';
import type { Host } from '../config/options.js';
import { pathKey, realPath } from '../base/paths.js';
import { isHidden } from '../disk/glob.js';
import type { Reader } from '../disk/reader.js';

export class SkipList {
  readonly #folders = new Map<string, string>();
  readonly #files = new Map<string, string>();

  constructor(
    reader: Reader,
    private readonly config: Config,
    host: Host,
    private readonly wasWritten: (file: string, real: string) => boolean,
  ) {
    for (const rule of config.rules) {
      for (const folder of [rule.out.absolute, ...Object.values(rule.compiledOut).filter(isDefined)])
        this.#folders.set(pathKey(folder), `it is in an output folder of ${rule.key}`);
    }
    if (host.outDir) this.#folders.set(pathKey(realPath(host.outDir)), "it is in the host's output folder");
    for (const file of host.entryPoints?.(reader) ?? [])
      this.#files.set(pathKey(realPath(file)), 'the host builds it itself');
    const script = process.argv[1];
    for (const file of script ? [script, `${script}.js`] : [])
      this.#files.set(pathKey(realPath(path.resolve(file))), 'it is the running build script');
  }

  /** Why a scan does not enter a folder below its start. */
  folder(real: string, name: string): string | undefined {
    return isHidden(name) ? `scans do not enter "${name}"` : this.#folders.get(pathKey(real));
  }

  file(file: string, real: string): string | undefined {
    const name = path.basename(file);
    const folder = path.dirname(file);
    if (isHidden(name)) return 'scans pass over dot files';
    if (folder === this.config.base && /\.config\.js$|^(?:gulpfile(?:\.\w+)?|gruntfile)\.js$/i.test(name))
      return 'it is the config of a tool';
    return this.#files.get(pathKey(real)) ?? (this.wasWritten(file, real) ? 'rulebundle wrote it' : undefined);
  }
}

/** The Ruby tool took such a name for one of its own outputs. */
export function isLegacyOutputName(file: string): boolean {
  return /\.min\.|\.combined\.|^bundle\./i.test(path.basename(file));
}
