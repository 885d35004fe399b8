// A browser closes whatever a stylesheet leaves open at its end. In a bundle, the next file would fall into it.
import type { Edit } from '../text/comments.js';
import { isTrivia, type Token } from '../text/css-tokens.js';
import type { Reader } from '../disk/reader.js';
import type { Sheet } from './sheet.js';
import { closerOf, type Statement, type Structure } from './structure.js';

/** The text that ends the sheet as a browser would. */
export function missingEnd(reader: Reader, sheet: Sheet, css: Structure): string {
  const last = css.at(css.tokens.length - 1);
  const tail = unfinishedToken(last);
  const first = css.unclosed[0] ?? (tail ? last : undefined);
  if (!first) return '';
  const what = first.type === 'comment' ? 'comment' : `"${first.raw.slice(0, 20)}"`;
  reader.warn({
    message: `This ${what} in ${reader.name(sheet.file)} is never closed. It was closed at the end of the file, as a browser does.`,
    remedy: 'Close it where it should end.',
    ...sheet.locate(first.start),
  });
  return tail + css.unclosed.map(closerOf).toReversed().join('');
}

function unfinishedToken({ type, raw }: Token): string {
  if (type === 'comment') return raw.length >= 4 && raw.endsWith('*/') ? '' : '*/';
  const bare = raw.replaceAll(/\\[^]/g, '_');
  const escape = bare.endsWith('\\') ? (type === 'string-token' ? '\n' : 'fffd ') : '';
  if (type === 'string-token') return bare.length > 1 && bare.endsWith(raw.charAt(0)) ? '' : escape + raw.charAt(0);
  return type === 'url-token' || type === 'bad-url-token' ? (bare.endsWith(')') ? '' : `${escape})`) : escape;
}

/** Drops a top-level rule that a browser drops and that could harm its neighbours: one with no block, or with a stray `}`. */
export function dropBroken(reader: Reader, sheet: Sheet, css: Structure, rule: Statement): Edit[] | undefined {
  const stray: Token[] = [];
  for (let index = rule.first; index < (rule.open ?? rule.last + 1); index = css.endOf(index) + 1) {
    if (css.at(index).type === '}-token' || (css.at(index).type === 'semicolon-token' && !rule.atName))
      stray.push(css.at(index));
  }
  if (stray.length === 0 && (rule.complete || rule.atName)) return undefined;
  const tokens = css.tokens.slice(rule.first, rule.last + 1).filter((token) => !isTrivia(token));
  const { start } = css.at(rule.first);
  if (!tokens.every(({ type }) => type === 'semicolon-token')) {
    const problem = stray[0]
      ? `A stray "${stray[0].raw}"${rule.complete ? ' makes browsers drop the rule after it' : ' ends this file'}`
      : 'This text is not a complete rule';
    reader.warn({
      message: `${problem}, so it was left out of ${reader.name(sheet.file)}.`,
      remedy: 'Remove it, or complete the rule.',
      ...sheet.locate(stray[0]?.start ?? start),
    });
  }
  return [{ start, end: tokens.at(-1)?.end ?? start, text: '' }];
}
