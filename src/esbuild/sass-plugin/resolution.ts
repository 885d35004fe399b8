// Where esbuild-sass-plugin looks for a load that is not relative. What it cannot find is left to the Sass core.
import path from 'node:path';
import { isString } from '../../shared/base/guards.js';
import { resolveExports } from '../../shared/base/libraries.js';
import { ancestors } from '../../shared/base/paths.js';
import { findPackage, type PackageJson, readPackageJson, splitSpecifier } from '../../shared/disk/packages.js';
import type { Reader } from '../../shared/disk/reader.js';

const STYLESHEET = /\.(?:s[ac]ss|css)$/;

export interface Places {
  /** The load paths, in full. */
  readonly loadPaths: readonly string[];
  /** Without `loadPaths`: the folder at and above which each `node_modules` is a load path. */
  readonly modulesFrom?: string;
  readonly prefer?: string;
}

export function* pluginPaths(reader: Reader, places: Places, specifier: string, from: string): Generator<string> {
  const { loadPaths, modulesFrom } = places;
  const bare = specifier.replace(/^~(?!\/)/, '');
  const modules =
    modulesFrom === undefined ? [] : ancestors(modulesFrom).map((each) => path.join(each, 'node_modules'));
  const isBare = !bare.startsWith('.') && !path.isAbsolute(bare);
  if (isBare && bare !== specifier) yield* inPackage(reader, places, bare, from);
  for (const folder of [...(isBare ? modules : []), ...loadPaths]) yield path.resolve(folder, bare);
  if (isBare) yield* inPackage(reader, places, bare, from);
}

/** What Node would load, or in place of a script, the package's stylesheet. */
function* inPackage(reader: Reader, { loadPaths, prefer }: Places, specifier: string, from: string): Generator<string> {
  const [name, subpath] = splitSpecifier(specifier);
  for (const start of [from, ...loadPaths]) {
    const folder = findPackage(reader, name, start);
    if (!folder) continue;
    const manifest = readPackageJson(reader, folder) ?? {};
    const fields = (...names: string[]): string[] =>
      subpath ? [] : names.map((each) => manifest[each]).filter(isString);
    const [main = subpath || 'index.js'] = [
      ...(prefer ? fields(prefer) : required(manifest, subpath)),
      ...fields('main'),
    ];
    const found = ['', '.js', '/index.js']
      .map((end) => main + end)
      .find((each) => reader.isFile(path.join(folder, each)));
    const beside = (script: string): string[] => ['.scss', '.sass', '.css'].map((end) => script.replace(/\.js$/, end));
    const sheets = found === undefined ? [] : [found, ...fields('style', 'sass', 'scss'), ...beside(found)];
    yield* sheets.filter((each) => STYLESHEET.test(each)).map((each) => path.join(folder, each));
    // The core looks only from the file that asks.
    if (start !== from) yield* [...fields('sass', 'scss', 'style'), subpath].map((each) => path.join(folder, each));
    return;
  }
}

function required(manifest: PackageJson, subpath: string): readonly string[] {
  try {
    return resolveExports().exports(manifest, subpath ? `./${subpath}` : '.', { require: true }) || [];
  } catch {
    // Not exported.
    return [];
  }
}
