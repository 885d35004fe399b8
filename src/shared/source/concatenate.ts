import type { SourceMapLine, SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { codec } from '../libraries.js';
import type { Mapped, PieceMap } from './draft.js';

/** Joins texts, each starting on a new line, and their maps. */
export function concatenate(parts: readonly Mapped[], wantMap: boolean): Mapped {
  const lines = parts
    .filter(({ code }) => code !== '')
    .map((part) => (part.code.endsWith('\n') ? part : { ...part, code: `${part.code}\n` }));
  const code = lines.map((part) => part.code).join('');
  return wantMap ? { code, map: concatenateMaps(lines) } : { code };
}

/** Puts whole lines ahead of a text. */
export function prependLines(lines: string, { code, map }: Mapped): Mapped {
  return { code: lines + code, map: map && { ...map, mappings: ';'.repeat(countLineBreaks(lines)) + map.mappings } };
}

export function countLineBreaks(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

function concatenateMaps(parts: readonly Mapped[]): PieceMap {
  const sources = new Map<string, number>();
  const sourcesContent: (string | null)[] = [];
  const names = new Map<string, number>();
  const numberIn = (table: Map<string, number>, key: string): number =>
    table.get(key) ?? table.set(key, table.size).size - 1;
  // Mappings are differences from the segment before. Each part is encoded after a copy of that segment,
  // so only one part is ever held decoded.
  let previous: SourceMapSegment = [0, 0, 0, 0, 0];
  let mappings = '';

  for (const { code, map } of parts) {
    const count = countLineBreaks(code);
    if (!map) {
      mappings += ';'.repeat(count);
      continue;
    }
    const sourceNumbers = map.sources.map((source) => numberIn(sources, source));
    for (const [index, number] of sourceNumbers.entries()) sourcesContent[number] ??= map.sourcesContent[index] ?? null;
    const nameNumbers = map.names.map((name) => numberIn(names, name));
    const lines: SourceMapLine[] = codec().decode(map.mappings).slice(0, count);
    const last: [number, number, number, number, number] = [0, previous[1], previous[2], previous[3], previous[4] ?? 0];
    for (const line of lines) {
      for (const segment of line) {
        if (segment.length === 1) continue;
        last[1] = segment[1] = sourceNumbers[segment[1]] ?? 0;
        last[2] = segment[2];
        last[3] = segment[3];
        if (segment.length === 5) last[4] = segment[4] = nameNumbers[segment[4]] ?? 0;
      }
    }
    const encoded = codec().encode([[previous], ...lines]);
    mappings += encoded.slice(encoded.indexOf(';') + 1) + ';'.repeat(count - lines.length + 1);
    previous = last;
  }
  return { mappings, names: [...names.keys()], sources: [...sources.keys()], sourcesContent };
}
