// Brings the disk to the state of a build.
import fs from 'node:fs';
import path from 'node:path';
import { fail, messageOf } from '../base/diagnostics.js';
import { digest } from '../base/hash.js';
import { once } from '../base/libraries.js';
import { freshStat, readIfThere } from '../disk/disk.js';
import { removeAbandoned, renameFile, replaceFile, stageFile } from '../disk/atomic.js';
import { hashOf, type OutputFile } from './bundle.js';
import { filesOfManifest } from './evidence.js';
import { type Kind, type Owner, placer } from './owner.js';
import { prune, type PruneRequest } from './prune.js';

export interface WriteRequest extends PruneRequest {
  /** Files that the host has written already. */
  readonly isWritten?: (file: OutputFile) => boolean;
  /** Files whose present content is most likely an earlier release's, which kept no lasting record of them. */
  readonly isInherited?: (file: OutputFile) => boolean;
}

interface Change {
  readonly file: OutputFile;
  readonly old?: Buffer;
}

/** Makes it safe to write these files, for us or for a host, and returns those that differ from the disk. */
export function clearWay(
  owner: Owner,
  kind: Kind,
  { files, isInherited }: Pick<WriteRequest, 'files' | 'isInherited'>,
): Change[] {
  const ledger = owner.ledgers[kind];
  const placeOf = placer();
  const others = once(() => owner.others(kind));
  return files.flatMap((file): Change[] => {
    const stats = freshStat(file.path);
    const old = stats?.isFile() ? readIfThere(file.path) : undefined;
    if (old?.equals(file.contents)) return [];
    if (stats?.isFile() && !old)
      fail(`Cannot read ${path.basename(file.path)}, so it was not replaced.`, 'Check its permissions.', {
        file: file.path,
      });
    const place = placeOf(file.path);
    if (old && file.role === 'manifest' && !owner.wrote(place, old)) {
      owner.noteRival(place, old, file.contents, others);
      // The outputs came with the checkout. They are ours from now on, so that they can be pruned.
      const found = filesOfManifest(place).filter((each) => each !== place);
      for (const each of found) if (!owner.lists(each)) ledger.hashes.set(each, digest(readIfThere(each) ?? ''));
      const stable = place.slice(0, -'.json'.length);
      if (found[0] && !ledger.versions.get(stable)?.some(([bundle]) => bundle === found[0]))
        ledger.versions.set(stable, [found, ...(ledger.versions.get(stable) ?? [])]);
    }
    if (old) owner.clear(place, old, others, isInherited?.(file) ?? false);
    return [{ file, old }];
  });
}

/** Replaces what changed, then removes what we wrote and no longer make. */
export function writeFiles(owner: Owner, kind: Kind, request: WriteRequest): void {
  const { files, isWritten } = request;
  replaceAll(clearWay(owner, kind, { ...request, files: files.filter((file) => !isWritten?.(file)) }));
  const ledger = owner.ledgers[kind];
  const placeOf = placer();
  const current = new Map(files.map((file) => [placeOf(file.path), hashOf(file)]));
  ledger.hashes = new Map([...prune(owner, kind, request, current), ...current]);
  ledger.save();
}

/** Everything is staged first, so that a full disk or a missing permission changes nothing. */
function replaceAll(changes: readonly Change[]): void {
  // A manifest must not name a file that is not there yet. But the first one goes ahead of an unhashed bundle:
  // if we are killed in between, a scan must not take that bundle for a source.
  const unhashed = new Set(changes.flatMap(({ file }) => (file.path === file.stablePath ? `${file.path}.json` : [])));
  const rank = ({ file, old }: Change): number =>
    file.role === 'manifest' ? (unhashed.has(file.path) && !old ? 1 : 3) : file.role === 'bundle' ? 2 : 0;
  const staged = new Map<Change, string>();
  const done: Change[] = [];
  let target = '';
  try {
    for (const change of changes.toSorted((a, b) => rank(a) - rank(b))) {
      target = change.file.path;
      if (!change.old && freshStat(target)?.isDirectory()) throw new Error('there is a folder of that name');
      staged.set(change, stageFile(target, [change.file.contents]));
    }
    for (const [change, temporary] of staged) {
      renameFile(temporary, (target = change.file.path));
      done.push(change);
    }
  } catch (error) {
    for (const temporary of staged.values()) fs.rmSync(temporary, { force: true });
    const stuck = done.filter((change) => !undo(change)).map(({ file }) => path.basename(file.path));
    fail(
      `Cannot write ${path.basename(target)}: ${messageOf(error)}${stuck.length > 0 ? `. Already replaced: ${stuck.join(', ')}` : ''}`,
      'Check that the folder can be written, that the disk has room and that no program holds the file open.',
      { file: target },
    );
  }
  for (const folder of new Set(changes.map(({ file }) => path.dirname(file.path)))) removeAbandoned(folder);
}

function undo({ file, old }: Change): boolean {
  try {
    if (old) replaceFile(file.path, [old]);
    else fs.rmSync(file.path);
    return true;
  } catch {
    return false;
  }
}
