// Leads places in a source that `replace` or a transform has changed back to the file as written.
import { type Location, locateLine } from '../base/diagnostics.js';
import { traceMapping } from '../base/libraries.js';
import type { Reader } from '../disk/reader.js';
import { numberedMap, type PieceMap } from './piece-map.js';
import { rewriterOf } from './read.js';

export function asWritten(reader: Reader, map: PieceMap, { file, line = 1, column = 1 }: Location): Location {
  const { TraceMap, decodedMappings } = traceMapping();
  const lines = decodedMappings(new TraceMap(numberedMap(map, [...map.sources])));
  const segments = lines.slice(0, line).findLast((each) => each.length > 0) ?? [];
  const [, source = -1, row = 0, cell = 0] = segments.findLast(([at]) => at < column) ?? segments[0] ?? [];
  const name = map.sources[source];
  if (name === undefined) return { file, line: undefined, column: undefined, lineText: undefined };
  return locateLine(reader.workspace.resolve(name), map.sourcesContent[source] ?? undefined, row + 1, cell + 1);
}

/** For a place in any of the sources that a reader has read. */
export function traced<T extends Location>(reader: Reader, at: T): T {
  if (at.file === undefined || at.line === undefined) return at;
  const map = rewriterOf(reader)?.mapOf(reader.workspace.resolve(at.file));
  return map ? { ...at, ...asWritten(reader, map, at) } : at;
}
