// Tells from manifests which files an earlier build wrote, for when no ledger does.
import fs from 'node:fs';
import path from 'node:path';
import type { Config } from '../config/load.js';
import { integrityOf, nameHash } from '../base/hash.js';
import { isInside } from '../base/paths.js';
import { Disk, readIfThere } from '../disk/disk.js';
import { walk } from '../disk/glob.js';
import { Reader } from '../disk/reader.js';
import { Workspace } from '../disk/workspace.js';
import { mediaFolderOf } from './assets.js';
import { readManifest } from './manifest.js';
import { folderHash } from './named-assets.js';

/** The files that a manifest names and that still have the content which we gave them. */
export function filesOfManifest(manifestFile: string, isWanted: (file: string) => boolean): string[] {
  const manifest = readManifest(manifestFile);
  if (!manifest || manifest.ruby !== undefined || path.basename(manifest.file) !== manifest.file) return [];
  const folder = path.dirname(manifestFile);
  const holds = (file: string, test: (bytes: Buffer) => boolean): boolean => {
    const bytes = isWanted(file) ? undefined : readIfThere(file);
    return bytes !== undefined && test(bytes);
  };
  const bundle = path.join(folder, manifest.file);
  const assets = manifest.assets.map((name) => path.join(folder, name));
  return [
    ...[bundle].filter((file) => holds(file, (bytes) => integrityOf(bytes) === manifest.integrity)),
    ...[`${bundle}.map`].filter((file) =>
      holds(file, (bytes) =>
        bytes.toString('utf8', 0, 1024).startsWith(`{"version":3,"file":${JSON.stringify(manifest.file)},`),
      ),
    ),
    ...assets.filter((file) =>
      holds(
        file,
        (bytes) => path.basename(path.dirname(file)) === 'media' && path.basename(file).includes(`-${nameHash(bytes)}`),
      ),
    ),
    ...inWholeFolders(assets).filter((file) => !isWanted(file)),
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

export function manifestsIn(folder: string, depth: number): string[] {
  try {
    const reader = new Reader(new Workspace(new Disk(), folder));
    return [...walk(reader, folder, { depth })]
      .map(({ file }) => file)
      .filter((file) => /\.(?:js|css)\.json$/.test(file));
  } catch {
    return [];
  }
}

/**
 * Manifests in the output folders that this config must have written. Another config may write there too,
 * so that is only certain if the project has no other, or if none of a manifest's sources exists any more.
 */
export function ownManifests(config: Config, outs: readonly string[], isOnlyConfig: boolean): string[] {
  return config.rules.flatMap((rule, index) => {
    const out = outs[index] ?? rule.out.absolute;
    const found = manifestsIn(out, rule.name.includes('[dir]') ? Infinity : rule.name.split('/').length - 1);
    return found.filter((file) => {
      const manifest = readManifest(file);
      if (!manifest || manifest.ruby !== undefined) return false;
      const sources = manifest.sources.map((name) => path.resolve(config.base, name));
      const inRule = (source: string): boolean => rule.paths.some(({ absolute }) => isInside(absolute, source));
      return sources.some((source) => fs.existsSync(source)) ? isOnlyConfig : sources.every(inRule);
    });
  });
}

/** Whether a JSON file beside the config looks like a second one. */
export function hasSiblingConfig({ file, base }: Config): boolean {
  const others = fs
    .readdirSync(base)
    .filter((name) => /\.jsonc?$/.test(name) && name !== path.basename(file ?? '') && !name.startsWith('package'));
  return others.some((name) => /"watch"\s*:\s*\[[^]*"out"/.test(readIfThere(path.join(base, name))?.toString() ?? ''));
}

/** Makes a test of whether a file has one of our manifests beside it. */
export function manifestFinder(reader: Reader): (file: string) => boolean {
  const byFolder = new Map<string, Set<string>>();
  return (file) => {
    const [folder, name] = [path.dirname(file), path.basename(file)];
    const names = byFolder.get(folder) ?? new Set(reader.list(folder).map((entry) => entry.name));
    byFolder.set(folder, names);
    const manifests = [`${name}.json`, `${name.replace(/-[\da-f]{8}(?=\.\w+$)/, '')}.json`].filter((each) =>
      names.has(each),
    );
    // Its content changes with every build. As an input, it would make watchers loop.
    if (manifests.length > 0) reader.limitReuse('memory');
    return manifests.some((manifest) => readManifest(path.join(folder, manifest)) !== undefined);
  };
}
