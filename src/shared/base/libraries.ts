// Libraries load on first use, so a build with nothing to do loads no compiler. `require` is used
// because it is synchronous and loads CommonJS two to three times faster than `import` does.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { isString, parseRecord } from './guards.js';

export const ownRequire: NodeJS.Require = createRequire(import.meta.url);

export function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

const names: string[] = [];
const imported = new Map<string, unknown>();

// oxlint-disable-next-line typescript/no-unnecessary-type-parameters -- the caller names the library's type
function lazy<T>(name: string): () => T {
  names.push(name);
  // oxlint-disable-next-line typescript/no-unsafe-type-assertion -- as above
  return once<T>(() => (imported.has(name) ? (imported.get(name) as T) : ownRequire(name)));
}

/** Yarn's Plug'n'Play cannot `require` an ES module, so there those are loaded ahead of their first use. */
export const prepareLibraries: () => Promise<unknown> = once(() =>
  Promise.all(
    (process.versions.pnp ? names : []).map(async (name) => {
      const folder = libraryFolder(name);
      if (!folder || manifestIn(folder)?.type !== 'module') return;
      try {
        ownRequire(name);
      } catch {
        imported.set(name, await import(name));
      }
    }),
  ),
);

/** Where Plug'n'Play has a package, for a file or for a folder that ends in a slash. */
export function pluggedPackage(name: string, from: string): string | undefined {
  try {
    const folder: unknown = process.versions.pnp && ownRequire('pnpapi').resolveToUnqualified(name, from);
    return isString(folder) ? path.resolve(folder) : undefined;
  } catch {
    return undefined;
  }
}

export const acorn = lazy<typeof import('acorn')>('acorn');
export const autoprefixer = lazy<typeof import('autoprefixer')>('autoprefixer');
export const browserslist = lazy<typeof import('browserslist')>('browserslist');
export const braces = lazy<(pattern: string, options: import('braces').Options) => string[]>('braces');
export const codec = lazy<typeof import('@jridgewell/sourcemap-codec')>('@jridgewell/sourcemap-codec');
export const coffee = lazy<{ compile(text: string, options: object): string }>('coffeescript');
export const cssTokenizer = lazy<typeof import('@csstools/css-tokenizer')>('@csstools/css-tokenizer');
export const getTsconfig = lazy<typeof import('get-tsconfig')>('get-tsconfig');
export const iconv = lazy<typeof import('iconv-lite')>('iconv-lite');
export const jsonc = lazy<typeof import('jsonc-parser')>('jsonc-parser');
export const levenshtein = lazy<typeof import('fastest-levenshtein')>('fastest-levenshtein');
export const lodash = lazy<typeof import('lodash')>('lodash');
export const magicString = lazy<typeof import('magic-string')>('magic-string');
export const minimist = lazy<typeof import('minimist')>('minimist');
export const mrmime = lazy<typeof import('mrmime')>('mrmime');
export const oxcMinify = lazy<typeof import('oxc-minify')>('oxc-minify');
export const oxcParser = lazy<typeof import('oxc-parser')>('oxc-parser');
export const parse5 = lazy<typeof import('parse5')>('parse5');
export const picomatch = lazy<typeof import('picomatch')>('picomatch');
export const postcss = lazy<typeof import('postcss').default>('postcss');
export const postcssLoadConfig = lazy<typeof import('postcss-load-config')>('postcss-load-config');
export const remapping = lazy<typeof import('@jridgewell/remapping').default>('@jridgewell/remapping');
export const resolveExports = lazy<typeof import('resolve.exports')>('resolve.exports');
export const semver = lazy<typeof import('semver')>('semver');
export const shellQuote = lazy<typeof import('shell-quote')>('shell-quote');
export const v8 = once((): typeof import('node:v8') => ownRequire('node:v8'));
export const traceMapping = lazy<typeof import('@jridgewell/trace-mapping')>('@jridgewell/trace-mapping');
export const yaml = lazy<typeof import('yaml')>('yaml');

function manifestIn(folder: string): Record<string, unknown> | undefined {
  return parseRecord(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
}

export function libraryFolder(name: string): string | undefined {
  const plugged = pluggedPackage(name, fileURLToPath(import.meta.url));
  if (plugged) return plugged;
  const folders = (ownRequire.resolve.paths(name) ?? []).map((folder) => path.join(folder, name));
  const found = folders.find((folder) => fs.existsSync(path.join(folder, 'package.json')));
  return found && fs.realpathSync.native(found);
}

/** The installed version of one of our dependencies, read without loading it. */
export function libraryVersion(name: string): string {
  const folder = libraryFolder(name);
  return folder ? String(manifestIn(folder)?.version) : 'none';
}

export function ownVersion(): string {
  return String(manifestIn(path.dirname(ownRequire.resolve('rulebundle/package.json')))?.version);
}
