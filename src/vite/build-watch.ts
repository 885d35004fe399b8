import path from 'node:path';
import { inPackage, isInside } from '../shared/base/paths.js';
import { freshStat } from '../shared/disk/disk.js';
import type { Snapshot } from '../shared/disk/snapshot.js';
import { Trigger } from '../shared/watch/trigger.js';

const CHECK_MS = 400;

/**
 * Tells Vite's build watcher what to watch. That watcher is recursive, so it cannot be given a folder that
 * holds the output or packages, and it misses new files and edits during a build. A periodic look at the
 * snapshot covers those, and has Vite rebuild.
 */
export class BuildWatch {
  readonly #trigger = new Trigger();
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly outDir: string) {}

  /** Call while no build runs. */
  guard(snapshot: Snapshot, delay = CHECK_MS): void {
    this.pause();
    this.#timer = setTimeout(() => {
      const started = performance.now();
      const isCurrent = snapshot.isCurrent();
      if (!isCurrent) this.rebuild();
      // A large project is looked at less often, so that this never takes more than a fortieth of a core.
      this.guard(snapshot, isCurrent ? Math.max(CHECK_MS, (performance.now() - started) * 40) : CHECK_MS * 5);
    }, delay).unref();
  }

  pause(): void {
    clearTimeout(this.#timer);
  }

  rebuild(): void {
    this.#trigger.pull();
  }

  paths(snapshot: Snapshot): string[] {
    // Vite 8 cannot watch a file that does not exist.
    if (!freshStat(this.#trigger.file)) this.#trigger.pull();
    const { files, folders } = snapshot.list();
    const isSafe = (folder: string): boolean =>
      !isInside(folder, this.outDir) && !inPackage(folder) && !freshStat(path.join(folder, 'node_modules'));
    return [this.#trigger.file, ...files, ...folders.filter(isSafe)];
  }

  close(): void {
    this.pause();
    this.#trigger.remove();
  }
}
