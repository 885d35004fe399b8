// The map from what the user's code returned to the text that it was given.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { SourceMapLine } from '@jridgewell/sourcemap-codec';
import { isString } from '../base/guards.js';
import { codec, traceMapping } from '../base/libraries.js';
import type { Reader } from '../disk/reader.js';
import { publicPart } from './own-map.js';
import type { PieceMap } from './piece-map.js';

/** Tools name their input in many ways, and some name other files too. Throws if it is no source map. */
export function adoptMap(reader: Reader, file: string, input: string, given: unknown): PieceMap {
  const { AnyMap, encodedMappings } = traceMapping();
  const map = new AnyMap(isString(given) ? given : JSON.stringify(given));
  const pathOf = (source: string): string | undefined =>
    (source.startsWith('file:')
      ? [fileURLToPath(source)]
      : [reader.workspace.base, path.dirname(file), '.'].map((folder) => path.resolve(folder, source))
    ).find((each) => each === file || reader.workspace.disk.kind(each) === 'file');
  const found = map.resolvedSources.map((source, index) =>
    map.sources.length === 1 || map.sourcesContent?.[index] === input ? file : pathOf(source),
  );
  if (!found.includes(file)) found[Math.max(0, found.indexOf(undefined))] = file;
  const sources = found.map((each, index) => (each ? reader.name(each) : path.basename(map.sources[index] ?? '')));
  return {
    mappings: encodedMappings(map),
    names: map.names,
    sources,
    sourcesContent: found.map((each, index) =>
      each === file ? input : publicPart(sources[index] ?? '', map.sourcesContent?.[index] ?? null).text,
    ),
  };
}

/** Without a map: a line that stands once in the input leads there, and the others follow the line before them. */
export function guessMap(name: string, input: string, output: string): PieceMap {
  const before = input.split('\n');
  const after = output.split('\n');
  const places = new Map<string, number | undefined>();
  for (const [index, line] of before.entries()) places.set(line.trim(), places.has(line.trim()) ? undefined : index);
  let row = -1;
  const lines = after.map((line): SourceMapLine => {
    row = (/\w/.test(line) ? places.get(line.trim()) : undefined) ?? Math.min(row + 1, before.length - 1);
    const original = before[row] ?? '';
    const shift = original.search(/\S|$/) - line.search(/\S|$/);
    return Array.from(line.matchAll(/[\w$]+|\S/g), ({ index }) => [
      index,
      0,
      row,
      Math.min(index + shift, original.length),
    ]);
  });
  return { mappings: codec().encode(lines), names: [], sources: [name], sourcesContent: [input] };
}
