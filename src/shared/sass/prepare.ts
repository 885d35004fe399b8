// Readies a Sass source so that its kept comments survive compilation.
import { nameHash } from '../base/hash.js';
import { applyEdits, type Edit, lineBreaksOf } from '../text/comments.js';
import { isTrivia, type Syntax, type Token } from '../text/css-tokens.js';
import type { KeptComments } from '../text/kept-comments.js';
import type { Source } from '../text/read.js';
import { statementsOf } from './statements.js';

export class Preparer {
  /** Ids of kept comments that could not stay in their file. */
  readonly lost: string[] = [];
  /** By path: what Sass got in place of a file's text. */
  readonly changed = new Map<string, string>();

  constructor(private readonly kept: KeptComments | undefined) {}

  /** Every line keeps its number. */
  prepare({ file, name, text }: Pick<Source, 'file' | 'name' | 'text'>, syntax: Syntax): string {
    if (!this.kept || !['/*!', '@license', '@preserve'].some((mark) => text.includes(mark))) return text;
    const edits: Edit[] = [];
    const prefix = nameHash(name);
    for (const statement of statementsOf(text, syntax)) {
      let first: Token | undefined;
      for (const token of statement) {
        if (token.raw.startsWith('/*')) edits.push(...this.#comment(token, first, `${prefix}c${token.start}`, syntax));
        else if (!isTrivia(token)) first ??= token;
      }
    }
    const prepared = applyEdits(text, edits);
    this.changed.set(file, prepared);
    return prepared;
  }

  #comment({ raw, start, end }: Token, statement: Token | undefined, id: string, syntax: Syntax): Edit[] {
    // Sass evaluates `#{}` in a comment, so such a comment has to reach it.
    if (!this.kept?.isKept(raw) || raw.includes('#{')) return [];
    const text = raw.trimEnd();
    this.kept.placeholder(text.endsWith('*/') ? text : `${text} */`, id);
    const placeholder = `/*!§${id}*/`;
    if (!statement) return [{ start, end, text: placeholder + lineBreaksOf(raw) }];
    // Sass drops a comment inside a statement. Indented Sass has no room for it before one, so there it goes on top.
    if (syntax === 'indented') this.lost.push(id);
    return [
      { start, end, text: syntax === 'indented' ? ' ' : lineBreaksOf(raw) || ' ' },
      ...(syntax === 'indented' ? [] : [{ start: statement.start, end: statement.start, text: placeholder }]),
    ];
  }
}

/** Whether Sass may read a file by itself. It passes a plain `/*!` on well enough, since that is collapsed anyway. */
export function needsNoPreparing({ text }: Source): boolean {
  return !text.includes('/*!!');
}
