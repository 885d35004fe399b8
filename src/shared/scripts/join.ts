import { concatenate } from '../source/concatenate.js';
import type { Mapped } from '../source/draft.js';

/** A semicolon ends each piece's last statement. It gets its own line where that statement may end in a comment. */
export function joinScripts(pieces: readonly Mapped[], minimized: boolean, wantMap: boolean): Mapped {
  const ended = pieces.map((piece, index) => {
    const { code } = piece;
    if (index === pieces.length - 1 || code === '' || (minimized && code.endsWith(';'))) return piece;
    return { code: minimized || code.endsWith('\n') ? `${code};` : `${code}\n;`, map: piece.map };
  });
  return concatenate(ended, wantMap);
}
