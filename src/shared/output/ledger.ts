import fs from 'node:fs';
import path from 'node:path';
import { isString, parseRecord } from '../base/guards.js';
import { digest } from '../base/hash.js';
import { byCodePoint, relativePosix } from '../base/paths.js';
import { readIfThere } from '../disk/disk.js';
import { tryToKeep } from '../disk/atomic.js';

function readEntries(file: string, base: string): Map<string, string> | undefined {
  const record = parseRecord(readIfThere(file)?.toString() ?? '');
  return (
    record &&
    new Map(
      Object.entries(record).flatMap(([name, hash]) =>
        isString(hash) ? [[path.resolve(base, name), hash] as const] : [],
      ),
    )
  );
}

/** Which files one config wrote to one place, with their hashes. A file that has changed since is no longer ours. */
export class Ledger {
  #entries: Map<string, string> | undefined;

  /** Without a file, it lasts as long as the process. */
  constructor(
    private readonly file: string | undefined,
    private readonly base: string,
  ) {
    this.#entries = file === undefined ? undefined : readEntries(file, base);
  }

  get exists(): boolean {
    return this.#entries !== undefined;
  }

  get files(): string[] {
    return [...(this.#entries?.keys() ?? [])];
  }

  /** Paths with their hashes. */
  get entries(): [string, string][] {
    return [...(this.#entries ?? [])].toSorted(([a], [b]) => byCodePoint(a, b));
  }

  owns(file: string): boolean {
    const hash = this.#entries?.get(file);
    const bytes = hash === undefined ? undefined : readIfThere(file);
    return bytes !== undefined && digest(bytes) === hash;
  }

  /** The files that other configs wrote, as far as they share the cache folder. */
  claimsOfOthers(): Set<string> {
    const folder = path.dirname(this.file ?? '');
    const names =
      this.file && fs.existsSync(folder) ? fs.readdirSync(folder).filter((name) => name.startsWith('written-')) : [];
    const ledgers = names.map((name) => path.join(folder, name)).filter((file) => file !== this.file);
    return new Set(ledgers.flatMap((file) => [...(readEntries(file, this.base)?.keys() ?? [])]));
  }

  record(entries: Map<string, string>): void {
    const isSame =
      (this.#entries?.size ?? 0) === entries.size &&
      [...entries].every(([file, hash]) => this.#entries?.get(file) === hash);
    this.#entries = entries;
    if (isSame || this.file === undefined) return;
    const named = [...entries].map(([file, hash]) => [relativePosix(this.base, file), hash]);
    // If it is lost, manifests still tell most of it.
    tryToKeep(this.file, JSON.stringify(Object.fromEntries(named)));
  }
}
