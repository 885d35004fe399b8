// Groups a stylesheet's tokens into rules and declarations, with the error recovery that browsers use.
import { scan, type Token, tokenize } from '../text/css-tokens.js';

/** A rule or a declaration. The numbers are token indexes. */
export interface Statement {
  /** Lower case, without the `@`. */
  readonly atName?: string;
  /** The rule whose block holds it. */
  readonly parent?: Statement;
  readonly first: number;
  /** The `{` of its block. */
  readonly open?: number;
  readonly last: number;
  /** Whether it reaches its `;` or its block before the text, or the block around it, ends. */
  readonly complete: boolean;
}

type TokenType = Token['type'];

function closerOf(type: TokenType): TokenType | undefined {
  if (type === '{-token') return '}-token';
  if (type === '[-token') return ']-token';
  return type === '(-token' || type === 'function-token' ? ')-token' : undefined;
}

export class Structure {
  /** The number of tokens. */
  readonly length: number;
  /** The brackets that are still open at the end, outermost first. */
  readonly unclosed: readonly number[];
  /** Every statement at any depth, in the order of the text. */
  readonly statements: readonly Statement[];
  readonly #types: readonly TokenType[];
  readonly #starts: readonly number[];
  readonly #partners: Uint32Array;

  constructor(readonly text: string) {
    const { types, starts } = scan(text);
    this.#types = types;
    this.#starts = starts;
    this.length = types.length;
    this.#partners = new Uint32Array(types.length);
    this.unclosed = this.#pairBrackets();
    this.statements = this.#findStatements();
  }

  /** Past the end there is an empty token. */
  type(index: number): TokenType {
    return this.#types[index] ?? 'EOF-token';
  }

  start(index: number): number {
    return this.#starts[index] ?? this.text.length;
  }

  raw(index: number): string {
    return this.between(index, index + 1);
  }

  /** The text of a name, a string or a URL, without escapes, quotes and marks. */
  value(index: number): string {
    const raw = this.raw(index);
    const type = this.type(index);
    if (!raw.includes('\\')) {
      if (type === 'ident-token') return raw;
      if (type === 'at-keyword-token') return raw.slice(1);
      if (type === 'function-token') return raw.slice(0, raw.indexOf('('));
    }
    return tokenize(type === 'function-token' ? `${raw}""` : raw)[0]?.value ?? '';
  }

  /** The name in lower case, if the token is of this type. */
  name(index: number, type: TokenType): string | undefined {
    return this.type(index) === type ? this.value(index).toLowerCase() : undefined;
  }

  /** The character of a token such as `>` or `+`, and nothing for any other token. */
  delimiter(index: number): string {
    return this.type(index) === 'delim-token' ? this.text.charAt(this.start(index)) : '';
  }

  isTrivia(index: number): boolean {
    const type = this.type(index);
    return type === 'whitespace-token' || type === 'comment';
  }

  /** The last token of the value that starts here: its closing bracket, or the token itself. */
  endOf(index: number): number {
    return this.#partners[index] || index;
  }

  /** The text that closes the bracket here. */
  closer(index: number): string {
    return closerOf(this.type(index))?.charAt(0) ?? '';
  }

  /** The next token that is neither space nor comment. */
  next(index: number): number {
    let next = index + 1;
    while (this.isTrivia(next)) next++;
    return next;
  }

  /** The source text from the start of one token to the start of another. */
  between(from: number, to: number): string {
    return this.text.slice(this.start(from), this.start(to));
  }

  /** The name of a declaration as written, or nothing for any other statement. */
  property({ parent, open, first }: Statement): string | undefined {
    return parent && open === undefined && this.#hasName(first) ? this.value(first) : undefined;
  }

  #hasName(first: number): boolean {
    return this.type(first) === 'ident-token' && this.type(this.next(first)) === 'colon-token';
  }

  #pairBrackets(): number[] {
    const stack: number[] = [];
    let expected: TokenType | undefined;
    for (let index = 0; index < this.length; index++) {
      const type = this.type(index);
      if (type === expected) this.#partners[stack.pop() ?? 0] = index;
      else if (closerOf(type)) stack.push(index);
      else continue;
      expected = closerOf(this.type(stack.at(-1) ?? this.length));
    }
    for (const index of stack) this.#partners[index] = this.length;
    return stack;
  }

  #findStatements(): Statement[] {
    const statements: Statement[] = [];
    let parent: Statement | undefined;
    for (let first = this.next(-1); first < this.length;) {
      const type = this.type(first);
      if (first === parent?.last) parent = parent.parent;
      else if (parent || (type !== 'CDO-token' && type !== 'CDC-token')) {
        const statement = this.#statementAt(first, parent);
        statements.push(statement);
        if (statement.open !== undefined) parent = statement;
        first = statement.open ?? statement.last;
      }
      first = this.next(first);
    }
    return statements;
  }

  #statementAt(first: number, parent: Statement | undefined): Statement {
    const end = parent?.last ?? this.length;
    const atName = this.name(first, 'at-keyword-token');
    // At the top level a semicolon ends only an at-rule. Elsewhere it becomes part of the next selector.
    const mayEnd = atName !== undefined || parent !== undefined;
    // Braces are part of a custom property's value.
    const mayOpen = !(parent && this.#hasName(first) && this.value(first).startsWith('--'));
    for (let index = first; index < end; index = this.endOf(index) + 1) {
      const type = this.type(index);
      if (type === '{-token' && mayOpen)
        return { atName, parent, first, open: index, last: this.endOf(index), complete: true };
      if (type === 'semicolon-token' && mayEnd)
        return { atName, parent, first, open: undefined, last: index, complete: true };
    }
    return { atName, parent, first, open: undefined, last: end - 1, complete: false };
  }
}

/** The token after a statement's selector, prelude or value. */
export function endOfHead({ open, last, complete }: Statement): number {
  return open ?? (complete ? last : last + 1);
}
