import { nameHash } from '../base/hash.js';
import { applyEdits, type Edit, findComments, type Language, lineBreaksOf, type Span } from './comments.js';
import { prependLines } from './concatenate.js';
import type { Draft, Mapped } from './draft.js';

/** Comments that we keep, or that a minimizer would keep if left to itself. */
const NOTABLE = /\/[/*]!|@license|@preserve/g;
const PLACEHOLDER = /\/\*!§(\w+)\s*\*\//g;

/**
 * No compiler or minimizer keeps a comment byte for byte in every position. So kept comments travel as
 * short placeholders, which those tools pass on, and get their text back at the end.
 */
export class KeptComments {
  /** By placeholder id: the comment as it was written. */
  readonly #texts = new Map<string, string>();

  constructor(private readonly keepLicenses: boolean) {}

  get ids(): string[] {
    return [...this.#texts.keys()];
  }

  idsIn(text: string): string[] {
    return placeholdersIn(text)
      .map(({ id }) => id)
      .filter((id) => this.#texts.has(id));
  }

  isKept(comment: string): boolean {
    return comment.startsWith('/*!') || (this.keepLicenses && /@license|@preserve/.test(comment));
  }

  /** Stores a comment, and returns a stand-in that takes as many lines. */
  placeholder(comment: string, id = `${this.#texts.size}${sealOf(comment)}`): string {
    const [held] = placeholdersIn(comment);
    if (held?.start === 0 && this.#texts.has(held.id)) return comment;
    this.#texts.set(id, comment);
    const breaks = lineBreaksOf(comment);
    const lastLine = comment.slice(comment.lastIndexOf('\n') + 1);
    return breaks
      ? `/*!§${id}${breaks}${'*/'.padStart(lastLine.length)}`
      : `/*!§${id}`.padEnd(comment.length - 2) + '*/';
  }

  /** Swaps kept comments for placeholders and blanks the other notable ones. `prefix` keeps ids apart between files. */
  protect(text: string, language: Language, prefix = ''): string {
    const edits = (findComments(text, language, NOTABLE) ?? []).map(({ start, end }, index): Edit => {
      const comment = text.slice(start, end);
      return {
        start,
        end,
        text: this.isKept(comment)
          ? this.placeholder(comment, `${prefix}c${index}${sealOf(comment)}`)
          : comment.replaceAll(/\S/g, ' '),
      };
    });
    return applyEdits(text, edits);
  }

  /** Gives the placeholders their text back. Those of `expected` that are not there go on top, in that order. */
  restore(draft: Draft, form: 'written' | 'minimized', expected: readonly string[] = this.ids): Mapped {
    const found = placeholdersIn(draft.code).filter(({ id }) => this.#texts.has(id));
    const present = new Set(found.map(({ id }) => id));
    const top = [...new Set(expected)].filter((id) => !present.has(id)).map((id) => `${this[form](id).trimEnd()}\n`);
    return prependLines(top.join(''), draft.finishWith(found.map((span) => ({ ...span, text: this[form](span.id) }))));
  }

  written(id: string): string {
    const comment = this.#texts.get(id) ?? '';
    return comment.startsWith('//') ? `${comment}\n` : comment;
  }

  minimized(id: string): string {
    const comment = this.written(id);
    // Without its mark, `/*!/ x */` would close at once.
    const open = (body: string): string => (body.startsWith('/') ? `/* ${body}` : `/*${body}`);
    if (comment.startsWith('/*!!')) return open(comment.slice(4));
    if (!comment.startsWith('/*!')) return comment;
    const body = comment.slice(3, -1).replaceAll(/\s+/g, ' ');
    return open(`${body.replace(/^(\**) (?!\/)/, '$1').replace(/ (\*+)$/, '$1')}/`);
  }
}

/** Part of each id, so that no text in a source is taken for a placeholder. */
function sealOf(comment: string): string {
  return `_${nameHash(comment).slice(0, 4)}`;
}

export function placeholdersIn(text: string): (Span & { readonly id: string })[] {
  if (!text.includes('/*!§')) return [];
  return Array.from(text.matchAll(PLACEHOLDER), (match) => ({
    id: match[1] ?? '',
    start: match.index,
    end: match.index + match[0].length,
  }));
}
