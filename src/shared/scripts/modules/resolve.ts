import path from 'node:path';
import { ancestors, inPackage, withoutExtension } from '../../base/paths.js';
import { isRecord } from '../../base/guards.js';
import { findPackage, readPackageJson, splitSpecifier } from '../../disk/packages.js';
import type { Reader } from '../../disk/reader.js';
import { mappedPaths, type Tsconfig } from '../../disk/tsconfig.js';

export const EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx', '.mjs', '.cjs', '.json', '.css'];
const SOURCES_OF: Record<string, readonly string[]> = {
  '.js': ['.ts', '.tsx'],
  '.jsx': ['.tsx'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
};

export function isTypeScript(file: string): boolean {
  return /\.(?:[cm]?ts|tsx)$/i.test(file);
}

/**
 * The file that an import in a project module means. For packages it returns nothing and leaves the choice
 * to esbuild, after looking wherever esbuild will look, so that the reader knows those paths too.
 */
export function resolveImport(
  reader: Reader,
  tsconfig: Tsconfig | undefined,
  specifier: string,
  importer: string,
  extensions = EXTENSIONS,
): string | undefined {
  const folder = path.dirname(importer);
  const isOwn = !inPackage(reader.name(importer));
  const probe = (target: string): string | undefined => findFile(reader, target, isTypeScript(importer), extensions);
  if (/^\.\.?(?:\/|$)/.test(specifier) || path.isAbsolute(specifier)) {
    const found = probe(path.resolve(folder, specifier) + (/(?:^|\/)\.{0,2}$/.test(specifier) ? path.sep : ''));
    return isOwn ? found : undefined;
  }
  for (const target of isOwn ? mappedPaths(tsconfig, specifier) : []) {
    const found = probe(target);
    if (found) return found;
  }
  // The importer's own package.json can redirect a name, by `imports` or `browser`.
  ancestors(folder).find((parent) => readPackageJson(reader, parent));
  const [name, subpath] = splitSpecifier(specifier);
  const root = /^[#.]|:/.test(name) ? undefined : findPackage(reader, name, folder);
  if (root) {
    reader.watch(path.join(root, 'package.json'));
    probe(path.join(root, subpath || 'index'));
  }
  return undefined;
}

/** What the `browser` field of its package puts in a file's place: another path, or `false` for an empty module. */
export function browserFormOf(reader: Reader, file: string): unknown {
  for (const folder of ancestors(path.dirname(file))) {
    const manifest = readPackageJson(reader, folder);
    if (!manifest) continue;
    const { browser } = manifest;
    const names = [
      file,
      withoutExtension(file),
      ...(path.basename(file).startsWith('index.') ? [path.dirname(file)] : []),
    ];
    const isFile = (key: string): boolean =>
      [path.resolve(folder, key), withoutExtension(path.resolve(folder, key))].some((each, index) =>
        (index === 0 ? names : [file]).includes(each),
      );
    return Object.entries(isRecord(browser) ? browser : {}).find(([key]) => /[./]/.test(key) && isFile(key))?.[1];
  }
  return undefined;
}

function findFile(
  reader: Reader,
  target: string,
  fromTypeScript: boolean,
  extensions: readonly string[],
): string | undefined {
  const extension = path.extname(target);
  // As in TypeScript, "./a.js" means a.ts even where an old a.js lies beside it.
  const sources = (SOURCES_OF[extension] ?? []).map((other) => target.slice(0, -extension.length) + other);
  const exact = fromTypeScript ? [...sources, target] : [target, ...sources];
  const order = fromTypeScript
    ? extensions
    : extensions.toSorted((a, b) => Number(isTypeScript(a)) - Number(isTypeScript(b)));
  const asFile = target.endsWith(path.sep) ? [] : [...(extension ? exact : []), ...order.map((each) => target + each)];
  let found = asFile.find((file) => reader.isFile(file));
  if (!found && reader.kind(path.resolve(target)) === 'folder' && !readPackageJson(reader, target)?.main) {
    found = order.map((each) => path.join(target, `index${each}`)).find((file) => reader.isFile(file));
  }
  return found && reader.real(found);
}
