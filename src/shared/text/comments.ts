import { acorn } from '../base/libraries.js';
import { extensionOf } from '../base/paths.js';
import { type Syntax, tokenize } from './css-tokens.js';
import { parsePlain, withLazyParse } from './parser.js';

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
  // Less has the comments, strings and URLs of SCSS.
  '.less': 'scss',
};

export function languageOf(file: string): Language {
  return LANGUAGES[extensionOf(file)] ?? 'js';
}

/** `languageOf` takes any unknown file for JavaScript. This does not. */
export function isScriptFile(file: string): boolean {
  return /\.(?:[cm]?[jt]s|[jt]sx)$/i.test(file);
}

export function isStyle(language: Language): language is Syntax {
  return language === 'css' || language === 'scss' || language === 'indented';
}

/** The comments in which a global pattern matches. Returns nothing for a script that does not parse. */
export function findComments(text: string, language: Language, pattern: RegExp): Span[] | undefined {
  const hits = Array.from(text.matchAll(pattern), (match) => match.index);
  if (hits.length === 0) return [];
  // Banners are nearly all that real files have, and need no parser for the rest.
  const leading = isStyle(language) ? [] : leadingComments(text);
  const all = (hits.at(-1) ?? 0) < (leading.at(-1)?.end ?? 0) ? leading : allComments(text, language);
  let next = 0;
  return all?.filter((span) => {
    while ((hits[next] ?? Infinity) < span.start) next++;
    return (hits[next] ?? Infinity) < span.end;
  });
}

/** The comments before a script's first token. */
export function leadingComments(text: string): Span[] {
  const spans: Span[] = [];
  const onComment = (_: boolean, __: string, start: number, end: number): void => void spans.push({ start, end });
  try {
    acorn().tokenizer(text, { ecmaVersion: 'latest', onComment }).getToken();
  } catch {
    // The first token is none of JavaScript's, such as a decorator. The comments before it are known by then.
  }
  return spans;
}

/** Whether a script, or a part of one, has more than comments. */
export function hasCode(text: string): boolean {
  return text !== '' && text.slice(leadingComments(text).at(-1)?.end ?? 0).trim() !== '';
}

function allComments(text: string, language: Language): Span[] | undefined {
  if (isStyle(language))
    return tokenize(text, language).filter(({ type }) => type === 'comment' || type === 'line-comment');
  const options = { lang: language, sourceType: 'unambiguous' } as const;
  const found = withLazyParse(text, options, ({ comments, errors }) =>
    errors.length > 0 ? undefined : Array.from(comments, ({ start, end }) => ({ start, end })),
  );
  if (found) return found;
  const { comments, errors } = parsePlain(text, options);
  return errors.length > 0 && comments.every(({ end }) => end <= (errors[0]?.labels[0]?.start ?? 0))
    ? undefined
    : comments;
}

export interface Edit extends Span {
  readonly text: string;
}

export function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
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
