import { concatenateMaps, countLineBreaks, type Encoded } from '../text/concatenate.js';
import type { Mapped } from '../text/draft.js';
import { stashFor } from './classic/stash.js';
import type { ScriptPiece } from './script.js';

/** Encoding a whole bundle again would be a fifth of a rebuild. */
const encoded = new WeakMap<Mapped, { readonly bytes: Buffer; readonly lines: number }>();

function encodedOf(piece: Mapped): { bytes: Buffer; lines: number } {
  let known = encoded.get(piece);
  if (!known) encoded.set(piece, (known = { bytes: Buffer.from(piece.code), lines: countLineBreaks(piece.code) }));
  return known;
}

/** A semicolon ends each piece's last statement. It gets its own line where that statement may end in a comment. */
function endingOf(code: string, isLast: boolean, minimized: boolean): string {
  const lineBreak = code.endsWith('\n') ? '' : '\n';
  if (isLast || (minimized && code.endsWith(';'))) return lineBreak;
  return minimized ? ';\n' : `${lineBreak};\n`;
}

/**
 * All functions of a bundle take their names before its first line runs, and an earlier file may then overwrite
 * one. So they are put aside at the start, and each file begins by taking its own back.
 */
function glueFor(pieces: readonly ScriptPiece[]): string[] {
  const lists = pieces.map(({ hoisting }, index) => (index > 0 && hoisting?.hoisted) || []);
  const names = lists.flat();
  const stash = stashFor(names.join());
  const last = lists.findLastIndex((list) => list.length > 0);
  const makers = pieces.flatMap(({ hoisting }) => hoisting?.makers ?? []).map((name) => `${name}=${name}();`);
  const start = makers.join('') + (names.length > 0 ? `${stash}=[${names.toReversed().join()}];` : '');
  return lists.map((list, index) =>
    index === 0
      ? start
      : list.map((name) => `${name}=${stash}.pop();`).join('') + (index === last ? `delete ${stash};` : ''),
  );
}

export function joinScripts(all: readonly ScriptPiece[], minimized: boolean, wantMap: boolean): Encoded {
  const pieces = all.filter(({ code }) => code !== '');
  const glue = glueFor(pieces);
  const chunks: Buffer[] = [];
  const maps: Parameters<typeof concatenateMaps>[0][number][] = [];
  for (const [index, piece] of pieces.entries()) {
    const { bytes, lines } = encodedOf(piece);
    const ending = endingOf(piece.code, index === pieces.length - 1, minimized);
    if (glue[index]) {
      chunks.push(Buffer.from(`${glue[index]}\n`));
      maps.push({ lines: 1 });
    }
    chunks.push(bytes, Buffer.from(ending));
    maps.push({ map: piece.map, lines: lines + countLineBreaks(ending) });
  }
  return { bytes: Buffer.concat(chunks), map: wantMap ? concatenateMaps(maps) : undefined };
}
