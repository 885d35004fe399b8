// oxc's native code recurses, and a stack overflow there ends the process. This guess, made before any parser
// runs, only chooses where a text is parsed. It says nothing about what the code means.

/** No shorter text can nest deeply enough to matter. */
const HARMLESS_LENGTH = 1500;
const [OTHER, WORD, OPERATOR, OPEN, CLOSE, END, QUOTE, SPACE] = [0, 1, 2, 3, 4, 5, 6, 7];
const KINDS = new Uint8Array(128).fill(WORD);
for (const [kind, characters] of [
  [OTHER, '#@\\'],
  [OPERATOR, '+-*/%<>=!~&|^?:.'],
  [OPEN, '([{'],
  [CLOSE, ')]}'],
  [END, ',;'],
  [QUOTE, '"\'`'],
  [SPACE, ' \t\r\n'],
] as const)
  for (const character of characters) KINDS[character.charCodeAt(0)] = kind;
const [NEWLINE, STAR, SLASH, BACKSLASH, BACKTICK, CLOSE_BRACE] = [10, 42, 47, 92, 96, 125];

/** About how deep the syntax tree of a script is: open brackets, plus the operators and `else`s in a row within each. */
export function roughDepth(text: string): number {
  if (text.length < HARMLESS_LENGTH) return 0;
  const outer: number[] = [];
  let [deepest, depth, floor, mayEnd] = [0, 0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const kind = KINDS[code] ?? WORD;
    if (kind === SPACE) mayEnd ||= code === NEWLINE;
    else if (code === SLASH && (text.charCodeAt(at + 1) === SLASH || text.charCodeAt(at + 1) === STAR)) {
      const end = text.charCodeAt(at + 1) === SLASH ? text.indexOf('\n', at) - 1 : text.indexOf('*/', at + 2) + 1;
      at = end > at ? end : at + 1;
    } else {
      if (kind === WORD) {
        if (text.startsWith('else', at)) depth = ++floor;
        else if (mayEnd && isStatementStart(text, at)) depth = floor;
        while (at + 1 < text.length && (KINDS[text.charCodeAt(at + 1)] ?? WORD) === WORD) at++;
      } else if (kind === QUOTE) {
        at = endOfQuoted(text, at);
        if (code === BACKTICK) depth++;
      } else if (kind === OPERATOR) depth++;
      else if (kind === END) depth = floor;
      else if (kind === OPEN) {
        outer.push(floor, ++depth);
        floor = depth;
      } else if (kind === CLOSE && outer.length > 0) [depth, floor] = [outer.pop() ?? 0, outer.pop() ?? 0];
      mayEnd = code === CLOSE_BRACE;
      if (depth > deepest) deepest = depth;
    }
  }
  return deepest;
}

function isStatementStart(text: string, at: number): boolean {
  let before = at - 1;
  while (KINDS[text.charCodeAt(before)] === SPACE) before--;
  return KINDS[text.charCodeAt(before)] !== OPERATOR;
}

function endOfQuoted(text: string, start: number): number {
  const quote = text.charCodeAt(start);
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === BACKSLASH) at++;
    else if (code === quote || (code === NEWLINE && quote !== BACKTICK)) return at;
  }
  return text.length;
}
