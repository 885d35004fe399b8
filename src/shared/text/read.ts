import { findComments, type Language, languageOf, type Span } from './comments.js';
import { decodeSource } from '../disk/decode.js';
import type { Reader } from '../disk/reader.js';
import { checkConflicts } from './conflicts.js';
import { findRegions, withoutSpans } from './regions.js';

const MAP_COMMENT = /\/[/*][#@] ?source(?:Mapping)?URL=/g;

/** It does not hold the removed text, so no map or message can show that. */
export interface Source {
  readonly file: string;
  readonly name: string;
  readonly language: Language;
  /** Without removed regions and map comments. Every line keeps its number. */
  readonly text: string;
  /** Where the removed regions were in the file. */
  readonly regions: readonly Span[];
  /** Where the file says that its own source map is. */
  readonly mapUrl?: string;
  /** Whether its bytes were not plain UTF-8: another encoding, or a byte-order mark. */
  readonly isTranscoded: boolean;
}

/** `findsMapComments` can be off where no map is made and all comments will go. */
export function readSource(
  reader: Reader,
  file: string,
  language: Language = languageOf(file),
  findsMapComments = true,
): Source {
  const { text: whole, isTranscoded } = decodeSource(reader, file);
  const regions = findRegions(file, whole, language);
  const kept = withoutSpans(whole, regions);
  checkConflicts(reader, file, kept, language);
  const rest = findsMapComments ? withoutMapComments(kept, language) : { text: kept };
  return { file, name: reader.name(file), language, regions, isTranscoded, ...rest };
}

export function withoutMapComments(text: string, language: Language): Pick<Source, 'text' | 'mapUrl'> {
  const spans: Span[] = [];
  let mapUrl: string | undefined;
  for (const { start, end } of findComments(text, language, MAP_COMMENT) ?? []) {
    const comment = text.slice(start, end);
    if (comment.search(MAP_COMMENT) !== 0) continue;
    mapUrl = /sourceMappingURL=\s*(\S+?)(?:\s|\*\/|$)/.exec(comment)?.[1] ?? mapUrl;
    spans.push({ start, end });
  }
  return { text: withoutSpans(text, spans), mapUrl };
}
