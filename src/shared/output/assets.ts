import path from 'node:path';
import { always, step } from '../cache/way.js';
import type { Asset, StylePiece } from '../styles/sheet.js';
import type { OutputFile, OutputStep } from './bundle.js';

export function assetsOf(styles: readonly StylePiece[]): Asset[] {
  return [...new Map(styles.flatMap(({ assets }) => assets).map((asset) => [asset.target, asset])).values()];
}

/** The `media` folder that an asset lies in, directly or in a folder with a hash. */
export function mediaFolderOf(file: string): string | undefined {
  const folder = path.dirname(file);
  const media = /^[\da-f]{8}$/.test(path.basename(folder)) ? path.dirname(folder) : folder;
  return path.basename(media) === 'media' ? media : undefined;
}

export const addAssets: OutputStep = step(always, (bundle, _, reader) => {
  const copies = assetsOf(bundle.styles).map(({ source, target }): OutputFile => ({
    path: path.join(bundle.spec.out, target),
    contents: reader.bytes(reader.workspace.resolve(source)),
    role: 'asset',
    origin: source,
  }));
  return { ...bundle, files: [...bundle.files, ...copies] };
});
