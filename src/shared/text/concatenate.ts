import type { Mapped, PieceMap } from './draft.js';
import { continueFrom, type Cursor, renumberSources, type Survey, survey } from './mappings.js';

/** The text of an output, in UTF-8. */
export interface Encoded {
  readonly bytes: Buffer;
  readonly map?: PieceMap;
}

export function encode({ code, map }: Mapped): Encoded {
  return { bytes: Buffer.from(code), map };
}

/** Joins texts, each starting on a new line, and their maps. */
export function concatenate(parts: readonly Mapped[], wantMap: boolean): Mapped {
  const lines = parts
    .filter(({ code }) => code !== '')
    .map((part) => (part.code.endsWith('\n') ? part : { ...part, code: `${part.code}\n` }));
  const code = lines.map((part) => part.code).join('');
  if (!wantMap) return { code };
  return { code, map: concatenateMaps(lines.map((part) => ({ map: part.map, lines: countLineBreaks(part.code) }))) };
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

/** In watch mode, most maps are joined again and again. */
const surveys = new WeakMap<PieceMap, { readonly lines: number; readonly survey: Survey }>();

function surveyOf(map: PieceMap, lines: number): Survey {
  let known = surveys.get(map);
  if (known?.lines !== lines) surveys.set(map, (known = { lines, survey: survey(map.mappings, lines) }));
  return known.survey;
}

export function concatenateMaps(parts: readonly { readonly map?: PieceMap; readonly lines: number }[]): PieceMap {
  const sources = new Map<string, number>();
  const sourcesContent: (string | null)[] = [];
  const names: string[] = [];
  let cursor: Cursor = [0, 0, 0, 0];
  let mappings = '';

  for (const { map, lines } of parts) {
    if (!map) {
      mappings += ';'.repeat(lines);
      continue;
    }
    const numbers = map.sources.map((source) => sources.get(source) ?? sources.set(source, sources.size).size - 1);
    for (const [index, number] of numbers.entries()) sourcesContent[number] ??= map.sourcesContent[index] ?? null;
    const [lowest = 0] = numbers;
    // Only a part that shares some of its sources with an earlier one has to be decoded.
    const [text, after]: [string, Cursor] = numbers.every((number, index) => number === lowest + index)
      ? continueFrom(cursor, [lowest, 0, 0, names.length], surveyOf(map, lines))
      : continueFrom(cursor, [0, 0, 0, names.length], survey(renumberSources(map.mappings, numbers), lines));
    mappings += text;
    cursor = after;
    for (const name of map.names) names.push(name);
  }
  return { mappings, names, sources: [...sources.keys()], sourcesContent };
}
