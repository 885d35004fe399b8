// The disk cache of one config is a single file, because thousands of small ones cost more to write
// than their pieces cost to compile. Line 1 is a checksum; each later line is one outcome, newest first.
import fs from 'node:fs';
import path from 'node:path';
import { digest } from '../base/hash.js';
import { replaceFile } from '../disk/atomic.js';
import { freshStat, readIfThere } from '../disk/disk.js';
import type { Outcome, Outcomes } from './jobs.js';

/** Room for outcomes that the latest build did not use, such as those of the unminimized build. */
const SPARE_BYTES = 24 * 1024 * 1024;
const MAX_PACKS = 8;
const NEWLINE = 10;

export class Pack {
  /** Undecoded lines by key, read on first use. */
  #known: Map<string, Buffer> | undefined;
  readonly #saved = new WeakMap<Outcome<unknown>, Buffer>();
  #pending: Outcomes | undefined;

  /** `tools` names the versions of everything that makes pieces. A pack from other versions is ignored. */
  constructor(
    readonly file: string,
    private readonly tools: string,
  ) {}

  get #lines(): Map<string, Buffer> {
    return (this.#known ??= this.#load(readIfThere(this.file) ?? Buffer.alloc(0)));
  }

  #load(bytes: Buffer): Map<string, Buffer> {
    const lines = new Map<string, Buffer>();
    let start = bytes.indexOf(NEWLINE) + 1;
    if (bytes.toString('utf8', 0, start) !== this.#header(bytes.subarray(start))) return lines;
    while (start < bytes.length) {
      const end = bytes.indexOf(NEWLINE, start) + 1;
      lines.set(JSON.parse(bytes.toString('utf8', start, bytes.indexOf('\t', start))), bytes.subarray(start, end));
      start = end;
    }
    return lines;
  }

  #header(body: Buffer): string {
    return `${digest(this.tools + digest(body))}\n`;
  }

  get(key: string): Outcome<unknown> | undefined {
    const line = this.#lines.get(key);
    if (!line) return undefined;
    const outcome: Outcome<unknown> = JSON.parse(line.toString('utf8', line.indexOf('\t') + 1));
    this.#saved.set(outcome, line);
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
    const lines = new Map<string, Buffer>();
    for (const [key, outcome] of this.#pending) {
      if (outcome.reuse !== 'disk') continue;
      const line = this.#saved.get(outcome) ?? Buffer.from(`${JSON.stringify(key)}\t${JSON.stringify(outcome)}\n`);
      this.#saved.set(outcome, line);
      lines.set(key, line);
    }
    let spare = SPARE_BYTES;
    for (const [key, line] of this.#lines) if (!lines.has(key) && (spare -= line.length) >= 0) lines.set(key, line);
    this.#known = lines;
    this.#pending = undefined;
    try {
      const body = Buffer.concat([...lines.values()]);
      replaceFile(this.file, [Buffer.from(this.#header(body)), body]);
      removeOldPacks(path.dirname(this.file));
    } catch {
      // A cache that cannot be written only costs time.
    }
  }
}

function removeOldPacks(folder: string): void {
  const packs = fs
    .readdirSync(folder)
    .filter((name) => /^pieces-[\da-f]{8}\.pack$/.test(name))
    .map((name) => path.join(folder, name));
  const age = (file: string): number => -(freshStat(file)?.mtimeMs ?? 0);
  for (const file of packs.toSorted((a, b) => age(a) - age(b)).slice(MAX_PACKS)) fs.rmSync(file, { force: true });
}
