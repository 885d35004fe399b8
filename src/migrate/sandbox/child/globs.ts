import fs from 'node:fs';
import path from 'node:path';
import { isString } from '../../../shared/base/guards.js';
import { once } from '../../../shared/base/libraries.js';
import { relativePosix, toPosix } from '../../../shared/base/paths.js';
import { Disk } from '../../../shared/disk/disk.js';
import { expandBraces, expandGlob, parseGlob } from '../../../shared/disk/glob.js';
import { Reader } from '../../../shared/disk/reader.js';
import { Workspace } from '../../../shared/disk/workspace.js';

const reader = once(() => new Reader(new Workspace(new Disk(), process.cwd())));

/** Folders match too, as they do for the `glob` package. */
function foldersMatching(from: string, pattern: string): string[] {
  const glob = parseGlob(from, pattern.replace(/\/$/, ''));
  if (!glob) return [];
  const prefix = pattern.slice(0, pattern.lastIndexOf(glob.pattern));
  const below = (relative: string, level: number): string[] =>
    fs.readdirSync(path.join(glob.base, relative), { withFileTypes: true }).flatMap((entry) => {
      if (!entry.isDirectory() || entry.name.startsWith('.') || entry.name === 'node_modules') return [];
      return [relative + entry.name, ...(level < glob.depth ? below(`${relative}${entry.name}/`, level + 1) : [])];
    });
  const found = below('', 0).filter((each) => glob.matches(each));
  return found.map((each) => prefix + each + (pattern.endsWith('/') ? '/' : ''));
}

export interface GlobOptions {
  readonly cwd?: string;
  readonly ignore?: string | readonly string[];
  readonly nodir?: boolean;
  readonly absolute?: boolean;
}

/** As the `glob` package lists them: each pattern's matches by locale. `!` takes back. */
export function globSync(patterns: unknown, { cwd = '.', ignore = [], nodir, absolute }: GlobOptions = {}): string[] {
  const from = path.resolve(cwd);
  const matches = (pattern: string): string[] =>
    expandBraces(pattern).flatMap((each) => {
      try {
        return [...expandGlob(reader(), from, each), ...(nodir ? [] : foldersMatching(from, each))];
      } catch {
        // Missing, or outside the project.
        return [];
      }
    });
  const found = new Map<string, string>();
  for (const pattern of [patterns, [ignore].flat().map((each) => `!${each}`)].flat(3).filter(isString)) {
    for (const file of matches(pattern.replace(/^!/, '')).toSorted((a, b) => a.localeCompare(b, 'en'))) {
      const key = relativePosix(from, path.resolve(from, file));
      if (pattern.startsWith('!')) found.delete(key);
      else found.set(key, absolute ? toPosix(path.resolve(from, file)) : file);
    }
  }
  return [...found.values()];
}
