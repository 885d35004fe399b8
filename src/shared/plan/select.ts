// Finds the sources of one rule, in order.
import path from 'node:path';
import type { Config, ConfigPath, Rule } from '../config/load.js';
import { suggestName } from '../base/suggest.js';
import { type Diagnostic, fail } from '../base/diagnostics.js';
import { byCodePoint, extensionOf, pathKey } from '../base/paths.js';
import { parseGlob, walk, type WalkedFile } from '../disk/glob.js';
import type { Reader } from '../disk/reader.js';
import type { Ignores } from './ignore.js';
import { kindOf, type SourceKind, typeOf } from './kinds.js';
import { isLegacyOutputName, type SkipList } from './skip.js';

const MAX_FILES = 100_000;

export interface PlannedSource {
  readonly file: string;
  readonly real: string;
  readonly kind: SourceKind;
  /** Met in a folder or through a glob, as opposed to being named or being an entry. */
  readonly scanned: boolean;
  /** Its folder below the path or glob base that found it. */
  readonly dir: string;
  readonly by: ConfigPath;
}

/** A file, or a folder with all below it, that a rule came across and left out. */
export interface Skipped {
  readonly path: string;
  readonly reason: string;
}

type List = keyof Rule['entries'];

const EXTENSIONS: Record<List, readonly string[]> = {
  js: ['js', 'ts'],
  ts: ['ts', 'js'],
  scss: ['scss', 'sass', 'css'],
  sass: ['sass', 'scss', 'css'],
};

export class Selection {
  readonly skipped: Skipped[] = [];
  readonly errors: Diagnostic[] = [];
  readonly #sources = new Map<string, PlannedSource>();

  constructor(
    private readonly reader: Reader,
    private readonly config: Config,
    private readonly rule: Rule,
    private readonly ignores: Ignores,
    private readonly skipList: SkipList,
  ) {}

  select(): PlannedSource[] {
    const { rule, reader } = this;
    const entries = (['js', 'ts', 'scss', 'sass'] as const).flatMap((list) =>
      rule.entries[list].map((by) => [by, list] as const),
    );
    const paths = rule.paths.map((by) => [by, undefined] as const);
    const descending = paths.toSorted(([a], [b]) => byCodePoint(b.absolute, a.absolute));
    const isFile = ([by]: (typeof paths)[number]): boolean => reader.isFile(by.absolute);
    const order = this.config.legacy
      ? [...descending.filter(isFile), ...entries, ...descending.filter((each) => !isFile(each))]
      : [...paths, ...entries];
    for (const [by, list] of order) this.#expand(by, list);

    return [...this.#sources.values()].filter(({ file, real, scanned }) => {
      const full = real.replace(/\.min(\.(?:js|css))$/i, '$1');
      const isDouble = scanned && full !== real && this.#sources.has(pathKey(full));
      if (isDouble) this.skipped.push({ path: file, reason: `${path.basename(full)} is taken instead` });
      return !isDouble;
    });
  }

  #expand(by: ConfigPath, list: List | undefined): void {
    const { reader, rule } = this;
    const kind = reader.kind(by.absolute);
    const glob = kind === 'none' ? parseGlob(this.config.base, by.text) : undefined;
    if (kind === 'file') this.#named(by, list);
    else if (kind === 'folder' && list)
      this.#reject(
        by,
        'is a folder',
        `Name entry files, or use a glob such as "${path.posix.join(by.text, `*.${list}`)}".`,
      );
    else if (kind === 'folder') {
      for (const found of this.#walk(by.absolute, Infinity, rule.recursive)) this.#scanned(found, by, false);
    } else if (glob) {
      for (const found of this.#walk(glob.base, glob.depth)) {
        if (!glob.matches(found.relative)) continue;
        // A glob that spells out a type asks for it, whatever `opts` says.
        const isAsked =
          glob.pattern.toLowerCase().split('/').at(-1)?.split(/\W/).includes(extensionOf(found.file).slice(1)) ?? false;
        if (
          list
            ? isAsked || typeOf(found.file) === list
            : isAsked && !/^(?:script|css)$/.test(kindOf(found.file) ?? 'css')
        )
          this.#globbedEntry(found, by, list);
        else if (!list) this.#scanned(found, by, isAsked);
      }
    } else {
      const name = path.basename(by.absolute);
      const near = suggestName(
        name,
        reader.list(path.dirname(by.absolute)).map((entry) => entry.name),
      );
      const hint = near === name ? 'It is a link that leads nowhere, or a special file. ' : `Did you mean "${near}"? `;
      const remedy = `${near ? hint : ''}Correct the path, or remove it. It starts at the config file.`;
      if (this.config.legacy) reader.warn({ message: `${by.key}: "${by.text}" does not exist.`, remedy, ...by.at() });
      else this.#reject(by, 'does not exist', remedy);
    }
  }

  #walk(start: string, depth: number, recursive = true): Generator<WalkedFile> {
    const enter = (folder: string, name: string): boolean => {
      const ignored = this.ignores.folder(this.rule, folder);
      const reason =
        (recursive ? this.skipList.folder(folder, name) : '"opts" has "nosub"') ??
        (ignored && `${ignored.key} ("${ignored.text}") ignores it`);
      if (reason) this.skipped.push({ path: folder, reason });
      return !reason;
    };
    return walk(this.reader, start, { depth, enter });
  }

  #named(by: ConfigPath, list: List | undefined): void {
    const file = by.absolute;
    const kind = kindOf(file);
    if (!kind || (list && !EXTENSIONS[list].includes(typeOf(file) ?? ''))) {
      return this.#reject(
        by,
        list ? `is not a file for ${list}_in` : 'is neither a script nor a stylesheet',
        list ? `Name a .${list} file.` : 'Name .js, .ts, .css, .scss or .sass files.',
      );
    }
    return this.#add({ file, real: this.reader.real(file), kind: entryKind(kind, list), scanned: false, dir: '', by });
  }

  #globbedEntry({ file, real, relative }: WalkedFile, by: ConfigPath, list: List | undefined): void {
    const kind = kindOf(file);
    if (!kind) return;
    const isPart = kind === 'sass' ? path.basename(file).startsWith('_') : /\.d\.[cm]?ts$/i.test(file);
    const reason = isPart ? 'globs pass over partials and .d.ts files' : this.skipList.file(file, real);
    if (reason) this.skipped.push({ path: file, reason });
    else this.#add({ file, real, kind: entryKind(kind, list), scanned: false, dir: path.posix.dirname(relative), by });
  }

  #scanned({ file, real, relative }: WalkedFile, by: ConfigPath, isAsked: boolean): void {
    const kind = kindOf(file);
    const type = typeOf(file);
    if (!kind || !type) return;
    let reason: string | undefined;
    if (kind !== 'script' && kind !== 'css')
      reason = `a ${extensionOf(file)} file counts only as an entry, in "${type}_in" or named in "paths"`;
    else if (!isAsked && !this.rule.types.includes(type)) reason = `"opts" does not list "${type}"`;
    reason ??= this.skipList.file(file, real);
    if (reason) this.skipped.push({ path: file, reason });
    else this.#add({ file, real, kind, scanned: true, dir: path.posix.dirname(relative), by });
  }

  #add(source: PlannedSource): void {
    const { file, real } = source;
    const ignored = this.ignores.file(this.rule, file, real);
    const reason = ignored
      ? `${ignored.key} ("${ignored.text}") ignores it`
      : this.config.legacy && isLegacyOutputName(file)
        ? '"legacy" skips such a name'
        : undefined;
    if (reason) return void this.skipped.push({ path: file, reason });
    const key = pathKey(real);
    const first = this.#sources.get(key);
    // A file keeps its first place. But a scan gives an entry no place, since it does not take entries.
    if (first?.scanned && source.kind !== first.kind) this.#sources.delete(key);
    if (!this.#sources.has(key)) this.#sources.set(key, source);
    else if (first && !source.scanned)
      this.#sources.set(key, { ...first, scanned: false, kind: first.kind === 'script' ? source.kind : first.kind });
    if (this.#sources.size > MAX_FILES) {
      fail(
        `${this.rule.key} takes more than the limit of 100,000 files for one rule.`,
        'Name narrower folders, or add ignore rules.',
        this.rule.at(),
      );
    }
    return undefined;
  }

  #reject(by: ConfigPath, problem: string, remedy: string): void {
    this.errors.push({ message: `${by.key}: "${by.text}" ${problem}.`, remedy, ...by.at() });
  }
}

function entryKind(kind: SourceKind, list: List | undefined): SourceKind {
  return list && kind === 'script' ? 'module' : kind;
}
