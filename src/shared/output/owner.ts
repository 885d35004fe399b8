// The one answer to "did this config write this file, and is it unchanged?". Every write and every removal asks it.
import fs from 'node:fs';
import path from 'node:path';
import { type Diagnostic, fail, messageOf } from '../base/diagnostics.js';
import { parseRecord } from '../base/guards.js';
import { digest } from '../base/hash.js';
import { realPath, relativePosix } from '../base/paths.js';
import { freshStat, readIfThere } from '../disk/disk.js';
import { filesOfManifest, manifestsOf } from './evidence.js';
import { Ledger } from './ledger.js';
import { readManifest } from './manifest.js';
import { keepCopy, ledgerFolder, replacedFolder } from './state-folder.js';

/** Files of each kind are written at another time, so each kind has its own ledger. */
export type Kind = 'outputs' | 'intermediates' | 'declarations';

const NAMED = 3;

/** Makes a function that resolves the links in a file's folder, and not the file's own. */
export function placer(): (file: string) => string {
  const folders = new Map<string, string>();
  return (file) => {
    const folder = path.dirname(file);
    const real = folders.get(folder) ?? realPath(folder);
    folders.set(folder, real);
    return real === folder ? file : path.join(real, path.basename(file));
  };
}

export class Owner {
  readonly ledgers: Readonly<Record<Kind, Ledger>>;
  /** Whether this config had written nothing in this checkout when the process first looked. */
  readonly isNew: boolean;
  #replaced: { readonly file: string; readonly copy: string }[] = [];
  readonly #contested = new Set<string>();

  /** `config` tells the configs in one folder apart, and `place` the hosts of one config. */
  constructor(
    private readonly base: string,
    private readonly config: string,
    place: string,
  ) {
    const open = (name: string): Ledger => new Ledger(path.join(ledgerFolder(base), `${config}-${name}.json`), base);
    this.ledgers = { outputs: open(place), intermediates: open('compiled'), declarations: open('declared') };
    this.isNew = Object.values(this.ledgers).every(({ text }) => text === '');
  }

  /** Whether a ledger of this config has the file with this content. */
  wrote(file: string, bytes?: Buffer): boolean {
    const hashes = Object.values(this.ledgers).flatMap((ledger) => ledger.hashes.get(file) ?? []);
    const content = hashes.length > 0 ? (bytes ?? readIfThere(file)) : undefined;
    return content !== undefined && hashes.includes(digest(content));
  }

  /** Whether a ledger of this config has the path, whatever is there now. */
  lists(file: string): boolean {
    return Object.values(this.ledgers).some(({ hashes }) => hashes.has(file));
  }

  /** The ledgers of the other configs and hosts in this folder, as they are on disk. */
  others(kind: Kind): Ledger[] {
    const folder = ledgerFolder(this.base);
    const files = freshStat(folder)?.isDirectory() ? fs.readdirSync(folder).map((name) => path.join(folder, name)) : [];
    return files.filter((file) => file !== this.ledgers[kind].file).map((file) => new Ledger(file, this.base));
  }

  /** Whether its manifest shows a file to be a build's, unchanged. */
  isVouchedFor(file: string): boolean {
    const manifests = file.endsWith('.json') ? [file] : manifestsOf(file);
    return manifests.some((manifest) => filesOfManifest(manifest).includes(file));
  }

  /** Keeps a copy of what is about to be replaced, unless a build wrote it. */
  clear(file: string, bytes: Buffer, others: () => readonly Ledger[], isQuiet: boolean): void {
    if (this.wrote(file, bytes)) return;
    const hash = digest(bytes);
    if (others().some(({ hashes }) => hashes.get(file) === hash)) return;
    // A map or a manifest proves little by itself. Beside a bundle that is as we left it, a difference is an edit.
    const isEdited = this.lists(file) && file.endsWith('.map') && this.wrote(file.slice(0, -'.map'.length));
    if (!isEdited && this.isVouchedFor(file)) return;
    try {
      const copy = keepCopy(this.base, file, bytes);
      if (!isQuiet && !this.#replaced.some((each) => each.copy === copy)) this.#replaced.push({ file, copy });
    } catch (error) {
      fail(
        `${relativePosix(this.base, file)} was not written by rulebundle, and no copy of it can be kept: ${messageOf(error)}`,
        'Make the folder .rulebundle beside the config writable, or move the file away.',
        { file },
      );
    }
  }

  /** Takes a manifest that has replaced this config's. If it has none of the sources of `next`, another config made that output. */
  noteRival(manifest: string, bytes: Buffer, next: Buffer, others: () => readonly Ledger[]): void {
    const found = this.lists(manifest) ? readManifest(manifest) : undefined;
    if (!found || found.ruby !== undefined) return;
    const otherHosts = others().filter(({ file }) => path.basename(file).startsWith(`${this.config}-`));
    if (otherHosts.some(({ hashes }) => hashes.get(manifest) === digest(bytes))) return;
    const sources = new Set([parseRecord(next.toString())?.sources].flat());
    if (!found.sources.some((source) => sources.has(source))) this.#contested.add(manifest.slice(0, -'.json'.length));
  }

  /** Tells what was replaced since the warnings were last taken. */
  get warnings(): Diagnostic[] {
    return [...this.#ofReplaced(), ...this.#ofContested()];
  }

  takeWarnings(): Diagnostic[] {
    const { warnings } = this;
    this.#replaced = [];
    this.#contested.clear();
    return warnings;
  }

  #ofContested(): Diagnostic[] {
    const [first, ...more] = this.#contested;
    if (!first) return [];
    const names = relativePosix(this.base, first) + (more.length > 0 ? ` and ${more.length} more` : '');
    return [
      {
        message: `This build replaced ${names}, which another build had made of other sources.`,
        remedy: 'If two configs write this path, give the rule in one of them another "name" or "out".',
        file: first,
      },
    ];
  }

  #ofReplaced(): Diagnostic[] {
    const replaced = this.#replaced;
    const [first] = replaced;
    if (!first) return [];
    const short = (file: string): string => relativePosix(this.base, file);
    const names = replaced
      .slice(0, NAMED)
      .map(({ file }) => short(file))
      .join(', ');
    const message =
      replaced.length > NAMED
        ? `${replaced.length} files that rulebundle did not write were replaced, such as ${names}. Copies are in ${short(replacedFolder(this.base))}/.`
        : replaced
            .map(
              ({ file, copy }) =>
                `${short(file)} held text that rulebundle did not write, and was replaced. A copy is at ${short(copy)}.`,
            )
            .join('\n');
    const remedy =
      'An old output needs nothing more. Move anything that was written by hand into a source, or give the rule another "name" or "out".';
    return [{ message, remedy, ...(replaced.length === 1 ? { file: first.file } : {}) }];
  }
}
