import path from 'node:path';
import type { Reader } from '../disk/reader.js';

export interface Lookup {
  /** `@import` also finds `x.import.scss`. */
  readonly fromImport: boolean;
  readonly environments: readonly string[];
  /** Takes `.scss`, `.css` or `.sass`, the plain name before the partial, as esbuild-sass-plugin does. */
  readonly takesFirst?: boolean;
  /** Whether a file is among those that led to this load. */
  readonly isLoading: (file: string) => boolean;
}

const EXTENSION = /\.(?:s[ac]ss|css)$/;

/** The file that Sass loads for a path: with an extension, as a partial, or as a folder's index. */
export function findStylesheet(reader: Reader, target: string, lookup: Lookup): string | undefined {
  const extension = EXTENSION.exec(target)?.[0];
  if (extension) return withOverrides(reader, target.slice(0, -extension.length), [[extension]], lookup);
  const extensions = lookup.takesFirst ? [['.scss'], ['.css'], ['.sass']] : [['.sass', '.scss'], ['.css']];
  return (
    withOverrides(reader, target, extensions, lookup) ??
    (reader.kind(target) === 'folder'
      ? withOverrides(reader, path.join(target, 'index'), extensions, lookup)
      : undefined)
  );
}

function withOverrides(
  reader: Reader,
  stem: string,
  extensions: readonly string[][],
  lookup: Lookup,
): string | undefined {
  const find = (name: string): string | undefined =>
    (lookup.fromImport ? findOne(reader, `${name}.import`, extensions, lookup) : undefined) ??
    findOne(reader, name, extensions, lookup);
  for (const environment of lookup.environments) {
    const override = find(`${stem}.${environment}`);
    // An override that asks for its own name means the base file.
    if (override) return lookup.isLoading(override) ? find(stem) : override;
  }
  return find(stem);
}

function findOne(
  reader: Reader,
  stem: string,
  groups: readonly string[][],
  { takesFirst }: Lookup,
): string | undefined {
  const partial = path.join(path.dirname(stem), `_${path.basename(stem)}`);
  for (const extensions of groups) {
    const found = extensions
      .flatMap((extension) => [partial + extension, stem + extension])
      .filter((file) => reader.isFile(file));
    if (found.length > 1 && !takesFirst)
      throw new Error(
        `It's not clear which file to import. Found ${found.map((file) => reader.name(file)).join(' and ')}.`,
      );
    if (found.length > 0) return found.at(-1);
  }
  return undefined;
}
