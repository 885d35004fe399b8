// oxc's native code recurses, and a stack overflow there ends the process. This guess, made before any parser
// runs, only chooses where a text is parsed. It says nothing about what the code means.

/** No shorter text can nest deeply enough to matter. */
const HARMLESS_LENGTH = 1500;
const WORD = 0;
const OPERATOR = 1;
const OPEN = 2;
const CLOSE = 3;
const END = 4;
const QUOTE = 5;
const SPACE = 6;
const KINDS = new Uint8Array(256);
for (const [kind, characters] of ['', '+-*/%<>=!~&|^?:.', '([{', ')]}', ',;', '"\'`', ' \t\r\n'].entries())
  for (const character of characters) KINDS[character.charCodeAt(0)] = kind;

/** About how deep the syntax tree of a script is: open brackets, plus the operators and `else`s in a row within each. */
export function roughDepth(text: string): number {
  return text.length < HARMLESS_LENGTH ? 0 : depthOf(Buffer.from(text), KINDS);
}

/** It sees every byte of every script, so it compares plain numbers. */
function depthOf(bytes: Buffer, kinds: Uint8Array): number {
  const outer: number[] = [];
  let deepest = 0;
  let depth = 0;
  let floor = 0;
  let previous = END;
  let mayEnd = false;
  for (let at = 0; at < bytes.length; at++) {
    const code = bytes[at] ?? 0;
    const kind = kinds[code] ?? WORD;
    if (kind === SPACE) {
      if (code === 0x0a && previous !== OPERATOR) mayEnd = true;
      continue;
    }
    if (kind === WORD) {
      const start = at;
      while (kinds[bytes[at + 1] ?? 0x20] === WORD) at++;
      if (at - start === 3 && bytes.readUInt32BE(start) === 0x656c7365 /* else */) depth = ++floor;
      else if (mayEnd) depth = floor;
    } else if (kind === OPERATOR) {
      const end = code === 0x2f ? endOfComment(bytes, at) : at;
      if (end > at) {
        at = end;
        continue;
      }
      depth++;
    } else if (kind === END) depth = floor;
    else if (kind === OPEN) {
      outer.push(floor, ++depth);
      floor = depth;
    } else if (kind === CLOSE) {
      depth = outer.pop() ?? depth;
      floor = outer.pop() ?? floor;
    } else if (kind === QUOTE) {
      at = endOfQuoted(bytes, at);
      if (code === 0x60) depth++;
    }
    previous = kind;
    mayEnd = code === 0x7d;
    if (depth > deepest) deepest = depth;
  }
  return deepest;
}

function endOfComment(bytes: Buffer, start: number): number {
  if (bytes[start + 1] === 0x2f) return bytes.indexOf(0x0a, start) - 1;
  return bytes[start + 1] === 0x2a ? bytes.indexOf('*/', start + 2) + 1 : start;
}

function endOfQuoted(bytes: Buffer, start: number): number {
  const quote = bytes[start];
  const lineEnd = quote === 0x60 ? quote : 0x0a;
  let at = start + 1;
  for (; at < bytes.length && bytes[at] !== quote && bytes[at] !== lineEnd; at++) if (bytes[at] === 0x5c) at++;
  return at;
}
