import { isAscii } from '../text/ascii.js';
import { concatenate, prependLines } from '../text/concatenate.js';
import type { Mapped } from '../text/draft.js';
import { topOf } from './head.js';
import type { StylePiece } from './sheet.js';

export const CHARSET = '@charset "UTF-8";\n';

export function joinStyles(pieces: readonly StylePiece[], wantMap: boolean): Mapped {
  if (pieces[0]?.verbatim && pieces.length === 1) return pieces[0];
  const top = topOf(pieces.flatMap((piece) => piece.head));
  const joined = concatenate([{ code: top.join('\n') }, ...pieces], wantMap);
  return isAscii(joined.code) ? joined : prependLines(CHARSET, joined);
}
