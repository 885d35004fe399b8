// esbuild never loads a module that is imported for its types. Such a module is still part of the chain:
// its compiled twin must not be scanned, and a type check depends on it.
import { readSource, type Source } from '../../text/read.js';
import type { Reader } from '../../disk/reader.js';
import type { Tsconfig } from '../../disk/tsconfig.js';
import { parse } from '../syntax.js';
import { referencesOf } from '../typescript/references.js';
import { isTypeScript, resolveImport } from './resolve.js';

const EXTENSIONS = ['.ts', '.tsx', '.d.ts'];

/** `resolved` counts the imports of each file that esbuild followed. Only files that may have more are parsed. */
export function typeOnlyFiles(
  reader: Reader,
  tsconfig: Tsconfig | undefined,
  loaded: readonly Source[],
  resolved: ReadonlyMap<string, number>,
): Source[] {
  const seen = new Set(loaded.map(({ file }) => file));
  const queue = loaded.filter(({ file }) => isTypeScript(file));
  const found: Source[] = [];
  for (const source of queue) {
    const files = referencesOf(reader, source, 'skip').filter((file) => file.endsWith('.d.ts'));
    if ((source.text.match(/(?:from|import)\s*["']/g)?.length ?? 0) > (resolved.get(source.file) ?? 0)) {
      const { staticImports, staticExports } = parse(source.file, source.text).module;
      const requests = [...staticImports, ...staticExports.flatMap(({ entries }) => entries)].flatMap(
        ({ moduleRequest }) => moduleRequest?.value ?? [],
      );
      files.push(
        ...requests.flatMap((specifier) => resolveImport(reader, tsconfig, specifier, source.file, EXTENSIONS) ?? []),
      );
    }
    for (const file of files) {
      if (seen.has(file) || !isTypeScript(file)) continue;
      seen.add(file);
      const next = readSource(reader, file);
      found.push(next);
      queue.push(next);
    }
  }
  return found;
}
