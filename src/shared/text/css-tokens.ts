import type { CSSToken } from '@csstools/css-tokenizer';
import { cssTokenizer } from '../base/libraries.js';

export type Syntax = 'css' | 'scss' | 'indented';

export interface Token {
  /** The name from the CSS syntax standard, such as `ident-token`; `line-comment` in Sass. */
  readonly type: `${CSSToken[0]}` | 'line-comment';
  readonly raw: string;
  /** The text without escapes and quotes, for names, strings and URLs. */
  readonly value: string;
  readonly start: number;
  readonly end: number;
}

/** The tokens of a stylesheet. For Sass they are exact enough to tell comments, strings and URLs apart. */
export function tokenize(text: string, syntax: Syntax = 'css'): Token[] {
  const tokens: Token[] = [];
  let offset = 0;
  let stream = cssTokenizer().tokenizer({ css: text });
  while (!stream.endOfFile()) {
    const token = toToken(stream.nextToken(), offset);
    const { start } = token;
    const end = syntax === 'css' ? undefined : sassCommentEnd(text, start, syntax);
    if (end === undefined) {
      tokens.push(token);
    } else {
      const comment = text.slice(start, end);
      tokens.push({ type: 'line-comment', raw: comment, value: comment, start, end });
      offset = end;
      stream = cssTokenizer().tokenizer({ css: text.slice(end) });
    }
  }
  return tokens;
}

/** Where a comment ends that CSS would not end there: `//`, or a `/*` that indented Sass closes by indentation. */
function sassCommentEnd(text: string, start: number, syntax: Syntax): number | undefined {
  if (text[start] !== '/') return undefined;
  const lineEnd = (from: number): number => (text.indexOf('\n', from) + 1 || text.length + 1) - 1;
  const silent = text[start + 1] === '/';
  if (!silent && (text[start + 1] !== '*' || syntax !== 'indented')) return undefined;
  const indent = text.slice(text.lastIndexOf('\n', start) + 1, start);
  let end = lineEnd(start);
  if (syntax !== 'indented' || indent.trim()) return silent ? end : undefined;

  let next = '';
  while (end < text.length) {
    next = text.slice(end + 1, lineEnd(end + 1));
    if (next.trim() && next.length - next.trimStart().length <= indent.length) break;
    end = lineEnd(end + 1);
  }
  const closed = text.slice(start + 2, end).includes('*/') || /^\s*\*+\//.test(next);
  return !silent && closed ? undefined : end;
}

/** The tokens of plain CSS as two lists, which costs no object per token. `starts` ends with the text's length. */
export function scan(text: string): { types: Token['type'][]; starts: number[] } {
  const types: Token['type'][] = [];
  const starts: number[] = [];
  const stream = cssTokenizer().tokenizer({ css: text });
  while (!stream.endOfFile()) {
    const token = stream.nextToken();
    types.push(token[0]);
    starts.push(token[2]);
  }
  starts.push(text.length);
  return { types, starts };
}

function toToken([type, raw, from, , data]: CSSToken, offset: number): Token {
  const start = offset + from;
  return { type, raw, value: data && 'value' in data ? String(data.value) : raw, start, end: start + raw.length };
}

export function isTrivia({ type }: Pick<Token, 'type'>): boolean {
  return type === 'whitespace-token' || type === 'comment' || type === 'line-comment';
}

export function isFunction(token: Token | undefined, name: string): boolean {
  return token?.type === 'function-token' && token.value.toLowerCase() === name;
}
