import { isAscii } from '../text/ascii.js';
import { concatenate, prependLines } from '../text/concatenate.js';
import type { Mapped } from '../text/draft.js';
import type { StylePiece } from './sheet.js';

export const CHARSET = '@charset "UTF-8";\n';

export function joinStyles(pieces: readonly StylePiece[], wantMap: boolean): Mapped {
  if (pieces[0]?.verbatim && pieces.length === 1) return pieces[0];
  const head = pieces.flatMap((piece) => piece.head);
  // An import that moves to the top would declare its layers too early, so those before it are declared first.
  const beforeImports = head.slice(0, head.findLastIndex((item) => 'import' in item) + 1);
  const layers = [...new Set(beforeImports.flatMap((item) => ('layer' in item ? item.layer : [])))];
  const imports = head.flatMap((item) => ('import' in item ? item.import : []));
  const top = [
    layers.length > 0 ? `@layer ${layers.join(',')};` : '',
    // Of two equal imports the later one decides.
    ...imports.filter((text, index) => imports.lastIndexOf(text) === index),
    ...new Set(head.flatMap((item) => ('namespace' in item ? item.namespace : []))),
  ];
  const joined = concatenate([{ code: top.filter(Boolean).join('\n') }, ...pieces], wantMap);
  return isAscii(joined.code) ? joined : prependLines(CHARSET, joined);
}
