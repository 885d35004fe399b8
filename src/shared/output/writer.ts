import fs from 'node:fs';
import path from 'node:path';
import { fail, messageOf } from '../base/diagnostics.js';
import { digest } from '../base/hash.js';
import { pathKey, relativePosix } from '../base/paths.js';
import { freshStat, readIfThere } from '../disk/disk.js';
import { removeAbandoned, stageFile } from '../disk/atomic.js';
import { mediaFolderOf } from './assets.js';
import type { OutputFile } from './bundle.js';
import type { Ledger } from './ledger.js';
import { filesOfManifest, manifestsIn } from './leftovers.js';
import { readManifest } from './manifest.js';

export interface WriteRequest {
  readonly files: readonly OutputFile[];
  /** Files that the host has written already. */
  readonly isWritten?: (file: OutputFile) => boolean;
  /** Sources are never removed, even if we once wrote them. */
  readonly sources?: ReadonlyMap<string, unknown>;
  /** Manifests of outputs that no rule makes any longer. Asked only when there is no ledger. */
  readonly orphans?: () => readonly string[];
}

const hashes = new WeakMap<Buffer, string>();

export function hashOf({ contents }: OutputFile): string {
  const hash = hashes.get(contents) ?? digest(contents);
  hashes.set(contents, hash);
  return hash;
}

/** Brings the disk to the state of a build: replaces what changed, then removes what we wrote and no longer make. */
export function writeFiles(ledger: Ledger, { files, isWritten, sources, orphans }: WriteRequest): void {
  const current = new Set(files.map((file) => pathKey(file.path)));
  const isWanted = (file: string): boolean => current.has(pathKey(file)) || (sources?.has(pathKey(file)) ?? false);
  const changed = files.filter(
    (file) =>
      !isWritten?.(file) &&
      (freshStat(file.path)?.size !== file.contents.length || !readIfThere(file.path)?.equals(file.contents)),
  );

  const claimed = ledger.exists ? undefined : ledger.claimsOfOthers();
  const lost = claimed && orphans ? orphans().filter((file) => !isWanted(file) && !claimed.has(file)) : [];
  const replaced = (claimed ? files : changed).filter(({ role }) => role === 'manifest').map((file) => file.path);
  const stale = new Set([
    ...[...replaced, ...lost].flatMap((file) => filesOfManifest(file, isWanted)),
    ...lost,
    ...ledger.files.filter((file) => !isWanted(file) && ledger.owns(file)),
  ]);

  replaceAll(changed);
  for (const file of stale) if (!isAssetOfAnother(file, stale)) remove(file);
  ledger.record(new Map(files.map((file) => [file.path, hashOf(file)])));
}

/** Everything is staged first, so that a full disk or a missing permission changes nothing. */
function replaceAll(files: readonly OutputFile[]): void {
  // A manifest must not name a file that is not there yet. But the first one goes ahead of an unhashed bundle:
  // if we are killed in between, a scan must not take that bundle for a source.
  const unhashed = new Set(files.filter((file) => file.path === file.stablePath).map((file) => `${file.path}.json`));
  const rank = (file: OutputFile): number =>
    file.role === 'manifest'
      ? unhashed.has(file.path) && !freshStat(file.path)
        ? 1
        : 3
      : file.role === 'bundle'
        ? 2
        : 0;
  const ordered = files
    .map((file) => [rank(file), file] as const)
    .toSorted(([a], [b]) => a - b)
    .map(([, file]) => file);
  const staged = new Map<string, string>();
  let target = '';
  try {
    for (const file of ordered) {
      target = file.path;
      if (freshStat(target)?.isDirectory()) throw new Error('there is a folder of that name');
      staged.set(target, stageFile(target, [file.contents]));
    }
    for (const [file, temporary] of staged) fs.renameSync(temporary, (target = file));
  } catch (error) {
    for (const temporary of staged.values()) fs.rmSync(temporary, { force: true });
    fail(
      `Cannot write ${path.basename(target)}: ${messageOf(error)}`,
      'Check that the folder can be written and that the disk has room, or choose another "out".',
      { file: target },
    );
  }
  for (const folder of new Set(files.map((file) => path.dirname(file.path)))) removeAbandoned(folder);
}

/** Two configs with one `out` share its media folder. */
function isAssetOfAnother(file: string, stale: ReadonlySet<string>): boolean {
  const media = mediaFolderOf(file);
  if (!media) return false;
  return manifestsIn(path.dirname(media), 0).some((each) => {
    const manifest = stale.has(each) ? undefined : readManifest(each);
    return manifest?.ruby === undefined && manifest?.assets.includes(`media/${relativePosix(media, file)}`);
  });
}

function remove(file: string): void {
  try {
    fs.rmSync(file, { force: true });
    const media = mediaFolderOf(file);
    if (media) for (const folder of new Set([path.dirname(file), media])) fs.rmdirSync(folder);
  } catch {
    // The folder still holds files, or an old file stays a little longer.
  }
}
