// Keeps from PostCSS what it would refuse or harm: statements that it cannot parse, and kept comments.
import type { Parser } from 'postcss';
import type { Reader } from '../../disk/reader.js';
import { type Edit, findComments } from '../../text/comments.js';
import { KeptComments, placeholdersIn } from '../../text/kept-comments.js';
import { withoutHtmlComments } from '../repair.js';
import type { Style } from '../sheet.js';
import { type Statement, Structure } from '../structure.js';

/** Comments that speak to a plugin. People write them with `!` to get them past Sass. */
const CONTROL = /^\/\*!\s*(?:rtl:|autoprefixer\b|purgecss\s|uncss:|csstools-|postcss-)/i;

export class Mask {
  /** The statements that are hidden, which travel as comments. */
  readonly #hidden = new KeptComments(false);
  #edits: Edit[];

  constructor(private readonly style: Style) {
    const { kept, draft } = style;
    const comments = (findComments(draft.code, 'css', /\/\*!|@license|@preserve/g) ?? []).flatMap((span): Edit[] => {
      const comment = draft.code.slice(span.start, span.end);
      if (!kept.isKept(comment)) return [];
      const written = kept.written(placeholdersIn(comment)[0]?.id ?? '') || comment;
      return [{ ...span, text: CONTROL.test(written) ? written : kept.placeholder(comment) }];
    });
    const hasMarks = draft.code.includes('<!--') || draft.code.includes('-->');
    this.#edits = [...comments, ...(hasMarks ? withoutHtmlComments(new Structure(draft.code)) : [])];
  }

  get edits(): readonly Edit[] {
    return this.#edits;
  }

  /** Hides each statement that does not parse. A parser that repairs would wake what browsers ignore. */
  hideFaults(reader: Reader, parse: Parser): void {
    const css = new Structure(this.style.draft.code);
    const faults: Edit[] = [];
    for (const statement of css.statements) {
      const [start, end] = [css.start(statement.first), css.start(statement.last + 1)];
      if (start < (faults.at(-1)?.end ?? 0) || parses(css, statement, parse)) continue;
      faults.push({ start, end, text: this.#hidden.placeholder(css.text.slice(start, end), `hidden${faults.length}`) });
      reader.warn({
        message: 'PostCSS cannot parse this, so it was passed on as written.',
        remedy: 'Correct it, unless it is a hack for some browser.',
        ...this.style.locate(start),
      });
    }
    const isHidden = (edit: Edit): boolean => faults.some(({ start, end }) => start <= edit.start && edit.start < end);
    this.#edits = [...this.#edits.filter((edit) => !isHidden(edit)), ...faults];
  }

  /** The edits that bring the hidden statements back into PostCSS's result. */
  unmask(text: string): Edit[] {
    return placeholdersIn(text).flatMap(({ id, start, end }) => {
      const statement = this.#hidden.written(id);
      // PostCSS may leave out the semicolon of a block's last declaration.
      const isSeparate = /(?:^|[;{}/])$/.test(text.slice(Math.max(0, start - 200), start).trimEnd());
      return statement ? { start, end, text: (isSeparate ? '' : ';') + statement } : [];
    });
  }
}

function parses(css: Structure, { first, open, last, parent }: Statement, parse: Parser): boolean {
  const text = open === undefined ? css.between(first, last + 1) : `${css.between(first, open)}{}`;
  try {
    parse(parent ? `a{${text}}` : text, { map: false });
    return true;
  } catch {
    return false;
  }
}
