// Makes a server's template readable as HTML, and its URLs readable as paths.
import type { Span } from '../../../shared/text/comments.js';

export interface Template {
  /** As long as the text, with the server's comments blanked and its code made plain text. */
  readonly html: string;
  readonly code: readonly Span[];
}

const STRING = String.raw`'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"`;
const COMMENTS = [
  String.raw`\{\{--[^]*?--\}\}|\{\{!--[^]*?--\}\}|\{\{-? ?/\*[^]*?\*/ ?-?\}\}`,
  String.raw`\{#[\s<][^]*?#\}|\{\*[\s<][^]*?\*\}`,
  String.raw`\{%-?\s*comment\b[^]*?endcomment\s*-?%\}`,
  String.raw`<%--[^]*?--%>|<%#[^]*?%>`,
  String.raw`<\?php\s*(?:/\*(?:(?!\*/)[^])*\*/\s*|//(?:(?!\?>).)*(?=[\r\n]|\?>)\s*)+\?>`,
];
const CODE = [
  // A string or a block comment may hold the sign that ends PHP.
  String.raw`<\?(?!xml)(?:${STRING}|/\*[^]*?\*/|(?://|#)(?:(?!\?>).)*|[^])*?(?:\?>|$)`,
  String.raw`<%[^]*?%>|\{\{[^<]*?\}\}|\{%[^]*?%\}|\{!![^]*?!!\}|\$\{[^{}<]*\}`,
];
const RAZOR_COMMENT = String.raw`@\*[^]*?\*@`;
const RAZOR_CODE = String.raw`@[\w.]*\((?:"[^"\n]*"|[^()"\n]|\([^()\n]*\))*\)|(?<=["'])@[\w.]+`;

export function readTemplate(file: string, text: string): Template {
  const isRazor = /\.(?:cshtml|vbhtml|razor)$/i.test(file);
  const [comments, constructs] = isRazor ? [RAZOR_COMMENT, RAZOR_CODE] : [COMMENTS.join('|'), CODE.join('|')];
  const code: Span[] = [];
  const html = text.replaceAll(
    new RegExp(`(${comments})|${constructs}`, 'g'),
    (found: string, comment: string | undefined, start: number) => {
      if (comment) return found.replaceAll(/[^\n]/g, ' ');
      code.push({ start, end: start + found.length });
      // It still looks like a server's tag, so that a comment with it inside is not taken for a plain one.
      return '{%'.padEnd(found.length, '_');
    },
  );
  return { html, code };
}

export interface WrittenUrl {
  /** The end of the path, which is written out. It has no leading `/`, `~/` or `../`. */
  readonly path: string;
  /** All of the path, if it starts at the page and has nothing that a server fills in. */
  readonly relative?: string;
  /** The URL with another path in that place, and no query. */
  readonly withPath: (path: string) => string;
}

const REMOTE = /^\s*(?:[a-z][a-z\d+.-]*:|\/\/)/i;

/** Nothing for a remote URL, and for one whose file a server chooses. */
export function urlIn(text: string, { code }: Template, value: Span): WrittenUrl | undefined {
  const inside = code.filter(({ start }) => value.start <= start && start < value.end);
  const isCode = (at: number): boolean => inside.some(({ start, end }) => start <= at && at < end);
  let end = value.start;
  while (end < value.end && (isCode(end) || !'?#'.includes(text.charAt(end)))) end++;
  const raw = text.slice(value.start, end).trimEnd();
  if (REMOTE.test(raw)) return undefined;
  const parts = inside.filter(({ start }) => start < end);
  const last = parts.at(-1);
  if (!last) return pathIn(raw, 0, raw.length, true);
  // Code may only say where the site lies. After a written folder, it chooses among files.
  if (parts.some(({ start }, index) => /\w/.test(text.slice(parts[index - 1]?.end ?? value.start, start))))
    return undefined;
  const [from, to] = [last.start - value.start, last.end - value.start];
  if (to < raw.length) return /^[.-](?![./])/.test(raw.slice(to)) ? undefined : pathIn(raw, to, raw.length, false);
  // The path is then the code's one string that names a file.
  const named = [...raw.slice(from).matchAll(/(?<=["'])[^"'?\s${}]+\.(?:js|css)(?=["'?])/g)];
  const [only] = named;
  if (!only || new Set(named.map(([name]) => name)).size > 1 || REMOTE.test(only[0])) return undefined;
  return pathIn(raw, from + only.index, from + only.index + only[0].length, false);
}

export function pathIn(raw: string, from: number, to: number, isPlain: boolean): WrittenUrl {
  const written = raw.slice(from, to).trimStart();
  const path = written.replace(/^(?:~?[\\/]|\.\.?[\\/])+/, '');
  return {
    path: path.replaceAll('\\', '/'),
    relative: isPlain && !/^[~/]/.test(written) ? written.replaceAll('\\', '/') : undefined,
    withPath: (other) => raw.slice(0, to - path.length) + other + raw.slice(to),
  };
}
