// `@namespace` holds for one sheet and must stand at its top. For a bundle, each namespace gets a prefix
// that no other file can mean differently, and selectors that relied on a default namespace name it.
import { nameHash } from '../base/hash.js';
import type { Edit } from '../text/comments.js';
import { urlAt } from './imports.js';
import { endOfHead, type Statement, type Structure } from './structure.js';

/** In these, Chromium lets a default namespace pass over the very last compound, unless that has a type. */
const LOGICAL = new Set(['is', 'not', 'where', 'has']);
const TAKE_SELECTORS = new Set(['host', 'host-context', 'slotted', 'cue', '-webkit-any', '-moz-any']);
const COUNTING = new Set(['nth-child', 'nth-last-child']);

export class Namespaces {
  /** New prefixes by old. The default namespace has the empty one. */
  readonly #prefixes = new Map<string, string>();
  readonly edits: Edit[] = [];

  constructor(private readonly css: Structure) {}

  /** Returns the rule for the top of the bundle, unless this one is invalid. */
  declare(rule: Statement): string | undefined {
    const { css } = this;
    const second = css.next(rule.first);
    const hasPrefix = css.type(second) === 'ident-token';
    const index = hasPrefix ? css.next(second) : second;
    const url = urlAt(css, index);
    if (url === undefined || rule.open !== undefined || css.next(css.endOf(index)) < endOfHead(rule)) return undefined;
    const renamed = `${hasPrefix ? css.raw(second) : 'ns'}-${nameHash(url)}`;
    this.#prefixes.set(hasPrefix ? css.value(second) : '', renamed);
    return `@namespace ${renamed} ${css.between(index, css.endOf(index) + 1)};`;
  }

  /** Looks at one statement, and not into its block. */
  rewrite(statement: Statement): void {
    if (this.#prefixes.size === 0) return;
    const { css } = this;
    const { atName, first, open, parent } = statement;
    const end = endOfHead(statement);
    if (atName === undefined && open !== undefined) {
      if (!parent?.atName?.endsWith('keyframes')) this.#selectors(first, end, false);
      return;
    }
    if (css.property(statement)?.startsWith('--')) return;
    for (let index = first; index < end; index++) {
      const name = css.name(index, 'function-token');
      if (name === 'attr') this.#rename(css.next(index));
      if (name !== 'selector' && !(atName === 'scope' && css.type(index) === '(-token')) continue;
      this.#selectors(index + 1, css.endOf(index), false);
      index = css.endOf(index);
    }
  }

  /** Returns whether the token is a prefix. */
  #rename(index: number): boolean {
    const { css } = this;
    let bar = index + 1;
    while (css.type(bar) === 'comment') bar++;
    const isPrefix = css.delimiter(bar) === '|' && css.delimiter(bar + 1) !== '=';
    const text = isPrefix && css.type(index) === 'ident-token' ? this.#prefixes.get(css.value(index)) : undefined;
    if (text) this.edits.push({ start: css.start(index), end: css.start(index + 1), text });
    return isPrefix;
  }

  #selectors(from: number, to: number, isLogical: boolean): void {
    const { css } = this;
    let atStart = true;
    for (let index = from; index < to; index = css.endOf(index) + 1) {
      if (css.type(index) === 'comment') continue;
      if (this.#endsCompound(index)) {
        atStart = true;
        continue;
      }
      if (!this.#rename(index) && atStart) this.#applyDefault(index, to, isLogical);
      if (css.type(index) === '[-token') this.#rename(css.next(index));
      if (css.type(index) === 'function-token') this.#arguments(index, isLogical);
      atStart = false;
    }
  }

  #endsCompound(index: number): boolean {
    const { css } = this;
    return css.type(index) === 'whitespace-token' || [',', '>', '+', '~'].includes(css.raw(index));
  }

  #applyDefault(first: number, to: number, isLogical: boolean): void {
    const { css } = this;
    const prefix = this.#prefixes.get('');
    if (!prefix || css.delimiter(first) === '|') return;
    const isType = css.type(first) === 'ident-token' || css.delimiter(first) === '*';
    if (!isType) {
      // A shadow host matches no type selector, not even `*`.
      const pseudo = css.type(first) === 'colon-token' ? css.value(first + 1).toLowerCase() : '';
      if (pseudo === 'host' || pseudo === 'host-context') return;
      let end = first;
      while (end < to && !this.#endsCompound(end)) end = css.endOf(end) + 1;
      if (isLogical && css.next(end - 1) >= to) return;
    }
    const start = css.start(first);
    this.edits.push({ start, end: start, text: `${prefix}|${isType ? '' : '*'}` });
  }

  #arguments(index: number, isLogical: boolean): void {
    const { css } = this;
    const name = css.value(index).toLowerCase();
    const end = css.endOf(index);
    if (LOGICAL.has(name)) this.#selectors(index + 1, end, true);
    else if (TAKE_SELECTORS.has(name)) this.#selectors(index + 1, end, isLogical);
    else if (COUNTING.has(name)) {
      let of = index + 1;
      while (of < end && css.name(of, 'ident-token') !== 'of') of++;
      // Without a space, a prefix would join the `of`.
      const start = css.start(of + 1);
      if (of < end && !css.isTrivia(of + 1)) this.edits.push({ start, end: start, text: ' ' });
      this.#selectors(of + 1, end, isLogical);
    }
  }
}
