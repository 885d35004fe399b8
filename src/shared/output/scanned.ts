// Tells a scan which of the files that it meets are outputs.
import path from 'node:path';
import { isInside } from '../base/paths.js';
import type { Config } from '../config/load.js';
import type { Reader } from '../disk/reader.js';
import { outputStem } from '../plan/names.js';
import { manifestsOf } from './evidence.js';
import { readManifest } from './manifest.js';
import type { Owner } from './owner.js';

export function outputFinder(reader: Reader, config: Config, owner: Owner): (file: string, real: string) => boolean {
  const byFolder = new Map<string, Set<string>>();
  const isThere = (file: string): boolean => {
    const folder = path.dirname(file);
    const names = byFolder.get(folder) ?? new Set(reader.list(folder).map(({ name }) => name));
    byFolder.set(folder, names);
    return names.has(path.basename(file));
  };
  /** An output that someone has edited is still no source, as long as a rule makes it. */
  const isStillMade = (manifestFile: string, source: string): boolean =>
    config.rules.some((rule) => {
      if (rule.copies) return false;
      const stem = outputStem(rule, { file: source, dir: '' });
      const stable = reader.workspace.disk.real(manifestFile).replace(/(?:\.min)?\.(?:js|css)\.json$/, '');
      const wanted = stem.replace(/\.min$/, '');
      return rule.join
        ? stable === path.join(rule.out.absolute, wanted)
        : isInside(rule.out.absolute, stable) &&
            path.basename(stable) === path.basename(wanted) &&
            reader.isFile(reader.workspace.resolve(source));
    });

  return (file, real) => {
    if (owner.wrote(real)) return true;
    return manifestsOf(file)
      .filter(isThere)
      .some((manifestFile) => {
        // Its content changes with every build. As an input, it would make watchers loop.
        reader.limitReuse('memory');
        const manifest = readManifest(manifestFile);
        if (!manifest) return false;
        if (manifest.ruby !== undefined || isStillMade(manifestFile, manifest.sources[0] ?? '.')) return true;
        reader.watch(file);
        return owner.isVouchedFor(file);
      });
  };
}
