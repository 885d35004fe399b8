// Tells where white space and comments can go. In doubt they stay: a missing space can join two tokens, and can
// also make valid what a browser would have dropped.
import type { Statement, Structure } from './structure.js';

/** Where a gap between two tokens lies. */
export interface Place {
  readonly statement: Statement;
  /** For a declaration: its colon. */
  readonly colon: number | undefined;
  /** The brackets around the gap, within the statement. */
  readonly brackets: readonly number[];
}

const COMBINATORS = new Set(['>', '+', '~']);
const NUMBERS = new Set(['number-token', 'percentage-token', 'dimension-token']);
const OPENING = new Set(['{-token', '(-token', '[-token', 'function-token', 'comma-token']);
const CLOSING = new Set(['}-token', ')-token', ']-token', 'comma-token']);
const CONDITIONS = new Set(['media', 'container', 'supports']);

/** What must stay of the white space and comments between two tokens of one statement. */
export function gapBetween(css: Structure, before: number, after: number, place: Place): string {
  // Only a line break ends a broken string, or keeps a lone backslash from being an escape.
  if (css.type(before) === 'bad-string-token' || css.delimiter(before) === '\\') return '\n';
  const type = css.type(after);
  if (type === '{-token' || type === 'semicolon-token' || after > place.statement.last) return '';
  let hasSpace = false;
  for (let index = before + 1; index < after; index++) hasSpace ||= css.type(index) === 'whitespace-token';
  if (isBesidePunctuation(css, before, after, place)) return '';
  // An empty comment is written on purpose, as in the hack `html>/**/body`.
  if (isBesideOperator(css, before, after, place) && css.between(before + 1, after) !== '/**/') return '';
  if (!hasSpace) return '/**/';
  // An escape such as `\9` takes the space after it as its own end.
  return css.type(before + 1) === 'comment' && css.raw(before).includes('\\') ? '/**/ ' : ' ';
}

/** How Chromium trims an unparsed value that ends in such a token depends on its spaces and comments. */
export function endsInEscape(css: Structure, index: number): boolean {
  return ' \t\n\\'.includes(css.text.charAt(css.start(index + 1) - 1));
}

function isSign(css: Structure, index: number): boolean {
  const character = css.delimiter(index);
  return character === '+' || character === '-';
}

function isBesidePunctuation(css: Structure, before: number, after: number, { colon }: Place): boolean {
  const left = css.type(before);
  const right = css.type(after);
  if (!OPENING.has(left) && !CLOSING.has(right)) return false;
  // Older browsers take `var(--a, )` and `(--a: )` only with the space.
  if (right === ')-token' && (left === 'comma-token' || left === 'colon-token')) return false;
  // A fallback of `var()` may end up in a sum.
  return colon === undefined || !(isSign(css, before) || isSign(css, after));
}

function isBesideOperator(css: Structure, before: number, after: number, place: Place): boolean {
  const { statement, colon, brackets } = place;
  const left = css.delimiter(before);
  const right = css.delimiter(after);
  if (before === colon || after === colon) return true;
  if (left && right)
    return COMBINATORS.has(left) ? startsCompound(right, place) : COMBINATORS.has(right) && startsCompound(left, place);
  // After any other `!`, a `--` could complete the token `<!--`.
  if (left === '!') return css.name(after, 'ident-token') === 'important';
  if (colon !== undefined) return left === '/' || right === '/' || right === '!';
  if (statement.atName !== undefined) {
    const isFeature = CONDITIONS.has(statement.atName) && brackets.every((each) => css.type(each) === '(-token');
    return isFeature && css.type(before) === 'colon-token' && css.type(after) !== ')-token';
  }
  if (!isInSelector(place)) return false;
  // `+1` is a number, `-->` is one token, and older browsers read `u+a` as a range of characters.
  if (COMBINATORS.has(left)) return !NUMBERS.has(css.type(after)) && !(left === '+' && isLetterU(css, before - 1));
  return COMBINATORS.has(right) && css.raw(before) !== '--' && !isLetterU(css, before);
}

/** Inside brackets, `+` and `~` can be parts of `2n + 1` and `~=`. */
function isInSelector({ statement, brackets }: Place): boolean {
  return statement.open !== undefined && statement.atName === undefined && brackets.length === 0;
}

function startsCompound(character: string, place: Place): boolean {
  return isInSelector(place) && '.*&'.includes(character);
}

function isLetterU(css: Structure, index: number): boolean {
  return css.name(index, 'ident-token') === 'u';
}

/** Whether a declaration's value is kept as text, which scripts and style queries can read. */
export function isTextValue(property: string, { parent }: Statement): boolean {
  if (property.startsWith('--')) return true;
  return parent?.atName !== undefined && ['initial-value', 'result'].includes(property.toLowerCase());
}

/** Whether a function's arguments are such text, or are not CSS at all. */
export function takesText(name: string): boolean {
  return name === 'style' || name === 'expression' || name.startsWith('--');
}
