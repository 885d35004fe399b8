// The disk cache of one config is a single file, because thousands of small ones cost more to write
// than their pieces cost to compile. Line 1 is a checksum. Records follow, newest first: the lengths of a key and
// of its outcome, then both. An outcome is in V8's own form, which copies texts where JSON would escape them.
import fs from 'node:fs';
import path from 'node:path';
import { digest } from '../base/hash.js';
import { v8 } from '../base/libraries.js';
import { replaceFile } from '../disk/atomic.js';
import { freshStat, readIfThere } from '../disk/disk.js';
import type { Outcome, Outcomes } from './jobs.js';

/** Room for outcomes that the latest build did not use, such as those of the unminimized build. */
const SPARE_BYTES = 24 * 1024 * 1024;
const MAX_PACKS = 8;
const NEWLINE = 10;
const LENGTHS = 8;

export class Pack {
  /** Undecoded records by key, read on first use. */
  #known: Map<string, Buffer> | undefined;
  readonly #saved = new WeakMap<Outcome<unknown>, Buffer>();
  #pending: Outcomes | undefined;

  /** `tools` names the versions of everything that makes pieces. A pack from other versions is ignored. */
  constructor(
    readonly file: string,
    private readonly tools: string,
  ) {}

  get #records(): Map<string, Buffer> {
    return (this.#known ??= this.#load(readIfThere(this.file) ?? Buffer.alloc(0)));
  }

  #load(bytes: Buffer): Map<string, Buffer> {
    const records = new Map<string, Buffer>();
    let start = bytes.indexOf(NEWLINE) + 1;
    if (bytes.toString('utf8', 0, start) !== this.#header(bytes.subarray(start))) return records;
    while (start < bytes.length) {
      const keyEnd = start + LENGTHS + bytes.readUInt32LE(start);
      const end = keyEnd + bytes.readUInt32LE(start + 4);
      records.set(bytes.toString('utf8', start + LENGTHS, keyEnd), bytes.subarray(start, end));
      start = end;
    }
    return records;
  }

  #header(body: Buffer): string {
    return `${digest(this.tools + process.versions.v8 + digest(body))}\n`;
  }

  get(key: string): Outcome<unknown> | undefined {
    const record = this.#records.get(key);
    if (!record) return undefined;
    const outcome: Outcome<unknown> = v8().deserialize(record.subarray(LENGTHS + record.readUInt32LE(0)));
    this.#saved.set(outcome, record);
    return outcome;
  }

  /** Notes the outcomes of a build for the next `save()`. */
  update(outcomes: Outcomes): void {
    for (const outcome of outcomes.values()) {
      if (outcome.reuse === 'disk' && !this.#saved.has(outcome)) this.#pending = outcomes;
    }
  }

  save(): void {
    if (!this.#pending) return;
    const records = new Map<string, Buffer>();
    for (const [key, outcome] of this.#pending) {
      if (outcome.reuse !== 'disk') continue;
      const record = this.#saved.get(outcome) ?? recordOf(key, outcome);
      this.#saved.set(outcome, record);
      records.set(key, record);
    }
    let spare = SPARE_BYTES;
    for (const [key, record] of this.#records)
      if (!records.has(key) && (spare -= record.length) >= 0) records.set(key, record);
    this.#known = records;
    this.#pending = undefined;
    try {
      const body = Buffer.concat([...records.values()]);
      replaceFile(this.file, [Buffer.from(this.#header(body)), body]);
      removeOldPacks(path.dirname(this.file));
    } catch {
      // A cache that cannot be written only costs time.
    }
  }
}

function recordOf(key: string, outcome: Outcome<unknown>): Buffer {
  const [lengths, name, body] = [Buffer.alloc(LENGTHS), Buffer.from(key), v8().serialize(outcome)];
  lengths.writeUInt32LE(name.length, 0);
  lengths.writeUInt32LE(body.length, 4);
  return Buffer.concat([lengths, name, body]);
}

function removeOldPacks(folder: string): void {
  const packs = fs
    .readdirSync(folder)
    .filter((name) => /^pieces-[\da-f]{8}\.pack$/.test(name))
    .map((name) => path.join(folder, name));
  const age = (file: string): number => -(freshStat(file)?.mtimeMs ?? 0);
  for (const file of packs.toSorted((a, b) => age(a) - age(b)).slice(MAX_PACKS)) fs.rmSync(file, { force: true });
}
