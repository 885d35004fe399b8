import { findComments, type Language, languageOf, type Span } from './comments.js';
import { decodeSource } from '../disk/decode.js';
import type { Reader } from '../disk/reader.js';
import { checkConflicts } from './conflicts.js';
import type { PieceMap } from './piece-map.js';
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
  /** If `replace` or a transform has changed the text: what it was, and the map that leads there. */
  readonly rewritten?: { readonly original: Source; readonly map: () => PieceMap };
}

/** Templates and imported data are not parsed for comments. Of them, only JSON has removed regions. */
export type Reading = Language | 'html' | 'json' | 'text';

/** Applies a rule's `replace` and `transforms` to all that one reader reads. */
export interface Rewriter {
  prepare(file: string, reading: Reading): Promise<void>;
  rewrite(source: Source, reading: Reading): Source;
  mapOf(file: string): PieceMap | undefined;
  /** What a transform turns a file into. */
  targetOf(file: string): 'js' | 'css' | undefined;
  /** Of the files that transforms turn into scripts. */
  readonly extensions: readonly string[];
}

const rewriters = new WeakMap<Reader, Rewriter>();

export function setRewriter(reader: Reader, rewriter: Rewriter): void {
  rewriters.set(reader, rewriter);
}

export function rewriterOf(reader: Reader): Rewriter | undefined {
  return rewriters.get(reader);
}

/** Runs a file's transforms ahead of reading it, which spares the job a second run. */
export function prepareSource(reader: Reader, file: string, reading: Reading): Promise<void> | undefined {
  return rewriters.get(reader)?.prepare(file, reading);
}

export function readAs(reader: Reader, file: string, reading: Reading): Source {
  if (reading !== 'html' && reading !== 'json' && reading !== 'text') return readSource(reader, file, reading);
  const { text, isTranscoded } = decodeSource(reader, file);
  const regions = reading === 'json' ? findRegions(file, text, undefined) : [];
  const name = reader.name(file);
  const source: Source = { file, name, language: 'js', text: withoutSpans(text, regions), regions, isTranscoded };
  return rewriters.get(reader)?.rewrite(source, reading) ?? source;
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
  const rewriter = rewriters.get(reader);
  const rest = findsMapComments || rewriter ? withoutMapComments(kept, language) : { text: kept };
  const source = { file, name: reader.name(file), language, regions, isTranscoded, ...rest };
  return rewriter?.rewrite(source, language) ?? source;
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
