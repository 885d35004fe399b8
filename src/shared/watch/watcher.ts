// The watcher of the CLI and of watch(). Events only say when to look: the snapshot says whether anything changed.
import fs from 'node:fs';
import path from 'node:path';
import { freshStat } from '../disk/disk.js';
import type { Snapshot } from '../disk/snapshot.js';

/** Lets an editor finish the steps of one save. */
const SETTLE_MS = 4;
/** File events do not reach everywhere, such as above the project or across some mounts. */
const SAFETY_MS = 2000;

export class Watcher {
  readonly #watchers = new Map<string, { readonly inode: number; readonly watcher: fs.FSWatcher }>();
  #snapshot: Snapshot | undefined;
  #soon: NodeJS.Timeout | undefined;
  #regular: NodeJS.Timeout | undefined;

  constructor(private readonly onChange: () => void) {}

  get isArmed(): boolean {
    return this.#snapshot !== undefined;
  }

  /** Calls `onChange` once, as soon as the snapshot no longer holds. With `pollSeconds`, uses no file events. */
  watch(snapshot: Snapshot, pollSeconds?: number): void {
    this.#snapshot = snapshot;
    this.#listen(pollSeconds === undefined ? foldersToWatch(snapshot) : new Set());
    clearInterval(this.#regular);
    this.#regular = setInterval(
      () => this.#check(),
      pollSeconds === undefined ? SAFETY_MS : Math.min(pollSeconds * 1000, 2 ** 31 - 1),
    );
    // Something may have changed during the build.
    if (pollSeconds === undefined) this.#schedule();
  }

  close(): void {
    this.#snapshot = undefined;
    clearTimeout(this.#soon);
    clearInterval(this.#regular);
    this.#listen(new Set());
  }

  #schedule(): void {
    this.#soon ??= setTimeout(() => {
      this.#soon = undefined;
      this.#check();
    }, SETTLE_MS);
  }

  #check(): void {
    if (!this.#snapshot || this.#snapshot.isCurrent()) return;
    this.#snapshot = undefined;
    this.onChange();
  }

  #listen(folders: ReadonlySet<string>): void {
    for (const [folder, { inode, watcher }] of this.#watchers) {
      if (folders.has(folder) && freshStat(folder)?.ino === inode) continue;
      watcher.close();
      this.#watchers.delete(folder);
    }
    for (const folder of folders) if (!this.#watchers.has(folder)) this.#open(folder);
  }

  #open(folder: string): void {
    try {
      const watcher = fs.watch(folder, (_, name) => {
        // An event about the folder itself means that it is gone, and a new one may get the same inode.
        if (name === path.basename(folder)) this.#watchers.set(folder, { inode: -1, watcher });
        if (!name?.startsWith('.rulebundle-')) this.#schedule();
      });
      watcher.on('error', () => this.#watchers.set(folder, { inode: -1, watcher }));
      this.#watchers.set(folder, { inode: freshStat(folder)?.ino ?? -1, watcher });
    } catch {
      // Gone already, or the system has no watches left. The regular check covers it.
    }
  }
}

function foldersToWatch(snapshot: Snapshot): Set<string> {
  const { files, folders, missing } = snapshot.list();
  return new Set([
    ...files.map((file) => path.dirname(file)),
    ...folders,
    ...snapshot.foldersOfMissing(missing),
    ...snapshot.outputFolders(),
  ]);
}
