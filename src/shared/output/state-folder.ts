// The folder beside the config that holds the ledgers, and copies of what was replaced. Unlike the cache, it is not disposable.
import path from 'node:path';
import { nameHash } from '../base/hash.js';
import { relativePosix, withoutExtension } from '../base/paths.js';
import { replaceFile, tryToKeep } from '../disk/atomic.js';
import { freshStat, readIfThere } from '../disk/disk.js';

export function ledgerFolder(base: string): string {
  return path.join(base, '.rulebundle', 'written');
}

export function replacedFolder(base: string): string {
  return path.join(base, '.rulebundle', 'replaced');
}

export function openStateFolder(base: string): void {
  const ignore = path.join(base, '.rulebundle', '.gitignore');
  if (!freshStat(ignore)) tryToKeep(ignore, '*\n');
}

/** Returns the path of the copy. An earlier copy is never replaced. Throws if none can be made. */
export function keepCopy(base: string, file: string, bytes: Buffer): string {
  const parts = relativePosix(base, file)
    .split('/')
    .map((part) => (part === '..' ? '_up' : part.replace(':', '')));
  const plain = path.join(replacedFolder(base), ...parts);
  const hashed = `${withoutExtension(plain)}.${nameHash(bytes)}${path.extname(plain)}`;
  // An earlier copy may be a file where this one needs a folder.
  const apart = path.join(replacedFolder(base), nameHash(bytes), ...parts);
  openStateFolder(base);
  let failure: unknown = new Error('its places are taken');
  for (const copy of [plain, hashed, apart]) {
    if (readIfThere(copy)?.equals(bytes)) return copy;
    if (freshStat(copy)) continue;
    try {
      replaceFile(copy, [bytes]);
      return copy;
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}
