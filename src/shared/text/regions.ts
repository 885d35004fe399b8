// The text between two remove tags.
import { fail, locate } from '../base/diagnostics.js';
import { countLeading } from '../base/lines.js';
import { applyEdits, findComments, type Language, lineBreaksOf, type Span } from './comments.js';

const REMOVE_TAG = /\/\*[\n\r\t ]*#bundler remove[\n\r\t ]*\*\//gi;

/** Each region with its tags. In a language that we cannot read, every tag counts. */
export function findRegions(file: string, text: string, language: Language | undefined): Span[] {
  const matches = Array.from(text.matchAll(REMOVE_TAG), ({ index, 0: tag }) => ({
    start: index,
    end: index + tag.length,
  }));
  if (matches.length === 0) return [];
  // A region need not be valid code. Where that stops the parser, every match counts too.
  const comments = language && findComments(text, language, REMOVE_TAG);
  const tags = matches.filter(
    (tag) =>
      !comments || tag.start < (comments[countLeading(comments, ({ start }) => start <= tag.start) - 1]?.end ?? 0),
  );
  return tags.flatMap((open, index) => {
    if (index % 2 === 1) return [];
    const close = tags[index + 1];
    if (close) return { start: open.start, end: close.end };
    // Any text beside the tag may be what was to be removed.
    const shown = text.slice(0, open.start).replaceAll(/[^\n]/g, ' ') + text.slice(open.start, open.end);
    return fail(
      'This "#bundler remove" tag has no partner in its file.',
      'Add a second tag where the text to remove ends, or delete this one.',
      locate(file, shown, open.start),
    );
  });
}

/** Every line keeps its number. */
export function withoutSpans(text: string, spans: readonly Span[]): string {
  return applyEdits(
    text,
    spans.map((span) => ({ ...span, text: lineBreaksOf(text.slice(span.start, span.end)) })),
  );
}
