import { concatenateMaps, countLineBreaks, type Encoded } from '../text/concatenate.js';
import type { Mapped } from '../text/draft.js';

/** Encoding a whole bundle again would be a fifth of a rebuild. */
const encoded = new WeakMap<Mapped, Buffer>();

function bytesOf(piece: Mapped): Buffer {
  let bytes = encoded.get(piece);
  if (!bytes) encoded.set(piece, (bytes = Buffer.from(piece.code)));
  return bytes;
}

/** A semicolon ends each piece's last statement. It gets its own line where that statement may end in a comment. */
function endingOf(code: string, isLast: boolean, minimized: boolean): string {
  const lineBreak = code.endsWith('\n') ? '' : '\n';
  if (isLast || (minimized && code.endsWith(';'))) return lineBreak;
  return minimized ? ';\n' : `${lineBreak};\n`;
}

export function joinScripts(pieces: readonly Mapped[], minimized: boolean, wantMap: boolean): Encoded {
  const parts = pieces.flatMap((piece, index) =>
    piece.code === '' ? [] : { piece, ending: endingOf(piece.code, index === pieces.length - 1, minimized) },
  );
  const bytes = Buffer.concat(parts.flatMap(({ piece, ending }) => [bytesOf(piece), Buffer.from(ending)]));
  if (!wantMap) return { bytes };
  const maps = parts.map(({ piece, ending }) => ({
    map: piece.map,
    lines: countLineBreaks(piece.code) + countLineBreaks(ending),
  }));
  return { bytes, map: concatenateMaps(maps) };
}
