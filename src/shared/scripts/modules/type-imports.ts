// esbuild never loads a module that is imported for its types. Such a module is still part of the chain:
// its compiled twin must not be scanned, and a type check depends on it.
import type { ParseResult } from 'oxc-parser';
import { readSource, type Source } from '../../text/read.js';
import type { Reader } from '../../disk/reader.js';
import type { Tsconfig } from '../../disk/tsconfig.js';
import { parse } from '../syntax.js';
import { referencesOf } from '../typescript/references.js';
import { isTypeScript, resolveImport } from './resolve.js';

const EXTENSIONS = ['.ts', '.tsx', '.d.ts'];

export interface Importer extends Source {
  readonly requests: readonly string[];
}

/** The specifiers in a module's import and export statements. */
export function requestsOf({ module }: ParseResult): string[] {
  return [...module.staticImports, ...module.staticExports.flatMap(({ entries }) => entries)].flatMap(
    ({ moduleRequest }) => moduleRequest?.value ?? [],
  );
}

/** `followed` gives the specifiers in a file that esbuild has resolved. */
export function typeOnlyFiles(
  reader: Reader,
  tsconfig: Tsconfig | undefined,
  loaded: readonly Importer[],
  followed: (file: string) => readonly string[],
): Source[] {
  const seen = new Set(loaded.map(({ file }) => file));
  const queue = loaded.filter(({ file }) => isTypeScript(file));
  const found: Source[] = [];
  for (const source of queue) {
    const files = referencesOf(reader, source, 'skip').filter((file) => file.endsWith('.d.ts'));
    const known = followed(source.file);
    for (const specifier of source.requests.filter((each) => !known.includes(each))) {
      const file = resolveImport(reader, tsconfig, specifier, source.file, EXTENSIONS);
      if (file) files.push(file);
    }
    for (const file of files) {
      if (seen.has(file) || !isTypeScript(file)) continue;
      seen.add(file);
      const next = readSource(reader, file);
      found.push(next);
      queue.push({ ...next, requests: requestsOf(parse(file, next.text)) });
    }
  }
  return found;
}
