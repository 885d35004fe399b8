import fs from 'node:fs';
import path from 'node:path';
import { ancestors, isInside } from '../base/paths.js';
import { Disk, type KnownHashes } from './disk.js';
import type { Reuse } from './reader.js';
import { type Inputs, Workspace } from './workspace.js';

export interface WatchList {
  readonly files: readonly string[];
  /** Folders whose own entries matter. Their subfolders are listed too where they do. */
  readonly folders: readonly string[];
  /** Paths that were looked for and not found. */
  readonly missing: readonly string[];
}

/** What one reader or one job saw. */
interface Seen {
  readonly inputs: Inputs;
  readonly reuse: Reuse;
}

/** Everything that a build saw of the disk. Watchers derive from it, so they cannot miss an input. */
export class Snapshot {
  readonly #groups = new Map<Workspace, Seen[]>();
  readonly #outputs = new Set<string>();
  readonly #made = new Set<string>();
  #hashes: KnownHashes | undefined;

  add(workspace: Workspace, seen: Seen): void {
    const group = this.#groups.get(workspace);
    if (group) group.push(seen);
    else this.#groups.set(workspace, [seen]);
  }

  /** Notes outputs that are also sources. They follow from the other inputs, and need not be on disk at these paths. */
  disregard(files: Iterable<string>): void {
    for (const file of files) this.#made.add(file);
  }

  #inputsOf(workspace: Workspace, { inputs }: Seen): Inputs {
    if (this.#made.size === 0) return inputs;
    return Object.fromEntries(
      Object.entries(inputs).filter(([key]) => !this.#made.has(workspace.resolve(key.slice(1)))),
    );
  }

  /** Notes files that the build has written, so that a watcher brings them back when they are deleted. */
  expect(files: readonly string[]): void {
    for (const file of files) this.#outputs.add(file);
  }

  hasOutputs(): boolean {
    for (const file of this.#outputs) if (!fs.existsSync(file)) return false;
    return true;
  }

  outputFolders(): string[] {
    return [...new Set(Array.from(this.#outputs, (file) => path.dirname(file)))];
  }

  /** The inputs by base folder. Nothing if the build depended on more than another process can check. */
  lasting(): [string, Inputs][] | undefined {
    const merged: [string, Inputs][] = [];
    for (const [workspace, group] of this.#groups) {
      const all: Record<string, string> = {};
      for (const seen of group) {
        if (seen.reuse !== 'disk') return undefined;
        // Two answers to one question mean that a file changed during the build.
        for (const [key, answer] of Object.entries(this.#inputsOf(workspace, seen)))
          if ((all[key] ??= answer) !== answer) return undefined;
      }
      merged.push([workspace.base, all]);
    }
    return merged;
  }

  /** Whether a build now would see the same. */
  isCurrent(): boolean {
    const disk = new Disk(this.#hashes ?? [...this.#groups.keys()][0]?.disk.hashes);
    const isCurrent = [...this.#groups].every(([workspace, group]) => {
      const now = new Workspace(disk, workspace.base);
      return group.every((seen) => now.isCurrent(this.#inputsOf(workspace, seen)));
    });
    if (isCurrent) this.#hashes = disk.hashes;
    return isCurrent && this.hasOutputs();
  }

  list(): WatchList {
    const sets = { file: new Set<string>(), folder: new Set<string>(), none: new Set<string>() };
    for (const [workspace, group] of this.#groups) {
      for (const seen of group) {
        const inputs = this.#inputsOf(workspace, seen);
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
