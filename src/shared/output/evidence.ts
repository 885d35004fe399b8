// Tells from manifests which files a build wrote, for outputs that came with a checkout and are in no ledger.
import path from 'node:path';
import { parseRecord } from '../base/guards.js';
import { integrityOf, nameHash } from '../base/hash.js';
import { encodePath, relativePosix } from '../base/paths.js';
import { Disk, readIfThere } from '../disk/disk.js';
import { walk } from '../disk/glob.js';
import { Reader } from '../disk/reader.js';
import { Workspace } from '../disk/workspace.js';
import { mediaFolderOf } from './assets.js';
import { readManifest } from './manifest.js';
import { folderHash } from './named-assets.js';
import { unpacked } from './precompress.js';

/** The manifests that could stand for a bundle or its map. */
export function manifestsOf(file: string): string[] {
  const bundle = file.replace(/\.(?:map|gz|br)$/, '');
  return [...new Set([bundle, bundle.replace(/-[\da-f]{8}(?=\.\w+$)/, '')])].map((each) => `${each}.json`);
}

/** An edit would hardly leave a file exactly as we print it. */
function isAsPrinted(bytes: Buffer, print: (value: unknown) => string): boolean {
  const text = bytes.toString();
  return print(parseRecord(text)) === text;
}

/** A manifest, and the files that it names, as far as they still have the content that we gave them. The bundle comes first. */
export function filesOfManifest(manifestFile: string): string[] {
  const manifest = readManifest(manifestFile);
  if (!manifest || manifest.ruby !== undefined || path.basename(manifest.file) !== manifest.file) return [];
  const folder = path.dirname(manifestFile);
  const holding = (files: readonly string[], test: (bytes: Buffer, file: string) => boolean): string[] =>
    files.filter((file) => {
      const bytes = readIfThere(file);
      return bytes !== undefined && test(bytes, file);
    });
  const bundle = path.join(folder, manifest.file);
  const assets = manifest.assets.map((name) => path.join(folder, name));
  const mapStart = `{"version":3,"file":${JSON.stringify(manifest.file)},`;
  return [
    ...holding([bundle], (bytes) => integrityOf(bytes) === manifest.integrity),
    ...holding([`${bundle}.map`], (bytes) => bytes.indexOf(mapStart) === 0 && isAsPrinted(bytes, JSON.stringify)),
    ...holding(
      [`${bundle}.gz`, `${bundle}.br`],
      (bytes, file) => integrityOf(unpacked(file, bytes) ?? bytes) === manifest.integrity,
    ),
    ...holding([manifestFile], (bytes) => isAsPrinted(bytes, (value) => `${JSON.stringify(value, null, 2)}\n`)),
    ...holding(
      assets,
      (bytes, file) =>
        mediaFolderOf(file) === path.dirname(file) && path.basename(file).includes(`-${nameHash(bytes)}`),
    ),
    ...inWholeFolders(assets),
  ];
}

/** The assets in `media/<hash>/` whose folder still has the content that its hash stands for. */
function inWholeFolders(assets: readonly string[]): string[] {
  const named = assets.filter((file) => mediaFolderOf(file) === path.dirname(path.dirname(file)));
  return [...new Set(named.map((file) => path.dirname(file)))].flatMap((folder) => {
    const files = named.filter((file) => path.dirname(file) === folder);
    const hash = folderHash(files.map((file) => [path.basename(file), readIfThere(file) ?? Buffer.alloc(0)]));
    return hash === path.basename(folder) ? files : [];
  });
}

/** Makes a test of whether a stylesheet that is not `going` names an asset. Configs with one `out` share its media folder. */
export function assetUsers(going: ReadonlySet<string>): (file: string) => boolean {
  const byFolder = new Map<string, Buffer[]>();
  const sheetsIn = (folder: string): Buffer[] =>
    [...walk(new Reader(new Workspace(new Disk(), folder)), folder, { depth: 3 })]
      .filter(({ file }) => /\.css(?:\.json)?$/.test(file) && !going.has(file))
      .flatMap(({ file }) => readIfThere(file) ?? []);
  return (file) => {
    const media = mediaFolderOf(file);
    if (!media) return false;
    const out = path.dirname(media);
    const sheets = byFolder.get(out) ?? sheetsIn(out);
    byFolder.set(out, sheets);
    const name = relativePosix(out, file);
    return sheets.some((bytes) => bytes.includes(name) || bytes.includes(encodePath(name)));
  };
}
