// Most of a stylesheet is rules that we only pass on. Matching those whole is ten times as fast as
// tokenizing them. The pattern knows strings, and gives up at a comment, an escape, a URL, an at-rule or a
// nested block, so nothing can hide from the tokenizer in what it matches.
const STRING = String.raw`"[^"\\\n\r\f]*(?:\\.[^"\\\n\r\f]*)*"|'[^'\\\n\r\f]*(?:\\.[^'\\\n\r\f]*)*'`;

/** Text whose brackets are balanced, and nested at most `depth` deep. */
function balanced(depth: number, alsoStopsAt = ''): string {
  const plain = String.raw`[^{}()[\]"'\\/@<${alsoStopsAt}]*`;
  const inner = depth > 0 ? balanced(depth - 1) : undefined;
  const brackets = inner ? String.raw`|(?<!url|image-set)\(${inner}\)|\[${inner}\]` : '';
  return String.raw`${plain}(?:(?:${STRING}|/(?!\*)${brackets})${plain})*`;
}

const PLAIN_RULE = new RegExp(String.raw`${balanced(2, ';')}\{${balanced(3)}\}`, 'iy');

/** Where a run of at most `limit` plain style rules that starts at an offset ends. */
export function endOfPlainRules(text: string, start: number, limit: number): number {
  let end = start;
  PLAIN_RULE.lastIndex = start;
  for (let count = 0; count < limit && PLAIN_RULE.test(text); count++) end = PLAIN_RULE.lastIndex;
  return end;
}
