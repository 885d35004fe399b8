import path from 'node:path';
import { isRecord, isString, parseRecord } from '../base/guards.js';
import { relativePosix } from '../base/paths.js';
import { tryToKeep } from '../disk/atomic.js';
import { freshStat, readIfThere } from '../disk/disk.js';
import { openStateFolder } from './state-folder.js';

/** Which files one config wrote to one place. Paths have their folders' links resolved. */
export class Ledger {
  /** Content hashes by path. */
  hashes = new Map<string, string>();
  /** By an output's path without hash: the files of each hashed version that is on disk, newest first. */
  versions = new Map<string, readonly (readonly string[])[]>();
  #saved: string;

  constructor(
    readonly file: string,
    private readonly base: string,
  ) {
    this.#saved = readIfThere(file)?.toString() ?? '';
    const { files, versions } = parseRecord(this.#saved) ?? {};
    const full = (name: string): string => path.resolve(base, name);
    for (const [name, hash] of Object.entries(isRecord(files) ? files : {}))
      if (isString(hash)) this.hashes.set(full(name), hash);
    for (const [name, lists] of Object.entries(isRecord(versions) ? versions : {})) {
      const all: unknown[] = Array.isArray(lists) ? lists : [];
      this.versions.set(
        full(name),
        all.map((list) => [list].flat().filter(isString).map(full)),
      );
    }
  }

  /** What it says, in a form for a checksum. */
  get text(): string {
    return this.#saved;
  }

  /** If it cannot be written, manifests still tell most of it. */
  save(): void {
    const short = (file: string): string => relativePosix(this.base, file);
    const text = JSON.stringify({
      version: 1,
      files: Object.fromEntries([...this.hashes].map(([file, hash]) => [short(file), hash])),
      versions: Object.fromEntries(
        [...this.versions].map(([file, lists]) => [short(file), lists.map((list) => list.map(short))]),
      ),
    });
    if (this.#saved === '' ? this.hashes.size === 0 : text === this.#saved && freshStat(this.file)) return;
    this.#saved = text;
    openStateFolder(this.base);
    tryToKeep(this.file, text);
  }
}
