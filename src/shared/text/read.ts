import { fail, locate } from '../base/diagnostics.js';
import { applyEdits, type Edit, findComments, type Language, languageOf, lineBreaksOf } from './comments.js';
import { decodeSource } from '../disk/decode.js';
import type { Reader } from '../disk/reader.js';

const REMOVE_TAG = /\/\*[\n\r\t ]*#bundler remove[\n\r\t ]*\*\//gi;
const MAP_COMMENT = /\/[/*][#@] ?source(?:Mapping)?URL=/g;

export interface Source {
  readonly file: string;
  readonly name: string;
  readonly language: Language;
  /** The file as its author sees it. */
  readonly original: string;
  /** Without removed regions and map comments. Every line keeps its number. */
  readonly text: string;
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
  const { text: original, isTranscoded } = decodeSource(reader, file);
  const kept = dropRegions(file, original, language);
  const edits: Edit[] = [];
  let mapUrl: string | undefined;
  for (const { start, end } of (findsMapComments ? findComments(kept, language, MAP_COMMENT) : undefined) ?? []) {
    const comment = kept.slice(start, end);
    if (comment.search(MAP_COMMENT) !== 0) continue;
    mapUrl = /sourceMappingURL=\s*(\S+?)(?:\s|\*\/|$)/.exec(comment)?.[1] ?? mapUrl;
    edits.push({ start, end, text: lineBreaksOf(comment) });
  }
  return { file, name: reader.name(file), language, original, text: applyEdits(kept, edits), mapUrl, isTranscoded };
}

function dropRegions(file: string, text: string, language: Language): string {
  const matches = Array.from(text.matchAll(REMOVE_TAG), (match) => ({
    start: match.index,
    end: match.index + match[0].length,
  }));
  if (matches.length === 0) return text;
  // A region need not be valid code. Where that stops the parser, every match counts.
  const comments = findComments(text, language, REMOVE_TAG);
  const tags = matches.filter(
    (tag) => comments?.some(({ start, end }) => start <= tag.start && tag.start < end) ?? true,
  );
  const edits: Edit[] = [];
  for (let open = tags.shift(); open; open = tags.shift()) {
    const close = tags.shift();
    if (!close) {
      fail(
        'This "#bundler remove" tag has no partner in its file.',
        'Add a second tag where the text to remove ends, or delete this one.',
        locate(file, text, open.start),
      );
    }
    edits.push({ start: open.start, end: close.end, text: lineBreaksOf(text.slice(open.start, close.end)) });
  }
  return applyEdits(text, edits);
}
