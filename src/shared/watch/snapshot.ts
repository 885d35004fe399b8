import path from 'node:path';
import { ancestors, isInside } from '../paths.js';
import { Disk, type KnownHashes } from '../source/disk.js';
import { type Inputs, Workspace } from '../source/workspace.js';

export interface WatchList {
  readonly files: readonly string[];
  /** Folders whose own entries matter. Their subfolders are listed too where they do. */
  readonly folders: readonly string[];
  /** Paths that were looked for and not found. */
  readonly missing: readonly string[];
}

/** Everything that a build saw of the disk. Watchers derive from it, so they cannot miss an input. */
export class Snapshot {
  readonly #groups = new Map<Workspace, Inputs[]>();
  #hashes: KnownHashes | undefined;

  add(workspace: Workspace, inputs: Inputs): void {
    const group = this.#groups.get(workspace);
    if (group) group.push(inputs);
    else this.#groups.set(workspace, [inputs]);
  }

  /** Whether a build now would see the same. */
  isCurrent(): boolean {
    const disk = new Disk(this.#hashes ?? [...this.#groups.keys()][0]?.disk.hashes);
    const isCurrent = [...this.#groups].every(([{ base }, group]) => {
      const now = new Workspace(disk, base);
      return group.every((inputs) => now.isCurrent(inputs));
    });
    if (isCurrent) this.#hashes = disk.hashes;
    return isCurrent;
  }

  list(): WatchList {
    const sets = { file: new Set<string>(), folder: new Set<string>(), none: new Set<string>() };
    for (const [workspace, group] of this.#groups) {
      for (const inputs of group) {
        for (const key in inputs) {
          if (key.startsWith('e')) continue;
          const file = workspace.resolve(key.slice(1));
          const kind = workspace.disk.kind(file);
          // That a folder merely exists changes only along with something that was read in it.
          if (kind !== 'folder' || key.startsWith('d')) sets[kind].add(file);
          // An edit shows where a link leads, not where the link is.
          if (kind === 'file' && key.startsWith('r')) sets.file.add(workspace.resolve(inputs[key] ?? '.'));
        }
      }
    }
    return { files: [...sets.file], folders: [...sets.folder], missing: [...sets.none] };
  }

  /** The folders in which the missing paths would first show. Folders above the project are too busy to watch. */
  foldersOfMissing(missing: readonly string[]): string[] {
    const workspaces = [...this.#groups.keys()];
    const disk = workspaces[0]?.disk ?? new Disk();
    const parents = new Set(missing.map((file) => path.dirname(file)));
    const nearest = [...parents].flatMap(
      (parent) => ancestors(parent).find((folder) => disk.kind(folder) === 'folder') ?? [],
    );
    return [...new Set(nearest)].filter(
      (folder) => !workspaces.every(({ base }) => folder !== base && isInside(folder, base)),
    );
  }
}
