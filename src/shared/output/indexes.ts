// One index of many outputs, in the form that a backend's helper already reads.
import path from 'node:path';
import { fail } from '../base/diagnostics.js';
import { nameHash } from '../base/hash.js';
import { byCodePoint, isInside, realPath, relativePosix } from '../base/paths.js';
import type { Config, ConfigPath } from '../config/load.js';
import type { Reader } from '../disk/reader.js';
import { destinationOf } from '../plan/names.js';
import { hashOf, type OutputFile } from './bundle.js';

export function indexesOf(
  reader: Reader,
  config: Config,
  hostOut: string | undefined,
  files: readonly OutputFile[],
): OutputFile[] {
  const placeOf = (named: ConfigPath): string =>
    destinationOf(config, realPath(named.absolute), hostOut && realPath(hostOut)) ??
    fail(
      `${named.key}: "${named.text}" lies outside both the project and the host's output folder.`,
      'Choose a path in one of them.',
      named.at(),
    );
  return config.indexes.map(({ format, file: named, bases }) => {
    const index = placeOf(named);
    const folders = bases?.map(placeOf) ?? [path.dirname(index)];
    const entries = files.flatMap(({ stablePath, ...file }): [string, string][] => {
      const folder = stablePath && folders.find((each) => isInside(each, stablePath));
      if (!folder) return [];
      const [key, value] = [relativePosix(folder, stablePath), relativePosix(folder, file.path)];
      return [format === 'rev' ? [key, value] : [`/${key}`, `/${value}?id=${nameHash(hashOf(file))}`]];
    });
    if (entries.length === 0)
      reader.warn({
        message: `${named.key}: no output lies below the ${bases ? '"bases"' : 'folder'} of "${named.text}", so it is empty.`,
        remedy: 'Put it in or above the "out" of the rules, or name that folder in its "bases".',
        ...named.at(),
      });
    const text = JSON.stringify(Object.fromEntries(entries.toSorted(([a], [b]) => byCodePoint(a, b))), null, 2);
    return { path: index, contents: Buffer.from(`${text}\n`), role: 'manifest', origin: named.key };
  });
}
