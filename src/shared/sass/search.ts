import path from 'node:path';
import { type Alias, applyAlias, packageCandidates } from '../disk/packages.js';
import type { Reader } from '../disk/reader.js';
import { mappedPaths, type Tsconfig } from '../disk/tsconfig.js';

export interface SearchSettings {
  readonly loadPaths: readonly string[];
  readonly aliases: readonly Alias[];
  /** Asked only when nothing before it has the file. */
  readonly tsconfig: (reader: Reader) => Tsconfig | undefined;
  /** The fields of package.json that name a package's stylesheet. */
  readonly fields?: readonly string[];
  /** Paths to try before all others. */
  readonly ahead?: (specifier: string, from: string) => Iterable<string>;
}

/** The paths that a load may mean when it is not relative, best first. Lazy, so that only places that were tried are recorded. */
export function* searchPaths(
  reader: Reader,
  settings: SearchSettings,
  specifier: string,
  from: string,
): Generator<string> {
  const { base } = reader.workspace;
  const inPackages = (name: string): string[] =>
    packageCandidates(reader, name, from, settings.fields ?? ['sass', 'scss', 'style', 'main']);
  if (specifier.startsWith('pkg:')) {
    yield* inPackages(specifier.slice(4));
    return;
  }
  yield* settings.ahead?.(specifier, from) ?? [];
  const bare = specifier.replace(/^~(?!\/)/, '');
  const sassPath = (): string[] => reader.env('SASS_PATH').split(path.delimiter).filter(Boolean);
  for (const folder of [...settings.loadPaths, ...sassPath()]) yield path.resolve(base, folder, bare);
  yield* inPackages(bare);
  for (const name of new Set([specifier, bare])) {
    if (!name.startsWith('.')) yield* mappedPaths(settings.tsconfig(reader), name);
    const aliased = applyAlias(settings.aliases, name);
    if (aliased)
      yield* path.isAbsolute(aliased) || aliased.startsWith('.') ? [path.resolve(base, aliased)] : inPackages(aliased);
  }
  // Ruby Sass and node-sass also looked in the working folder, so old sites write "node_modules/x".
  yield path.resolve(base, bare.replace(/^~\//, ''));
}
