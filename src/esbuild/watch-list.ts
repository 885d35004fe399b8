import type { Snapshot } from '../shared/disk/snapshot.js';
import type { Trigger } from '../shared/watch/trigger.js';

/** A missing path is watched through the folder that it would appear in, since it may appear as a folder. */
export function watchList(
  snapshots: readonly Snapshot[],
  trigger: Trigger,
): { watchFiles: string[]; watchDirs: string[] } {
  const lists = snapshots.map((snapshot) => ({ snapshot, ...snapshot.list() }));
  return {
    watchFiles: [trigger.file, ...lists.flatMap(({ files }) => files)],
    watchDirs: lists.flatMap(({ snapshot, folders, missing }) => [...folders, ...snapshot.foldersOfMissing(missing)]),
  };
}
