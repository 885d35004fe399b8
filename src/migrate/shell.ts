// Splits a line of shell into its simple commands. Nothing is run.
import { isString } from '../shared/base/guards.js';
import { shellQuote } from '../shared/base/libraries.js';

export interface Streams {
  /** Whether it reads what the command before it prints. */
  readonly piped?: boolean;
  /** The file after `<`. */
  readonly stdin?: string;
  /** The file after `>` or `>>`. */
  readonly stdout?: string;
  readonly append?: boolean;
}

export interface Simple extends Streams {
  readonly words: readonly string[];
  /** Whether it stands after `||`, and so runs only when something failed. */
  readonly onFailure?: boolean;
}

const REDIRECTIONS = new Set(['<', '>', '>>', '>|', '&>', '&>>', '>&']);

/** Parentheses are given as they are. `$(...)` gives a word that ends in `$`, and an unknown variable stays as written. */
export function splitLine(line: string, variable: (name: string) => string | undefined): (Simple | '(' | ')')[] {
  // Scripts that were written on Windows have backslashes in their paths.
  const portable = line.replaceAll(/(?<=[\w.*])\\(?=[\w.*])/g, '/').replaceAll('\n', ';');
  const tokens = shellQuote()
    .parse(portable, (name) => variable(name) ?? `$${name}`)
    .flatMap((token): (string | { op: string })[] => {
      if (isString(token)) return [token];
      if ('comment' in token) return [];
      return [token.op === 'glob' ? token.pattern : token];
    });
  const parts: (Simple | '(' | ')')[] = [];
  let words: string[] = [];
  let rest: Omit<Simple, 'words'> = {};
  for (let token = tokens.shift(); token !== undefined; token = tokens.shift()) {
    if (isString(token)) words.push(token);
    else if (REDIRECTIONS.has(token.op)) {
      const file = tokens.shift();
      const stream = /^[12]$/.test(words.at(-1) ?? '') ? words.pop() : '1';
      if (!isString(file) || stream === '2' || token.op === '>&' || /^(?:\/dev\/null|nul)$/i.test(file)) continue;
      rest = token.op === '<' ? { ...rest, stdin: file } : { ...rest, stdout: file, append: token.op.endsWith('>>') };
    } else {
      if (words.length > 0) parts.push({ words, ...rest });
      if (token.op === '(' || token.op === ')') parts.push(token.op);
      words = [];
      rest = token.op === '|' ? { piped: true } : token.op === '||' ? { onFailure: true } : {};
    }
  }
  return words.length > 0 ? [...parts, { words, ...rest }] : parts;
}
