// Removes white space, comments and last semicolons. Every other token stays as it was written.
import { step } from '../cache/way.js';
import { Draft } from '../text/draft.js';
import type { KeptComments } from '../text/kept-comments.js';
import { Printer } from './printer.js';
import type { StyleStep } from './sheet.js';
import { endsInEscape, gapBetween, isTextValue, takesText } from './spacing.js';
import { endOfHead, type Statement, Structure } from './structure.js';

export const minimize: StyleStep = step(
  (settings) => settings.minimize,
  (style) => {
    const { draft, structure, kept } = style;
    const css = structure?.text === draft.code ? structure : new Structure(draft.code);
    return { ...style, draft: new Minimizer(css, new Printer(draft), kept).run() };
  },
);

export const restoreComments: StyleStep = step(
  (settings) => (settings.minimize ? ('minimized' as const) : ('written' as const)),
  (style, form) => ({ ...style, draft: Draft.from(style.kept.restore(style.draft, form, style.expected)) }),
);

class Minimizer {
  constructor(
    private readonly css: Structure,
    private readonly printer: Printer,
    private readonly kept: KeptComments,
  ) {}

  run(): Draft {
    const { css } = this;
    let done = 0;
    for (const statement of css.statements) {
      this.#between(done, statement.first);
      this.printer.mark(css.start(statement.first));
      done = this.#statement(statement);
    }
    this.#between(done, css.length);
    return this.printer.finish();
  }

  /** Between statements there are only closing braces, comments and the comment marks of HTML. */
  #between(from: number, to: number): void {
    for (let index = from; index < to; index++) {
      if (this.css.type(index) === '}-token') this.#copy(index, index + 1);
      else this.#keepComments(index, index + 1);
    }
  }

  /** Prints all but the inside of the statement's block. Returns the token to go on with. */
  #statement(statement: Statement): number {
    const { css } = this;
    const { first, parent, atName, open, complete } = statement;
    const end = endOfHead(statement);
    const property = css.property(statement);
    const isStarHack = open === undefined && css.delimiter(first) === '*' && css.type(first + 2) === 'colon-token';
    const colon = property === undefined ? (isStarHack ? first + 2 : undefined) : css.next(first);
    let lastOfHead = end - 1;
    while (css.isTrivia(lastOfHead)) lastOfHead--;
    const isUntrimmed = colon !== undefined && endsInEscape(css, lastOfHead);
    const isText = isUntrimmed || (property !== undefined && isTextValue(property, statement));
    const brackets: number[] = [];
    const place = { statement, colon, brackets };

    for (let index = first; index < end;) {
      const type = css.type(index);
      let last = index;
      if (isText && index > (colon ?? end)) last = isUntrimmed ? end - 1 : lastOfHead;
      else if (type === 'function-token' && takesText(css.value(index).toLowerCase())) last = css.endOf(index);
      else if (css.endOf(index) > index) brackets.push(index);
      else if (brackets.length > 0 && css.endOf(brackets.at(-1) ?? 0) === index) brackets.pop();
      this.#copy(index, last + 1);
      index = css.next(last);
      if (index === last + 1) continue;
      // Older browsers take an empty custom property only with its space.
      const gap = isText && last === colon && index >= end ? ' ' : gapBetween(css, last, index, place);
      this.#gap(last + 1, Math.min(index, end), gap);
    }

    if (!complete) return end;
    const isLastSemicolon = open === undefined && atName === undefined && css.next(end) === parent?.last;
    if (!isLastSemicolon) this.#copy(end, end + 1);
    return end + 1;
  }

  #gap(from: number, to: number, gap: string): void {
    const { css, printer } = this;
    if (gap === ' ' && css.raw(from) === gap) this.#copy(from, from + 1);
    else if (gap !== '/**/') printer.add(gap);
    // A kept comment parts two tokens as well as an empty one does.
    if (!this.#keepComments(from, to) && gap === '/**/') printer.add(gap);
  }

  #keepComments(from: number, to: number): boolean {
    const { css, kept } = this;
    let found = false;
    for (let index = from; index < to; index++) {
      if (css.type(index) !== 'comment' || !kept.isKept(css.raw(index))) continue;
      this.printer.add(kept.placeholder(css.raw(index)));
      found = true;
    }
    return found;
  }

  #copy(from: number, to: number): void {
    this.printer.copy(this.css.start(from), this.css.start(to));
  }
}
