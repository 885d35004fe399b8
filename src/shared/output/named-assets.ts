// Some scripts read a URL from a stylesheet, cut the file's name off, and add the name of a file beside it.
// Such files keep their names, and share a folder that has the hash: `media/<hash>/<name>`.
import path from 'node:path';
import { nameHash } from '../base/hash.js';
import { byCodePoint, encodePath } from '../base/paths.js';
import type { Reader } from '../disk/reader.js';
import type { ScriptPiece } from '../scripts/script.js';
import type { Asset, StylePiece } from '../styles/sheet.js';
import { Structure } from '../styles/structure.js';
import { mayBeCopied } from '../styles/public-files.js';
import { mayHoldUrls, splitUrl, urlTokens } from '../styles/urls.js';
import type { Edit } from '../text/comments.js';
import { Draft } from '../text/draft.js';

/** The file names that one script spells out. */
export interface Mentions {
  readonly names: readonly string[];
  /** False if the script has no means to learn a URL from a stylesheet. */
  readonly mayReadStyles: boolean;
}

const STYLE_READERS = ['getComputedStyle', 'currentStyle', 'computedStyleMap', 'cssRules', '.css('];

export function mentionsOf(scripts: readonly ScriptPiece[]): Mentions[] {
  return scripts.flatMap(({ mentions = [], code }) =>
    mentions.length > 0 ? { names: mentions, mayReadStyles: STYLE_READERS.some((word) => code.includes(word)) } : [],
  );
}

/** The name of the folder for these files. It changes with any of them. */
export function folderHash(files: readonly (readonly [name: string, bytes: Buffer])[]): string {
  const lines = files.map(([name, bytes]) => `${name}/${nameHash(bytes)}`);
  return nameHash(lines.toSorted(byCodePoint).join('\n'));
}

export function withNamedAssets(reader: Reader, piece: StylePiece, scripts: readonly Mentions[]): StylePiece {
  const byFolder = new Map<string, Map<string, Asset>>();
  for (const asset of piece.assets.filter(({ isHashed }) => isHashed)) {
    const folder = path.dirname(reader.workspace.resolve(asset.source));
    byFolder.set(folder, (byFolder.get(folder) ?? new Map<string, Asset>()).set(path.basename(asset.source), asset));
  }
  const added: Asset[] = [];
  const moves = new Map<string, string>();
  for (const [folder, assets] of byFolder) {
    const names = namesToKeep(reader, folder, [...assets.keys()], scripts);
    const hash = folderHash(names.map((name) => [name, reader.bytes(path.join(folder, name))]));
    for (const name of names) {
      added.push({ source: reader.name(path.join(folder, name)), target: `media/${hash}/${name}` });
      const old = assets.get(name)?.target;
      if (old) moves.set(path.posix.basename(old), `${hash}/${name}`);
    }
  }
  if (added.length === 0) return piece;
  const others = piece.assets.filter(({ target }) => !moves.has(path.posix.basename(target)));
  return { ...piece, ...Draft.from(piece).edit(moveUrls(piece.code, moves)).finish(), assets: [...others, ...added] };
}

/** `used` are the files in the folder that the stylesheet names. */
function namesToKeep(reader: Reader, folder: string, used: readonly string[], scripts: readonly Mentions[]): string[] {
  const present = new Set(reader.list(folder).map(({ name }) => name));
  const isThere = (name: string): boolean =>
    present.has(name) && reader.isFile(path.join(folder, name)) && mayBeCopied(reader, path.join(folder, name));
  const kept = scripts.flatMap(({ names, mayReadStyles }) => {
    const found = names.filter(isThere);
    if (found.some((name) => used.includes(name))) return found;
    // The script names only a sibling, so any of the stylesheet's URLs may be the one that it starts from.
    return mayReadStyles && found.length > 0 ? [...found, ...used] : [];
  });
  return [...new Set(kept)];
}

/** `moves` has the new ends of URLs by their old file names, which the hash makes unique. */
function moveUrls(code: string, moves: ReadonlyMap<string, string>): Edit[] {
  const css = new Structure(code);
  const encoded = new Map([...moves].map(([from, to]) => [encodePath(from), encodePath(to)]));
  return css.statements
    .flatMap((statement) => (mayHoldUrls(css, statement) ? urlTokens(css, statement) : []))
    .flatMap((index): Edit[] => {
      const name = path.posix.basename(splitUrl(css.value(index))[0]);
      const text = encoded.get(name);
      const start = css.start(index) + css.raw(index).indexOf(name);
      return text === undefined ? [] : [{ start, end: start + name.length, text }];
    });
}
