import path from 'node:path';
import { isInside, pathKey, relativePosix, resolveTyped } from '../base/paths.js';
import type { ConfigPath } from '../config/load.js';
import { expandBraces, parseGlob } from '../disk/glob.js';
import type { Reader } from '../disk/reader.js';

type Covers = (file: string) => boolean;

/** Which files an item with `!` stands for. A path that does not exist gets a warning; a glob may well be a precaution. */
export function takenBackBy(reader: Reader, base: string, by: ConfigPath): Covers {
  const exists = reader.kind(by.absolute) !== 'none';
  if (!exists && !parseGlob(base, by.pattern)) {
    reader.warn({
      message: `${by.key}: "${by.text}" names a path that does not exist, so it takes nothing back.`,
      remedy: 'Correct the path, or remove it. It starts at the config file.',
      ...by.at(),
    });
  }
  const tests = (exists ? [by.pattern] : expandBraces(by.pattern)).map((pattern) => covering(reader, base, pattern));
  return (file) => tests.some((covers) => covers(file));
}

function covering(reader: Reader, base: string, pattern: string): Covers {
  const place = resolveTyped(base, pattern);
  if (reader.kind(place) !== 'none') {
    const places = [place, reader.real(place)].map((each) => pathKey(each));
    return (file) => places.some((each) => isInside(each, pathKey(file)));
  }
  const glob = parseGlob(base, pattern.replace(/[\\/]$/, '/**'), { dot: true });
  if (!glob) return () => false;
  // A last part without a wildcard can name a folder, as it does in a plain path.
  const takesFolders = !/[*?]/.test(path.posix.basename(glob.pattern));
  const covers: Covers = (file) =>
    file !== glob.base &&
    isInside(glob.base, file) &&
    (glob.matches(relativePosix(glob.base, file)) || (takesFolders && covers(path.dirname(file))));
  return covers;
}
