// A browser closes whatever a stylesheet leaves open at its end. In a bundle, the next file would fall into it.
import type { Reader } from '../disk/reader.js';
import type { Sheet } from './sheet.js';
import type { Statement, Structure } from './structure.js';
import type { Edit } from '../text/comments.js';
import { tokenize } from '../text/css-tokens.js';

/** The text that ends the sheet as a browser would. */
export function missingEnd(reader: Reader, sheet: Sheet, css: Structure): string {
  const last = css.length - 1;
  const tail = last < 0 ? '' : endOfToken(css, last);
  const first = css.unclosed[0] ?? (tail ? last : undefined);
  if (first === undefined) return '';
  const what = css.type(first) === 'comment' ? 'comment' : `"${css.raw(first).slice(0, 20)}"`;
  reader.warn({
    message: `This ${what} in ${reader.name(sheet.file)} is never closed. It was closed at the end of the file, as a browser does.`,
    remedy: 'Close it where it should end.',
    ...sheet.locate(css.start(first)),
  });
  const closers = css.unclosed.map((index) => css.closer(index));
  return tail + closers.toReversed().join('');
}

function endOfToken(css: Structure, index: number): string {
  const [type, raw] = [css.type(index), css.raw(index)];
  // A finished token leaves the next one alone.
  if (tokenize(`${raw};`).length > 1) return '';
  if (type === 'comment') return '*/';
  let backslashes = 0;
  while (raw.at(-1 - backslashes) === '\\') backslashes++;
  const escape = backslashes % 2 === 0 ? '' : type === 'string-token' ? '\n' : 'fffd ';
  if (type === 'string-token') return escape + raw.charAt(0);
  return type === 'url-token' || type === 'bad-url-token' ? `${escape})` : escape;
}

/** Whether a browser drops a top-level rule that could harm its neighbours: one with no block, or with a stray `}`. */
export function isBroken(reader: Reader, sheet: Sheet, css: Structure, rule: Statement): boolean {
  let stray: number | undefined;
  let hasText = rule.open !== undefined;
  for (let index = rule.first; index < (rule.open ?? rule.last + 1); index = css.next(css.endOf(index))) {
    const type = css.type(index);
    if (type === '}-token' || (type === 'semicolon-token' && !rule.atName)) stray ??= index;
    hasText ||= type !== 'semicolon-token';
  }
  if (stray === undefined && (rule.complete || rule.atName)) return false;
  if (hasText) {
    const problem =
      stray === undefined
        ? 'This text is not a complete rule'
        : `A stray "${css.raw(stray)}"${rule.complete ? ' makes browsers drop the rule after it' : ' ends this file'}`;
    reader.warn({
      message: `${problem}, so it was left out of ${reader.name(sheet.file)}.`,
      remedy: 'Remove it, or complete the rule.',
      ...sheet.locate(css.start(stray ?? rule.first)),
    });
  }
  return true;
}

const BLOCK_RULES = new Set(
  `container counter-style font-face font-feature-values font-palette-values function keyframes -webkit-keyframes layer
  media page position-try property scope starting-style supports view-transition`.split(/\s+/),
);
const FOREIGN_PREFIXES = ['-moz-', '-ms-', '-o-'];

/** Whether Chromium surely drops a top-level rule, which then does not count as coming before an `@import`. */
export function isUnknown(css: Structure, { atName, first, open }: Statement): boolean {
  if (atName !== undefined) return !BLOCK_RULES.has(atName) || (open === undefined && atName !== 'layer');
  for (let index = first; index < (open ?? 0); index = css.endOf(index) + 1) {
    if (css.type(index) !== 'colon-token') continue;
    const name = css.name(index + 1, 'ident-token') ?? css.name(index + 1, 'function-token');
    if (FOREIGN_PREFIXES.some((prefix) => name?.startsWith(prefix))) return true;
  }
  return first === open;
}

/** `<!--` and `-->` mean nothing between top-level rules. Inside the block of an import's conditions they would spoil one. */
export function withoutHtmlComments(css: Structure): Edit[] {
  if (!css.text.includes('<!--') && !css.text.includes('-->')) return [];
  const lasts = new Map(css.statements.map(({ first, last }) => [first, last]));
  const edits: Edit[] = [];
  for (let index = 0; index < css.length; index = (lasts.get(index) ?? index) + 1)
    if (css.type(index) === 'CDO-token' || css.type(index) === 'CDC-token')
      edits.push({ start: css.start(index), end: css.start(index + 1), text: ' ' });
  return edits;
}
