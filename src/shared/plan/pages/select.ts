// Which pages a rule has, and where each one goes.
import path from 'node:path';
import { extensionOf, isInside, relativePosix } from '../../base/paths.js';
import type { Config, ConfigPath } from '../../config/load.js';
import type { PlannedSource } from '../find.js';

export interface PlannedPage {
  readonly file: string;
  /** The folder that `/` stands for. */
  readonly root: string;
  /** From that folder, and so from the rule's `out`. It starts with a slash. */
  readonly path: string;
  readonly by: ConfigPath;
}

/** Takes the files of `html_in`, found as those of a rule that copies are. */
export function asPages({ base }: Config, found: readonly PlannedSource[]): PlannedPage[] {
  return found.flatMap(({ file, scanned, dir, by }) => {
    if (!scanned) return pageAt(isInside(base, file) ? base : path.dirname(file), file, by);
    // A server's templates count where the glob spells out their type.
    const type = extensionOf(file).slice(1);
    const isPage =
      /^html?$/.test(type) ||
      path.posix
        .basename(by.pattern)
        .toLowerCase()
        .split(/\W/)
        .includes(type || '.');
    return isPage
      ? pageAt(path.resolve(path.dirname(file), dir === '.' ? '.' : dir.replaceAll(/[^/]+/g, '..')), file, by)
      : [];
  });
}

export function pageAt(root: string, file: string, by: ConfigPath): PlannedPage {
  return { file, root, path: `/${relativePosix(root, file)}`, by };
}
