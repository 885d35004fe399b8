// `@namespace` holds for one sheet and must stand at its top. For a bundle, each namespace gets a prefix
// that no other file can mean differently, and selectors that relied on a default namespace name it.
import { nameHash } from '../base/hash.js';
import type { Edit } from '../text/comments.js';
import { isTrivia } from '../text/css-tokens.js';
import { urlAt } from './imports.js';
import { isGroup, type Statement, type Structure } from './structure.js';

export class Namespaces {
  /** New prefixes by old. The default namespace has the empty one. */
  readonly #prefixes = new Map<string, string>();

  constructor(private readonly css: Structure) {}

  /** Returns the rule for the top of the bundle. */
  declare({ first }: Statement): string | undefined {
    const { css } = this;
    const second = css.next(first);
    const prefix = css.at(second).type === 'ident-token' ? css.at(second) : undefined;
    const index = prefix ? css.next(second) : second;
    const url = urlAt(css, index);
    if (url === undefined) return undefined;
    const renamed = `${prefix?.raw ?? 'ns'}-${nameHash(url)}`;
    this.#prefixes.set(prefix?.value ?? '', renamed);
    return `@namespace ${renamed} ${css.between(index, css.endOf(index) + 1)};`;
  }

  rewrite(rule: Statement): Edit[] {
    const { open } = rule;
    if (this.#prefixes.size === 0 || open === undefined || (rule.atName && !isGroup(rule))) return [];
    const own = rule.atName ? [] : this.#selectors(rule.first, open, true);
    return [...own, ...this.css.statements(open).flatMap((inner) => this.rewrite(inner))];
  }

  /** Inside `:is()` and its like, a default namespace applies to type selectors only. */
  #selectors(from: number, to: number, isOutermost: boolean): Edit[] {
    const { css } = this;
    const fallback = this.#prefixes.get('');
    const edits: Edit[] = [];
    const rename = (index: number): boolean => {
      const { type, value, start, end } = css.at(index);
      const isPrefix = css.at(index + 1).raw === '|' && css.at(index + 2).raw !== '=';
      const text = isPrefix && type === 'ident-token' ? this.#prefixes.get(value) : undefined;
      if (text) edits.push({ start, end, text });
      return isPrefix;
    };
    let atStart = true;
    for (let index = from; index < to; index = css.endOf(index) + 1) {
      const token = css.at(index);
      if (isTrivia(token) || [',', '>', '+', '~'].includes(token.raw)) {
        atStart ||= token.type !== 'comment';
        continue;
      }
      if (!rename(index) && atStart && fallback && token.raw !== '&' && token.raw !== '|') {
        const isType = token.type === 'ident-token' || token.raw === '*';
        if (isType || isOutermost)
          edits.push({ start: token.start, end: token.start, text: `${fallback}|${isType ? '' : '*'}` });
      }
      if (token.type === '[-token') rename(css.next(index));
      if (token.type === 'function-token' && /^(?:is|not|where|has)$/i.test(token.value))
        edits.push(...this.#selectors(index + 1, css.endOf(index), false));
      atStart = false;
    }
    return edits;
  }
}
