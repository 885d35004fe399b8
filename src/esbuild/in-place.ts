// esbuild's first run writes each slot in place, changed or not. This keeps that from being felt.
import fs from 'node:fs';
import { replaceFile } from '../shared/disk/atomic.js';
import { freshStat, readIfThere } from '../shared/disk/disk.js';

/** Call it before esbuild writes, and its result afterwards. */
export function softenWrites(files: readonly string[], contents: ReadonlyMap<string, Buffer>): () => void {
  const times = new Map<string, number>();
  for (const file of files) {
    const [stats, old] = [freshStat(file), readIfThere(file)];
    if (!stats || !old) continue;
    if (contents.get(file)?.equals(old)) times.set(file, stats.mtimeMs);
    // A program that has the old file open goes on reading that one.
    else quietly(() => replaceFile(file, [old]));
  }
  return () => {
    for (const file of files) {
      // Only a whole millisecond can be set again exactly, and the system rounds down.
      const seconds = (Math.floor(times.get(file) ?? freshStat(file)?.mtimeMs ?? 0) + 0.0005) / 1000;
      quietly(() => fs.utimesSync(file, seconds, seconds));
    }
  };
}

function quietly(action: () => void): void {
  try {
    action();
  } catch {
    // esbuild reports a file that cannot be written.
  }
}
