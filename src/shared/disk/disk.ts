import fs from 'node:fs';
import path from 'node:path';
import { digest } from '../base/hash.js';
import { asFolder, byCodePoint, realPath } from '../base/paths.js';

export const MAX_SOURCE_BYTES = 64 * 1024 * 1024;
/** File systems round timestamps, so a file changed this recently may change again and keep its stamp. */
const SETTLE_MS = 2500;

export type PathKind = 'file' | 'folder' | 'none';

export interface FolderEntry {
  readonly name: string;
  readonly kind: PathKind;
  readonly link: boolean;
}

/** Content hashes by path, kept between builds and trusted while a file's stamp stands. */
export type KnownHashes = Map<string, { readonly stamp: string; readonly hash: string }>;

function memo<T>(map: Map<string, T>, key: string, make: (key: string) => T): T {
  const known = map.get(key);
  if (known !== undefined) return known;
  const made = make(key);
  map.set(key, made);
  return made;
}

/** The file system as one build sees it. Each question is put to the system once. */
export class Disk {
  readonly #stats = new Map<string, fs.Stats | null>();
  readonly #links = new Set<string>();
  readonly #lists = new Map<string, readonly FolderEntry[]>();
  readonly #reals = new Map<string, string>();
  readonly #fingerprints = new Map<string, string>();

  /** `made` are outputs of this build that later rules take as sources. They count instead of what is on disk. */
  constructor(
    private readonly earlier: KnownHashes = new Map(),
    readonly hashes: KnownHashes = new Map(),
    readonly made: ReadonlyMap<string, Buffer> = new Map(),
  ) {}

  with(made: ReadonlyMap<string, Buffer>): Disk {
    return new Disk(this.earlier, this.hashes, made);
  }

  size(file: string): number {
    return this.made.get(file)?.length ?? this.stat(file)?.size ?? 0;
  }

  stat(file: string): fs.Stats | null {
    return memo(this.#stats, file, () => {
      const own = freshStat(file, fs.lstatSync);
      if (!own?.isSymbolicLink()) return own;
      this.#links.add(file);
      return freshStat(file);
    });
  }

  kind(file: string): PathKind {
    if (this.made.has(file)) return 'file';
    const stats = this.stat(file);
    return stats?.isFile() ? 'file' : stats?.isDirectory() ? 'folder' : 'none';
  }

  real(file: string): string {
    return memo(this.#reals, file, () => {
      // Asking the system costs a call for each folder on the way. But only it knows the true letter case.
      if (process.platform !== 'linux' || !this.stat(file)?.isFile() || this.#links.has(file)) return realPath(file);
      const cut = file.lastIndexOf('/');
      return cut > 0 ? asFolder(this.real(file.slice(0, cut))) + file.slice(cut + 1) : realPath(file);
    });
  }

  /** A folder's entries by code point, with links followed. Empty if there is no such folder. */
  list(folder: string): readonly FolderEntry[] {
    return memo(this.#lists, folder, () => {
      if (this.kind(folder) !== 'folder') return [];
      const entries = fs.readdirSync(folder, { withFileTypes: true }).map((entry): FolderEntry => {
        if (entry.isSymbolicLink())
          return { name: entry.name, kind: this.kind(path.join(folder, entry.name)), link: true };
        return {
          name: entry.name,
          kind: entry.isFile() ? 'file' : entry.isDirectory() ? 'folder' : 'none',
          link: false,
        };
      });
      return entries.toSorted((a, b) => byCodePoint(a.name, b.name));
    });
  }

  /** The bytes, and the hash of exactly those bytes. */
  read(file: string): { bytes: Buffer; hash: string } {
    const made = this.made.get(file);
    if (made) return { bytes: made, hash: digest(made) };
    const stats = this.stat(file);
    const bytes = fs.readFileSync(file);
    const hash = digest(bytes);
    if (stats && Date.now() - stats.ctimeMs > SETTLE_MS) this.hashes.set(file, { stamp: stampOf(stats), hash });
    return { bytes, hash };
  }

  /** Differs whenever reading the file would give another result. */
  fingerprint(file: string): string {
    return memo(this.#fingerprints, file, () => {
      if (this.made.has(file)) return this.read(file).hash;
      const stats = this.stat(file);
      if (!stats?.isFile()) return 'none';
      if (stats.size > MAX_SOURCE_BYTES) return stampOf(stats);
      const known = this.earlier.get(file);
      if (known?.stamp === stampOf(stats)) {
        this.hashes.set(file, known);
        return known.hash;
      }
      try {
        return this.read(file).hash;
      } catch {
        return 'unreadable';
      }
    });
  }
}

export function freshStat(file: string, stat: fs.StatSyncFn = fs.statSync): fs.Stats | null {
  try {
    return stat(file, { throwIfNoEntry: false }) ?? null;
  } catch {
    return null;
  }
}

export function readIfThere(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch {
    return undefined;
  }
}

/** The change time is part of it because no program can set it back. */
function stampOf(stats: fs.Stats): string {
  return `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}`;
}
