// Enough of PHP's syntax to find calls and their arguments.
export interface PhpCall {
  readonly name: string;
  readonly start: number;
  /** Each as it is written, and the strings in it. */
  readonly args: readonly { readonly text: string; readonly strings: readonly string[] }[];
  /** Calls with the same number are plain statements of one block, with no other block between them. */
  readonly stretch: number;
}

interface Token {
  readonly text: string;
  readonly start: number;
}

const TOKEN =
  /(?:^|\?>)[^]*?(?:<\?(?:php|=)?|$)|\/\*[^]*?\*\/|(?:\/\/|#)(?:(?!\?>).)*|('(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"|\$?\w+|\S)/g;
const CONTROL = /^(?:[{}]|if|else|elseif|endif|case|default|for|foreach|endforeach|while|return|function)$/;

export function callsIn(php: string, names: RegExp): PhpCall[] {
  const tokens = [...php.matchAll(TOKEN)].flatMap(({ 1: text, index }): Token[] =>
    text ? [{ text, start: index }] : [],
  );
  const calls: PhpCall[] = [];
  let stretch = 0;
  for (const [index, { text, start }] of tokens.entries()) {
    if (CONTROL.test(text)) stretch++;
    if (!names.test(text) || tokens[index + 1]?.text !== '(') continue;
    const args = argumentsIn(tokens.slice(index + 2)).map((own) => ({
      text: php.slice(own[0]?.start, (own.at(-1)?.start ?? 0) + (own.at(-1)?.text.length ?? 0)),
      strings: own.flatMap((token) => (/^["']./s.test(token.text) ? token.text.slice(1, -1) : [])),
    }));
    // A call under a condition without braces stands alone.
    const isStatement = /^[;{}:]?$/.test(tokens[index - 1]?.text ?? '');
    calls.push({ name: text, start, args, stretch: isStatement ? stretch : ++stretch });
    if (!isStatement) stretch++;
  }
  return calls;
}

function argumentsIn(tokens: readonly Token[]): Token[][] {
  const args: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += /^[([]$/.test(token.text) ? 1 : /^[)\]]$/.test(token.text) ? -1 : 0;
    if (depth < 0) break;
    if (token.text === ',' && depth === 0) args.push([]);
    else args.at(-1)?.push(token);
  }
  return args.filter((arg) => arg.length > 0);
}
