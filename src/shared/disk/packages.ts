import path from 'node:path';
import { isRecord, isString, parseRecord } from '../base/guards.js';
import { ownRequire, pluggedPackage, resolveExports } from '../base/libraries.js';
import { ancestors, asFolder } from '../base/paths.js';
import { decode } from './decode.js';
import type { Reader } from './reader.js';

export type PackageJson = Record<string, unknown>;

export function readPackageJson(reader: Reader, folder: string): PackageJson | undefined {
  const file = path.join(folder, 'package.json');
  return reader.isFile(file) ? parseRecord(decode(reader, file)) : undefined;
}

/** `@scope/name/a/b` gives `@scope/name` and `a/b`. */
export function splitSpecifier(specifier: string): [name: string, subpath: string] {
  const parts = specifier.split('/');
  const length = specifier.startsWith('@') ? 2 : 1;
  return [parts.slice(0, length).join('/'), parts.slice(length).join('/')];
}

/** The real folder of a package as Node finds it from a folder, which is what makes pnpm layouts work. */
export function findPackage(reader: Reader, name: string, from: string): string | undefined {
  const plugged = pluggedPackage(name, asFolder(from));
  if (plugged) {
    // An install changes where a name leads, and says so only in this file.
    reader.watch(ownRequire.resolve('pnpapi'));
    return plugged;
  }
  const starts = new Set([...ancestors(reader.real(from)), ...ancestors(from)]);
  for (const folder of starts) {
    if (path.basename(folder) === 'node_modules') continue;
    const candidate = path.join(folder, 'node_modules', name);
    if (reader.kind(candidate) === 'folder') return reader.real(candidate);
  }
  return undefined;
}

/** The paths that a stylesheet's import of a package may mean, best first. `fields` name entry files in package.json. */
export function packageCandidates(
  reader: Reader,
  specifier: string,
  from: string,
  fields: readonly string[],
): string[] {
  const [name, subpath] = splitSpecifier(specifier);
  const folder = /^(?:@[^/]+\/)?[^.@/][^/]*$/.test(name) ? findPackage(reader, name, from) : undefined;
  if (!folder) return [];
  const manifest = readPackageJson(reader, folder) ?? {};
  const entries = subpath ? [] : fields.map((field) => manifest[field]).filter(isString);
  const isStylesheet = (file: string): boolean => !/\.[cm]?js(?:on)?$/.test(file);
  return [...[...exported(manifest, subpath, fields), ...entries].filter(isStylesheet), subpath].map((file) =>
    path.join(folder, file),
  );
}

function exported(manifest: PackageJson, subpath: string, conditions: readonly string[]): string[] {
  if (!isRecord(manifest.exports) && !isString(manifest.exports)) return [];
  const partial = path.posix.join(path.posix.dirname(subpath), `_${path.posix.basename(subpath)}`);
  const spellings = subpath
    ? [subpath, partial].flatMap((stem) => ['', '.scss', '.sass', '.css'].map((extension) => `./${stem}${extension}`))
    : ['.'];
  return spellings.flatMap((entry) => {
    try {
      return resolveExports().exports(manifest, entry, { conditions: [...conditions], unsafe: true }) || [];
    } catch {
      // Not exported. Stylesheets are commonly imported by their real path all the same.
      return [];
    }
  });
}

/** Redirects an import. A string matches whole leading path segments. */
export interface Alias {
  readonly find: string | RegExp;
  readonly replacement: string;
}

export function applyAlias(aliases: readonly Alias[], specifier: string): string | undefined {
  for (const { find, replacement } of aliases) {
    if (!isString(find)) {
      if (specifier.search(find) !== -1) return specifier.replace(find, replacement);
    } else if (specifier === find || specifier.startsWith(find.endsWith('/') ? find : `${find}/`)) {
      return replacement + specifier.slice(find.length);
    }
  }
  return undefined;
}
