import { oxcParser } from '../base/libraries.js';
import { extensionOf } from '../base/paths.js';
import { type Syntax, tokenize } from './css-tokens.js';
import { isValidScript } from './valid-script.js';

export interface Span {
  readonly start: number;
  readonly end: number;
}

export type ScriptLanguage = 'js' | 'jsx' | 'ts' | 'tsx';
export type Language = ScriptLanguage | Syntax;

const LANGUAGES: Record<string, Language> = {
  '.ts': 'ts',
  '.mts': 'ts',
  '.cts': 'ts',
  '.tsx': 'tsx',
  '.jsx': 'jsx',
  '.css': 'css',
  '.scss': 'scss',
  '.sass': 'indented',
};

export function languageOf(file: string): Language {
  return LANGUAGES[extensionOf(file)] ?? 'js';
}

export function isStyle(language: Language): language is Syntax {
  return language === 'css' || language === 'scss' || language === 'indented';
}

/**
 * The comments in which a global pattern matches. Banners and a closing map comment are certain without
 * a parser, and they are nearly all that real files have. Returns nothing for a script that does not parse.
 */
export function findComments(text: string, language: Language, pattern: RegExp): Span[] | undefined {
  const hits = Array.from(text.matchAll(pattern), (match) => match.index);
  if (hits.length === 0) return [];
  const holds = (span: Span, hit: number): boolean => span.start <= hit && hit < span.end;
  const certain = isStyle(language) ? [] : [...leadingComments(text), ...closingComment(text)];
  const all = hits.every((hit) => certain.some((span) => holds(span, hit)))
    ? certain
    : ((language === 'js' ? likelyComments(text, hits) : undefined) ?? allComments(text, language));
  const unique = all && [...new Map(all.map((span) => [span.start, span])).values()];
  let next = 0;
  return unique?.filter((span) => {
    while ((hits[next] ?? Infinity) < span.start) next++;
    return holds(span, hits[next] ?? Infinity);
  });
}

/** The comments before a script's first token. */
export function leadingComments(text: string): Span[] {
  const comment = /(\s*)(\/\/.*|\/\*[^]*?\*\/|<!--.*|^#!.*)/y;
  const spans: Span[] = [];
  for (let match = comment.exec(text); match; match = comment.exec(text)) {
    spans.push({ start: match.index + (match[1]?.length ?? 0), end: comment.lastIndex });
  }
  return spans;
}

/** A last line that starts with `//` and closes no string or comment cannot lie inside one. */
function closingComment(text: string): Span[] {
  const end = text.trimEnd().length;
  const start = text.lastIndexOf('\n', end - 1) + 1;
  const line = text.slice(start, end);
  return line.startsWith('//') && !/["'`<\u2028\u2029]|\*\//.test(line) ? [{ start, end }] : [];
}

/** The comments around the hits as plain search finds them, if V8 confirms them. That is much cheaper than a parser's list. */
function likelyComments(text: string, hits: readonly number[]): Span[] | undefined {
  const spans: Span[] = [];
  for (const hit of hits) {
    if (hit < (spans.at(-1)?.end ?? 0)) continue;
    const isLine = text.startsWith('//', hit);
    const start = isLine ? hit : text.lastIndexOf('/*', hit);
    const end = isLine ? hit + text.slice(hit).search(/[\r\n\u2028\u2029]|$/) : text.indexOf('*/', start + 2) + 2;
    const isNested = text.lastIndexOf('/*', start - 1) > text.lastIndexOf('*/', start) && start > 0;
    if (
      start < (spans.at(-1)?.end ?? 0) ||
      end <= hit ||
      isNested ||
      text.lastIndexOf('//', start - 1) > text.lastIndexOf('\n', start) + Number(start === 0)
    )
      return undefined;
    spans.push({ start, end });
  }
  // In a string, a template or a regular expression, either stand-in is a syntax error.
  const edits = spans.map((span): Edit => ({ ...span, text: text[span.start + 1] === '/' ? '//`@' : '/*`@\n*/' }));
  return isValidScript(applyEdits(text, edits)) ? spans : undefined;
}

function allComments(text: string, language: Language): Span[] | undefined {
  if (isStyle(language))
    return tokenize(text, language).filter(({ type }) => type === 'comment' || type === 'line-comment');
  const { comments, errors } = oxcParser().parseSync(`source.${language}`, text, {
    lang: language,
    sourceType: 'unambiguous',
  });
  return errors.length > 0 && comments.every(({ end }) => end <= (errors[0]?.labels[0]?.start ?? 0))
    ? undefined
    : comments;
}

export interface Edit extends Span {
  readonly text: string;
}

/** Applies edits that do not overlap, given in any order. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = '';
  let position = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position);
}

/** What takes the place of removed text, so that later lines keep their numbers. */
export function lineBreaksOf(text: string): string {
  return text.replaceAll(/[^\r\n]+/g, '');
}
