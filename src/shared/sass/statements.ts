import { type Syntax, type Token, tokenize } from '../text/css-tokens.js';

/** The tokens of a Sass or Less source, cut after each `;`, each brace of a block, and each line of the indented syntax. */
export function* statementsOf(text: string, syntax: Syntax): Generator<Token[]> {
  let statement: Token[] = [];
  let [interpolations, brackets] = [0, 0];
  for (const token of tokenize(text, syntax)) {
    const { type, raw } = token;
    let ends = false;
    if (type === '{-token' && ['#', '@'].includes(statement.at(-1)?.raw ?? '')) interpolations++;
    else if (type === '}-token' && interpolations > 0) interpolations--;
    else if (type === '(-token' || type === 'function-token') brackets++;
    else if (type === ')-token') brackets--;
    else if (type === 'whitespace-token') ends = syntax === 'indented' && brackets <= 0 && raw.includes('\n');
    else ends = type === '{-token' || type === '}-token' || type === 'semicolon-token';
    statement.push(token);
    if (!ends) continue;
    yield statement;
    statement = [];
    brackets = 0;
  }
  yield statement;
}
