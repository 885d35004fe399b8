// Readies a Sass source so that its kept comments and the writers of its URLs survive compilation.
import path from 'node:path';
import { nameHash } from '../base/hash.js';
import { applyEdits, type Edit, lineBreaksOf } from '../text/comments.js';
import { isFunction, isTrivia, type Syntax, type Token, tokenize } from '../text/css-tokens.js';
import type { KeptComments } from '../text/kept-comments.js';
import type { Source } from '../text/read.js';
import { isRelativeUrl } from '../styles/urls.js';

const URL_MARK = /#_rb(\d+)_/g;
const RELATIVE_URL = /url\(\s*["']?(?!data:|https?:|[#$/"'\s])/i;

export class Preparer {
  /** Ids of kept comments that could not stay in their file. */
  readonly lost: string[] = [];
  /** By mark: the folder of the file that wrote the URL. */
  readonly #folders: string[] = [];

  constructor(
    private readonly kept: KeptComments | undefined,
    private readonly marksUrls: boolean,
  ) {}

  /** Every line keeps its number. */
  prepare({ file, name, text }: Pick<Source, 'file' | 'name' | 'text'>, syntax: Syntax): string {
    const hasComments = this.kept !== undefined && /\/\*!|@license|@preserve/.test(text);
    const hasUrls = this.marksUrls && RELATIVE_URL.test(text);
    if (!hasComments && !hasUrls) return text;
    const tokens = tokenize(text, syntax);
    const edits: Edit[] = [];
    let statement: Token[] = [];
    let previous: Token | undefined;
    for (const [index, token] of tokens.entries()) {
      if (syntax === 'indented' && token.type === 'whitespace-token' && token.raw.includes('\n')) statement = [];
      if (hasComments && token.raw.startsWith('/*'))
        edits.push(...this.#comment(token, statement[0], `${nameHash(name)}c${index}`, syntax));
      if (isTrivia(token)) continue;
      const isUrl =
        token.type === 'url-token' ||
        (token.type === 'string-token' && isFunction(previous, 'url') && tokens[index + 1]?.raw === ')');
      if (hasUrls && isUrl && (syntax === 'indented' || !staysInPlace(statement)))
        edits.push(...this.#mark(token, statement, path.dirname(file)));
      const isInterpolation =
        token.raw === '{' ? previous?.raw === '#' : token.raw === '}' && statement.some(({ raw }) => raw === '{');
      if (['{', '}', ';'].includes(token.raw) && !isInterpolation) statement = [];
      else if (token.raw === '}')
        statement.splice(
          statement.findLastIndex(({ raw }) => raw === '{'),
          1,
        );
      else statement.push(token);
      previous = token;
    }
    return applyEdits(text, edits);
  }

  /** Whether Sass may read the file by itself. It passes a plain `/*!` on well enough, since that is collapsed anyway. */
  isUnchanged(source: Source, syntax: Syntax): boolean {
    return (
      !source.text.includes('/*!!') && new Preparer(undefined, this.marksUrls).prepare(source, syntax) === source.text
    );
  }

  readUrl(url: string): { url: string; folder?: string } {
    const [mark] = url.matchAll(URL_MARK);
    return { url: withoutMarks(url), folder: mark && this.#folders[Number(mark[1])] };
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

  #mark({ type, value, end, raw }: Token, statement: readonly Token[], folder: string): Edit[] {
    const isLoad = /^@(?:import|use|forward|namespace)$/i.test(statement[0]?.raw ?? '');
    if (isLoad || !isRelativeUrl(value) || /#\{|\$/.test(value) || (type === 'url-token' && !raw.endsWith(')')))
      return [];
    const at = end - 1 - (type === 'url-token' ? (/\s*\)$/.exec(raw)?.[0].length ?? 1) - 1 : 0);
    return [{ start: at, end: at, text: `#_rb${this.#folders.push(folder) - 1}_` }];
  }
}

/** For a URL in a plain declaration the source map names the writer. Any other may travel through variables and calls. */
function staysInPlace(statement: readonly Token[]): boolean {
  return statement[0]?.type === 'ident-token' && statement[1]?.type === 'colon-token';
}

export function withoutMarks(text: string): string {
  return text.replaceAll(URL_MARK, '');
}
