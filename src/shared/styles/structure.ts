// Groups a stylesheet's tokens into rules, with the error recovery that browsers use.
import { isTrivia, outline, type Token, tokenize } from '../text/css-tokens.js';

/** A rule or a declaration. The numbers are token indexes. */
export interface Statement {
  /** Lower case, without the `@`. */
  readonly atName?: string;
  readonly first: number;
  /** The `{` of its block. */
  readonly open?: number;
  readonly last: number;
  /** Whether it reaches its `;` or its block before the text ends. */
  readonly complete: boolean;
}

const CLOSERS: Partial<Record<Token['type'], string>> = {
  '{-token': '}',
  '[-token': ']',
  '(-token': ')',
  'function-token': ')',
};

export class Structure {
  readonly tokens: readonly Token[];
  /** The brackets that are still open at the end, outermost first. */
  readonly unclosed: readonly Token[];
  readonly #partners = new Map<number, number>();

  constructor(readonly text: string) {
    // Namespaces are the one reason to look into every selector.
    this.tokens = /@namespace/i.test(text) ? tokenize(text) : outline(text);
    const stack: number[] = [];
    let expected: string | undefined;
    for (const [index, token] of this.tokens.entries()) {
      if (CLOSERS[token.type]) stack.push(index);
      else if (token.raw === expected) this.#partners.set(stack.pop() ?? 0, index);
      else continue;
      expected = stack.length > 0 ? closerOf(this.at(stack.at(-1) ?? 0)) : undefined;
    }
    for (const index of stack) this.#partners.set(index, this.tokens.length);
    this.unclosed = stack.map((index) => this.at(index));
  }

  /** Past the end there is an empty token. */
  at(index: number): Token {
    return (
      this.tokens[index] ?? { type: 'EOF-token', raw: '', value: '', start: this.text.length, end: this.text.length }
    );
  }

  /** The last token of the value that starts here: its closing bracket, or the token itself. */
  endOf(index: number): number {
    return this.#partners.get(index) ?? index;
  }

  /** The next token that is neither space nor comment. */
  next(index: number): number {
    let next = index + 1;
    while (isTrivia(this.at(next))) next++;
    return next;
  }

  /** The source text from the start of one token to the start of another. */
  between(from: number, to: number): string {
    return this.text.slice(this.at(from).start, this.at(to).start);
  }

  /** The statements in the block that opens at `open`, or at the top level. */
  statements(open = -1): Statement[] {
    const end = open < 0 ? this.tokens.length : this.endOf(open);
    const statements: Statement[] = [];
    for (let first = this.next(open); first < end;) {
      const { type, value } = this.at(first);
      if (type === 'CDO-token' || type === 'CDC-token') {
        first = this.next(first);
        continue;
      }
      const atName = type === 'at-keyword-token' ? value.toLowerCase() : undefined;
      // At the top level a semicolon ends only an at-rule. Elsewhere it becomes part of the next selector.
      const stops = (index: number): boolean =>
        this.at(index).type === '{-token' ||
        (this.at(index).type === 'semicolon-token' && (atName !== undefined || open >= 0));
      let index = first;
      while (index < end && !stops(index)) index = this.endOf(index) + 1;
      const complete = index < end;
      const last = complete ? this.endOf(index) : end - 1;
      statements.push({
        atName,
        first,
        open: complete && this.at(index).type === '{-token' ? index : undefined,
        last,
        complete,
      });
      first = this.next(last);
    }
    return statements;
  }
}

export function closerOf(token: Token): string {
  return CLOSERS[token.type] ?? '';
}

/** At-rules whose block holds style rules. */
export function isGroup({ atName }: Statement): boolean {
  return (
    atName !== undefined && ['media', 'supports', 'layer', 'container', 'scope', 'starting-style'].includes(atName)
  );
}
