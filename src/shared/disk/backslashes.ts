// A Windows path that is pasted into JSON is either invalid there, or silently names another folder.
import type { Node, ParseError } from 'jsonc-parser';
import { type Diagnostic, locate } from '../base/diagnostics.js';
import { jsonc } from '../base/libraries.js';

const PATH_KEY =
  /^(?:\w*paths|\w+_(?:in|out|opts)|out|name|tsconfig|cache|files?|use|root|directory|\w*(?:importers|functions)|\w+Dirs?|baseUrl|extends|include|exclude)$/;
/** White space may surround a path. A doubled backslash matches too, so that its second half starts nothing. */
const CONTROL_ESCAPE = /\\(?:\\|([bf]|[nrt](?=[\p{L}\p{N}_./])|u00[01][\da-fA-F]))/gu;
const MEANINGS: Record<string, string> = {
  b: 'a backspace',
  f: 'a form feed',
  n: 'a line break',
  r: 'a carriage return',
  t: 'a tab',
};
const REMEDY = 'Write / in a path, or double each backslash.';

/** The backslash behind a syntax error, if there is one. */
export function backslashBehind(file: string, text: string, { offset }: ParseError): Diagnostic | undefined {
  const at = locate(file, text, offset);
  const { lineText = '', column = 1 } = at;
  const scanner = jsonc().createScanner(lineText, true);
  // A backslash at the end of a path hides its quote, and the error comes some tokens later.
  for (scanner.scan(); scanner.getTokenOffset() < column && scanner.getTokenLength() > 0; scanner.scan()) {
    const token = lineText.slice(scanner.getTokenOffset(), scanner.getPosition());
    const escapes = token.startsWith('"') ? [...token.matchAll(/\\(?:u[\da-f]{4}|.)/gi)] : [];
    const wrong = escapes.find(({ 0: escape, index }) =>
      escape === '\\"'
        ? /^\s*(?:[,\]}][\s,\]}[{]*"?)?$/.test(token.slice(index + 2))
        : !/^\\(?:[\\/bfnrt]|u....)$/.test(escape),
    );
    if (!wrong) continue;
    return {
      message: `This is not valid JSON: a single backslash starts an escape, so ${wrong[0]} is not what it seems.`,
      remedy: REMEDY,
      ...at,
      column: scanner.getTokenOffset() + wrong.index + 1,
    };
  }
  return undefined;
}

/** The paths in a valid document in which a backslash and the letter after it became a control character. */
export function escapedPaths(file: string, text: string, node: Node | undefined, key = ''): Diagnostic[] {
  if (!node) return [];
  const { type, children = [], offset, length } = node;
  if (type === 'property') return escapedPaths(file, text, children[1], String(children[0]?.value));
  if (type !== 'string') return children.flatMap((child) => escapedPaths(file, text, child, key));
  const raw = text.slice(offset, offset + length);
  const wrong = PATH_KEY.test(key) ? [...raw.matchAll(CONTROL_ESCAPE)].find(([, letter]) => letter) : undefined;
  if (!wrong) return [];
  return [
    {
      message: `The path ${raw} in "${key}" has a single backslash, and JSON reads ${wrong[0]} as ${MEANINGS[wrong[1] ?? ''] ?? 'a control character'}.`,
      remedy: REMEDY,
      ...locate(file, text, offset + wrong.index),
    },
  ];
}
